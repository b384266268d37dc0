import copy
import json
from io import StringIO

import pytest
from django.core.management import call_command

from confirm_app.api.examples import PEAK_TABLE
from tests.support.api import fields_at_fault


def with_second_ion(abundance):
    table = copy.deepcopy(PEAK_TABLE)
    table["sample"]["ions"][1]["abundance"] = abundance
    return table


def test_one_table_or_a_list_as_the_command_judges_them(api, tmp_path):
    # WADA's window around 62 % is 52 to 72 %. The example has 60 %, and 16400 of 41000 is 40 %.
    assert api.post_json("checks/", PEAK_TABLE).json()["verdict"] == "identified"
    tables = [PEAK_TABLE, with_second_ion(16400)]
    judged = api.post_json("checks/", tables).json()
    assert [result["verdict"] for result in judged] == ["identified", "not_identified"]
    (tmp_path / "tables.json").write_text(json.dumps(tables))
    call_command("check_peaks", tmp_path / "tables.json", format="json", stdout=(printed := StringIO()))
    assert judged == json.loads(printed.getvalue())


def test_a_fault_names_its_field(api):
    refused = api.post_json("checks/", [PEAK_TABLE, with_second_ion(float("nan"))])
    assert fields_at_fault(refused, 400) == ["[1].sample.ions[1].abundance"]
    assert fields_at_fault(api.post_json("checks/", PEAK_TABLE | {"standard": "wada"}), 400) == ["standard"]


@pytest.mark.parametrize("part", [{"analyte": {"name": "\ud800"}}, {"standard": "\ud800"}, {"\ud800": 1}])
def test_half_a_character_is_refused(api, part):
    assert fields_at_fault(api.post_json("checks/", PEAK_TABLE | part), 400) == []


def test_the_technique_may_be_written_in_capitals(api):
    def judged(separation):
        technique = {"separation": separation, "ionization": "ESI", "acquisition": "SRM"}
        return api.post_json("checks/", PEAK_TABLE | {"technique": technique})

    assert judged("LC").json()["verdict"] == "identified"
    assert fields_at_fault(judged("TLC"), 400) == fields_at_fault(judged(1), 400) == ["technique.separation"]
