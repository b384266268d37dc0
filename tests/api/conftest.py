import pytest

from tests.support.api import Api


@pytest.fixture
def api(db):
    return Api()


@pytest.fixture
def method(api, simulated):
    return api.add_method(simulated.folder).json()["id"]
