"""A fit, the demo fleet's availability, and a plan with its work list.

With `make run` going and httpx installed: `python examples/tour.py [URL]`. Set WINDRAM_KEY if the service has keys.
"""

import json
import os
import sys
import time
from pathlib import Path
from typing import Any

import httpx


def example(name: str) -> Any:
    return json.loads((Path(__file__).parent / f"{name}.json").read_text("utf-8"))


def answer_of(response: httpx.Response) -> Any:
    if response.is_error:
        sys.exit(f"{response.json()['code']}: {response.json()['detail']}")
    return response.json()


def result_of(client: httpx.Client, response: httpx.Response) -> Any:
    """Polls the job that `response` started."""
    while (job := answer_of(response))["status"] in ("queued", "running"):
        time.sleep(int(response.headers["Retry-After"]))
        response = client.get(f"/jobs/{job['id']}")
    if job["status"] != "succeeded":
        sys.exit(f"The job {job['status']}: {job['error']}")
    return job["result"]


def main(url: str = "http://127.0.0.1:8000") -> None:
    key = os.environ.get("WINDRAM_KEY")
    with httpx.Client(base_url=url, headers={"Authorization": f"Bearer {key}"} if key else {}, timeout=30) as client:
        life = answer_of(client.post("/weibull/fit", json=example("weibull-fit")))["life"]
        print(f"The fans' life: shape {life['shape']:.2f}, scale {life['scale']:,.0f} h")

        fleet = answer_of(client.get("/fleets/demo/availability"))["total"]
        print(f"The demo fleet's availability: {fleet['availability']:.2%}")

        plan = result_of(client, client.post("/fleets/demo/plan", json=example("make-plan")))
        print(plan["summary"])
        for warning in plan["warnings"]:
            print("Warning:", warning["message"])
        print("Work list:")
        for item in plan["work_list"][:20]:
            print(f"  {item['due_from'][:10]}  {item['turbine']}  {item['component']:<14}{item['action']}")


if __name__ == "__main__":
    main(*sys.argv[1:])
