import pytest

from tests.support.batch_pages import logged_in
from tests.support.samples import aliquots, sample_in
from tests.support.signing import edited


def urine(actor, **verdicts):
    """The row of the sample U-1. An injection named Theirs is another sample's."""
    batch = aliquots(actor, **verdicts, Theirs="not_detected")
    edited(actor, batch, {"Theirs": {"sample_id": ""}})
    return sample_in(batch).head


@pytest.fixture
def client(client, analyst):
    return logged_in(client, analyst)


@pytest.fixture
def carried_over(analyst):
    """The analyte is identified in the first injection, and absent from the second."""
    return urine(analyst, First="identified", Again="not_detected")
