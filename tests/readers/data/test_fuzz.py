"""Damaged input gives a result or an InputError: no other exception, and no warning."""

import gzip
import io
import random
import re
import zipfile
from contextlib import suppress

import pytest

from confirm_app.engine.errors import InputError
from confirm_app.engine.method import Ion
from confirm_app.readers import archive
from confirm_app.readers.data import numpress, summarize
from confirm_app.readers.data.mzml import fast, general
from confirm_app.readers.data.mzml.shape import Unusual
from confirm_app.readers.proposal import propose_analytes
from tests.readers.data.test_fast_path import everything
from tests.support.data_files import andi, mzml, mzxml
from tests.support.data_files.arrays import PACKINGS
from tests.support.data_files.reading import analyte, saved, traces

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

ROUNDS = 120
POINTS = {100: 5, 100.02: 9, 100.04: 5, 300: 7}
ODD_VALUES = [
    b"",
    b"-1",
    b"0",
    b"1e308",
    b"-1e308",
    b"1e-320",
    b"nan",
    b"9" * 5000,
    b"&amp;",
    b"&x;",
    b"\xc2\xb2",
    b"3",
]
MZML = mzml.document(
    mzml.spectrum(4.9, POINTS, terms=(mzml.PROFILE,), ranges=[(50, 400)]),
    mzml.spectrum(5.0, POINTS, precursors=mzml.precursor(300, (1, 1), 30)),
    mzml.spectrum(5.1, POINTS, terms=(mzml.SRM,), precursors=mzml.precursor(400), ranges=[(99.5, 100.5)]),
    mzml.spectrum(5.2, POINTS, terms=(mzml.SIM,)),
    mzml.chromatogram(500, 100, [4.9, 5, 5.1], [1, 2, 3], energy=20),
    indexed=True,
).encode()
SELECTED = '<precursorMz windowWideness="2">300</precursorMz>'
SEEDS = {
    "mzML": MZML,
    "irregular mzML": MZML.replace(b"<scan>", b"<!-- --><scan>"),
    "gzip": gzip.compress(MZML, mtime=0),
    "mzXML": mzxml.document(
        mzxml.scan(
            1, "PT300S", POINTS, nested=mzxml.scan(2, "PT301S", POINTS, precursor=SELECTED), startMz=50, endMz=400
        )
    ).encode(),
    "netCDF": andi.document([299, 300, 301], [POINTS] * 3, in_records=True),
}
ANALYTES = [analyte(Ion(100), Ion(300, tolerance_ppm=5), Ion(100, 300)), analyte(Ion(100, 400), Ion(100, 500))]


def damaged(content, rng):
    for _ in range(rng.choice([1, 1, 2, 4])):
        start = rng.randrange(len(content))
        end = start + rng.choice([1, 4, 60, 700])
        values = [
            found.span(1) for found in re.finditer(rb'(?:value|Length|Mz|Count|Level|ness|num)="([^"]*)', content)
        ]
        tags = [found.span() for found in re.finditer(rb"<[^<>]*>", content)]
        match rng.randrange(6):
            case 0 | 1 if values:
                (start, end), piece = rng.choice(values), rng.choice(ODD_VALUES)
            case 2 if len(tags) > 1:
                (start, end), piece = rng.choice(tags), rng.choice([b"", content[slice(*rng.choice(tags))]])
            case 3:
                piece = content[start:end] * rng.choice([0, 2])
            case _:
                end = start + 1
                piece = bytes([rng.choice([0, 1, 127, 255, rng.randrange(256)])])
        content = content[:start] + piece + content[end:] or b" "
    return content


@pytest.mark.parametrize("kind", SEEDS)
def test_data_files(tmp_path, kind):
    assert not any(trace.source.absent for trace in traces(tmp_path, SEEDS[kind], analyte(Ion(100))))
    rng = random.Random(kind)
    for _ in range(ROUNDS):
        content = damaged(SEEDS[kind], rng)
        with suppress(InputError):
            summarize(saved(tmp_path, content))
        with suppress(InputError):
            traces(tmp_path, content, *ANALYTES)
        with suppress(InputError):
            propose_analytes(saved(tmp_path, content), name="run")


def test_whatever_the_quick_reader_accepts_pymzml_reads_the_same(tmp_path):
    rng = random.Random(1)
    accepted = 0
    for _ in range(ROUNDS):
        path = saved(tmp_path, damaged(MZML, rng))
        with suppress(Unusual, InputError):
            quick = everything(fast, path)
            accepted += 1
            assert quick == everything(general, path)
    assert accepted > ROUNDS / 10


@pytest.mark.parametrize("packing", PACKINGS)
def test_arrays(tmp_path, packing):
    rng = random.Random(packing)
    arrays = mzml.array(1000514, list(POINTS), "<f8", packing) + mzml.array(1000515, [5, 9, 5, 7], "<f4", packing)
    content = mzml.document(mzml.spectrum(5, POINTS, terms=(), arrays=arrays)).encode()
    places = [at for found in re.finditer(rb"(?<=<binary>)[^<=]+", content) for at in range(*found.span())]
    for at in rng.choices(places, k=ROUNDS // 6):
        with suppress(InputError):
            traces(tmp_path, content[:at] + bytes([rng.choice(b"Af9/")]) + content[at + 1 :], *ANALYTES)


@pytest.mark.parametrize("decode", [numpress.decode_linear, numpress.decode_pic, numpress.decode_slof])
def test_numpress(decode):
    rng = random.Random(2)
    for _ in range(ROUNDS * 3):
        data = rng.randbytes(rng.randrange(40))
        with suppress(InputError):
            assert len(decode(data)) <= 2 * len(data)


def test_zip_files(tmp_path):
    whole = io.BytesIO()
    with zipfile.ZipFile(whole, "w") as file:
        file.writestr(zipfile.ZipInfo("a/one.mzML"), MZML, zipfile.ZIP_DEFLATED)
        file.writestr(zipfile.ZipInfo("two.csv"), "a,b")
    rng = random.Random(3)
    for _ in range(ROUNDS * 5):
        path = saved(tmp_path, damaged(whole.getvalue(), rng))
        archive.is_archive(path)
        with suppress(InputError):
            assert {stream.read() for _, stream in archive.members(path, name="a.zip")} <= {MZML, b"a,b", b""}
