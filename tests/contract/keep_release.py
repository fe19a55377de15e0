"""`python -m tests.contract.keep_release` keeps this version in releases/. It needs a Postgres and its pg_dump."""

import gzip
import json
import re
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np
from sqlalchemy import make_url

from tests.contract.kept import FOLDER
from tests.support.contract import DOCUMENT
from tests.support.databases import empty_database
from tests.support.farms import SHORT_JOB
from tests.support.postgres import postgres_programs
from tests.support.receivers import Receiver
from tests.support.service import WINDRAM, Service, environment, finished, result_of, wait_until
from windram import __version__

NORTH = "/fleets/north"
START = datetime(2010, 1, 1, tzinfo=UTC)
DAYS = 5000
LOG = """\
Anlage;start;end;code;message
T00;2023-03-25 23:30;2023-03-26 04:15;1510;Getriebeöl
T01;2023-04-02 10:00;2023-04-02 10:20;20;=Stop
T01;2023-05-01 08:00;;1510;Getriebeöl
""".encode()
MAPPING = {"columns": {"turbine": "Anlage"}}
PLAN = {
    "time_unit": "days",
    "components": [{"name": "gearbox", "failure_cost": 150_000, "preventive_cost": 30_000}],
    "mobilisation_cost": 20_000,
    "seed": 1,
}
PRODUCTION_START = datetime(2023, 3, 25, 20, tzinfo=UTC)
RECORDS = ["turbines", "events", "failure-records", "coverage", "imports", "mappings/events", "costs"]
REPORTS = ["availability", "energy", "plan", "plan/work-list", "plan/work-list?format=csv"]
REPORTS += ["export?kind=events", "export?kind=production"]


def replacements(turbines):
    rng = np.random.default_rng(1)
    return [
        {
            "turbine": turbine,
            "component": "gearbox",
            "occurred_at": (START + timedelta(days=day)).isoformat(),
            "action": "replacement",
            "cost": 149_999.99,
            "external_id": f"WO-{turbine}-{number}",
        }
        for turbine in turbines
        for number, day in enumerate(np.cumsum(1800 * rng.weibull(3, 8)))
        if day < DAYS
    ]


def production():
    """Ten hours of one turbine, around its first stop in `LOG`."""
    return [
        {
            "turbine": "T00",
            "started_at": (PRODUCTION_START + timedelta(minutes=10 * row)).isoformat(),
            "interval_minutes": 10,
            "power_kw": 0 if 15 <= row < 37 else 1200.5,
            "potential_power_kw": 1200.5,
        }
        for row in range(60)
    ]


def fill(client):
    names = [f"T{number:02}" for number in range(10)]
    window = {"observed_from": START.isoformat(), "observed_until": (START + timedelta(days=DAYS)).isoformat()}
    client.put(NORTH, json=window | {"time_zone": "Europe/Berlin", "price_per_mwh": 80}).raise_for_status()
    client.put("/fleets/empty", json={}).raise_for_status()
    turbines = [{"name": name, "commissioned_at": START.isoformat(), "rating_mw": 2.05} for name in names]
    client.post(f"{NORTH}/turbines", json=turbines).raise_for_status()
    client.post(f"{NORTH}/failure-records", json=replacements(names)).raise_for_status()
    form = {"files": {"file": ("log.csv", LOG)}, "data": {"mapping": json.dumps(MAPPING)}}
    result_of(client, client.post(f"{NORTH}/imports?kind=events", **form))
    client.post(f"{NORTH}/production", json=production()).raise_for_status()
    client.put(f"{NORTH}/costs", json=PLAN | {"discount_rate": 0.07}).raise_for_status()
    first, *_ = result_of(client, client.post(f"{NORTH}/plan", json={}))["work_list"]
    order = {"status": "ordered", "external_id": "WO-1", "note": "Kran bestellt"}
    client.patch(f"{NORTH}/plan/work-list/{first['id']}", json=order).raise_for_status()
    result_of(client, client.post("/maintenance/optimize", json=SHORT_JOB, headers={"Idempotency-Key": "kept"}))
    assert finished(client, client.post(f"{NORTH}/imports?kind=events", content=b"no,log\n1,2"))["status"] == "failed"


def write_database(url, folder):
    """Returns what later releases must answer alike, and the jobs that they must finish."""
    with (
        Receiver() as receiver,
        Service(url, folder, api_key="first-key", webhook_origins=receiver.origin) as service,
    ):
        client = service.client
        subscription = {"url": receiver.url, "events": ["plan.updated"]}
        webhook = "/webhooks/" + str(client.post("/webhooks", json=subscription).raise_for_status().json()["id"])
        fill(client)
        wait_until(lambda: [one["status"] for one in client.get(webhook).json()["deliveries"]] == ["delivered"])
    create = [*WINDRAM, "keys", "create", "dashboard", "--read-only", "--fleet", "north"]
    key = subprocess.check_output(create, env=environment(url), text=True).strip()
    with Service(url, folder, workers=0, api_key="first-key") as service:
        client = service.client
        paths = ["/fleets", webhook, *(f"{NORTH}/{part}" for part in RECORDS + REPORTS)]
        paths += [f"/jobs/{job['id']}" for job in client.get("/jobs").json()["items"]]
        answers = {path: client.get(path).raise_for_status().text for path in paths}
        queued = [
            client.post("/maintenance/optimize", json=SHORT_JOB),
            client.post("/fleets/empty/imports?kind=turbines", content=b"name\nT1\n"),
        ]
    return {"key": key, "answers": answers, "queued": [job.json()["id"] for job in queued], "resent": SHORT_JOB}


def sqlite_file(url, folder):
    with closing(sqlite3.connect(make_url(url).database)) as connection:
        connection.execute("VACUUM INTO ?", [str(folder / "copy.db")])
    return (folder / "copy.db").read_bytes()


def postgres_script(url):
    dump = subprocess.check_output([postgres_programs() / "pg_dump", "--inserts", "--no-owner", "--no-acl", url])
    # Only psql knows these commands.
    return re.sub(rb"(?m)^\\(un)?restrict .*$", b"", dump)


def main():
    release = FOLDER / __version__
    if release.exists():
        sys.exit(f"Release {__version__} is kept already, and must not change. Raise __version__ first.")
    files = {"openapi.json": json.dumps(DOCUMENT).encode()}
    for engine in ("sqlite", "postgres"):
        with tempfile.TemporaryDirectory() as scratch, empty_database(engine, folder := Path(scratch)) as url:
            files[f"{engine}-answers.json"] = json.dumps(write_database(url, folder)).encode()
            if engine == "sqlite":
                files["sqlite.db"] = sqlite_file(url, folder)
            else:
                files["postgres.sql"] = postgres_script(url)
    release.mkdir(parents=True)
    for name, content in files.items():
        (release / f"{name}.gz").write_bytes(gzip.compress(content, mtime=0))


if __name__ == "__main__":
    main()
