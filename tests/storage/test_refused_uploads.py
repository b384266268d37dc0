"""The files of an upload that was refused are removed after a day, and no others."""

import hashlib
import io
import zipfile

import pytest

from confirm_app import storage
from confirm_app.actions.files import upload_batch
from confirm_app.actions.methods import create_method
from confirm_app.engine.method import Method
from confirm_app.errors import Refused
from confirm_app.operations import housekeeping
from confirm_app.operations.backup.writing import back_up
from confirm_app.readers.methods import read_analytes
from tests.support.users import make_user

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def upload(either, simulated):
    actor = make_user("analyst")
    analytes = read_analytes((simulated.folder / "method.csv").read_bytes(), name="method.csv")
    version = create_method(actor=actor, name="Simulated", definition=Method("wada-td2023idcr", analytes))

    def send(files, name="Batch"):
        uploads = [(file, io.BytesIO(content)) for file, content in files.items()]
        return upload_batch(actor=actor, name=name, method_version=version, uploads=uploads)

    return send


@pytest.fixture
def kept_a_day_later(monkeypatch):
    def tidy():
        monkeypatch.setattr(housekeeping, "LEFTOVER_AGE_S", -1)
        housekeeping.tidy_up()
        assert storage.store().provisional() == []
        return set(storage.store().hashes())

    return tidy


def hashes(*contents):
    return {hashlib.sha256(content).hexdigest() for content in contents}


def test_only_the_files_of_the_refused_upload_go(upload, kept_a_day_later, tmp_path):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("a.mzML", b"in a zip")
    earlier = storage.put(io.BytesIO(b"stored by an earlier version")).sha256
    upload({"all.zip": packed.getvalue()})
    with pytest.raises(Refused):
        upload({"all.zip": packed.getvalue(), "b.mzML": b"refused", "c.mzML": b"sent again"}, name="")
    upload({"c.mzML": b"sent again"})
    wanted = {earlier, *hashes(packed.getvalue(), b"in a zip", b"sent again")}

    housekeeping.tidy_up()
    assert set(storage.store().hashes()) == wanted | hashes(b"refused")  # its upload might still be under way
    assert set(back_up(tmp_path / "backup").manifest.files) == wanted
    assert kept_a_day_later() == wanted


def test_a_named_file_stays_although_a_crash_left_its_mark(upload, kept_a_day_later, monkeypatch):
    monkeypatch.setattr(storage, "accept", lambda hashes: None)
    upload({"a.mzML": b"accepted"})
    assert kept_a_day_later() == hashes(b"accepted")
