import stat
import zipfile

import pytest

from confirm_app.engine.errors import InputError
from confirm_app.readers.archive import is_archive, members
from confirm_app.readers.limits import MB
from tests.support.data_files.reading import set_limits


@pytest.fixture
def zipped(tmp_path):
    def write(*names, content=b"content", method=zipfile.ZIP_DEFLATED):
        with zipfile.ZipFile(tmp_path / "a.zip", "w", method) as file:
            for name in names:
                file.writestr(name, content)
        return tmp_path / "a.zip"

    return write


def contents(path):
    return {name: stream.read() for name, stream in members(path, name="batch.zip")}


def refused_at_once(path):
    with pytest.raises(InputError, match=r"^batch\.zip: ") as caught:
        next(members(path, name="batch.zip"))
    return str(caught.value)


def test_files_without_folders_and_clutter(zipped):
    path = zipped(
        "day/", "day/a.mzML", "day\\b.mzML", "./ü.csv", "__MACOSX/day/._a.mzML", "day/Thumbs.db", "~$list.xlsx"
    )
    assert is_archive(path)
    assert contents(path) == dict.fromkeys(["day/a.mzML", "day/b.mzML", "ü.csv"], b"content")


def test_a_spreadsheet_is_no_archive(zipped):
    assert not is_archive(zipped("[Content_Types].xml", "xl/workbook.xml"))


@pytest.mark.parametrize("name", ["../x", "a/../../x", "..\\x", "/x", "\\\\host\\x", "C:\\x", "c:x", "a/.. /x", "a\nb"])
def test_no_entry_leaves_its_folder(zipped, name):
    assert "points outside" in refused_at_once(zipped("first.mzML", name))


def test_links(zipped):
    link = zipfile.ZipInfo("link")
    link.external_attr = (stat.S_IFLNK | 0o777) << 16
    assert "link: Links are not accepted" in refused_at_once(zipped(link))


def test_two_files_of_one_name(zipped):
    assert "a/b: Two files" in refused_at_once(zipped("a/b", "a\\b"))


def test_other_methods(zipped):
    assert "Deflate" in refused_at_once(zipped("a", method=zipfile.ZIP_BZIP2))


def test_passwords(zipped):
    data = bytearray((path := zipped("a")).read_bytes())
    data[data.index(b"PK\x01\x02") + 8] |= 1
    path.write_bytes(data)
    assert "password" in refused_at_once(path)


def test_cut_short(zipped):
    (path := zipped("a")).write_bytes(path.read_bytes()[:-30])
    assert is_archive(path)
    assert "damaged or cut short" in refused_at_once(path)


def test_changed_content_names_the_member(zipped):
    (path := zipped("a.mzML", method=zipfile.ZIP_STORED)).write_bytes(path.read_bytes().replace(b"content", b"changed"))
    with pytest.raises(InputError, match=r"batch\.zip: a\.mzML: .*damaged"):
        contents(path)


@pytest.mark.parametrize(("limit", "enough"), [("files_per_batch", 3), ("file_bytes", 7), ("unpacked_bytes", 21)])
def test_limits(zipped, monkeypatch, limit, enough):
    path = zipped("a", "b", "c")
    set_limits(monkeypatch, **{limit: enough})
    assert len(contents(path)) == 3
    set_limits(monkeypatch, **{limit: enough - 1})
    assert f"MSCONFIRM_MAX_{limit.upper()}" in refused_at_once(path)


def test_compression_ratio(zipped):
    assert "MSCONFIRM_MAX_COMPRESSION_RATIO" in refused_at_once(zipped("a", content=bytes(20 * MB)))
