"""A bucket refuses to hand out a damaged file. Those who look for damage must name it and go on."""

import io
import shutil

import pytest

from confirm_app import storage
from confirm_app.audit.records import file_fault
from confirm_app.operations.backup.writing import back_up
from confirm_app.storage.disk import StoreUnavailable


@pytest.fixture
def damaged(bucket, settings, s3):
    sha256 = storage.put(io.BytesIO(b"abc")).sha256
    s3.client.put_object(Bucket=settings.S3_BUCKET, Key=f"{sha256[:2]}/{sha256}", Body=b"abd")
    shutil.rmtree(bucket)
    return sha256


def test_verifying_names_it(damaged):
    assert file_fault(damaged) == "has changed"


def test_a_full_disk_is_not_taken_for_damage(damaged, settings):
    settings.DISK_RESERVE_BYTES = 2**62
    with pytest.raises(StoreUnavailable):
        file_fault(damaged)


@pytest.mark.django_db(transaction=True)
def test_a_backup_names_it_and_saves_the_rest(damaged, tmp_path):
    sound = storage.put(io.BytesIO(b"xyz")).sha256
    backup = back_up(tmp_path / "backup")
    assert (backup.problems, backup.manifest.files) == ([f"The stored file {damaged} is damaged."], [sound])


def test_a_sound_copy_in_the_cache_does_not_hide_a_damaged_object(bucket, settings, s3):
    sha256 = storage.put(io.BytesIO(b"abc")).sha256
    s3.client.put_object(Bucket=settings.S3_BUCKET, Key=f"{sha256[:2]}/{sha256}", Body=b"abd")
    assert storage.local_path(sha256).read_bytes() == b"abc"
    assert file_fault(sha256) == "has changed"
    s3.client.delete_object(Bucket=settings.S3_BUCKET, Key=f"{sha256[:2]}/{sha256}")
    assert storage.fault(sha256) == "is missing from the store"


def test_checking_a_sound_object_mends_its_cached_copy(bucket):
    sha256 = storage.put(io.BytesIO(b"abc")).sha256
    storage.local_path(sha256).write_bytes(b"abd")
    assert (storage.fault(sha256), storage.local_path(sha256).read_bytes()) == ("", b"abc")


@pytest.mark.django_db(transaction=True)
def test_a_later_backup_names_an_object_that_was_damaged_behind_its_cached_copy(bucket, settings, s3, tmp_path):
    sha256 = storage.put(io.BytesIO(b"abc")).sha256
    assert back_up(tmp_path / "backup").problems == []
    s3.client.put_object(Bucket=settings.S3_BUCKET, Key=f"{sha256[:2]}/{sha256}", Body=b"abd")
    (problem,) = back_up(tmp_path / "backup").problems
    assert f"{sha256} is damaged. An undamaged copy is" in problem


def test_a_store_that_cannot_be_written_says_so(either):
    root = storage.store().root
    root.mkdir(parents=True)
    (root / "incoming").touch()  # permissions would not stop root
    with pytest.raises(StoreUnavailable, match="cannot be written"):
        storage.put(io.BytesIO(b"abc"))
