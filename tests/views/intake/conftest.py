import pytest

from confirm_app.actions.batches import create_batch
from confirm_app.simulation import write_batch
from tests.support.batch_pages import as_upload
from tests.support.batches import method_from


@pytest.fixture
def client(client, analyst):
    client.force_login(analyst)
    return client


@pytest.fixture
def folder(tmp_path):
    """Five simulated injections of one analyte, with method.csv and sequence.csv."""
    write_batch(tmp_path, samples=1, analytes=1)
    return tmp_path


@pytest.fixture
def version(analyst, folder):
    return method_from(analyst, folder)


@pytest.fixture
def draft(analyst, version):
    return create_batch(actor=analyst, name="Draft", method_version=version)


@pytest.fixture
def filled(client, draft, folder):
    """The draft with its data files and no worklist."""
    client.post(f"{draft.path}files/", {"files": [as_upload(path) for path in sorted(folder.glob("*.mzML"))]})
    return draft
