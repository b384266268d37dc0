"""The verifier's own arithmetic accepts what the engine concludes, and refuses what was altered."""

from itertools import product

import pytest
from msgspec.structs import replace

from confirm_app.engine.conclusions import Contribution, SignedSample
from confirm_app.evidence.conclusions import follows
from tests.engine.test_concluding import VERDICTS, amount, concluded

SAMPLE = SignedSample(1, "U-1", [], [], [])


def test_every_conclusion_without_a_conflict_follows():
    results = [*VERDICTS, *map(amount, (5, 48, 52, 2000)), amount(60, finding="invalid")]
    results += [amount(55, verdict="not_identified", finding="unconfirmed"), amount(2100, dilution=10)]
    results += [Contribution(0, "", "not_identified", linked_by=[3]), Contribution(0, "", "not_detected", "negative")]
    for some, relied_on in product(product(results, repeat=3), (None, [], [1], [1, 3])):
        found = concluded(*some, relied_on=relied_on)
        assert follows(found, SAMPLE) == (found.conflict is None), found


MEAN = concluded(amount(46), amount(52))


@pytest.mark.parametrize(
    "altered",
    [
        replace(MEAN, finding="positive"),
        replace(MEAN, quantity=replace(MEAN.quantity, concentration=46.0), used=[1]),
        replace(concluded("not_identified", "not_identified"), verdict="identified"),
        replace(concluded("identified", "not_detected", relied_on=[1]), reliance=None),
        concluded(Contribution(0, "", "not_detected", replaced_by=2), "identified"),  # no replacement was signed
    ],
)
def test_an_altered_conclusion_does_not(altered):
    assert not follows(altered, SAMPLE)
