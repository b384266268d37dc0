import io
import os
import shutil

import pytest

from confirm_app import storage
from confirm_app.errors import Refused


def test_another_machine_gets_a_large_file_from_the_bucket(bucket):
    content = bytes(range(256)) * 40_000  # sent and fetched in several parts
    stored = storage.put(io.BytesIO(content))
    shutil.rmtree(bucket)
    assert storage.local_path(stored.sha256).read_bytes() == content


def test_the_cache_drops_what_was_used_longest_ago(bucket, settings):
    settings.S3_CACHE_BYTES = 3500
    paths = [storage.local_path(storage.put(io.BytesIO(letter * 1000)).sha256) for letter in (b"a", b"b", b"c")]
    for age, path in enumerate(paths):
        os.utime(path, (1000 + age, 1000 + age))
    storage.local_path(paths[0].name)
    storage.put(io.BytesIO(b"d" * 1000))
    assert [path.exists() for path in paths] == [True, False, True]
    assert storage.local_path(paths[1].name).read_bytes() == b"b" * 1000


def test_a_file_larger_than_the_cache_can_still_be_read(bucket, settings):
    settings.S3_CACHE_BYTES = 1
    assert storage.local_path(storage.put(io.BytesIO(b"abc")).sha256).read_bytes() == b"abc"


def test_a_changed_object_is_never_handed_out(bucket, settings, s3):
    sha256 = storage.put(io.BytesIO(b"abc")).sha256
    s3.client.put_object(Bucket=settings.S3_BUCKET, Key=f"{sha256[:2]}/{sha256}", Body=b"abd")
    shutil.rmtree(bucket)
    with pytest.raises(Refused, match="damaged"):
        storage.local_path(sha256)


def test_a_bucket_that_does_not_exist_is_a_refusal(bucket, settings):
    settings.S3_BUCKET = "never-created"
    with pytest.raises(Refused, match=r"file store cannot be used \(NoSuchBucket\)"):
        storage.put(io.BytesIO(b"abc"))
    assert not [path for path in bucket.rglob("*") if path.is_file()]
