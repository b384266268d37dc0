import base64
import re
import zlib

import numpy as np
import pynumpress
import pytest
from hypothesis import given
from hypothesis import strategies as st

from confirm_app.readers.data import numpress
from confirm_app.readers.data.binary import Encoding, decode, from_dictionary
from tests.support.data_files.arrays import PACKINGS, TYPES
from tests.support.data_files.mzml import array, chromatogram, cv, document, spectrum
from tests.support.data_files.reading import read, refusal

MZ = [100, 101, 150, 151, 400, 900]
INTENSITY = [0, 7, 70_000, 7, 300, 12]
PEAKS = dict(zip(MZ, INTENSITY, strict=True))


def stored_as(dtype="<f8", packing="none", mz=MZ, intensity=INTENSITY):
    arrays = array(1000514, mz, dtype, packing) + array(1000515, intensity, dtype, packing)
    return document(spectrum(1, dict.fromkeys(mz), arrays=arrays))


def with_payloads(text, change):
    return re.sub("(?<=<binary>)[^<]*", lambda found: change(found[0]), text)


@pytest.mark.parametrize("packing", PACKINGS)
@pytest.mark.parametrize("dtype", TYPES)
def test_every_type_in_every_packing(tmp_path, dtype, packing):
    [(_, mz, intensity)] = read(tmp_path, stored_as(dtype, packing))
    loss = 2e-4 if "slof" in packing else 1e-5 if "linear" in packing else 0
    assert mz == pytest.approx(MZ, rel=loss, abs=0)
    assert intensity == pytest.approx(INTENSITY, rel=loss, abs=0)


@pytest.mark.parametrize("distinct", [1, 255, 256, 257, 3000])
def test_dictionary_positions_grow_with_the_number_of_values(tmp_path, distinct):
    values = list(range(distinct, 0, -1))
    assert read(tmp_path, stored_as("<f4", "dictionary zstd", values, values))[0][1:] == (values, values)


@given(st.lists(st.floats(0, 5000), min_size=3, max_size=60).filter(any))
def test_numpress_agrees_with_the_reference_library(values):
    values = np.array(values)
    for stored, theirs, ours in [
        (pynumpress.encode_linear(values, 1e5), pynumpress.decode_linear, numpress.decode_linear),
        (pynumpress.encode_pic(values), pynumpress.decode_pic, numpress.decode_pic),
        (pynumpress.encode_slof(values, 5000.0), pynumpress.decode_slof, numpress.decode_slof),
    ]:
        np.testing.assert_allclose(ours(bytes(stored)), theirs(np.array(stored, np.uint8)), rtol=1e-12, atol=1e-12)


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "&#13;\n", "&#xA;", "\n\t "])
def test_base64_may_be_wrapped(tmp_path, line_end):
    wrapped = with_payloads(stored_as(), lambda text: text[:20] + line_end + text[20:])
    assert read(tmp_path, wrapped)[0][1:] == (MZ, INTENSITY)


@pytest.mark.parametrize("reference", ["&#{:d};", "&#x{:X};", "&#x{:04x};"])
def test_base64_may_be_written_as_character_references(tmp_path, reference):
    escaped = with_payloads(stored_as(), lambda text: "".join(reference.format(ord(letter)) for letter in text))
    assert read(tmp_path, escaped)[0][1:] == (MZ, INTENSITY)


def test_arrays_are_found_by_their_terms_among_others(tmp_path):
    arrays = array(1000786, [9, 9], "<i8") + array(1000515, [5, 6]) + array(1000595, [1, 2], unit=("", "min"))
    assert read(tmp_path, document(chromatogram(300, 100, [1, 2], [], arrays=arrays)))[0][1:] == ([1, 2], [5, 6])


@pytest.mark.parametrize("declared", ["5", "7", "0", "", "99999999999999999999999"])
def test_a_wrong_declared_length_does_not_change_the_values(tmp_path, declared):
    text = stored_as(packing="zlib").replace('defaultArrayLength="6"', f'defaultArrayLength="{declared}"')
    assert read(tmp_path, text)[0][1:] == (MZ, INTENSITY)


@pytest.mark.parametrize("empty", ["<binary/>", "<binary></binary>", "<binary>eJwDAAAAAAE=</binary>"])
def test_empty_spectra(tmp_path, empty):
    first = re.sub("<binary>.*?</binary>", empty, spectrum(1, {}))
    assert [row[1:] for row in read(tmp_path, document(first, spectrum(2, PEAKS)))] == [([], []), (MZ, INTENSITY)]


def _cut(text):
    return base64.b64encode(base64.b64decode(text)[:-6]).decode()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (stored_as(intensity=INTENSITY[:-1]), "6 m/z values but 5 intensities"),
        (stored_as(intensity=[np.nan] * 6), "not numbers"),
        (with_payloads(stored_as(), lambda _: ""), "declares 6 points, but its arrays are empty"),
        (stored_as("<i8").replace("MS:1000522", "MS:1000519"), "precision is wrongly stated"),
        (stored_as("<f4").replace("MS:1000521", "MS:1000523"), "precision is wrongly stated"),
        (stored_as().replace(cv(1000523), ""), "what type"),
        (stored_as().replace("MS:1000515", "MS:1000786"), "intensity array is missing"),
        (stored_as().replace("MS:1000576", "MS:1000574"), "damaged"),
        (stored_as().replace("MS:1000576", "MS:1003089"), "Convert the file with zlib"),
        (stored_as().replace("MS:1000576", "MS:1999999"), "Convert the file with zlib"),
        (with_payloads(stored_as(), lambda text: "?" + text), "base64"),
        (with_payloads(stored_as(), _cut), "cannot hold 64-bit values"),
        (with_payloads(stored_as(packing="zlib"), _cut), "cut short"),
        (with_payloads(stored_as(packing="zstd"), _cut), "cut short"),
        (stored_as(packing="zstd").replace("MS:1003780", "MS:1003782"), "dictionary-encoded array is damaged"),
    ],
    ids=lambda value: value if len(value) < 60 else "",
)
def test_values_that_cannot_be_trusted_are_refused_with_their_place(tmp_path, text, cause):
    message = refusal(tmp_path, text)
    assert "spectrum 'scan=1'" in message
    assert cause in message


def test_a_changed_byte_fails_the_checksum(tmp_path):
    packed = bytearray(zlib.compress(np.array(MZ, "<f8").tobytes(), 0))
    packed[20] ^= 1
    assert "damaged" in refusal(
        tmp_path, with_payloads(stored_as(packing="zlib"), lambda _: base64.b64encode(packed).decode())
    )


@pytest.mark.parametrize(("count", "size"), [(256, 1), (256, 2), (65_536, 2), (65_536, 4)])
def test_a_full_dictionary_has_positions_of_either_size(count, size):
    """The trace falls to zero halfway, so its short positions look like long ones."""
    positions = np.concatenate([np.arange(count), np.zeros(count)]).astype(f"<u{size}")
    values = np.arange(count, dtype="<f4") * 3
    planes = [part.view("u1").reshape(len(part), -1).T.tobytes() for part in (values, positions)]
    data = np.array([16 + values.nbytes, count], "<u8").tobytes() + b"".join(planes)
    found = decode(base64.b64encode(data), Encoding(values.dtype, None, from_dictionary), 2 * count)
    assert np.array_equal(found, positions * 3.0)
