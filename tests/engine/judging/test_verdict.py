import pytest
from msgspec.structs import replace

from confirm_app.engine import judging
from confirm_app.engine.method import Profile
from confirm_app.engine.table import LeftOut, Rulings
from tests.support.peak_tables import (
    AORC,
    CONFIRMATORY,
    FBI,
    ISO,
    MZS,
    WADA,
    judged,
    statuses,
    table,
    transitions,
    verdict,
    with_ion,
)

THREE, NOTHING = transitions(100, 60, 30), transitions(0, 0, 0)

pytestmark = pytest.mark.parametrize("standard", CONFIRMATORY)


def test_an_unfit_or_absent_reference_is_no_negative(standard):
    for reference in (
        None,
        with_ion(THREE, 2, snr=2.9),
        with_ion(THREE, 2, abundance=0),
        with_ion(THREE, 2, absent="gone"),
    ):
        assert verdict(standard, reference, THREE) == verdict(standard, reference, NOTHING) == "inconclusive"


def test_fitness_follows_the_standards_own_rule(standard):
    analyte, borderline = table(standard, THREE).analyte, with_ion(THREE, 2, snr=3)
    fit = standard not in (WADA, AORC)
    assert judging.reference_is_fit(borderline, standard, None, analyte) == fit
    assert verdict(standard, borderline, THREE) == ("identified" if fit else "inconclusive")
    assert not judging.reference_is_fit(THREE, standard, Profile("Strict", 1, {"min_snr": 60}), analyte)
    assert not judging.reference_is_fit(THREE, standard, None, replace(analyte, internal_standard="labelled"))


def test_a_lost_internal_standard_is_no_negative_and_has_no_fallback(standard):
    reference = replace(THREE, internal_standard_rt_min=5)
    for pair in ((reference, THREE), (reference, NOTHING), (THREE, reference), (reference, transitions(100, 5, 90))):
        assert verdict(standard, *pair, internal_standard="labelled") == "inconclusive"


def test_an_absent_trace_is_no_negative(standard):
    for sample in (
        with_ion(NOTHING, 2, absent="not acquired"),
        with_ion(THREE, 0, absent="unreadable"),
        transitions(0, 0),
    ):
        assert verdict(standard, THREE, sample) == "inconclusive"
    assert verdict(standard, THREE, transitions(100, 60, 30, 20)) == "inconclusive"


def test_without_the_base_ion_nothing_is_detected(standard):
    assert verdict(standard, THREE, NOTHING) == verdict(standard, THREE, with_ion(THREE, 0, snr=2.99)) == "not_detected"


def test_a_failure_outranks_missing_evidence(standard):
    assert verdict(standard, transitions(100, 60), transitions(100, 5), "lc esi srm accurate") == "not_identified"


def test_a_peak_without_noise_needs_five_scans(standard):
    result = judged(standard, THREE, transitions(100, 60, 30, snr=None, points=5))
    assert result.verdict == "identified"
    assert all(
        "No measurable noise" in c.message and c.value is None for c in result.checks if c.kind == "signal_to_noise"
    )
    assert verdict(standard, THREE, transitions(100, 60, 30, snr=None, points=4)) == "not_detected"
    assert verdict(standard, THREE, transitions(100, 60, 30, snr=None)) == "inconclusive"
    assert verdict(standard, transitions(100, 60, 30, snr=None, points=4), THREE) == "inconclusive"


def test_an_ion_is_its_polarity_precursor_and_mz(standard):
    shared = with_ion(with_ion(THREE, 1, mz=MZS[0], precursor_mz=322), 2, mz=MZS[0], polarity="negative")
    shared = with_ion(shared, 0, polarity="positive")
    assert verdict(standard, shared, replace(shared, ions=shared.ions[::-1])) == "identified"
    assert verdict(standard, THREE, with_ion(THREE, 1, precursor_mz=322)) == "inconclusive"


def test_one_transition_at_three_energies_is_one_ion(standard):
    repeated = replace(THREE, ions=[replace(ion, mz=280, collision_energy=10 * n) for n, ion in enumerate(THREE.ions)])
    assert verdict(standard, repeated) == ("indicated" if standard == ISO else "inconclusive")


def test_damaged_traces_warn(standard):
    result = judged(standard, with_ion(THREE, 0, saturated=True), with_ion(THREE, 1, truncated=True))
    assert (result.verdict, statuses(result, "truncated"), statuses(result, "saturated")) == (
        "identified",
        ["warning"],
        ["warning"],
    )


def test_a_left_out_ion_stays_listed_and_the_rest_must_suffice(standard):
    def without(*positions):
        rulings = Rulings(left_out=[LeftOut(position, "interference") for position in positions])
        return judged(standard, transitions(200, 100, 60, 30), transitions(900, 100, 60, 30), rulings=rulings)

    result = without(0)
    assert (result.verdict, result.base_ion) == ("identified", 1)
    assert [(c.ion, c.message) for c in result.checks if c.kind == "ion_left_out"] == [
        (0, "Left out by an analyst: interference")
    ]
    assert without(0, 1, 2).verdict == ("indicated" if standard == ISO else "inconclusive")
    assert without(0, 1, 2, 3).verdict == "inconclusive"


def test_the_reason_names_the_ion_and_the_clause(standard):
    result = judged(standard, THREE, transitions(100, 60, 90))
    deciding = result.checks[result.deciding_check]
    assert (deciding.kind, deciding.ion) == ("ion_ratio", 2)
    assert "320 > 190" in result.why
    assert deciding.clause in result.why


@pytest.mark.parametrize("kind", [None, "analogue"])
@pytest.mark.parametrize("reference_rt", [0, 6])
def test_a_time_of_zero_is_no_time(standard, kind, reference_rt):
    reference, sample = (transitions(100, 60, 30, rt=rt, standard_rt=5) for rt in (reference_rt, 0))
    expected = "identified" if standard == FBI else "inconclusive"  # FBI has no retention criterion
    assert verdict(standard, reference, sample, internal_standard=kind) == expected
