"""The examples of /docs and examples/ run as they stand."""

import subprocess
import sys

import pytest

from tests.support.contract import OPERATIONS, PROJECT
from tests.support.service import result_of

# A correction needs a stored record, and has its own tests.
RUNNABLE = [one for one in OPERATIONS if one.body and not one.path.endswith(("{id}", "{name}"))]


@pytest.mark.parametrize("operation", RUNNABLE, ids=str)
@pytest.mark.long
def test_an_example_gets_an_answer(demo, operation):
    # Other tests read the demo fleet, so only a plan may write to it.
    fleet = "demo" if "plan" in operation.path else "examples"
    demo.put("/fleets/examples", json={})
    answer = demo.request(operation.method, operation.url(fleet=fleet, kind="events"), json=operation.example)
    if operation.path == "/webhooks":
        # No service lists the example's receiver, and that is all that is wrong with it.
        assert answer.json()["code"] == "origin_not_listed"
        return
    assert answer.is_success, answer.text
    if answer.status_code == 202:
        assert result_of(demo, answer)


@pytest.mark.long
def test_the_script_prints_the_fit_and_a_work_list(demo):
    script = [sys.executable, PROJECT / "examples" / "tour.py", str(demo.base_url)]
    printed = subprocess.check_output(script, text=True)
    assert "shape 3.69" in printed
    assert "gearbox" in printed.partition("Work list")[2]
