import pytest
from msgspec.structs import replace

from confirm_app.engine.measurement import Spectrum
from confirm_app.engine.table import Rulings, SetAside
from tests.support.peak_tables import (
    AORC,
    CONFIRMATORY,
    FBI,
    ISO,
    PRECURSOR,
    WADA,
    joined,
    judged,
    outcome,
    peak,
    statuses,
    transitions,
    verdict,
    with_ion,
)

HOW = "lc esi product_scan"


def both(full_scan, products, **product_fields):
    first, second = (
        peak(*full_scan, mzs=(PRECURSOR, 342, 358), extra={}),
        transitions(*products, extra={}, **product_fields),
    )
    return joined(
        first, second, spectrum=None, spectra=[Spectrum(first.spectrum), Spectrum(second.spectrum, PRECURSOR)]
    )


@pytest.mark.parametrize("standard", CONFIRMATORY)
def test_ratios_stay_within_a_stage_and_no_ion_may_fail(standard):
    reference = both((5000, 2000), (100, 60, 30))
    assert verdict(standard, reference, both((5000, 2000), (10, 6, 3)), HOW) == "identified"
    assert verdict(standard, reference, both((5000, 500), (100, 60, 30)), HOW) == "not_identified"
    assert verdict(standard, reference, both((5000, 2000), (100, 10, 30)), HOW) == "not_identified"
    assert verdict(standard, reference, both((5000, 2000), (0, 60, 30)), HOW) == (
        "indicated" if standard == ISO else "not_identified"
    )


@pytest.mark.parametrize("standard", [WADA, AORC, FBI])
def test_one_stage_must_reach_the_count_by_itself(standard):
    assert verdict(standard, both((5000, 2000), (100,)), how=HOW) == "inconclusive"


@pytest.mark.parametrize("standard", CONFIRMATORY)
def test_ratios_come_from_spectra_where_scans_are_too_few(standard):
    traced = both((5000,), (100, 90, 80))  # areas that disagree with the spectra
    intensities = (None, 1000, 600, 300)
    reference = replace(
        traced, ions=[replace(i, spectrum_intensity=s) for i, s in zip(traced.ions, intensities, strict=True)]
    )
    result = judged(standard, reference, both((5000,), (50, 30, 15), from_spectrum=True, snr=None, points=1), HOW)
    assert result.verdict == ("inconclusive" if standard == WADA else "identified")
    assert statuses(result, "ratio_source") == ([] if standard == WADA else ["warning"])


def test_every_spectrum_of_a_precursor_is_compared():
    clean = transitions(100, 60, 30, extra={})
    reference = replace(clean, spectra=[Spectrum(clean.spectrum, PRECURSOR)] * 2)
    sample = replace(clean, spectra=[reference.spectra[0], Spectrum([*clean.spectrum, (150, 80)], PRECURSOR)])
    assert verdict(AORC, reference, sample, HOW) == "not_identified"


def test_an_ion_is_set_aside_in_its_own_stage_only():
    reference = both((5000,), (100, 60, 30))
    full_scan, products = reference.spectra
    sample = replace(reference, spectra=[full_scan, replace(products, peaks=[*products.peaks, (150, 80)])])
    for precursor_mz, passes in ((PRECURSOR, True), (None, False)):
        rulings = Rulings(set_aside=[SetAside(150, "flat trace", precursor_mz)])
        assert verdict(AORC, reference, sample, HOW, rulings=rulings) == outcome(passes)


def test_a_flood_of_foreign_ions_is_listed_in_part():
    sample = peak(100, 60, 30, extra=dict.fromkeys(range(400, 450), 50))
    assert (
        statuses(judged(AORC, peak(100, 60, 30, extra={}), sample, "gc ei full_scan"), "extraneous_ions")
        == ["fail"] * 11
    )


def test_an_ion_that_is_barely_there_warns():
    result = judged(AORC, peak(100, 60, 30, extra={77: 50}), peak(100, 60, 30, extra={77: 1}), "gc ei full_scan")
    assert (result.verdict, statuses(result, "reference_ions_present")) == ("identified", ["pass", "warning"])


@pytest.mark.parametrize("standard", CONFIRMATORY)
def test_one_scan_without_noise_or_chromatogram_is_no_peak(standard):
    reference = transitions(100, 60, 30, extra={})
    one_scan = transitions(100, 60, 30, extra={}, from_spectrum=True, snr=None, points=1)
    assert verdict(standard, reference, one_scan, HOW) == "inconclusive"


@pytest.mark.parametrize(("rt_min", "passes"), [(6.0, True), (6.3, False)])
def test_the_time_comes_from_the_chromatogram_also_where_abundances_come_from_spectra(rt_min, passes):
    reference = both((50,), (100, 60, 30), from_spectrum=True, points=1)
    sample = with_ion(reference, 0, rt_min=rt_min)  # the scan was triggered at 6.0 either way
    assert verdict(AORC, reference, sample, f"{HOW} spectrum") == outcome(passes)


@pytest.mark.parametrize(("second_mz", "expected"), [(230, "identified"), (PRECURSOR, "indicated")])
def test_iso_waives_the_full_scans_count_only_for_a_stage_with_three_points(second_mz, expected):
    """A precursor and two products earn 4 points; with the precursor as the second ion, 2.5."""
    ions = joined(peak(5000, mzs=(342,)), transitions(100, 60, mzs=(280, second_mz)))
    assert verdict(ISO, ions, how=HOW) == expected
