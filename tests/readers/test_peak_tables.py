import json

import msgspec
import pytest
from hypothesis import given
from hypothesis import strategies as st

from confirm_app.engine.errors import InputError
from confirm_app.readers.peak_tables import check_tables, decode_json, parse_tables
from tests.support.peak_tables import CONFIRMATORY, ISO, RTI, WADA, linked, measured, peak, table, transitions, with_ion

REMOVED = object()
DIAZEPAM = "C16H13ClN2O"


def document(standard=WADA, how="lc esi srm"):
    source = measured(transitions(100, 60, 30, extra={}, markers={100: 2, 200: 9}))
    return json.loads(msgspec.json.encode(table(standard, source, how=how)))


def changed(data, path, value):
    parent = data
    for step in path[:-1]:
        parent = parent[step]
    if value is REMOVED:
        del parent[path[-1]]
    else:
        parent[path[-1]] = value
    return data


def test_one_table_gives_one_result_and_a_list_a_list():
    result = check_tables(document())
    assert (result["verdict"], result["rti"]) == ("identified", pytest.approx([1100 / 7] * 2))
    assert check_tables([document()]) == [result] == [json.loads(json.dumps(result))]
    assert check_tables([]) == []


def test_ions_are_matched_by_identity():
    data = document()
    data["sample"]["ions"].reverse()
    assert check_tables(data)["verdict"] == "identified"


def test_an_internal_standards_time_in_the_reference_names_one():
    data = changed(document(), ("reference", "internal_standard_rt_min"), 5)
    assert parse_tables(data)[0].analyte.internal_standard == "unspecified"


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (("sample", "ions", 1, "abundance"), float("nan"), "sample.ions[1].abundance: must be a finite number"),
        (("sample", "ions", 1, "snr"), float("inf"), "sample.ions[1].snr: must be a finite number"),
        (("sample", "ions", 1, "rt_min"), -1, "sample.ions[1].rt_min: must not be negative"),
        (("sample", "ions", 1, "abundance"), 10**400, "sample.ions[1].abundance: must lie between"),
        (("sample", "ions", 1, "abundance"), "60", "sample.ions[1].abundance: must be a number, not text"),
        (("sample", "ions", 1, "abundance"), True, "sample.ions[1].abundance: must be a number, not true or false"),
        (("sample", "ions", 1, "snr"), REMOVED, "sample.ions[1].snr: is required"),
        (("sample", "ions", 1, "mz"), 0, "sample.ions[1].mz: must be above zero"),
        (("sample", "ions", 1, "mz"), 280, "sample.ions[1].mz: repeats ions[0]"),
        (("sample", "ions"), [], "sample.ions: must hold 1 to"),
        (("sample", "fwhm"), 0.1, "sample.fwhm: is not a field"),
        (("reference", "spectrum", 0, 1), -5, "reference.spectrum[0][1]: must not be negative"),
        (("reference", "spectrum", 0), [1], "reference.spectrum[0]: "),
        (("reference", "markers", 1, "index"), 100, "reference.markers[1].index: repeats"),
        (("reference",), REMOVED, "reference: is required"),
        (("technique", "separation"), "hplc", "technique.separation: 'hplc' is not allowed; choose from gc, lc, uhplc"),
        (("standard",), "wada", "standard: 'wada' is not a known standard"),
        (("analyte", "name"), "a\ud800", "analyte.name: holds an incomplete Unicode character"),
        (("standard",), "\ud800", "standard: holds an incomplete Unicode character"),
        (("analyte", "\ud800"), -1, "analyte.\\ud800: holds an incomplete Unicode character"),
        (("analyte", "formula"), "Xx", "analyte.formula: "),
        (("analyte", "overrides"), {"colour": 1}, "analyte.overrides.colour: "),
        (("rulings",), {"left_out": [{"ion": 3, "reason": "noise"}]}, "rulings.left_out[0].ion: "),
        (("rulings",), {"left_out": [{"ion": 1, "reason": ""}]}, "rulings.left_out[0].reason: "),
        (("rulings",), {"evidence": [{"source": "hunch", "note": "x"}]}, "rulings.evidence[0].source: "),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_fault_names_its_field(path, value, message):
    data = changed(document(), path, value)
    for given_data, prefix in ((data, ""), ([document(), data], "[1].")):
        with pytest.raises(InputError) as caught:
            parse_tables(given_data, "peaks.json")
        assert str(caught.value).startswith(f"peaks.json: {prefix}{message}")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_encodings(encoding):
    assert decode_json('{"name": "Café"}'.encode(encoding)) == {"name": "Café"}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "line 1, column 1"),
        (b'{\n"a": 1,}', "line 2"),
        (b'{"snr": 1, "snr": 9}', "snr: is given twice"),
        (b"[" * 10**5, "nested"),
    ],
    ids=["empty", "comma", "repeat", "deep"],
)
def test_text_that_is_no_json(content, message):
    with pytest.raises(InputError, match=f"^peaks.json: .*{message}"):
        decode_json(content, "peaks.json")


