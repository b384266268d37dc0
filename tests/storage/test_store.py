import errno
import io
import os

import pytest

from confirm_app import storage
from confirm_app.errors import Refused

ABC = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"  # FIPS 180's example
NOTHING = "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855"


def files_in(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


class BreaksOff(io.BytesIO):
    def read(self, size):
        if chunk := super().read(size):
            return chunk
        raise ConnectionResetError


@pytest.mark.parametrize(("content", "sha256"), [(b"abc", ABC), (b"", NOTHING)])
def test_a_file_is_kept_under_its_hash(either, content, sha256):
    assert not storage.exists(sha256)
    assert storage.put(io.BytesIO(content)) == (sha256, len(content))
    assert storage.exists(sha256)
    with storage.open_stored(sha256) as file:
        assert file.read() == content


def test_the_same_content_is_kept_once(either, tmp_path):
    (tmp_path / "a").write_bytes(b"abc")
    storage.put(tmp_path / "a")
    storage.put(io.BytesIO(b"abc"))
    assert list(storage.store().hashes()) == [ABC]
    assert (tmp_path / "a").read_bytes() == b"abc"


def test_a_broken_upload_leaves_nothing(either):
    with pytest.raises(ConnectionResetError):
        storage.put(BreaksOff(b"x" * 3_000_000))
    assert files_in(either) == list(storage.store().hashes()) == []


def test_a_file_past_the_limit_is_refused_without_reading_it_all(folder):
    stream = io.BytesIO(b"x" * 9_000_000)
    with pytest.raises(Refused, match="larger than the limit of 1,000 bytes"):
        storage.put(stream, max_bytes=1000)
    assert stream.tell() < 9_000_000
    assert files_in(folder) == []
    assert storage.put(io.BytesIO(b"abc"), max_bytes=3).size == 3


def test_the_last_of_the_disk_is_kept_for_the_database(folder, settings):
    settings.DISK_RESERVE_BYTES = 2**62
    with pytest.raises(storage.DiskFull, match="free some space"):
        storage.put(io.BytesIO(b"abc"))
    assert files_in(folder) == []


def test_a_disk_that_fills_while_writing_is_a_refusal(folder, monkeypatch):
    def no_space(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", no_space)
    with pytest.raises(storage.DiskFull):
        storage.put(io.BytesIO(b"abc"))
    with pytest.raises(storage.DiskFull), storage.new_file() as new:
        new.path.write_bytes(b"abc")
        new.seal()
        new.keep()
    assert files_in(folder) == []


def test_a_missing_file_is_named(either):
    with pytest.raises(storage.MissingFile, match=ABC):
        storage.local_path(ABC)


@pytest.mark.parametrize("name", ["", "../secret.key", ABC.upper(), ABC + "\n"])
def test_only_hashes_name_files(folder, name):
    with pytest.raises(ValueError, match="not a SHA-256"):
        storage.local_path(name)


def test_handing_a_file_in_again_mends_a_damaged_copy(folder):
    storage.put(io.BytesIO(b"abc"))
    storage.local_path(ABC).write_bytes(b"abd")
    storage.put(io.BytesIO(b"abc"))
    assert storage.local_path(ABC).read_bytes() == b"abc"


@pytest.mark.parametrize("sealed", [True, False])
def test_a_file_written_in_place_is_kept_under_its_hash(either, sealed):
    with storage.new_file() as new:
        new.path.write_bytes(b"abc")
        if sealed:
            new.seal()
        assert not storage.exists(ABC)
        assert new.keep() == ABC
    assert storage.exists(ABC)
    assert storage.local_path(ABC).read_bytes() == b"abc"
    assert not new.path.exists()


def test_a_sealed_file_that_is_not_kept_leaves_nothing(either):
    with storage.new_file() as new:
        new.path.write_bytes(b"abc")
        new.seal()
    assert files_in(either) == list(storage.store().hashes()) == []


def test_a_file_written_in_place_may_not_take_the_last_of_the_disk(folder, settings):
    with pytest.raises(storage.DiskFull), storage.new_file() as new:
        new.path.write_bytes(b"abc")
        settings.DISK_RESERVE_BYTES = 2**62
        new.keep()
    assert files_in(folder) == []


def test_a_scratch_folder_is_removed_after_an_error():
    with pytest.raises(KeyError), storage.scratch_dir() as scratch:
        (scratch / "half").write_bytes(b"x")
        raise KeyError
    assert not scratch.exists()
