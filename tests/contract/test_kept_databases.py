"""What each kept release stored opens whole."""

import csv
import json
import subprocess

import pytest

from tests.contract.kept import RELEASES, restore
from tests.support.service import WINDRAM, Service, environment, result_of


def lost(then, now, where):
    """What an earlier answer held and a later one does not. A later one may hold more fields."""
    if isinstance(then, dict) and isinstance(now, dict):
        return [one for name in then for one in lost(then[name], now.get(name, "absent"), f"{where}/{name}")]
    if isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        return [
            one for index, pair in enumerate(zip(then, now, strict=True)) for one in lost(*pair, f"{where}/{index}")
        ]
    same = now == (pytest.approx(then, rel=1e-12) if isinstance(then, float) else then)
    return [] if same else [f"{where}: {then!r} became {now!r}"]


def parsed(text):
    return json.loads(text) if text.startswith("{") else list(csv.DictReader(text.splitlines()))


def test_the_comparison_sees_losses_and_allows_growth():
    then = {"items": [{"cost": 1.5, "name": None}]}
    assert lost(then, {"items": [{"cost": 1.5, "name": None, "new": 1}]}, "") == []
    for now in ({"items": []}, {"items": [{"cost": 1.5}]}, {"items": [{"cost": 1.6, "name": None}]}):
        assert len(lost(then, now, "")) == 1


def test_a_release_is_kept():
    assert RELEASES


@pytest.mark.long
@pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)
def test_records_results_keys_and_unfinished_jobs_survive_the_upgrade(release, database_url, tmp_path):
    kept = restore(release, database_url)
    subprocess.run([*WINDRAM, "migrate"], env=environment(database_url), check=True)
    with Service(database_url, tmp_path, workers=0, api_key="first-key") as service:
        for path, then in kept["answers"].items():
            assert lost(parsed(then), parsed(service.client.get(path).text), path) == []
    with Service(database_url, tmp_path, workers=1, api_key="first-key") as service:
        client = service.client
        for job_id in kept["queued"]:
            assert result_of(client, client.get(f"/jobs/{job_id}"))
        resent = client.post("/maintenance/optimize", json=kept["resent"], headers={"Idempotency-Key": "kept"})
        assert resent.headers["Location"] in kept["answers"]
        as_dashboard = {"Authorization": f"Bearer {kept['key']}"}
        assert [fleet["id"] for fleet in client.get("/fleets", headers=as_dashboard).json()["items"]] == ["north"]
        assert client.delete("/fleets/north", headers=as_dashboard).json()["code"] == "read_only_key"
        (imported,) = client.get("/fleets/north/imports").json()["items"]
        assert client.delete(f"/fleets/north/imports/{imported['id']}").is_success
        assert client.get("/fleets/north/events").json()["items"] == []
