import msgspec
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from confirm_app.engine import judging
from confirm_app.engine.standards import STANDARDS
from tests.support.peak_tables import (
    AORC,
    CONFIRMATORY,
    EU,
    FBI,
    ISO,
    WADA,
    measured,
    peak,
    table,
    transitions,
    with_ion,
)

MODES = ("full_scan", "sim", "srm", "product_scan", "precursor_scan", "neutral_loss")


@st.composite
def tables(draw, standards=tuple(STANDARDS), deviate=True):
    """Mostly near a match, so that every verdict comes up."""
    mode, accurate = draw(st.sampled_from(MODES)), draw(st.booleans())
    how = f"{draw(st.sampled_from(['gc ei', 'gc ci', 'lc esi', 'uhplc apci']))} {mode}{' accurate' * accurate}"
    abundances = draw(st.lists(st.integers(1, 200).map(float), min_size=1, max_size=6))
    build = peak if mode in ("full_scan", "sim") else transitions
    fields = {"rt": draw(st.floats(1, 30)), "standard_rt": 5.0, "markers": {100: 0.5, 200: 40}, "extra": {}}
    reference = sample = measured(build(*abundances, **fields))
    for position, ion in enumerate(reference.ions if deviate else ()):
        factor, snr = draw(st.sampled_from([(1, 50)] * 4 + [(1.1, 50), (0.8, 3), (1.5, 50), (0, 0)]))
        shift = draw(st.sampled_from([0, 0, 0, 0.02, -0.09, 0.3]))
        sample = with_ion(sample, position, abundance=ion.abundance * factor, snr=snr, rt_min=ion.rt_min + shift)
    kind = draw(st.sampled_from([None, "labelled", "analogue"]))
    return table(draw(st.sampled_from(standards)), reference, sample, how, internal_standard=kind)


def summary(source):
    result = judging.judge(source)
    # The signal level compares the injections, so it follows their scale.
    checks = sorted((c.kind, c.mz or 0, c.status) for c in result.checks if c.kind != "signal_level")
    return result.verdict, result.points, checks


def scaled(source, factor):
    ions = [replace(ion, abundance=ion.abundance * factor) for ion in source.ions]
    return replace(source, ions=ions, spectrum=[(mz, intensity * factor) for mz, intensity in source.spectrum])


@given(tables(), st.floats(1e-9, 1e12), st.floats(1e-9, 1e12))
def test_scaling_intensities_changes_nothing(source, one, other):
    assert summary(
        replace(source, reference=scaled(source.reference, one), sample=scaled(source.sample, other))
    ) == summary(source)


@given(tables(), st.data())
def test_reordering_ions_changes_nothing(source, data):
    def shuffled(one):
        return replace(
            one, **{name: data.draw(st.permutations(getattr(one, name))) for name in ("ions", "spectrum", "markers")}
        )

    assert summary(replace(source, reference=shuffled(source.reference), sample=shuffled(source.sample))) == summary(
        source
    )


@given(tables(deviate=False))
def test_a_reference_never_fails_against_itself(source):
    failed = [check for check in judging.judge(source).checks if check.status == "fail"]
    below_floor = [
        check for check in failed if source.standard == FBI and check.kind == "ion_ratio" and check.value < 1
    ]
    assert failed == below_floor


@given(tables(CONFIRMATORY, deviate=False), st.sampled_from(["reference", "sample"]), st.data())
def test_removing_required_evidence_never_identifies(source, injection, data):
    whole, technique = getattr(source, injection), source.technique
    position = data.draw(st.integers(0, len(whole.ions) - 1))
    reduced = [
        replace(whole, ions=whole.ions[:position] + whole.ions[position + 1 :]),
        with_ion(whole, position, absent="not acquired"),
        replace(whole, ions=[replace(ion, snr=None) for ion in whole.ions]),
    ]
    if source.analyte.internal_standard:
        reduced.append(replace(whole, internal_standard_rt_min=None))
    elif source.standard == WADA and injection == "reference":
        reduced.append(replace(whole, fwhm_min=None))
    if source.standard != FBI:
        reduced.append(replace(whole, ions=[replace(ion, rt_min=None) for ion in whole.ions]))
    if source.standard in (AORC, FBI) and technique.acquisition not in ("sim", "srm") and not technique.accurate_mass:
        reduced.append(replace(whole, spectrum=None))
    if source.standard in (WADA, ISO, EU) and technique.accurate_mass and injection == "sample":
        reduced.append(replace(whole, ions=[replace(ion, measured_mz=None) for ion in whole.ions]))
    for less in reduced:
        assert judging.judge(replace(source, **{injection: less})).verdict != "identified"


@given(tables())
def test_the_checks_and_their_digits_bear_out_the_verdict(source):
    result = judging.judge(source)
    assert msgspec.json.decode(msgspec.json.encode(result), type=type(result)) == result
    if result.verdict in ("identified", "indicated"):
        assert not {check.status for check in result.checks} & {"fail", "missing"}
    for check in result.checks:
        if check.status in ("pass", "fail") and None not in (check.value, check.low, check.high):
            value, low, high = map(float, judging.shown(check))
            assert low <= value <= high if check.status == "pass" else not low < value < high
