"""Who may subscribe, who hears of what, and what one round of deliveries does."""

import base64
import hmac
from datetime import UTC, datetime
from itertools import pairwise

import pytest
from fastapi.testclient import TestClient
from pydantic import ValidationError

from tests.support.farms import SHORT_JOB
from tests.support.fleets import FleetApi
from tests.support.receivers import REPLY, Receiver
from windram.api.app import create_app
from windram.jobs.webhooks import RETRY_PAUSES, deliver_due_messages
from windram.jobs.workflows import migrate_queue
from windram.origins import is_listed
from windram.settings import Settings
from windram.store import jobs, keys
from windram.store.tables.webhooks import webhook_deliveries


class Plant:
    """A service with keys, whose operator has listed the receiver."""

    def __init__(self, client, database, settings, receiver):
        self.client, self.database, self.settings, self.receiver = client, database, settings, receiver

    def key(self, *, read_only=False, fleets=None):
        with self.database.write() as connection:
            key_id, secret = keys.create_key(connection, "test", read_only=read_only, fleets=fleets)
        return key_id, {"Authorization": f"Bearer {secret}"}

    def subscribe(self, headers=None, **fields):
        return self.client.post("/webhooks", json={"url": self.receiver.url} | fields, headers=headers)

    def end_a_job(self, headers=None):
        job_id = self.client.post("/maintenance/optimize", json=SHORT_JOB, headers=headers).json()["id"]
        self.client.post(f"/jobs/{job_id}/cancel")
        return job_id

    def deliveries(self, webhook, headers=None):
        return self.client.get(f"/webhooks/{webhook['id']}", headers=headers).json()["deliveries"]

    def deliver(self, webhook, **settings):
        """One round, without waiting out any pause."""
        with self.database.write() as connection:
            waiting = webhook_deliveries.update().where(webhook_deliveries.c.status == "pending")
            connection.execute(waiting.values(next_attempt_at=datetime.now(UTC)))
        deliver_due_messages(self.database, self.settings.model_copy(update=settings), webhook["id"])


@pytest.fixture
def plant(database, database_url, monkeypatch):
    monkeypatch.setattr("windram.api.keyring.KEY_CACHE_SECONDS", 0)
    migrate_queue(database)
    with Receiver() as receiver:
        settings = Settings(database_url=database_url, api_key="first-key", webhook_origins=receiver.origin)
        headers = {"Authorization": "Bearer first-key"}
        with TestClient(create_app(settings), "http://127.0.0.1", headers=headers) as client:
            yield Plant(client, database, settings, receiver)


@pytest.mark.parametrize(
    ("url", "listed"),
    [
        ("https://CMMS.example:443/a?b", True),
        ("https://cmms.example", True),
        ("http://cmms.example/", False),
        ("https://cmms.example:8443/", False),
        ("https://cmms.example.other.example/", False),
    ],
)
def test_an_origin_is_its_scheme_host_and_port(url, listed):
    assert is_listed(url, ["https://cmms.example"]) == listed


@pytest.mark.parametrize("origin", ["cmms.example", "https://cmms.example/hooks", "https://*.example", "ftp://a"])
def test_a_setting_that_is_no_origin_is_refused(origin):
    with pytest.raises(ValidationError, match="write an origin"):
        Settings(webhook_origins=origin)


def test_by_default_no_origin_is_listed(client):
    with Receiver() as receiver:
        assert client.post("/webhooks", json={"url": receiver.url}).json()["code"] == "origin_not_listed"
        with_user = receiver.url.replace("//", "//user@")
        assert client.post("/webhooks", json={"url": with_user}).json()["code"] == "invalid_request"


def test_a_message_is_signed_and_carries_ids_and_the_secret_is_shown_once(plant):
    webhook = plant.subscribe().json()
    job_id = plant.end_a_job()
    plant.deliver(webhook)
    (message,) = plant.receiver.messages(webhook["secret"])
    assert (message["type"], message["data"]) == (
        "job.finished",
        {"fleet": None, "job_id": job_id, "kind": "maintenance_optimize", "status": "cancelled"},
    )
    # The specification's own formula.
    headers, body = plant.receiver.requests[0]
    signed = f"{headers['webhook-id']}.{headers['webhook-timestamp']}.".encode() + body
    digest = hmac.digest(base64.b64decode(webhook["secret"].removeprefix("whsec_")), signed, "sha256")
    assert headers["webhook-signature"] == f"v1,{base64.b64encode(digest).decode()}"
    listed = plant.client.get("/webhooks")
    assert listed.json()["items"][0]["deliveries"][0]["status"] == "delivered"
    assert webhook["secret"] not in listed.text
    assert REPLY not in listed.text


