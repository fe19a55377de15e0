"""A client that openapi-python-client makes from the description calls the five main routes and polls a job."""

import importlib
import json
import subprocess
import sys
from types import SimpleNamespace
from typing import get_type_hints

import pytest

from tests.support.contract import DOCUMENT, OPERATIONS
from tests.support.service import wait_until

pytestmark = pytest.mark.long

# The generator knows no image types.
CONFIG = {"post_hooks": [], "content_type_overrides": {"image/svg+xml": "application/octet-stream"}}


@pytest.fixture(scope="module")
def generated(tmp_path_factory, demo):
    folder = tmp_path_factory.mktemp("generated")
    (folder / "openapi.json").write_text(json.dumps(DOCUMENT))
    (folder / "config.json").write_text(json.dumps(CONFIG))
    command = [sys.executable, "-m", "openapi_python_client", "generate", "--path", "openapi.json", "--meta", "none"]
    # A warning means that an operation or a model was left out.
    subprocess.run([*command, "--config", "config.json", "--fail-on-warning"], cwd=folder, check=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        client = importlib.import_module("windram_client").Client(str(demo.base_url), httpx_args={"trust_env": False})
        yield SimpleNamespace(client=client, folder=folder)


def call(generated, operation_id, *path):
    """Sends the operation's example, if it takes a body."""
    (file,) = (generated.folder / "windram_client" / "api").glob(f"*/{operation_id}.py")
    function = importlib.import_module(f"windram_client.api.{file.parent.name}.{operation_id}").sync
    operation = next(one for one in OPERATIONS if str(one) == operation_id)
    body = {"body": get_type_hints(function)["body"].from_dict(operation.example)} if operation.body else {}
    return function(*path, client=generated.client, **body)


@pytest.mark.parametrize(
    ("operation_id", "path", "field"),
    [
        ("markov_steady_state", "/markov/steady-state", "availability"),
        ("weibull_fit", "/weibull/fit", "life"),
        ("system_pmf", "/system/pmf", "failures"),
        ("decision_evaluate", "/decision/evaluate", "gates"),
    ],
)
def test_it_gets_what_plain_http_gets(generated, demo, operation_id, path, field):
    example = next(one for one in OPERATIONS if one.path == path).example
    assert call(generated, operation_id).to_dict()[field] == demo.post(path, json=example).json()[field]


def test_it_starts_and_polls_a_job(generated):
    job_id = call(generated, "maintenance_optimize").id
    wait_until(lambda: call(generated, "get_job", job_id).status not in ("queued", "running"))
    result = call(generated, "get_job", job_id).result
    assert result["best"] in [strategy["name"] for strategy in result["strategies"]]
