"""Levels come in with a method, and survive every way of making its next version."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from confirm_app.engine.method import Level
from confirm_app.models import Method
from tests.support.api import Api, fields_at_fault, file_of
from tests.support.batch_pages import form_values, logged_in, text, texts
from tests.support.users import make_user
from tests.views.methods.builders import WADA, Editor, post_list

IONS = "analyte,rt_min,mz,cutoff\nMorphine,2,100,15\nCodeine,3,120,\n"
GRID = "analyte,unit,Low,High,Mix\nMorphine,ng/mL,5,50,\nCodeine,ng/mL,7,70,x\n"
LEVELS = [
    Level("Low", {"Morphine": 5, "Codeine": 7}),
    Level("High", {"Morphine": 50, "Codeine": 70}),
    Level("Mix", {"Codeine": None}),
]
RENAMED = "analyte,rt_min,mz\nMorphine (total),2,100\n"
FOLLOWED = [Level("Low", {"Morphine (total)": 5}), Level("High", {"Morphine (total)": 50})]


def upload(content):
    return SimpleUploadedFile("levels.csv", content.encode())


def latest():
    return Method.objects.order_by("pk").last().latest


@pytest.fixture
def client(client, analyst):
    return logged_in(client, analyst)


@pytest.fixture
def version(client):
    post_list(client, IONS, levels=upload(GRID))
    return latest()


def test_they_are_shown_exported_and_put_before_the_approver(client, version):
    assert version.definition.levels == LEVELS
    row = "//table[contains(@class, 'levels')]/tbody/tr[2]/*"
    shown = ["Codeine", "ng/mL", "Linear, 1/x", "", "7", "70", "Present"]
    assert texts(client.get(reverse("method_version", args=[version.pk])), row) == shown
    files = [
        client.get(reverse("method_export", args=[version.pk, kind])).text for kind in ("csv", "levels.csv", "json")
    ]
    post_list(client, files[0], name="From the lists", levels=upload(files[1]))
    post_list(client, files[2], name="From JSON")
    assert [method.latest.definition for method in Method.objects.all()] == [version.definition] * 3
    logged_in(client, make_user("supervisor"))
    assert texts(client.get(reverse("method_approval", args=[version.pk])), row) == shown


def test_a_faulty_file_saves_nothing_and_the_list_is_still_held(client):
    page = post_list(client, IONS, levels=upload(GRID.replace(",5,", ",0,")))
    assert page.status_code == 400 and not Method.objects.exists()
    assert "Levels.csv, row 2, Low" in text(page)
    client.post(reverse("method_new"), form_values(page, "//form[@id='import']") | {"levels": upload(GRID)})
    assert latest().definition.levels == LEVELS


def test_a_new_list_keeps_amounts_and_cutoff_under_a_new_name(client, version):
    response = post_list(client, RENAMED, url=reverse("method_import", args=[version.method_id]))
    Editor(client, url=response.url).save()
    (analyte,) = latest().definition.analytes
    assert (latest().definition.levels, analyte.cutoff, analyte.unit) == (FOLLOWED, 15, "ng/mL")


def test_a_new_list_cannot_put_another_unit_on_the_old_figures(client, version):
    listed = "analyte,rt_min,mz,unit\nMorphine,2,100,mg/L\n"
    page = post_list(client, listed, url=reverse("method_import", args=[version.method_id]))
    assert page.status_code == 400 and "the method's figures are in 'ng/mL'" in text(page)


@pytest.mark.parametrize(
    ("cell", "cause"),
    [("0", "divides"), ("1,250", "may mean"), ("5 mg/L", "not the analyte's unit"), ("-1", "negative")],
)
def test_a_bad_cell_prevents_saving_and_stays_in_the_draft(client, version, cell, cause):
    editor = Editor(client, version)
    editor.content["analytes"][0]["amounts"] = [cell]
    (fault,) = editor.findings("fault")
    assert cause in fault["message"] and fault["analytes"] == [0]
    assert editor.save().status_code == 400
    assert Editor(client, url=editor.url).content["analytes"][0]["amounts"] == [cell]


def test_through_the_api(db):
    api = Api()

    def send(path, ions, levels=None, **form):
        files = {"levels": file_of("levels.csv", levels.encode())} if levels else {}
        return api.post(path, {"file": file_of("method.csv", ions.encode()), **files, **form})

    refused = send("methods/", IONS, GRID.replace("Codeine", "Kodein"), name="Opiates", standard=WADA)
    assert fields_at_fault(refused, 400) == ["levels"] and "levels.csv: row 3" in refused.text
    versions = send("methods/", IONS, GRID, name="Opiates", standard=WADA)["Location"] + "versions/"
    assert latest().definition.levels == LEVELS
    assert send(versions, RENAMED, separation="uhplc").status_code == 201
    assert (latest().definition.levels, latest().definition.analytes[0].cutoff) == (FOLLOWED, 15)
    reply = send(versions, RENAMED, "analyte,A,B\nMorphine (total),1,2\n").json()
    assert [level["name"] for level in reply["definition"]["levels"]] == ["A", "B"]
