"""Builders of peak tables, and the mark that ties a test to a clause of the manual."""

import functools

from msgspec.structs import replace

from confirm_app.engine import judging
from confirm_app.engine.measurement import Spectrum
from confirm_app.engine.method import Analyte, Ion, Method, Settings
from confirm_app.engine.table import (
    BatchContext,
    Linked,
    Marker,
    PeakTable,
    Rulings,
    TableAnalyte,
    TableIon,
    TablePeak,
    Technique,
)

WADA, AORC, FBI = "wada-td2023idcr", "aorc-2016", "fbi-tox104"
ISO, EU, RTI = "iso-21253-1", "eu-2021-808", "rti-screening"
CONFIRMATORY = [WADA, AORC, FBI, ISO, EU]
MZS = (280.0, 230.0, 190.0, 140.0, 120.0, 105.0)
PRECURSOR = 320.0

_exercised = set()


def peak(*abundances, mzs=MZS, rt=6.0, fwhm=0.25, standard_rt=None, extra=None, markers=None, **ion_fields):
    """With `extra`, a mapping of m/z to intensity, the peak has a spectrum of its ions and those."""
    ions = [
        TableIon(mz, abundance, **{"snr": 50.0 if abundance else 0.0, "rt_min": rt if abundance else None} | ion_fields)
        for mz, abundance in zip(mzs, abundances, strict=False)
    ]
    spectrum = None if extra is None else [*zip(mzs, abundances, strict=False), *extra.items()]
    found = [Marker(index, rt_min) for index, rt_min in (markers or {}).items()]
    return TablePeak(ions, fwhm, standard_rt, spectrum, markers=found)


def scanned(source, scan_range=None, **fields):
    """The peak with its spectrum in the long form, which can say how it was taken."""
    spectrum = Spectrum(source.spectrum, source.ions[0].precursor_mz, scan_range, **fields)
    return replace(source, spectrum=None, spectra=[spectrum])


def transitions(*abundances, **fields):
    return peak(*abundances, **{"precursor_mz": PRECURSOR} | fields)


def with_ion(source, position, **fields):
    return replace(source, ions=[replace(ion, **fields) if n == position else ion for n, ion in enumerate(source.ions)])


def measured(source, *errors_da):
    """Each ion measured at its m/z, the first ones with these errors."""
    errors = [*errors_da, *[0] * len(source.ions)]
    ions = [replace(ion, measured_mz=ion.mz + error) for ion, error in zip(source.ions, errors, strict=False)]
    return replace(source, ions=ions)


def joined(first, second, **fields):
    return replace(first, ions=first.ions + second.ions, **fields)


def table(standard, reference, sample=None, how="lc esi srm", *, batch=None, rulings=None, profile=None, **analyte):
    """`how` is the separation, ionization and acquisition, then perhaps "accurate" and "spectrum"."""
    separation, ionization, acquisition, *more = how.split()
    abundance = "spectrum" if "spectrum" in more else "area"
    technique = Technique(separation, ionization, acquisition, "accurate" in more, abundance)
    subject = TableAnalyte(**{"name": "Analyte"} | analyte)
    sample = reference if sample is None else sample
    return PeakTable(
        standard, technique, subject, reference, sample, profile, batch or BatchContext(), rulings or Rulings()
    )


def linked(*tables):
    return Rulings(linked=[Linked(f"Run {number}", other) for number, other in enumerate(tables, 2)])


def judged(*arguments, **options):
    return judged_table(table(*arguments, **options))


def judged_table(whole):
    result = judging.judge(whole)
    _exercised.update((check.clause, check.kind) for check in result.checks)
    return result


def verdict(*arguments, **options):
    return judged(*arguments, **options).verdict


def outcome(passes):
    return "identified" if passes else "not_identified"


def statuses(result, kind):
    return [check.status for check in result.checks if check.kind == kind]


def window(result, position):
    (check,) = (check for check in result.checks if check.kind == "ion_ratio" and check.ion == position)
    return check.low, check.high


def ions(*mzs, **fields):
    return [Ion(mz, **fields) for mz in mzs]


def advised(standard, method_ions, settings=None, others=(), **analyte):
    """The level and clause of each piece of advice on a method with one target."""
    target = Analyte("Analyte", method_ions, **{"rt_min": 6.0} | analyte)
    found = judging.method_advice(Method(standard, [target, *others], Settings(**settings or {})))
    _exercised.update((advice.clause, "advice") for advice in found)
    return [(advice.level, advice.clause) for advice in found]


def covers(*rows):
    """Ties a test to rows of a clause table, each "clause: kind". It fails unless it gave rise to such a check."""
    claimed = {tuple(row.split(": ")) for row in rows}

    def decorate(test):
        @functools.wraps(test)
        def checked(*arguments, **options):
            _exercised.clear()
            test(*arguments, **options)
            assert claimed <= _exercised, f"never checked: {claimed - _exercised}"

        checked.clauses = claimed
        return checked

    return decorate


def edges(*rows):
    """For each row that ends in a low and a high limit: a value on each limit and one just past it."""
    return [
        (*rest, value, passes)
        for *rest, low, high in rows
        for value, passes in ((low, True), (high, True), (low - 1e-6, False), (high + 1e-6, False))
        if value > 0
    ]
