import pytest

from confirm_app.engine.errors import InputError
from confirm_app.readers.methods.whole import read_method_json

METHOD = '{"standard": "aorc-2016", "analytes": [{"name": "α-Zearalenol", "rt_min": 3, "ions": [{"mz": 275}]}]}'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_unicode_is_read(encoding):
    assert read_method_json(METHOD.encode(encoding)).analytes[0].name == "α-Zearalenol"


def test_a_code_page_is_not_guessed():
    with pytest.raises(InputError, match=r"m\.json: the encoding of its names is unclear; save the file as UTF-8"):
        read_method_json(METHOD.encode("cp1253"), name="m.json")
