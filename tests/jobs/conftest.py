import pytest

from tests.support.databases import empty_database
from tests.support.farms import MEDIUM_JOB
from windram.methods.maintenance.optimise import optimise
from windram.schemas.maintenance import OptimizeRequest


@pytest.fixture(scope="session")
def undisturbed():
    """Computed in this process, which also shows that the number of workers does not change a result."""
    request = OptimizeRequest.model_validate(MEDIUM_JOB)
    return optimise(request, request).model_dump(mode="json")


@pytest.fixture
def sqlite_url(tmp_path):
    with empty_database("sqlite", tmp_path) as url:
        yield url
