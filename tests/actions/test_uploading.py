import hashlib
import io
import zipfile

import pytest

from confirm_app import storage
from confirm_app.actions.batches import create_batch, start_batch
from confirm_app.actions.files import add_files, replace_file, upload_batch
from confirm_app.actions.injections import remove_injection, update_injections
from confirm_app.errors import Conflict, Forbidden, Refused
from confirm_app.models import Batch
from confirm_app.queries.batch_checks import batch_checks
from confirm_app.simulation import write_batch
from tests.support.batches import batch_from, method_from, processed
from tests.support.users import make_user


@pytest.fixture
def truth(tmp_path):
    return write_batch(tmp_path, samples=2, analytes=2)


@pytest.fixture
def draft(analyst, tmp_path, truth):
    return create_batch(actor=analyst, name="Draft", method_version=method_from(analyst, tmp_path))


def upload(path, name=None):
    return name or path.name, io.BytesIO(path.read_bytes())


def assert_true_verdicts(batch, truth):
    found = {(r.injection.file_name, r.analyte): r.verdict for r in batch.results.exclude(verdict="")}
    assert found == {(t.file, t.analyte): t.verdict for t in truth}


def test_originals_are_kept_under_their_hash(analyst, tmp_path, truth):
    for injection in batch_from(analyst, tmp_path).injections.all():
        content = (tmp_path / injection.file_name).read_bytes()
        assert storage.local_path(hashlib.sha256(content).hexdigest()).read_bytes() == content
        assert injection.sha256 == hashlib.sha256(content).hexdigest()


def test_a_zip_of_the_whole_folder_is_a_batch(analyst, tmp_path, truth):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for path in tmp_path.iterdir():
            archive.write(path, f"run 7/{path.name}")
    packed.seek(0)
    batch = upload_batch(
        actor=analyst, name="Zip", method_version=method_from(analyst, tmp_path), uploads=[("a.zip", packed)]
    )
    assert_true_verdicts(processed(batch), truth)
    assert {a.name for a in batch.attachments.filter(applied=False)} == {"method.csv", "truth.csv"}


@pytest.mark.parametrize("worklist_first", [True, False])
def test_files_may_come_one_by_one_and_twice(analyst, tmp_path, truth, draft, worklist_first):
    paths = [tmp_path / "sequence.csv", *tmp_path.glob("*.mzML")]
    for path in 2 * (paths if worklist_first else paths[::-1]):
        add_files(actor=analyst, batch=draft, uploads=[upload(path)])
    assert_true_verdicts(processed(start_batch(actor=analyst, batch=draft)), truth)
    assert [i.name for i in draft.injections.all()][:3] == ["Negative control", "Blank 1", "Sample 001"]
    assert not draft.injections.filter(role_guessed=True)


def test_without_a_worklist_roles_are_marked_as_guesses(analyst, tmp_path, draft):
    add_files(actor=analyst, batch=draft, uploads=[upload(tmp_path / "blank_1.mzML")])
    injection = draft.injections.get()
    assert (injection.role, injection.role_guessed) == ("blank", True)
    update_injections(actor=analyst, batch=draft, changes={injection.pk: {"role": "blank"}})
    assert not draft.injections.get().role_guessed
    remove_injection(actor=analyst, injection=injection)
    assert not draft.injections.exists()


def test_another_file_of_the_same_name_is_refused(analyst, tmp_path, draft):
    add_files(actor=analyst, batch=draft, uploads=[upload(tmp_path / "blank_1.mzML")])
    with pytest.raises(Conflict, match=r"blank_1\.mzML"):
        add_files(actor=analyst, batch=draft, uploads=[upload(tmp_path / "blank_2.mzML", "blank_1.mzML")])


@pytest.mark.parametrize("content", [b"", b"%PDF-1.7", None])
def test_a_bad_file_fails_alone_and_can_be_replaced(analyst, tmp_path, truth, content):
    path = tmp_path / "sample_001.mzML"
    good = upload(path)
    path.write_bytes(path.read_bytes()[:3000] if content is None else content)
    batch = batch_from(analyst, tmp_path)
    bad = batch.injections.get(status="failed")
    assert batch.status == "in_review" and path.name in bad.error
    assert {result.verdict for result in bad.results.all()} == {"inconclusive"}
    replace_file(actor=analyst, injection=bad, upload=good)
    assert_true_verdicts(processed(batch), truth)


def test_a_listed_file_that_never_came_can_be_added_later(analyst, tmp_path, truth):
    late = upload(tmp_path / "reference.mzML")
    (tmp_path / "reference.mzML").unlink()
    batch = batch_from(analyst, tmp_path)
    assert "reference.mzML" in batch.injections.get(status="failed").error
    add_files(actor=analyst, batch=batch, uploads=[late])
    assert_true_verdicts(processed(batch), truth)


def test_a_batch_without_a_reference_says_so_until_one_is_named(analyst, tmp_path, truth):
    sequence = tmp_path / "sequence.csv"
    sequence.write_text(sequence.read_text().replace(",reference\n", ",sample\n"))
    batch = batch_from(analyst, tmp_path)
    assert {result.verdict for result in batch.results.all()} == {"inconclusive"}
    assert any("no reference" in check.message for check in batch_checks(batch, batch.injections.all()))
    changes = {batch.injections.get(name="Reference").pk: {"role": "reference"}}
    update_injections(actor=analyst, batch=batch, changes=changes, why="Wrong type in the worklist")
    assert_true_verdicts(processed(batch), truth)


def test_a_faulty_worklist_makes_no_batch(analyst, tmp_path, truth):
    (tmp_path / "sequence.csv").write_text("order,file,name,role\n1,blank_1.mzML,Blank,umpire\n")
    with pytest.raises(Refused, match=r"sequence\.csv.*umpire"):
        batch_from(analyst, tmp_path)
    assert not Batch.objects.exists()


def test_a_vendors_folder_gets_the_command_that_converts_it(analyst, draft):
    parts = [(f"QC 1.d/AcqData/{name}", io.BytesIO(b"\0\1")) for name in ("MSScan.bin", "MSPeak.bin")]
    for part in parts:
        add_files(actor=analyst, batch=draft, uploads=[part])
    injection = draft.injections.get()
    assert injection.file_name == "QC 1.d" and "msconvert" in injection.error


def test_a_batch_fails_when_no_file_can_be_read(analyst, draft):
    add_files(actor=analyst, batch=draft, uploads=[("a.mzML", io.BytesIO(b"<html/>"))])
    batch = processed(start_batch(actor=analyst, batch=draft))
    assert batch.status == "failed" and "a.mzML" in batch.error


def test_an_auditor_uploads_nothing(tmp_path, draft):
    with pytest.raises(Forbidden):
        add_files(actor=make_user("auditor"), batch=draft, uploads=[upload(tmp_path / "blank_1.mzML")])