def paths(value, path=()):
    items = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    return [found for key, item in items for found in [(*path, key), *paths(item, (*path, key))]]


@given(
    st.sampled_from([*CONFIRMATORY, RTI]),
    st.sampled_from(["lc esi srm", "gc ei product_scan accurate", "uhplc esi full_scan spectrum"]),
    st.sampled_from(paths(document())),
    st.sampled_from([REMOVED, None, 0, 1e-30, 1e30, "", [], {}]) | st.floats(),
)
def test_any_damage_gives_a_result_or_an_input_error(standard, how, path, value):
    try:
        result = check_tables(changed(document(standard, how), path, value))
    except InputError as error:
        assert error.faults[0].place
    else:
        assert json.loads(json.dumps(result, allow_nan=False))["checks"]


def document_of(*arguments, **options):
    return json.loads(msgspec.json.encode(table(*arguments, **options)))


def test_an_internal_standard_lost_in_the_reference_has_no_fallback():
    data = changed(document(), ("sample", "internal_standard_rt_min"), 5)
    assert check_tables(data)["verdict"] == "inconclusive"


@pytest.mark.parametrize(("standard_rt", "expected"), [(5, "identified"), (None, "inconclusive")])
def test_a_linked_table_is_read_like_any_other(standard_rt, expected):
    other = table(
        WADA, peak(100, mzs=(150,), standard_rt=5), peak(100, mzs=(150,), standard_rt=standard_rt), "gc ci sim"
    )
    data = document_of(WADA, peak(100, 60), how="gc ei sim", rulings=linked(other))
    assert check_tables(data)["verdict"] == expected
    data["rulings"]["linked"][0]["table"]["technique"] |= {"separation": "GC", "ionization": "CI"}
    assert check_tables(data)["verdict"] == expected


@pytest.mark.parametrize("injection", ["reference", "sample"])
def test_an_isotope_peak_may_be_declared_in_either_injection(injection):
    data = document_of(WADA, peak(100, 60, 15, mzs=(280, 230, 281)), how="gc ei sim")
    data[injection]["ions"][2]["kind"] = "isotope"
    data["sample"]["ions"].reverse()
    assert check_tables(data)["verdict"] == "inconclusive"


def test_an_ion_cannot_be_of_two_kinds():
    data = changed(document(), ("reference", "ions", 1, "kind"), "fragment")
    with pytest.raises(InputError, match=r"^sample.ions\[1\].kind: .*fragment"):
        parse_tables(changed(data, ("sample", "ions", 1, "kind"), "isotope"))


@pytest.mark.parametrize(("second_mz", "expected"), [(287.0760, "indicated"), (193.0886, "identified")])
def test_a_chlorine_isotope_peak_is_no_fragment(second_mz, expected):
    """Protonated diazepam lies at 285.0789, and 1.9970 higher with chlorine-37."""
    ions = measured(peak(100, 32, mzs=(285.0789, second_mz)))
    data = document_of(ISO, ions, how="lc esi sim accurate", formula=DIAZEPAM)
    assert check_tables(data)["verdict"] == expected


@pytest.mark.parametrize(("found_mz", "expected"), [(285.0776, "identified"), (285.0812, "not_identified")])
def test_the_formula_gives_the_theoretical_mass(found_mz, expected):
    """-4.6 and +8.0 ppm from 285.0789, but -8.4 and +4.2 ppm from the rounded m/z."""
    ions = with_ion(measured(peak(100, 32, mzs=(285.08, 193.0886))), 0, measured_mz=found_mz)
    data = document_of(ISO, ions, how="lc esi sim accurate", formula=DIAZEPAM)
    assert check_tables(data)["verdict"] == expected


def test_a_repeated_name_is_printable():
    with pytest.raises(InputError) as caught:
        decode_json(rb'{"\ud800": 1, "\ud800": 2}')
    assert str(caught.value).startswith(r"\ud800: is given twice")
