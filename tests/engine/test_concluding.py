"""Each expected figure is worked out by hand."""

from itertools import combinations, product

import pytest
from msgspec.structs import replace

from confirm_app.engine.concluding import conclude_sample, overturns, spread_limit_of
from confirm_app.engine.conclusions import Contribution, Reliance
from confirm_app.engine.quantities import Quantity

VERDICTS = ("identified", "indicated", "not_identified", "not_detected", "inconclusive")


def amount(value, *, dilution=1, cutoff=50, unit="ng/mL", **fields):
    """An identified result. The range is 10 to 1000 before dilution."""
    low, high = 10 * dilution, 1000 * dilution
    place = "below" if value < low else "above" if value > high else "within"
    quantity = Quantity(unit, (0, 1, 0), (low, high), 1.0, value, place, cutoff, dilution=dilution)
    return replace(Contribution(0, "", "identified", "positive" if value >= cutoff else "negative", quantity), **fields)


def concluded(*results, relied_on=None, limit=20):
    results = [Contribution(0, "", each) if isinstance(each, str) else each for each in results]
    numbered = [replace(each, injection=number) for number, each in enumerate(results, 1)]
    return conclude_sample("A", numbered, limit, None if relied_on is None else Reliance(list(relied_on), "Why", "Who"))


def test_aliquots_give_their_mean_and_the_finding_follows_it():
    found = concluded(amount(46), amount(51), amount(50))
    assert (found.verdict, found.finding, found.concentration, found.conflict) == ("identified", "negative", 49, None)
    assert (found.spread_percent, found.sd, found.used) == (pytest.approx(500 / 49), pytest.approx(7**0.5), [1, 2, 3])
    assert concluded(amount(48), amount(52)).finding == "positive"
    assert concluded(amount(48, must_exceed=True), amount(52, must_exceed=True)).finding == "negative"


def test_the_limit_of_the_spread_is_inclusive_and_a_setting():
    assert concluded(amount(90), amount(110)).conflict is None
    found = concluded(amount(89.9), amount(110.1))
    assert (found.conflict, found.finding, found.concentration) == ("spread", None, None) and "20.2 %" in found.why
    assert concluded(amount(80), amount(120), limit=40).concentration == 100


def test_a_dilution_in_range_goes_before_a_result_above_it():
    found = concluded(amount(2100), amount(4000, dilution=10))
    assert (found.concentration, found.used, found.conflict) == (4000, [2], None)
    alone = concluded(amount(2100), amount(25000, dilution=10))
    assert (alone.finding, alone.concentration, alone.quantity.limits[1]) == ("positive", None, 10000)


@pytest.mark.parametrize(
    ("results", "kind"),
    [
        ([amount(2100), amount(300, dilution=10)], "spread"),  # over 1000, and 300
        ([amount(5), amount(40)], "spread"),
        ([amount(5), amount(2100)], "spread"),
        ([amount(9.8, cutoff=10), amount(10.1, cutoff=10)], "findings"),
        ([amount(60), amount(60, cutoff=75)], "findings"),
        ([amount(60), amount(60, unit="µg/mL")], "units"),
    ],
)
def test_amounts_that_cannot_be_reconciled_conflict(results, kind):
    assert concluded(*results).conflict == concluded(*results[::-1]).conflict == kind


@pytest.mark.parametrize("other", ["not_detected", "not_identified"])
def test_an_identification_beside_a_negative_conflicts_until_one_is_replaced(other):
    found = concluded("identified", other)
    assert (found.verdict, found.conflict) == ("inconclusive", "identity")
    replaced = concluded(Contribution(0, "", "identified", replaced_by=2), other)
    assert (replaced.verdict, replaced.conflict, len(replaced.contributions)) == (other, None, 2)


def test_inconclusive_and_invalid_results_make_no_conflict_and_give_no_amount():
    invalid = amount(900, finding="invalid")
    assert concluded(amount(60), "inconclusive", invalid).concentration == 60
    assert concluded(invalid, Contribution(0, "", "not_detected", "negative")).finding == "negative"
    assert concluded(invalid).statement[:3] == concluded(invalid, "identified").statement[:3]
    assert concluded(invalid).statement[:3] == ("identified", "invalid", None)


def test_a_technique_that_is_part_of_an_identification_does_not_contradict_it():
    part = Contribution(0, "", "not_identified", linked_by=[2])
    assert concluded(part, "identified").verdict == "identified"
    assert concluded(part, "not_identified", "identified").conflict == "identity"


def test_the_analyst_may_accept_a_spread_or_rely_on_some_results():
    results = amount(40), amount(70), Contribution(0, "", "not_detected", "negative")
    assert concluded(*results, relied_on=[1, 2]).statement[:3] == ("identified", "positive", 55)
    assert concluded(*results, relied_on=[3]).statement[:3] == ("not_detected", "negative", None)
    assert concluded(*results, relied_on=[]).statement[:3] == ("inconclusive", "invalid", None)
    assert concluded(*results, relied_on=[2, 3]).conflict == "identity"
    assert concluded(amount(48), amount(54), relied_on=[1]).concentration == 51  # there is no conflict to conclude


def test_nothing_yields_an_identification_that_no_result_shows():
    choices = [None, *(some for count in range(4) for some in combinations((1, 2, 3), count))]
    for verdicts, relied_on in product(product(VERDICTS, repeat=3), choices):
        found = concluded(*verdicts, relied_on=relied_on)
        if found.verdict == "identified":
            assert found.used and {verdicts[number - 1] for number in found.used} == {"identified"}
            assert found.reliance or not {"not_detected", "not_identified"} & set(verdicts)


def test_a_better_amount_overturns_nothing_but_another_finding_does():
    assert not overturns(concluded(amount(60)), concluded(amount(60), amount(66)))
    assert not overturns(concluded("inconclusive"), concluded("identified"))
    assert overturns(concluded(amount(49)), concluded(amount(49), amount(55)))
    assert overturns(concluded("identified"), concluded("inconclusive"))


def test_only_a_method_that_gave_an_amount_sets_the_limit_of_the_spread():
    results = [amount(100, injection=1), amount(125, injection=2), Contribution(3, "", "identified")]
    assert spread_limit_of([*results, amount(90, injection=4, replaced_by=1)], {1: 35, 2: 30, 3: 20, 4: 10}) == 30
