"""The scores against matchms, and the index against scoring every spectrum."""

import importlib.util
import json
import os
import subprocess
import sys

import numpy as np
import pytest

from confirm_app.engine.library.hits import Unknown, compared, compared_range
from confirm_app.engine.library.index import SpectrumIndex
from confirm_app.engine.library.search import Searcher
from confirm_app.engine.measurement import Spectrum
from confirm_app.engine.method import LibrarySpectrum
from confirm_app.readers.libraries.index_file import read_index, write_index
from confirm_app.simulation.libraries import simulated_spectra
from tests.support.processes import missing

# In a process of its own, since matchms sets up logging and warnings when it is imported.
MATCHMS = """
import json, sys
import numpy as np
from matchms import Spectrum
from matchms.similarity import CosineGreedy
from matchms.similarity.spectrum_similarity_functions import find_matches

def spectrum(peaks):
    return Spectrum(*peaks.T.copy(), metadata_harmonization=False)

factors = []
for measured, known, tolerance in json.load(sys.stdin):
    measured, known = np.array(measured), np.array(known)
    cosine = CosineGreedy(tolerance, mz_power=0, intensity_power=0.5)
    paired = measured[[ours for ours, _ in find_matches(measured[:, 0], known[:, 0], tolerance)]]
    factors.append([100 * float(cosine.pair(spectrum(p), spectrum(known))["score"]) ** 2 for p in (measured, paired)])
print(json.dumps(factors))
"""


def searcher(entries, removed=()):
    index = SpectrumIndex.of(enumerate(entries))
    return Searcher([index], lambda ids: {pk: entries[pk] for pk in ids if pk not in removed})


def names(entries, unknown, **options):
    return [hit.entry.name for hit in searcher(entries, **options).find(unknown, 10).hits]


def measured(entry, rng, error_da):
    """With other intensities, a tenth of its ions lost, and some foreign ones."""
    peaks = [(mz + rng.uniform(-error_da, error_da), h * rng.uniform(0.5, 1.5)) for mz, h in entry.peaks]
    return [peak for peak in peaks if rng.random() > 0.1] + [(600.0 + i, rng.uniform(1, 200)) for i in range(5)]


def test_the_factors_are_those_of_matchms():
    if importlib.util.find_spec("matchms") is None:
        missing("matchms", "pip install -r requirements-dev.txt")
    rng, pairs, ours = np.random.default_rng(1), [], []
    unit = list(simulated_spectra(8, peaks=40))
    exact = [LibrarySpectrum(e.name, [(mz + rng.uniform(0.03, 0.05), h) for mz, h in e.peaks]) for e in unit]
    for entries, accurate, tolerance_da in ((unit, False, 0.5), (exact, True, 0.01)):
        for entry in entries[:3]:
            peaks = measured(entry, rng, 0.4 * tolerance_da)
            hits = searcher(entries).find(Unknown(peaks, accurate=accurate), 8).hits
            assert hits[0].entry == entry and len(hits) == 8
            pairs += [(peaks, hit.entry.peaks, tolerance_da) for hit in hits]
            ours += [(hit.forward, hit.reverse) for hit in hits]
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run(
        [sys.executable, "-c", MATCHMS], input=json.dumps(pairs), capture_output=True, text=True, env=environment
    )
    assert done.returncode == 0, done.stderr
    assert np.array(ours) == pytest.approx(np.array(json.loads(done.stdout.splitlines()[-1])), abs=1e-9)


@pytest.mark.parametrize("accurate", [False, True])
@pytest.mark.parametrize("scan_range", [None, (50, 120)])
def test_a_stored_index_gives_the_hits_of_scoring_every_spectrum(tmp_path, accurate, scan_range):
    rng = np.random.default_rng(2)
    entries = list(simulated_spectra(150, peaks=30))
    for entry in entries[:150]:  # with several peaks at one nominal mass, which loosens the ceilings
        peaks = sorted((mz + rng.uniform(0, 0.04), h * rng.random()) for mz, h in entry.peaks * 3)
        entries.append(LibrarySpectrum(f"Accurate {entry.name}", peaks))
    write_index(SpectrumIndex.of(enumerate(entries)), tmp_path / "index")
    stored = Searcher([read_index(tmp_path / "index")], lambda ids: {pk: entries[pk] for pk in ids})
    for entry in (entries[0], entries[200]):
        unknown = Unknown(measured(entry, rng, 0.004), accurate=accurate, scan_range=scan_range)
        every = sorted((compared(unknown, each) for each in entries), key=lambda hit: -hit.forward)
        found = stored.find(unknown, 10, [every[60].entry.name.upper()])
        assert [(hit.entry, hit.forward) for hit in found.hits] == [(hit.entry, hit.forward) for hit in every[:10]]
        assert (found.named.entry, found.named.rank) == (every[60].entry, None)


def test_only_spectra_of_the_same_kind_of_scan_are_compared():
    peaks = [(91.0, 100.0), (119.0, 40.0)]
    entries = [
        LibrarySpectrum("Full scan", peaks),
        LibrarySpectrum("Products", peaks, precursor_mz=136.11, polarity="positive"),
        LibrarySpectrum("Negative", peaks, precursor_mz=136.11, polarity="negative"),
        LibrarySpectrum("Heavier", peaks, precursor_mz=150.13),
    ]
    assert names(entries, Unknown(peaks)) == ["Full scan"]
    assert names(entries, Unknown(peaks, 136, "positive")) == ["Products"]
    assert names(entries, Unknown(peaks, polarity="positive", ei=True)) == ["Full scan", "Products", "Heavier"]
    assert names(entries, Unknown([(300.0, 1.0)])) == names(entries, Unknown([])) == names([], Unknown(peaks)) == []


def test_an_accurate_spectrum_meets_a_unit_mass_library_at_unit_mass():
    entries = [LibrarySpectrum("Unit", [(91.0, 9.0)]), LibrarySpectrum("Isobar", [(91.0178, 9.0)])]
    assert names(entries, Unknown([(91.0542, 5.0)], accurate=True)) == ["Unit"]


def test_a_compound_is_listed_once_and_a_removed_spectrum_not_at_all():
    entries = [LibrarySpectrum(name, [(91.0, 9.0), (65.0, h)]) for name, h in (("A", 4.0), ("a", 1.0), ("B", 2.0))]
    unknown = Unknown([(91.0, 9.0), (65.0, 1.0)])
    assert (names(entries, unknown), names(entries, unknown, removed={1})) == (["a", "B"], ["B", "A"])


@pytest.mark.parametrize(
    ("lowest_mz", "scan_range", "forward"), [(39.0, None, 100), (91.0, None, 50), (39.0, (20, 300), 50)]
)
def test_library_ions_below_the_scans_do_not_count(lowest_mz, scan_range, forward):
    """Half of the entry's intensity is on an ion that was not measured: m/z 27, or m/z 58 below a lone 91."""
    entry = LibrarySpectrum("A", [(27.0 if lowest_mz < 50 else 58.0, 1.0), (lowest_mz, 1.0)])
    spectrum = Spectrum([(lowest_mz, 7.0)], scan_range=scan_range)
    assert compared(Unknown(spectrum.peaks, scan_range=compared_range(spectrum)), entry).forward == pytest.approx(
        forward
    )
