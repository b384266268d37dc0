import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from confirm_app.models import AuditEvent
from tests.support.batch_pages import JSON, as_upload, logged_in, text
from tests.support.batches import batch_from, submitted
from tests.support.users import make_user


def send(client, batch, path, content=b"\0\1"):
    form = {"files": SimpleUploadedFile("any", content), "path": path}
    return client.post(f"{batch.path}files/", form, headers=JSON)


@pytest.mark.parametrize(
    ("paths", "name"),
    [
        (["QC 1.raw"], "QC 1.raw"),
        (["run/QC 1.wiff", "run/QC 1.wiff.scan"], "QC 1.wiff"),
        (["run/QC 1.d/AcqData/MSScan.bin", "run/QC 1.d/AcqData/Contents.xml"], "QC 1.d"),
        (["QC 1.raw/_FUNC001.DAT", "QC 1.raw/_HEADER.TXT"], "QC 1.raw"),
    ],
)
def test_a_vendors_file_gets_its_command_and_gives_way_to_the_converted_one(client, draft, folder, paths, name):
    for path in paths:
        assert send(client, draft, path).json()["received"] == [{"name": name, "kind": "vendor"}]
    assert f'msconvert "{name}"' in text(client.get(f"{draft.path}injections/"))
    assert AuditEvent.objects.filter(action="batch.files_added").count() == len(paths)
    send(client, draft, "QC 1.mzML", (folder / "reference.mzML").read_bytes())
    send(client, draft, paths[0])
    assert list(draft.injections.values_list("file_name", "status", "error")) == [("QC 1.mzML", "uploaded", "")]


def test_data_is_known_by_its_content_wherever_it_lies(client, draft, folder):
    for path in ("a.raw", "b.d/b.mzML", "c.txt", "../../d"):
        send(client, draft, path, (folder / "reference.mzML").read_bytes())
    found = list(draft.injections.values_list("file_name", "status"))
    assert found == [(name, "uploaded") for name in ("a.raw", "b.mzML", "c.txt", "d")]


@pytest.mark.parametrize("path", ["a\0.mzML", "x" * 300, "/"])
def test_an_impossible_name_is_refused(client, draft, path):
    assert "file name" in send(client, draft, path).json()["error"]
    assert not draft.injections.exists()


def test_the_original_comes_back_unchanged_and_on_record(client, draft, folder):
    content = (folder / "reference.mzML").read_bytes()
    send(client, draft, 'Müller "a";.mzML', content)
    response = logged_in(client, make_user("auditor")).get(f"/injections/{draft.injections.get().pk}/file/")
    assert b"".join(response.streaming_content) == content
    assert response["Content-Disposition"] == "attachment; filename*=utf-8''M%C3%BCller%20%22a%22%3B.mzML"
    assert AuditEvent.objects.filter(action="injection.exported", batch_id=draft.pk).count() == 1


def test_a_row_without_a_file_has_nothing_to_download(client, draft):
    send(client, draft, "a.raw")
    assert client.get(f"/injections/{draft.injections.get().pk}/file/").status_code == 404


def test_replacing_a_file_that_was_read_takes_a_reason_and_a_data_file(client, analyst, folder):
    injection = batch_from(analyst, folder).injections.get(role="sample")

    def replace(file, **form):
        return client.post(f"/injections/{injection.pk}/replace/", {"files": file, **form}, headers=JSON)

    assert replace(as_upload(folder / "blank_1.mzML", "new.mzML")).json()["field"] == "reason"
    assert "not one data file" in replace(as_upload(folder / "sequence.csv"), why="Mixed up").json()["error"]
    assert "msconvert" in replace(SimpleUploadedFile("new.raw", b"\0"), why="Mixed up").json()["error"]
    assert replace(as_upload(folder / "blank_1.mzML", "new.mzML"), why="Mixed up").status_code == 200
    injection.refresh_from_db()
    assert (injection.name, injection.file_name, injection.status) == ("Sample 001", "new.mzML", "queued")


def test_a_submitted_batch_takes_no_file(client, analyst, folder):
    batch = batch_from(analyst, folder)
    submitted(analyst, batch)
    form = {"files": as_upload(folder / "blank_1.mzML", "new.mzML"), "why": "Mixed up"}
    assert client.post(f"/injections/{batch.injections.first().pk}/replace/", form, headers=JSON).status_code == 409
    assert send(client, batch, "new.mzML").status_code == 409
