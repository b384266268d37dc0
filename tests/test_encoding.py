import hashlib
import zlib
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given
from hypothesis import strategies as st

from confirm_app import encoding
from confirm_app.audit.result_records import unpacked
from confirm_app.packing_dictionary import DICTIONARY

TEXT = b'{"verdict":"identified","checks":[{"kind":"ion_ratio","status":"pass","value":58.97959}]}' * 3


@given(st.binary(max_size=2000))
def test_what_is_packed_comes_back(data):
    assert encoding.unpack(encoding.pack(data)) == encoding.unpack(memoryview(encoding.pack(data))) == data


def test_a_zlib_stream_is_still_unpacked():
    assert encoding.unpack(len(TEXT).to_bytes(4, "big") + zlib.compress(TEXT)) == TEXT


def test_the_dictionary_is_the_one_that_stored_data_needs():
    assert hashlib.sha256(DICTIONARY).hexdigest() == "b328473ada289fd9b9f7d984df1a6dfaa06c16643527c35addba6b1518d40d2f"


@pytest.mark.parametrize("flip", [0x01, 0x80])
def test_damage_never_gives_another_text(flip):
    packed = encoding.pack(TEXT)
    cut = [packed[:end] for end in range(len(packed))]
    flipped = [packed[:at] + bytes([packed[at] ^ flip]) + packed[at + 1 :] for at in range(len(packed))]
    assert {unpacked(damaged) for damaged in cut} == {b""}
    assert {unpacked(damaged) for damaged in flipped} <= {b"", TEXT}


def test_threads_do_not_disturb_each_other():
    texts = [TEXT * (100 + number) for number in range(200)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda text: encoding.unpack(encoding.pack(text)), texts)) == texts
