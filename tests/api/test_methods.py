import json

import pytest

from confirm_app.actions.profiles import create_profile
from confirm_app.models import Method
from tests.support.api import WADA, fields_at_fault, file_of

IONS = b"analyte,rt_min,precursor_mz,mz\nMorphine,2.5,286.1,152.1\nMorphine,2.5,286.1,165.1\n"


def form(ions=IONS, **values):
    return {"name": "Opiates", "standard": WADA, "file": file_of("ions.csv", ions), **values}


def test_a_method_is_created_and_read(api):
    created = api.post("methods/", form(separation="uhplc", settings=json.dumps({"approvers": 2})))
    assert created.status_code == 201
    method = api.read(created["Location"])
    assert method == created.json()
    assert [ion["mz"] for ion in method["definition"]["analytes"][0]["ions"]] == [152.1, 165.1]
    assert method["definition"]["settings"] == {"separation": "uhplc", "approvers": 2, "fit_overlaps": True}
    assert api.every("methods/", name="Opiates") == [
        {"id": method["id"], "name": "Opiates", "standard": WADA, "version": 1}
    ]
    assert api.every("methods/", name="Other") == []
    assert fields_at_fault(api.post("methods/", form()), 409) == ["name"]


def test_a_version_keeps_the_settings_and_leaves_the_earlier_one(api):
    path = api.post("methods/", form(separation="uhplc", ionization="", profile=""))["Location"]
    later = api.post(f"{path}versions/", {"file": file_of("ions.csv", IONS.replace(b"2.5", b"2.7")), "note": "Column"})
    assert (later.status_code, later.json()["definition"]["settings"]) == (
        201,
        {"separation": "uhplc", "fit_overlaps": True},
    )
    assert [(v["number"], v["note"]) for v in api.every(f"{path}versions/")] == [(1, ""), (2, "Column")]
    times = [api.read(f"{path}versions/{n}/")["definition"]["analytes"][0]["rt_min"] for n in (1, 2)]
    assert (times, api.every("methods/")[0]["version"]) == ([2.5, 2.7], 2)
    stale = api.post(f"{path}versions/", {"file": file_of("ions.csv", IONS), "based_on": 1})
    assert (stale.status_code, stale.json()["code"]) == (409, "stale")


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("name", " "),
        ("name", "a\x07b"),
        ("standard", "wada"),
        ("file", "not a file"),
        ("settings", "{"),
        ("settings", '{"approvers": 0}'),
        ("settings", '{"approver": 2}'),
        ("settings", '{"derivative": "\\ud800"}'),
        pytest.param("settings", json.dumps({"approvers": 10**400}), id="settings-huge"),
        ("profile", 99),
        ("standart", WADA),
    ],
)
def test_a_fault_names_its_field(api, field, value):
    assert fields_at_fault(api.post("methods/", form(**{field: value})), 400) == [field]
    assert not Method.objects.exists()


def test_a_fault_in_the_list_names_file_and_row(api):
    (error,) = api.post("methods/", form(IONS.replace(b"165.1", b"many"))).json()["errors"]
    assert (error["field"], error["file"], error["place"][:5]) == ("file", "ions.csv", "row 3")


def test_standards_and_profiles(api, supervisor):
    standards = {standard["id"]: standard for standard in api.every("standards/")}
    assert {WADA, "aorc-2016", "fbi-tox104", "iso-21253-1", "rti-screening", "eu-2021-808"} <= set(standards)
    assert {p["name"]: p["default"] for p in standards[WADA]["parameters"]}["min_snr"] == 3
    create_profile(actor=supervisor, name="Strict", standard=WADA, changes={"min_snr": 10})
    (profile,) = api.every("profiles/")
    assert profile["versions"][0]["changes"] == {"min_snr": 10}
    assert fields_at_fault(api.post("methods/", form(standard="aorc-2016", profile=profile["id"])), 400) == ["profile"]
    definition = api.post("methods/", form(profile=profile["id"])).json()["definition"]
    assert definition["profile"] == {"name": "Strict", "version": 1, "changes": {"min_snr": 10}}
