"""Lists that are not Unicode, on every way in. Byte 0xE3 is ă in Windows-1250 and ã in Windows-1252."""

import json
from io import BytesIO, StringIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from confirm_app.actions.files import add_files
from confirm_app.actions.stored_worklists import rows_by_file
from confirm_app.engine.method import Level
from confirm_app.models import Injection, Method
from tests.support.api import WADA, Api, file_of
from tests.support.batch_pages import text, texts
from tests.views.methods.builders import post_list

IONS = "analyte,rt_min,precursor_mz,mz\nMorfină,2.5,286.1,152.1\nMorfină,2.5,286.1,165.1\n".encode("cp1250")
LEVELS = "analyte,Soluţie\nMorfină,x\n".encode("cp1250")
WORKLIST = "file,name,role,dilution\nprobă.mzML,Urină,sample,10\n".encode("cp1250")
CENTRAL = "Central European (Windows-1250)"


def test_the_import_preview_names_the_code_page_and_takes_another(client, analyst):
    client.force_login(analyst)
    html = post_list(client, IONS, action="preview").json()["html"]
    assert "Western European (Windows-1252). Check the names that depend on it: &#x27;Morfinã&#x27;" in html
    assert '<option value="cp1252" selected>' in html
    chosen = {"answer-encoding": "cp1250", "levels": SimpleUploadedFile("levels.csv", LEVELS)}
    saved = post_list(client, IONS, **chosen)
    definition = Method.objects.get().latest.definition
    assert definition.levels == [Level("Soluţie", {"Morfină": None})]
    assert f"levels.csv is not Unicode, and was read with the code page {CENTRAL}" in text(client.get(saved.url))


def test_a_worklist_is_noted_on_the_batch_and_read_anew_in_the_preview(client, analyst, filled):
    add_files(actor=analyst, batch=filled, uploads=[("sequence.csv", BytesIO(WORKLIST))])
    assert "names that depend on it: 'probã.mzML', 'Urinã'" in text(client.get(f"{filled.path}injections/"))
    preview = f"{filled.path}worklists/{filled.attachments.get().pk}/?answer-encoding=cp1250"
    assert texts(client.get(preview), "//select[@name='answer-encoding']/option[@selected]") == [CENTRAL]
    client.post(preview)
    assert CENTRAL in text(client.get(f"{filled.path}injections/"))
    assert filled.injections.filter(name="Urină").exists()


def test_the_api_takes_a_code_page_and_notes_it(db):
    api = Api()
    form = {"name": "M", "standard": WADA, "file": file_of("ions.csv", IONS), "code_page": "cp1250"}
    method = api.post("methods/", form).json()
    assert (method["definition"]["analytes"][0]["name"], CENTRAL in method["notes"][0]) == ("Morfină", True)
    form = {"name": "B", "method": method["id"], "start": False, "code_page": "cp1250"}
    batch = api.post("batches/", form | {"files": [file_of("sequence.csv", WORKLIST)]}).json()
    assert (batch["injections"][0]["name"], CENTRAL in batch["notices"][0]) == ("Urină", True)


def test_evaluate_takes_a_code_page_and_notes_it(tmp_path):
    (tmp_path / "method.csv").write_bytes(IONS)
    (tmp_path / "sequence.csv").write_bytes(WORKLIST)
    out = StringIO()
    with pytest.raises(SystemExit):  # the data file is not there
        options = {"standard": WADA, "format": "json", "jobs": 1, "stdout": out, "stderr": StringIO()}
        call_command("evaluate", tmp_path, "--code-page", "windows-1250", **options)
    method_note, worklist_note, *_ = json.loads(out.getvalue())["notes"]
    assert CENTRAL in method_note and "'Morfină'" in method_note and "'Urină'" in worklist_note


@pytest.mark.parametrize(
    "stored",
    [
        WORKLIST,
        WORKLIST.decode("cp1250").encode("utf-16-le"),
        "file,name,role,dilution,sample_id\nprobă.mzML,Urină,sample,10,#N/A\n".encode(),
    ],
    ids=["another code page", "UTF-16 without a mark", "an ID that is now refused"],
)
def test_a_stored_worklist_reads_again_as_it_was_applied(analyst, filled, stored):
    add_files(actor=analyst, batch=filled, uploads=[("sequence.csv", BytesIO(stored))])
    applied = [Injection(file_name="probă.mzML", name="Urină")]
    rows = rows_by_file(filled.attachments.get(), applied, [Level("Cal 1", {"Morfină": 1})])
    assert (rows["probă.mzML"].name, rows["probă.mzML"].dilution) == ("Urină", 10)
