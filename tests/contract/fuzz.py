"""`python -m tests.contract.fuzz [EXAMPLES [SEED [FLAG ...]]]` runs schemathesis against a service of its own.

It fails on any 500, on any answer outside openapi.json, and on any job that met a fault of ours.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.support.contract import PROJECT
from tests.support.databases import ENGINES, empty_database
from tests.support.service import Service

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
JOB_SECONDS = 60


def run_schemathesis(service, folder, examples, seed, flags):
    command = [sys.executable, "-m", "schemathesis.cli", "run", f"{service.url}/openapi.json", "--checks", CHECKS]
    command += ["--max-examples", examples, "--seed", seed, "--generation-database", "none", "--request-timeout", "120"]
    command += ["--phases", "examples,coverage,fuzzing", "--suppress-health-check", "all", "--warnings", "off", *flags]
    hooks = {"SCHEMATHESIS_HOOKS": str(PROJECT / "tests/contract/fuzz_hooks.py"), "NO_PROXY": "127.0.0.1"}
    return subprocess.call(command, cwd=folder, env=service.environment | hooks)


def let_jobs_run(service):
    """Generated jobs may be long, and most faults show early."""
    deadline = time.monotonic() + JOB_SECONDS
    while time.monotonic() < deadline and any(
        service.client.get("/jobs", params={"status": status}).json()["items"] for status in ("queued", "running")
    ):
        time.sleep(1)


def main(examples="25", seed="1", *flags):
    with (
        tempfile.TemporaryDirectory() as folder,
        empty_database(ENGINES[-1], Path(folder)) as url,
        Service(url, Path(folder), "--demo", log_level="warning") as service,
    ):
        failed = run_schemathesis(service, folder, examples, seed, flags)
        let_jobs_run(service)
        lines = [json.loads(line) for line in service.log.read_text().splitlines() if line.startswith("{")]
        faults = [line for line in lines if line["level"] == "error"]
        for fault in faults:
            print(fault["message"], fault.get("exception", ""), sep="\n")
            if "job_id" in fault:
                print(service.client.get(f"/jobs/{fault['job_id']}").json().get("request"))
    sys.exit(failed or (f"The service logged {len(faults)} faults." if faults else 0))


if __name__ == "__main__":
    main(*sys.argv[1:])
