import pytest


@pytest.fixture
def folder(settings, tmp_path):
    """Returns the folder that holds every local byte of the store."""
    settings.DATA_DIR = settings.FILES_DIR = tmp_path / "store"
    return settings.DATA_DIR


@pytest.fixture
def bucket(folder, settings, s3):
    for name, value in s3.new_bucket().items():
        setattr(settings, name, value)
    return folder


@pytest.fixture(params=["folder", "bucket"])
def either(request):
    return request.getfixturevalue(request.param)
