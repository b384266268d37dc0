import pytest

from tests.support.assays import assay_batch
from tests.views.results.conftest import client, visit  # noqa: F401


@pytest.fixture
def assay(analyst):
    """Morphine's six samples are 1,260, absent, 210, of a wrong ratio, over the range, and without their standard."""
    return assay_batch(analyst, samples=6)
