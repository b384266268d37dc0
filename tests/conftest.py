import compileall
import os

from hypothesis import HealthCheck
from hypothesis import settings as hypothesis_settings

pytest_plugins = ["tests.support.fixtures", "tests.support.records", "tests.support.sealing", "tests.support.slow"]

hypothesis_settings.register_profile(
    "repeatable", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
hypothesis_settings.load_profile("repeatable")


def pytest_sessionstart(session):
    # Commands that tests start as processes use the product's settings.
    os.environ.pop("DJANGO_SETTINGS_MODULE", None)
    # Where Python is told to write no bytecode, each of those processes would compile the source again.
    for package in ("confirm_app", "labsite"):
        compileall.compile_dir(session.config.rootpath / package, quiet=1)
