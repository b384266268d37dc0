"""Areas from a fit or above a curved baseline follow from the packaged data, and falsified ones do not."""

import json

import numpy as np
import pytest
from msgspec.structs import replace

from confirm_app.engine.method import Ion
from confirm_app.evidence.integrals import Signal, area_fault
from confirm_app.simulation import Chromatogram, write_mzml
from tests.engine.peaks.builders import TIMES, bell, ions_of, outcome_of
from tests.engine.peaks.test_backgrounds import BACKGROUNDS, on
from tests.engine.peaks.test_fits import ON_A_QUALIFIER
from tests.support.batches import batch_from, corrected, result_of
from tests.support.reports import differences, unpacked

ON_A_CREST = on(BACKGROUNDS["crest"])


def with_amplitudes(peak, amplitudes):
    """On the third ion, with the area that a careful forger would work out from them."""
    own = peak.fit.ions[2]
    ion = replace(peak.ions[2], area=peak.ions[2].area * amplitudes[0] / own.amplitudes[0])
    fit = replace(peak.fit, ions=[*peak.fit.ions[:2], replace(own, amplitudes=amplitudes)])
    return replace(peak, ions=[*peak.ions[:2], ion], fit=fit)


def with_area(peak, factor):
    return replace(peak, ions=[*peak.ions[:2], replace(peak.ions[2], area=peak.ions[2].area * factor)])


def test_a_falsified_fit_is_shown_up_by_the_trace():
    peak, signal = outcome_of(ON_A_QUALIFIER, fit_overlaps=True).peak, Signal(TIMES, ON_A_QUALIFIER[2])
    own, neighbour = peak.fit.ions[2].amplitudes
    shape = np.array(peak.fit.shapes[0])
    without_neighbour = own + neighbour * float(shape @ peak.fit.shapes[1] / (shape @ shape))
    assert area_fault(peak, 2, signal) == ""
    assert "its fit gives" in area_fault(with_area(peak, 1.0001), 2, signal)
    for amplitudes in ([own * 1.0001, neighbour], [own, neighbour * 1.001], [without_neighbour, 0.0]):
        assert "not the best fit" in area_fault(with_amplitudes(peak, amplitudes), 2, signal)
    assert "incomplete" in area_fault(with_amplitudes(peak, [own]), 2, signal)
    drop = replace(peak.fit.drop, ions=[ion and replace(ion, area=ion.area * 1.1) for ion in peak.fit.drop.ions])
    forged = replace(peak, fit=replace(peak.fit, drop=drop))
    assert "plain drop" in area_fault(forged, 0, Signal(TIMES, ON_A_QUALIFIER[0]))


def test_an_area_above_a_curve_is_not_that_above_its_chord():
    peak, signal = outcome_of(ON_A_CREST).peak, Signal(TIMES, ON_A_CREST[2])
    assert area_fault(peak, 2, signal) == ""
    assert "the data file gives" in area_fault(with_area(peak, 1.0001), 2, signal)
    straight = replace(peak, ions=[replace(ion, curved_baseline=None) for ion in peak.ions])
    assert "the data file gives" in area_fault(straight, 2, signal)


@pytest.mark.parametrize("fit_overlaps", [True, False], ids=["by the method", "by the analyst"])
def test_an_honest_package_verifies_and_a_falsified_fitted_area_does_not(analyst, tmp_path, fit_overlaps):
    folder, ions = tmp_path / "batch", [Ion(100.0 + 10 * i, 300.0) for i in range(3)]
    folder.mkdir()
    for name, signals in (
        ("reference", ions_of(bell(1e4, skew=1.3))),
        ("overlap", ON_A_QUALIFIER),
        ("crest", ON_A_CREST),
    ):
        write_mzml(folder / f"{name}.mzML", chromatograms=list(map(Chromatogram, ions, [TIMES] * 3, signals)))
    rows = "1,reference.mzML,reference,reference\n2,overlap.mzML,overlap,sample\n3,crest.mzML,crest,sample"
    (folder / "sequence.csv").write_text(f"order,file,name,role\n{rows}")
    (folder / "method.csv").write_text("analyte,rt_min,precursor_mz,mz\nA,5,300,100\nA,5,300,110\nA,5,300,120")
    batch = batch_from(analyst, folder, fit_overlaps=fit_overlaps)
    if not fit_overlaps:
        corrected(analyst, result_of(batch, "overlap", "A"), overlap="fit")
    files = unpacked(analyst, batch)
    assert b"curved_baseline" in b"".join(files.values()) and differences(files, tmp_path) == []

    [outcome] = map(json.loads, files["results/002.jsonl"].splitlines())
    outcome["peak"]["ions"][2]["area"] *= 1.1
    outcome["peak"]["fit"]["ions"][2]["amplitudes"][0] *= 1.1
    files["results/002.jsonl"] = json.dumps(outcome).encode()
    assert "not the best fit" in str(differences(files, tmp_path, renew_manifest=True))
