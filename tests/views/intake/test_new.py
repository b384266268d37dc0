import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from confirm_app.models import Batch
from tests.support.batch_pages import JSON, as_upload, form_values, logged_in, text
from tests.support.batches import method_from
from tests.support.users import make_user


def send(client, version, files):
    form = {"name": "Run 7", "method_version": version.pk, "start": "on", "files": files}
    return client.post("/batches/new/", form, follow=True), Batch.objects.get()


def test_a_complete_upload_starts_at_once(client, version, folder):
    page, batch = send(client, version, [as_upload(path) for path in folder.iterdir()])
    assert batch.status == "queued" and "0 of 5 files done" in text(page)


@pytest.mark.parametrize(
    ("old", "new", "question"),
    [
        (",reference\n", ",sample\n", "has no reference"),
        (",reference\n", ",\n", "1 role was guessed"),
        ("blank_2.mzML", "blank_9.mzML", "1 row of the worklist has no file"),
        (",reference\n", ",umpire\n", "row 6, role: 'umpire'"),
    ],
)
def test_whatever_is_open_is_asked_before_the_start(client, version, folder, old, new, question):
    (folder / "sequence.csv").write_text((folder / "sequence.csv").read_text().replace(old, new))
    page, batch = send(client, version, [as_upload(path) for path in folder.iterdir()])
    assert batch.status == "draft" and question in text(page)


def test_a_script_sends_the_files_one_by_one(client, version, folder):
    addresses = client.post("/batches/new/", {"name": "Run 7", "method_version": version.pk}, headers=JSON).json()
    kinds = {}
    for path in folder.iterdir():
        (received,) = client.post(addresses["files"], {"files": as_upload(path)}, headers=JSON).json()["received"]
        kinds[received["name"]] = received["kind"]
    assert [kinds[name] for name in ("reference.mzML", "sequence.csv", "method.csv")] == ["data", "worklist", "other"]
    assert client.post(addresses["finish"], headers=JSON).json()["next"].endswith("/injections/")
    assert client.post(addresses["finish"], {"start": "on"}, headers=JSON).json()["next"] == Batch.objects.get().path


def test_a_method_is_preselected_only_if_there_is_no_other(client, analyst, version, folder):
    assert form_values(client.get("/batches/new/"), "//main//form")["method_version"] == str(version.pk)
    method_from(analyst, folder)
    assert not form_values(client.get("/batches/new/"), "//main//form")["method_version"]


def test_a_faulty_form_keeps_what_was_typed(client, version):
    page = client.post("/batches/new/", {"name": "Run 7", "method_version": "0"})
    assert page.status_code == 400 and form_values(page, "//main//form")["name"] == "Run 7"
    assert client.post("/batches/new/", {"method_version": version.pk}, headers=JSON).json()["field"] == "name"
    assert not Batch.objects.exists()


def test_a_damaged_zip_is_named_and_the_draft_stays(client, version):
    page, batch = send(client, version, [SimpleUploadedFile("run.zip", b"PK\x03\x04 cut")])
    assert batch.status == "draft" and "run.zip: The zip file is damaged" in text(page)


def test_without_a_method_or_the_right(client):
    assert "A batch needs a method" in text(client.get("/batches/new/"))
    assert logged_in(client, make_user("auditor")).get("/batches/new/").status_code == 403
