"""Where a result's analyte ranks in the libraries, and the doubt where another compound matches as well.

This follows judging, and changes no verdict.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

from msgspec.structs import replace

from confirm_app.engine.batch.records import Outcome
from confirm_app.engine.batch.triage import POSITIVE
from confirm_app.engine.errors import InputError
from confirm_app.engine.library.hits import Hit, Ranking, Unknown, compared_range, compound_key
from confirm_app.engine.library.search import Searcher
from confirm_app.engine.masses import monoisotopic_mass
from confirm_app.engine.measurement import Doubt, Spectrum
from confirm_app.engine.method import Analyte, LibrarySpectrum
from confirm_app.engine.table import Technique

RANKED, KEPT = 25, 5
AS_WELL = 5.0  # two match factors closer than this do not tell their compounds apart
POOR = 50.0  # a hit below this speaks for nothing
_NO_STEREOCHEMISTRY = "-UHFFFAOY"  # in an InChIKey


def is_searchable(outcome: Outcome) -> bool:
    return bool(outcome.peak and outcome.peak.spectra) and outcome.verdict not in (None, "not_detected")


def rankings_of(outcome: Outcome, analyte: Analyte, searcher: Searcher, libraries: Mapping[str, int]) -> list[Ranking]:
    if outcome.peak is None or outcome.table is None:
        return []
    technique, rankings = outcome.table.technique, []
    for position, spectrum in enumerate(outcome.peak.spectra):
        unknown = _unknown(spectrum, analyte, technique)
        # Libraries seldom hold the full scans of a soft ionization, and the EI spectra in them say nothing about one.
        is_soft_survey = not (unknown.ei or unknown.precursor_mz)
        if is_soft_survey and not searcher.holds(_names(analyte)):
            continue
        hits, own = searcher.find(unknown, RANKED, _names(analyte))
        own = next((hit for hit in hits if _is_analyte(hit, analyte, own)), own)
        if hits and (own or not is_soft_survey):
            whole = Ranking(position, spectrum.precursor_mz, dict(libraries), hits, own, unknown.scan_range)
            further = [hit for hit, _ in _rivals(whole, analyte) if hit not in hits[:KEPT]]
            rankings.append(replace(whole, hits=hits[:KEPT] + further[:KEPT]))
    return rankings


def with_rankings(outcome: Outcome, analyte: Analyte, rankings: Sequence[Ranking]) -> Outcome:
    doubted = rankings if outcome.verdict in POSITIVE else ()
    doubts = [doubt for ranking in doubted if (doubt := _doubt(ranking, analyte))]
    return replace(outcome, rankings=list(rankings), doubts=[*doubts, *outcome.doubts])


def describe_rank(ranking: Ranking, analyte: str) -> str:
    stage = "" if ranking.precursor_mz is None else f" with the products of m/z {ranking.precursor_mz:.10g}"
    searched = ", ".join(f"{name} ({count:,})" for name, count in ranking.libraries.items())
    if ranking.own is None:
        place = f"no hit has the name {analyte}"
    else:
        place = f"{analyte} is " + (f"hit {ranking.own.rank}" if ranking.own.rank else f"not among the {RANKED} best")
    return f"In the library search{stage}, {place}. Spectra searched: {searched}."


def _names(analyte: Analyte) -> list[str]:
    return [analyte.name, *([analyte.library_spectrum.name] if analyte.library_spectrum else [])]


def _is_analyte(hit: Hit, analyte: Analyte, own: Hit | None) -> bool:
    """By its name, or as a synonym of an entry that is known to be the analyte."""
    known = filter(None, [analyte.library_spectrum, own.entry if own else None])
    is_named = compound_key(hit.entry.name) in map(compound_key, _names(analyte))
    return is_named or any(_are_one_compound(hit.entry, entry) for entry in known)


def _are_one_compound(one: LibrarySpectrum, other: LibrarySpectrum) -> bool:
    """Nothing may disagree, since libraries give a derivative its parent's numbers, and epimers one flat InChIKey."""
    keys, numbers = (one.inchikey, other.inchikey), (one.cas, other.cas)
    formulas = _composition(one.formula), _composition(other.formula)
    if any(first and second and first != second for first, second in (keys, numbers, formulas)):
        return False
    return all(numbers) or all(key and _NO_STEREOCHEMISTRY not in key for key in keys)


def _unknown(spectrum: Spectrum, analyte: Analyte, technique: Technique) -> Unknown:
    ions = [ion for ion in analyte.ions if ion.precursor_mz == spectrum.precursor_mz] or analyte.ions
    polarities = {ion.polarity for ion in ions}
    return Unknown(
        spectrum.peaks,
        spectrum.precursor_mz,
        polarities.pop() if len(polarities) == 1 else None,
        all(ion.tolerance_ppm for ion in ions),
        compared_range(spectrum),
        technique.ionization == "ei",
    )


def _rivals(ranking: Ranking, analyte: Analyte) -> Iterator[tuple[Hit, str]]:
    """Each with what it is to the analyte. Without a hit for the analyte, the best one sets the mark."""
    own = ranking.own
    mark = (own or ranking.hits[0]).forward
    # A method may give the formula of the drug, where the library gives that of its derivative.
    formulas = {_composition(analyte.formula), _composition(own.entry.formula if own else None)} - {None}
    for hit in ranking.hits:
        if hit.forward < max(mark - AS_WELL, POOR) or _is_analyte(hit, analyte, own):
            continue
        formula = _composition(hit.entry.formula)
        if formula in formulas:
            yield hit, "has the analyte's formula"
        elif own and not (formula and formulas):
            yield hit, "may be an isomer"
        elif own and hit.forward > mark + AS_WELL:
            yield hit, "has another formula"


def _doubt(ranking: Ranking, analyte: Analyte) -> Doubt | None:
    rivals = list(_rivals(ranking, analyte))
    if not rivals:
        return None
    (hit, relation), own = rivals[0], ranking.own
    if own:
        how = "better" if hit.forward > own.forward + AS_WELL else "as well"
        matches = f"matches {how} ({hit.forward:.1f} against {own.forward:.1f})."
    else:
        matches = f"matches ({hit.forward:.1f}). No hit has the analyte's name, so this may be an isomer."
    others = " The hit list shows further candidates." * (len(rivals) > 1)
    return Doubt("library", f"In the library search, {hit.entry.name} {relation} and {matches}{others}")


def _composition(formula: str | None) -> float | None:
    """Equal for two ways to write one formula."""
    with suppress(InputError):
        return round(monoisotopic_mass(formula), 6) if formula else None
    return None
