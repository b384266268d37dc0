import pytest

from confirm_app.views.typed_numbers import is_whole_number


@pytest.mark.parametrize("text", ["0", "42", "007", "9" * 17])
def test_plain_digits_are_a_whole_number(text):
    assert is_whole_number(text)


@pytest.mark.parametrize("text", ["", " 1", "-1", "1.0", "1e3", "1_000", "²", "٤٢", str(2**63)])
def test_other_text_and_numbers_too_large_for_an_id_are_not(text):
    assert not is_whole_number(text)
