"""Damaged lists and libraries give a result or our own error."""

import random
from contextlib import suppress

import pytest

from confirm_app.engine.errors import InputError
from confirm_app.engine.validation import analyte_causes
from confirm_app.readers.libraries import read_library, write_msp
from confirm_app.readers.methods import preview_analytes
from confirm_app.readers.worklists import looks_like_worklist, match_files, preview_worklist
from tests.readers.libraries.test_reading import GNPS, MONA, NIST
from tests.readers.methods.test_vendors import LISTS
from tests.readers.tables.builders import workbook
from tests.readers.tables.test_saved_forms import METHOD
from tests.readers.worklists.test_reading import WORKLISTS

PIECES = [b",", b";", b"\t", b"\n", b"\r", b'"', b"\0", b"\xe9", b"\xff\xfe", b"-", b"0", b"1e99", b"nan", b"(", b"'="]
ROUNDS = 600


def damaged(originals, rounds=ROUNDS):
    rng = random.Random(1)
    for _ in range(rounds):
        original = rng.choice(originals)
        data = bytearray(original.encode() if isinstance(original, str) else original)
        for _ in range(rng.randint(1, 4)):
            at, other = rng.randrange(len(data) + 1), rng.randrange(len(data) + 1)
            piece = rng.choice([rng.choice(PIECES), rng.randbytes(1), data[other : other + 20], b""])
            data[at : at + rng.choice([0, 0, 1, 8, 1000])] = piece
        yield bytes(data)


@pytest.mark.parametrize(
    ("originals", "rounds"), [(list(LISTS.values()), ROUNDS), ([workbook(List=METHOD)], 60)], ids=["text", "xlsx"]
)
def test_transition_lists(originals, rounds):
    for data in damaged(originals, rounds):
        preview = preview_analytes(data)
        assert preview.faults or (preview.analytes and not list(analyte_causes(preview.analytes))), data


def test_worklists():
    for data in damaged(list(WORKLISTS.values())):
        preview = preview_worklist(data)
        assert preview.faults or preview.entries, data
        assert looks_like_worklist(data) in (True, False)
        with suppress(InputError):
            matched = [name for name in match_files(preview.entries, ["a.mzML", "b.mzML", "c.mzML"]) if name]
            assert len(matched) == len(set(matched))


def test_libraries():
    for data in damaged([NIST, MONA, GNPS]):
        try:
            spectra = read_library(data)
        except InputError:
            continue
        assert [each.peaks for each in read_library(write_msp(spectra).encode())] == [each.peaks for each in spectra]
