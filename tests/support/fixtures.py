"""Fixtures for the real parts. With MSCONFIRM_TEST_DATABASE=postgresql, `db` and `site` use PostgreSQL."""

import os

import pytest

from tests.support.browser import chromium, watched_page
from tests.support.site import Site

ON_POSTGRESQL = os.environ.get("MSCONFIRM_TEST_DATABASE") == "postgresql"


@pytest.fixture(scope="session")
def postgresql():
    from tests.support.servers import PostgreSQL

    server = PostgreSQL().start()
    yield server
    server.remove()


@pytest.fixture
def redis_server(tmp_path):
    from tests.support.servers import Redis

    server = Redis(tmp_path).start()
    yield server
    server.stop()


@pytest.fixture(scope="session")
def s3(tmp_path_factory):
    from tests.support.servers import S3

    server = S3(tmp_path_factory.mktemp("s3")).start()
    yield server
    server.stop()


@pytest.fixture(scope="session")
def django_db_modify_db_settings(request):
    if ON_POSTGRESQL:
        from django.db import connection

        server = request.getfixturevalue("postgresql")
        connection.settings_dict.update(PORT=server.port, PASSWORD=server.password)


@pytest.fixture(scope="module")
def site(request, tmp_path_factory):
    """A running site with its worker, shared by the tests of one file."""
    database = {"DATABASE_URL": request.getfixturevalue("postgresql").new_database()} if ON_POSTGRESQL else {}
    site = Site(tmp_path_factory.mktemp("site"), **database)
    try:
        yield site.start()
    finally:
        site.stop()


@pytest.fixture
def new_site(tmp_path):
    """Makes sites that are the test's own and not yet started. Takes the arguments of `Site`."""
    sites = []

    def make(**options):
        sites.append(Site(tmp_path / f"site{len(sites)}", **options))
        return sites[-1]

    yield make
    for site in sites:
        site.stop()
        print(site.output)


@pytest.fixture(scope="session")
def simulated(tmp_path_factory):
    """A small SRM batch on disk, with its true verdicts."""
    from tests.support.lab import simulate

    return simulate(tmp_path_factory.mktemp("simulated"))


@pytest.fixture(scope="module")
def browser():
    # Playwright keeps an event loop running in this thread, which Django would take for asynchronous code.
    with pytest.MonkeyPatch.context() as patch, chromium() as browser:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        yield browser


@pytest.fixture
def page_problems():
    """What `page` has noted so far. A test that provokes an error checks this list and clears it."""
    return []


@pytest.fixture
def page(browser, page_problems):
    with watched_page(browser, page_problems) as page:
        yield page
    assert not page_problems, "\n".join(page_problems)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    site = getattr(item, "funcargs", {}).get("site")
    if report.failed and isinstance(site, Site):
        report.sections.append(("The site's log", site.output[-8000:]))
    return report


def pytest_collection_modifyitems(config, items):
    """The run on PostgreSQL leaves out the tests that it would only repeat."""

    def uses_database(item):
        return item.get_closest_marker("django_db") or {"db", "transactional_db", "site"} & set(item.fixturenames)

    if ON_POSTGRESQL:
        config.hook.pytest_deselected(items=[item for item in items if not uses_database(item)])
        items[:] = filter(uses_database, items)
