"""Importing a list, with its preview."""

import io
import json

import msgspec
import openpyxl
import pytest
from django.urls import reverse

from confirm_app import storage
from confirm_app.engine.method import Analyte, Ion
from confirm_app.models import Method, MethodVersion
from confirm_app.models.method_draft import MethodDraft
from confirm_app.models.profile import Profile
from confirm_app.readers import limits
from tests.support.shared import shared_path
from tests.views.methods.builders import EVERYTHING, LIST, UNKNOWN_HEADERS, WADA, Editor, held_by, post_list, saved

HEADERLESS = "304.2,182.1,5.2,Cocaine,25\n304.2,82.1,5.2,Cocaine,35\n"


@pytest.fixture(autouse=True)
def logged_in(client, analyst):
    client.force_login(analyst)


def imported():
    return Method.objects.get(name="Imported").latest.definition


def test_our_own_list_takes_one_step(client):
    response = post_list(client, LIST, standard="aorc-2016")
    version = MethodVersion.objects.get()
    assert response.url == reverse("method_version", args=[version.pk])
    assert (version.standard, version.source_name) == ("aorc-2016", "method.csv")
    assert storage.local_path(version.source_sha256).read_text() == LIST
    assert [analyte.internal_standard for analyte in version.definition.analytes] == ["Clenbuterol-d9", None]


def test_a_workbook(client):
    workbook, file = openpyxl.Workbook(), io.BytesIO()
    for row in (["analyte", "rt_min", "mz"], ["Phenol", 3.5, 94]):
        workbook.active.append(row)
    workbook.save(file)
    post_list(client, file.getvalue(), file_name="method.xlsx")
    assert imported().analytes == [Analyte("Phenol", [Ion(94.0)], 3.5)]


def test_a_preview_saves_nothing(client):
    assert "2 analytes with 3 ions" in post_list(client, LIST, action="preview").json()["html"]
    assert not Method.objects.exists()


def test_a_vendors_list_is_shown_before_it_is_taken(client):
    first = post_list(client, "Compound Name,Precursor Ion,Product Ion,Ret Time (min),Delta Ret Time\nA,300,100,2,1\n")
    assert "full width" in first.text and not Method.objects.exists()
    post_list(client, **held_by(first))
    assert imported().analytes[0].rt_window_min == 0.5


def test_columns_are_mapped_without_another_upload(client):
    held = held_by(post_list(client, UNKNOWN_HEADERS))
    columns = {f"column-{i}": field for i, field in enumerate(["analyte", "rt_min", "precursor_mz", "mz"])}
    twice = post_list(client, **held, **columns | {"column-2": "mz"})
    assert twice.status_code == 400 and "2 columns are chosen" in twice.text
    post_list(client, **held, **columns)
    assert imported().analytes == [Analyte("Cocaine", [Ion(182.1, 304.2), Ion(82.1, 304.2)], 5.2)]


def test_a_column_can_be_left_out_or_given_another_field(client):
    held = held_by(post_list(client, "Name,RT,Start,m/z,Q1,Note\nA,2,9,100,300,7\nA,2,9,120,300,7\n"))
    post_list(client, **held, **{"column-4": "-", "column-5": "rt_min"})
    assert imported().analytes == [Analyte("A", [Ion(100.0), Ion(120.0)], 7.0)]


def test_choices_of_columns_do_not_pass_to_a_file_with_other_headers(client):
    held = held_by(post_list(client, UNKNOWN_HEADERS))
    post_list(client, LIST, **held, **{"column-2": "mz", "column-3": "precursor_mz"})
    assert imported().analytes[0].ions[0] == Ion(203.0, 277.1)


def test_a_header_that_looks_misspelt_can_be_left_out(client):
    refused = post_list(client, "analyte,rt_min,mz,formulas\nA,2,100,7\n")
    assert "not a known column" in refused.text
    assert post_list(client, **held_by(refused), **{"column-3": "-"}).status_code == 302


def test_a_question_must_be_answered(client):
    held = held_by(post_list(client, HEADERLESS))
    assert "What does the third column hold?" in post_list(client, **held).text
    post_list(client, **held, **{"answer-time_column": "retention"})
    assert imported().analytes[0].rt_min == 5.2


def test_a_list_without_times_goes_to_the_editor(client):
    response = post_list(client, **held_by(post_list(client, HEADERLESS)), **{"answer-time_column": "dwell"})
    assert response.url.endswith("#times") and not Method.objects.exists()
    editor = Editor(client, url=response.url)
    editor.content["analytes"][0]["rt_min"] = "4"
    editor.save()
    assert MethodVersion.objects.get().source_name == "method.csv"


