"""Fixtures for tests of stored batches."""

import pytest


@pytest.fixture
def analyst(db):
    from tests.support.users import make_user

    return make_user("analyst")


@pytest.fixture
def supervisor(db):
    from tests.support.users import make_user

    return make_user("supervisor")


@pytest.fixture
def demo(analyst):
    """The simulated anti-doping batch, processed and in review."""
    from tests.support.batches import demo_batch

    return demo_batch(analyst)[0]
