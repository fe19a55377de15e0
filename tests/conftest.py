"""Fixtures that every test may use. With WINDRAM_TEST_POSTGRES_URL set, those with a database run on both engines."""

import pytest
from fastapi.testclient import TestClient
from hypothesis import settings as hypothesis_settings
from hypothesis.internal.conjecture import providers

from tests.support.databases import ENGINES, POSTGRES_URL, empty_database
from tests.support.service import Service
from windram.api.app import create_app
from windram.jobs.workflows import migrate_queue
from windram.processes.database import prepare
from windram.settings import Settings
from windram.store import migrate
from windram.store.database import Database

hypothesis_settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis_settings.load_profile("seeded")
# hypothesis also draws literals from our imported modules, which would make examples depend on the other tests.
providers._get_local_constants = lambda: providers._local_constants

SHARED_SERVERS = ("demo", "live")


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="Fail a test that would be skipped.")


def pytest_configure(config):
    if config.getoption("--no-skips") and not POSTGRES_URL:
        raise pytest.UsageError("This run must leave out no engine: set WINDRAM_TEST_POSTGRES_URL.")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Keeps a file's tests in one process, and all that use a shared server too, so that each fixture is built once."""
    for item in items:
        servers = [name for name in SHARED_SERVERS if name in item.fixturenames]
        item.add_marker(pytest.mark.xdist_group(servers[0] if servers else item.path.stem))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and item.config.getoption("--no-skips"):
        report.outcome, report.longrepr = "failed", f"This run must leave out no test. {report.longrepr[2]}"
    return report


@pytest.fixture(params=ENGINES)
def database_url(request, tmp_path):
    """An empty database, with no tables yet."""
    with empty_database(request.param, tmp_path) as url:
        yield url


@pytest.fixture
def database(database_url):
    database = Database(database_url)
    migrate.upgrade(database)
    yield database
    database.close()


@pytest.fixture
def client(database, database_url):
    """The app in this process on a fresh database. No worker runs, so jobs stay queued."""
    migrate_queue(database)
    with TestClient(create_app(Settings(database_url=database_url, api_key=None)), "http://127.0.0.1") as client:
        yield client


@pytest.fixture(scope="session")
def calculator(tmp_path_factory):
    """One app for all tests of routes that store nothing."""
    with empty_database("sqlite", tmp_path_factory.mktemp("calculator")) as url:
        prepare(Database(url))
        with TestClient(create_app(Settings(database_url=url, api_key=None)), "http://127.0.0.1") as client:
            yield client


@pytest.fixture(scope="session", params=ENGINES)
def live(request, tmp_path_factory):
    """An httpx client of a real `windram serve` with workers. Tests share it, so each takes a fleet id of its own."""
    folder = tmp_path_factory.mktemp("live")
    with empty_database(request.param, folder) as url, Service(url, folder) as service:
        yield service.client


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """An httpx client of the service as `make run` starts it."""
    folder = tmp_path_factory.mktemp("demo")
    with empty_database("sqlite", folder) as url, Service(url, folder, "--demo") as service:
        yield service.client