def test_all_faults_come_at_once_and_as_text(client):
    response = post_list(client, "analyte,rt_min,mz\nA,<b>x,100\nB,2,-5\n,3,100\n", file_name="<i>.csv", name="Mine")
    assert response.status_code == 400
    for text in ("Row 2, rt_min", "Row 3, mz", "Row 4, analyte", "&lt;b&gt;x", 'value="Mine"'):
        assert text in response.text
    assert "<b>x" not in response.text and "<i>" not in response.text


@pytest.mark.parametrize(("name", "status", "text"), [("Screen", 409, "already a method"), (" ", 400, "not be empty")])
def test_a_refused_name_keeps_the_file(client, analyst, name, status, text):
    saved(analyst)
    response = post_list(client, LIST, name=name)
    assert response.status_code == status and text in response.text
    post_list(client, **held_by(response))
    assert len(imported().analytes) == 2


@pytest.mark.parametrize(
    ("content", "fields", "text"),
    [
        (None, {}, "Choose a file"),
        (None, {"kept": "x:y"}, "Choose a file"),
        (b"", {}, "the file is empty"),
        (b"\x89PNG\0\0\1", {}, "not a text file"),
        (LIST, {"standard": "none"}, "valid choice"),
        ('{"standard": ', {}, "not valid JSON"),
        ('{"standard": "x", "analytes": []}', {}, "not a known standard"),
        (f'{{"standard": "{WADA}", "analytes": [], "setting": {{}}}}', {}, "unknown field `setting`"),
        ('{"standard": "a", "standard": "b"}', {}, "given twice"),
    ],
)
def test_what_cannot_be_imported(client, content, fields, text):
    response = post_list(client, content, **fields)
    assert response.status_code == 400 and text in response.text
    assert not Method.objects.exists()


def test_a_list_past_the_limit(client, monkeypatch):
    monkeypatch.setattr(limits, "LIMITS", limits.Limits(table_bytes=50))
    assert "method.csv: The file is larger than the limit of 50 bytes" in post_list(client, LIST).text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_exported_json_comes_back_whole(client, analyst, encoding):
    version = saved(analyst, EVERYTHING)
    exported = client.get(reverse("method_export", args=[version.pk, "json"])).text
    post_list(client, exported.encode(encoding), file_name="m.json", standard="aorc-2016")
    assert Method.objects.get(name="Imported").latest.digest == version.digest


def test_other_limits_do_not_pass_under_the_name_of_a_profile(client, analyst):
    Profile.objects.create(name="From elsewhere").versions.create(
        number=3, standard=WADA, changes={"rt_percent": 0.4}, created_by=analyst
    )
    assert "other limits than this site" in post_list(client, msgspec.json.encode(EVERYTHING)).text
    assert not Method.objects.exists()


def test_a_profiles_name_is_checked_like_any_other(client):
    content = msgspec.json.encode(EVERYTHING).replace(b"From elsewhere", rb"A\u0000B")
    assert "control character" in post_list(client, content).text


def test_an_exported_list_comes_back_as_a_version_with_nothing_lost(client, analyst):
    version = saved(analyst, EVERYTHING)
    exported = client.get(reverse("method_export", args=[version.pk, "csv"])).content
    response = post_list(client, exported, url=reverse("method_import", args=[version.method_id]), standard="")
    assert "Nothing differs from version 1" in Editor(client, url=response.url).save().json()["error"]


def test_starting_empty(client):
    post_list(client, action="empty", standard="fbi-tox104")
    assert json.loads(MethodDraft.objects.get().text) == {
        "standard": "fbi-tox104",
        "analytes": [],
        "settings": {"fit_overlaps": True},
    }


@pytest.mark.parametrize(
    "name",
    [
        "agilent_dmrm.tsv",
        "agilent_dmrm_reduced.csv",
        "sciex_mrm_headerless.csv",
        "skyline_small_molecule.csv",
        "thermo_tsq_legacy.csv",
    ],
)
def test_real_lists_lead_to_a_method_or_a_draft(client, name):
    held = held_by(post_list(client, shared_path(f"data/lists/{name}").read_bytes(), file_name=name))
    assert post_list(client, **held, **{"answer-time_column": "dwell"}).status_code == 302
