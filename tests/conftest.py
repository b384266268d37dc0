import os

from hypothesis import HealthCheck
from hypothesis import settings as hypothesis_settings

pytest_plugins = ["tests.support.fixtures", "tests.support.records", "tests.support.sealing", "tests.support.slow"]

hypothesis_settings.register_profile(
    "repeatable", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
hypothesis_settings.load_profile("repeatable")


def pytest_sessionstart():
    # Commands that tests start as processes use the product's settings.
    os.environ.pop("DJANGO_SETTINGS_MODULE", None)