def test_a_message_is_stored_only_with_what_causes_it(plant):
    webhook = plant.subscribe().json()
    job_id = plant.client.post("/maintenance/optimize", json=SHORT_JOB).json()["id"]
    with plant.database.write() as connection:
        jobs.end_job(connection, job_id, "cancelled")
        connection.rollback()
    assert plant.deliveries(webhook) == []
    for _ in range(2):
        plant.client.post(f"/jobs/{job_id}/cancel")
    assert len(plant.deliveries(webhook)) == 1


def test_a_key_hears_only_of_its_own_fleets_and_jobs(plant):
    _, north = plant.key(fleets=["north"])
    assert plant.subscribe(north, fleets=["south"]).json()["code"] == "fleet_forbidden"
    assert plant.subscribe(plant.key(read_only=True)[1]).json()["code"] == "read_only_key"
    own, chosen = plant.subscribe(north).json(), plant.subscribe(events=["import.stored"], fleets=["south"]).json()
    for name in ("north", "south"):
        fleet = FleetApi(plant.client, name)
        fleet.import_file(b"name\nT1\n", "turbines", dry_run=True)
        imported = fleet.import_file(b"name\nT1\n", "turbines")
    plant.end_a_job()
    own_job = plant.end_a_job(north)
    heard = plant.deliveries(own, north)
    assert sorted((one["event"], one["data"]["fleet"] or one["data"]["job_id"]) for one in heard) == sorted(
        [("import.stored", "north"), ("job.finished", "north"), ("job.finished", "north"), ("job.finished", own_job)]
    )
    assert [one["data"]["import_id"] for one in plant.deliveries(chosen)] == [imported["import_id"]]
    for method in ("GET", "DELETE"):
        assert plant.client.request(method, f"/webhooks/{chosen['id']}", headers=north).status_code == 404


def test_a_subscription_ends_with_its_key_or_when_deleted(plant):
    key_id, headers = plant.key()
    revoked, deleted, of_first_key = (plant.subscribe(one).json() for one in (headers, None, None))
    plant.end_a_job()
    with plant.database.write() as connection:
        keys.revoke_key(connection, key_id)
    assert plant.client.delete(f"/webhooks/{deleted['id']}").status_code == 204
    plant.deliver(revoked)
    plant.deliver(deleted)
    plant.deliver(of_first_key, api_key=Settings(api_key="changed").api_key)
    assert plant.receiver.requests == []
    assert [(one["status"], one["error"]) for one in plant.deliveries(of_first_key)] == [("failed", "key_revoked")]


def test_the_origin_is_checked_at_each_delivery(plant):
    webhook = plant.subscribe().json()
    plant.end_a_job()
    plant.deliver(webhook, webhook_origins=[])
    assert (plant.receiver.requests, plant.deliveries(webhook)[0]["error"]) == ([], "origin_not_listed")
    plant.deliver(webhook)
    assert len(plant.receiver.requests) == 1


@pytest.mark.long
def test_a_redirect_is_a_failure_and_pauses_grow_until_the_attempts_run_out(plant, monkeypatch):
    monkeypatch.setattr("windram.jobs.webhook_post.ANSWER_WITHIN_SECONDS", 1)
    with Receiver(307, None, *[500] * 20, location=plant.receiver.url) as failing:
        plant.settings.webhook_origins.append(failing.origin)
        webhook = plant.subscribe(url=failing.url).json()
        plant.end_a_job()
        states = []
        for _ in range(len(RETRY_PAUSES) + 2):
            plant.deliver(webhook)
            states += plant.deliveries(webhook)
    assert plant.receiver.requests == []
    assert [(state["http_status"], state["error"]) for state in states[:2]] == [
        (307, "unsuccessful_status"),
        (None, "timeout"),
    ]
    pauses = [
        datetime.fromisoformat(state["next_attempt_at"]) - datetime.fromisoformat(state["last_attempt_at"])
        for state in states[:-2]
    ]
    assert all(earlier < later for earlier, later in pairwise(pauses))
    assert (states[-1]["status"], states[-1]["attempts"], len(failing.requests)) == ("failed", 10, 10)
    assert {headers["webhook-id"] for headers, _ in failing.requests} == {states[0]["id"]}
