"""Simulated injections with exactly the peaks that a test asks for, uploaded and processed as a batch."""

import io
import re
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from confirm_app.actions.files import upload_batch
from confirm_app.actions.methods import create_method
from confirm_app.engine.method import Method as Definition
from confirm_app.engine.method import Settings
from confirm_app.models import Method
from confirm_app.simulation import Chromatogram, Spectrum, write_mzml
from tests.support.batches import processed

SIGMA_MIN = 0.025  # so the FWHM is 0.059 min
COUNTS_A_PERCENT = 1000
ROLES = {"Reference": "reference", "Blank": "blank", "Negative": "negative_control", "Positive": "positive_control"}
SPECTRUM_TERMS = {
    "precursor_scan": ("MS:1000341", "precursor ion spectrum"),
    "neutral_loss": ("MS:1000326", "constant neutral loss spectrum"),
}


class Eluting(NamedTuple):
    rt_min: float
    ions: dict  # height in percent, by m/z or by (precursor, m/z)

    def signals(self, times_min):
        shape = COUNTS_A_PERCENT * np.exp(-0.5 * ((times_min - self.rt_min) / SIGMA_MIN) ** 2)
        for ion, percent in self.ions.items():
            precursor_mz, mz = ion if isinstance(ion, tuple) else (None, ion)
            yield precursor_mz, mz, percent * shape


def uploaded(
    actor, standard, analytes, mode, injections, *, profile=None, material=None, acquired=None, stated=None, **settings
):
    """`injections` gives what elutes in each, by a name that begins with its role. `mode` is the acquisition, or
    "dda" for full scans with two product-ion scans a peak. The instrument acquires the ions of `acquired`, or else
    those of `analytes`. `stated` gives, by name, the time and the instrument's serial number in a file."""
    definition = Definition(standard, analytes, Settings(**settings), profile)
    version = create_method(actor=actor, name=f"Method {Method.objects.count() + 1}", definition=definition)
    instrument = Definition(standard, acquired or analytes, definition.settings)
    rng, uploads, sequence = np.random.default_rng(1), [], ["order,file,name,role"]
    for order, (name, eluting) in enumerate(injections.items(), 1):
        content = _recorded(instrument, mode, eluting, rng)
        uploads.append((f"{order}.mzML", io.BytesIO(_stating(content, *stated[name]) if stated else content)))
        sequence.append(f"{order},{order}.mzML,{name},{ROLES.get(name.split()[0], 'sample')}")
    uploads.append(("sequence.csv", io.BytesIO("\n".join(sequence).encode())))
    options = {"name": version.method.name, "simulated": True, **(material or {})}
    return processed(upload_batch(actor=actor, method_version=version, uploads=uploads, **options))


def _recorded(method, mode, eluting, rng):
    expected = [analyte.rt_min for analyte in method.analytes]
    times_min = np.arange(min(expected) - 0.7, max(expected) + 0.7, 0.008)
    ions = [ion for analyte in method.analytes for ion in analyte.ions]
    signals = [signal for compound in eluting for signal in compound.signals(times_min)]
    accurate = any(ion.tolerance_ppm for ion in ions)
    if mode in ("srm", "sim"):
        content = {"chromatograms": [_chromatogram(ion, times_min, signals, rng) for ion in ions]}
    else:
        content = {"spectra": list(_spectra(mode, ions, times_min, signals, accurate, rng))}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "run.mzML"
        write_mzml(path, ionization=method.settings.ionization or "esi", accurate_mass=accurate, **content)
        text = path.read_text(encoding="utf-8")
    if mode in SPECTRUM_TERMS:
        text = re.search(r"<mzML.*</mzML>", text, re.DOTALL)[0]  # the index would no longer hold
        text = text.replace("MS:1000580", SPECTRUM_TERMS[mode][0]).replace("MSn spectrum", SPECTRUM_TERMS[mode][1])
    return text.encode()


def _stating(content, started_at, serial_number):
    text = re.search(r"<mzML.*</mzML>", content.decode(), re.DOTALL)[0]  # the index would no longer hold
    term = f'<cvParam cvRef="MS" accession="MS:1000529" name="instrument serial number" value="{serial_number}"/>'
    text = re.sub(r"<instrumentConfiguration [^>]*>", lambda start: start[0] + term, text)
    return text.replace("<run ", f'<run startTimeStamp="{started_at}" ').encode()


def _chromatogram(ion, times_min, signals, rng):
    own = sum(trace for precursor_mz, mz, trace in signals if (precursor_mz, mz) == (ion.precursor_mz, ion.mz))
    return Chromatogram(ion, times_min, own + rng.normal(200, 15, len(times_min)))


def _spectra(mode, ions, times_min, signals, accurate, rng):
    if mode in SPECTRUM_TERMS:  # the precursors lie on the axis, and the product or the loss is fixed
        fixed_mz = ions[0].mz if mode == "precursor_scan" else ions[0].precursor_mz - ions[0].mz
        stages = {fixed_mz: [(precursor_mz, trace) for precursor_mz, _, trace in signals]}
    else:
        precursors = dict.fromkeys(ion.precursor_mz for ion in ions)
        stages = {one: [(mz, trace) for its, mz, trace in signals if its == one] for one in precursors}
    for scan, rt_min in enumerate(times_min):
        for place, (precursor_mz, traces) in enumerate(stages.items()):
            if mode == "dda" and precursor_mz and not any(scan - trace.argmax() in (-1, 1) for _, trace in traces):
                continue
            # Accurate-mass data are thresholded; at unit mass there is noise on every mass.
            peaks = {} if accurate else dict(zip(range(50, 400), rng.normal(100, 10, 350), strict=True))
            for mz, trace in traces:
                if trace[scan] > 300 or not accurate:
                    peaks[mz] = peaks.get(mz, 0) + trace[scan]
            mzs, intensities = np.array(sorted((peaks or {60.0: 400}).items()), dtype=float).T
            yield Spectrum(float(rt_min) + place * 0.002, mzs, intensities, "positive", precursor_mz, (50, 400))
