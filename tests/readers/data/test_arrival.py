"""The quick look at a new file must agree with the readers, which parse all of it."""

import gzip
import re

import pytest

from confirm_app.engine.errors import InputError
from confirm_app.readers.data import summarize
from confirm_app.readers.data.arrival import arrival_fault
from tests.readers.data.test_fuzz import MZML, SEEDS
from tests.support.shared import shared_path

WHOLE = {name: SEEDS[name] for name in ("mzML", "mzXML", "netCDF")}
WHOLE["UTF-16"] = re.sub(r"<\?xml.*?\?>", "", MZML.decode()).encode("utf-16")


def is_readable(path):
    try:
        summarize(path)
    except InputError:
        return False
    return True


def saved(folder, content):
    (path := folder / "run").write_bytes(content)
    return path


@pytest.mark.parametrize("form", [bytes, gzip.compress], ids=["plain", "gzip"])
@pytest.mark.parametrize("content", WHOLE.values(), ids=WHOLE)
def test_a_file_is_cut_short_exactly_where_its_reader_fails(tmp_path, content, form):
    whole = form(content)
    assert arrival_fault(saved(tmp_path, whole), "run") == ""
    for length in (0, 3, len(whole) // 3, len(whole) // 2, len(whole) - 30, len(whole) - 5, len(whole) - 1):
        # A copy that broke off may have its full size, with zeros for the rest.
        for rest in (b"", *[bytes(len(whole) - length)] * (b"CDF" not in content[:3])):
            path = saved(tmp_path, whole[:length] + rest)
            if length < len(whole) - 1 or not rest:
                assert (arrival_fault(path, "run") == "") == is_readable(path), (length, len(rest))


def test_no_public_file_is_taken_for_a_damaged_one():
    endings = (".mzml", ".mzxml", ".cdf", ".gz")
    paths = [path for path in shared_path("data").rglob("*") if path.name.lower().endswith(endings)]
    assert paths and [path.name for path in paths if arrival_fault(path, path.name) and is_readable(path)] == []
