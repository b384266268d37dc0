import pytest

from confirm_app.readers.data.mzml.template import Template

MARKUP = '<a id="1" unit="minute"><b value="2" length="3"/></a>'
TEMPLATE = Template(MARKUP.split('"'), changing={1, 5, 7}, wanted={1, 5})


def test_gives_the_end_and_the_wanted_values():
    text = 'before\n <a id="µ > 5" unit="minute"><b value="" length="300"/></a>'
    assert TEMPLATE.match(text + "after", len("before")) == (len(text), ("µ > 5", ""))


@pytest.mark.parametrize(("wanted", "values"), [((), ()), ({5}, ("2",))])
def test_few_values_are_a_tuple_too(wanted, values):
    assert Template(MARKUP.split('"'), {1, 5, 7}, wanted).match(MARKUP, 0) == (len(MARKUP), values)


def test_any_other_character_in_the_fixed_markup_is_no_match():
    matching = [at for at in range(len(MARKUP)) if TEMPLATE.match(f"{MARKUP[:at]}~{MARKUP[at + 1 :]}", 0)]
    assert [MARKUP[at] for at in matching] == ["1", "2", "3"]


def test_unfinished_markup_is_no_match():
    assert not any(TEMPLATE.match(MARKUP[:end], 0) for end in range(len(MARKUP)))
