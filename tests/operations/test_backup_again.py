"""Later runs into one backup folder."""

import io
import zipfile
from datetime import timedelta

import msgspec
import pytest
from django.core.management import call_command
from django.utils import timezone
from filelock import FileLock

from confirm_app import audit, storage
from confirm_app.errors import Refused
from confirm_app.operations.backup.restoring import find_snapshot
from confirm_app.operations.backup.writing import back_up

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def sha256(settings, tmp_path):
    settings.FILES_DIR = tmp_path / "files"
    return storage.put(io.BytesIO(b"abc")).sha256


@pytest.fixture
def folder(sha256, tmp_path):
    back_up(tmp_path / "backup")
    return tmp_path / "backup"


@pytest.mark.parametrize("content", [b"", b"abd"])
def test_a_bad_copy_is_mended(folder, sha256, content):
    copy, said = folder / "files" / sha256[:2] / sha256, io.StringIO()
    copy.write_bytes(content)
    call_command("backup", folder, stdout=said)
    assert (copy.read_bytes(), f"{sha256} was damaged" in said.getvalue()) == (b"abc", True)


def test_a_bad_original_is_reported_and_its_sound_copy_is_kept(folder, sha256):
    copy, said = folder / "files" / sha256[:2] / sha256, io.StringIO()
    storage.local_path(sha256).write_bytes(b"abd")
    with pytest.raises(SystemExit, match="1"):
        call_command("backup", folder, stderr=said)
    assert (copy.read_bytes(), f"is damaged. An undamaged copy is {copy}" in said.getvalue()) == (b"abc", True)


def test_a_file_that_is_bad_in_both_places_is_not_promised_to_a_restore(folder, sha256):
    for path in (storage.local_path(sha256), folder / "files" / sha256[:2] / sha256):
        path.write_bytes(b"")
    backup = back_up(folder)
    assert (backup.problems, backup.manifest.files) == ([f"The stored file {sha256} is damaged."], [])


def test_an_emptied_snapshot_is_reported(folder):
    emptied = find_snapshot(folder)
    emptied.write_bytes(b"")
    backup = back_up(folder)
    assert (str(emptied) in backup.problems[0], find_snapshot(folder)) == (True, backup.snapshot)


def test_what_a_killed_run_left_is_removed_but_not_what_a_running_one_writes(folder):
    leftovers = [folder / "snapshots" / "000002_killed.partial", folder / "files" / "incoming" / "half"]
    for path in leftovers:
        path.touch()
    with FileLock(folder / "backup.lock"), pytest.raises(Refused, match="Another backup"):
        back_up(folder)
    assert all(path.exists() for path in leftovers)
    back_up(folder)
    assert not any(path.exists() for path in leftovers)


def test_the_last_snapshot_is_restored_although_the_clock_went_back(folder, monkeypatch):
    monkeypatch.setattr(timezone, "now", lambda now=timezone.now: now() - timedelta(hours=1))
    assert back_up(folder).snapshot == find_snapshot(folder)


def test_snapshots_without_numbers_follow_their_audit_trails(sha256, tmp_path):
    (tmp_path / "old" / "snapshots").mkdir(parents=True)
    for name in ("2026-03-01T120000.000000Z.zip", "2026-03-01T110500.000000Z.zip"):
        audit.record(None, "login.failed", "Failed login")
        about = msgspec.to_builtins(back_up(tmp_path / "backup").manifest)
        del about["number"]
        with zipfile.ZipFile(tmp_path / "old" / "snapshots" / name, "w") as archive:
            archive.writestr("manifest.json", msgspec.json.encode(about))
    assert find_snapshot(tmp_path / "old").name == "2026-03-01T110500.000000Z.zip"
    assert back_up(tmp_path / "old").snapshot == find_snapshot(tmp_path / "old")
