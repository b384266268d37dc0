import base64
import gzip
import re
import tracemalloc
import zlib

import pytest
import zstandard

from confirm_app.engine.errors import InputError
from confirm_app.engine.method import Ion
from confirm_app.readers.limits import GB, MB, Limits
from tests.support.data_files import andi, mzxml
from tests.support.data_files.arrays import PACKINGS
from tests.support.data_files.mzml import array, chromatogram, document, spectrum
from tests.support.data_files.reading import analyte, read, refusal, set_limits, traces

MZML = document(spectrum(1, {100: 1}))
MZXML = mzxml.document(mzxml.scan(1, "PT1S", {100: 1}))


def test_the_defaults_are_above_real_use():
    assert Limits().file_bytes >= 4 * GB
    assert Limits().files_per_batch >= 1000


def test_settings():
    assert Limits.from_environment({"MSCONFIRM_MAX_XML_DEPTH": " 20 "}) == Limits(xml_depth=20)
    for wrong in ("4 GB", "0", "-1"):
        with pytest.raises(ValueError, match="MSCONFIRM_MAX_FILE_BYTES must be a whole number"):
            Limits.from_environment({"MSCONFIRM_MAX_FILE_BYTES": wrong})


def test_file_size(tmp_path, monkeypatch):
    set_limits(monkeypatch, file_bytes=len(MZML))
    assert read(tmp_path, MZML)
    assert "MSCONFIRM_MAX_FILE_BYTES" in refusal(tmp_path, MZML + " ")


def test_unpacked_size(tmp_path, monkeypatch):
    set_limits(monkeypatch, unpacked_bytes=len(MZML) - 1)
    assert "MSCONFIRM_MAX_UNPACKED_BYTES" in refusal(tmp_path, gzip.compress(MZML.encode()))


def test_compression_ratio(tmp_path):
    content = gzip.compress(andi.document([1], [{100: 1}]) + bytes(20 * MB))
    assert "MSCONFIRM_MAX_COMPRESSION_RATIO" in refusal(tmp_path, content)


@pytest.mark.parametrize("packing", PACKINGS)
def test_array_length(tmp_path, monkeypatch, packing):
    def with_points(count):
        values = range(1, count + 1)
        arrays = array(1000514, values, "<f8", packing) + array(1000515, values, "<f8", packing)
        return document(spectrum(1, dict.fromkeys(values), arrays=arrays))

    set_limits(monkeypatch, array_length=100)
    assert len(read(tmp_path, with_points(100))[0][1]) == 100
    assert "MSCONFIRM_MAX_ARRAY_LENGTH" in refusal(tmp_path, with_points(101))


def test_array_length_in_the_other_formats(tmp_path, monkeypatch):
    points = dict.fromkeys(range(1, 102), 1)
    set_limits(monkeypatch, array_length=100)
    for content in (andi.document([1], [points]), mzxml.document(mzxml.scan(1, "PT1S", points))):
        assert "MSCONFIRM_MAX_ARRAY_LENGTH" in refusal(tmp_path, content)


def test_all_chromatograms_together(tmp_path, monkeypatch):
    set_limits(monkeypatch, array_length=100)
    with pytest.raises(InputError, match="MSCONFIRM_MAX_ARRAY_LENGTH"):
        traces(tmp_path, [chromatogram(300, 100, range(100), range(100))] * 11, analyte(Ion(100, 300)))


@pytest.mark.parametrize(
    ("term", "packer"), [("1000574", zlib.compressobj), ("1003780", zstandard.ZstdCompressor().compressobj)]
)
def test_an_array_that_unpacks_hugely_is_refused_in_bounded_memory(tmp_path, monkeypatch, term, packer):
    set_limits(monkeypatch, array_length=1000)
    stream = packer()
    payload = base64.b64encode(b"".join(stream.compress(bytes(MB)) for _ in range(80)) + stream.flush()).decode()
    text = re.sub("(?<=<binary>)[^<]*", payload, MZML).replace("1000574", term)
    tracemalloc.start()
    try:
        assert "MSCONFIRM_MAX_ARRAY_LENGTH" in refusal(tmp_path, text)
        assert tracemalloc.get_traced_memory()[1] < 50 * MB
    finally:
        tracemalloc.stop()


def test_an_endless_record(tmp_path, monkeypatch):
    set_limits(monkeypatch, array_length=1000)
    assert "MSCONFIRM_MAX_ARRAY_LENGTH" in refusal(tmp_path, MZML.partition("<binary>")[0] + "<binary>" + "A" * 6 * MB)


@pytest.mark.parametrize(
    ("text", "place"), [(MZML, "<run"), (MZML, "<scanList"), (MZXML, "<peaks")], ids=["header", "record", "mzXML"]
)
def test_xml_depth(tmp_path, text, place):
    assert "MSCONFIRM_MAX_XML_DEPTH" in refusal(tmp_path, text.replace(place, "<a>" * 3000 + "</a>" * 3000 + place))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("text", [MZML, MZXML], ids=["mzML", "mzXML"])
def test_entities_are_never_expanded(tmp_path, text, encoding):
    secret = tmp_path / "private.txt"
    secret.write_text("private words")
    entities = f'<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;"><!ENTITY c SYSTEM "{secret.as_uri()}">'
    content = text.replace("?>", f"?><!DOCTYPE x [{entities}]>").replace("</scan>", "&b;&c;</scan>")
    assert "document type declaration" in refusal(tmp_path, content.encode(encoding))
