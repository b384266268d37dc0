import io
import os

from confirm_app import storage
from confirm_app.operations.housekeeping import tidy_up


def test_only_old_leftovers_are_removed(db, settings, tmp_path):
    settings.FILE_UPLOAD_TEMP_DIR, settings.FILES_DIR = tmp_path / "tmp", tmp_path / "files"
    kept = storage.local_path(storage.put(io.BytesIO(b"abc")).sha256)
    old_folder, new_folder = tmp_path / "tmp" / "old", tmp_path / "tmp" / "new"
    old_file = storage.store().incoming_dir / "half"
    for folder in (old_folder, new_folder):
        folder.mkdir(parents=True)
    old_file.touch()
    for path in (kept, old_folder, old_file):
        os.utime(path, (0, 0))
    tidy_up()
    assert [path.exists() for path in (kept, new_folder, old_folder, old_file)] == [True, True, False, False]
