import pytest


@pytest.fixture
def client(client, analyst):
    client.force_login(analyst)
    return client
