"""Who may call what, over every operation of openapi.json."""

import pytest
from fastapi.testclient import TestClient

from tests.support.contract import OPERATIONS
from tests.support.databases import empty_database
from tests.support.farms import SHORT_JOB
from tests.support.service import free_port
from windram.api.app import create_app
from windram.processes.database import prepare
from windram.settings import Settings
from windram.store import keys
from windram.store.database import Database

FANS = {"failures": [7200, 6480, 4320, 10080, 9360]}
TURBINES = b"name\nT1\n"
OPEN = {"check_ready", "check_live"}
# They read no stored record, or filter what they read by the key.
NO_FLEET_NAMED = {"get_metrics", "list_jobs", "list_fleets", "list_webhooks"}
# No worker runs, so nothing is ever sent there.
RECEIVER = f"http://127.0.0.1:{free_port()}"


def bearer(secret):
    return {"Authorization": f"Bearer {secret}"}


class Locked:
    """A service with the fleets `north` and `south`, a job of `south`, and a key of each kind."""

    def __init__(self, client, database):
        self.client = client
        self.admin = bearer("first-key")
        with database.write() as connection:
            self.north, self.north_too, self.reader = (
                bearer(keys.create_key(connection, "test", read_only=read_only, fleets=fleets)[1])
                for read_only, fleets in [(False, ["north"]), (False, ["north"]), (True, None)]
            )
        for fleet in ("north", "south"):
            client.put(f"/fleets/{fleet}", json={}, headers=self.admin).raise_for_status()
        self.south_job = self.start_import("south", self.admin | {"Idempotency-Key": "shared"})
        subscription = {"url": RECEIVER, "fleets": ["south"]}
        self.south_webhook = client.post("/webhooks", json=subscription, headers=self.admin).json()["id"]

    def start_import(self, fleet, headers):
        return self.client.post(f"/fleets/{fleet}/imports?kind=turbines", content=TURBINES, headers=headers).json()[
            "id"
        ]

    def call(self, operation, headers, body=None, **values):
        return self.client.request(operation.method, operation.url(**values), json=body, headers=headers)


@pytest.fixture(scope="module")
def locked(tmp_path_factory):
    with empty_database("sqlite", tmp_path_factory.mktemp("locked")) as url:
        database = Database(url)
        prepare(database)
        origins = {"cors_origins": "https://dashboard.example", "webhook_origins": RECEIVER}
        settings = Settings(database_url=url, api_key="first-key", **origins)
        with TestClient(create_app(settings), "http://windram.example") as client:
            yield Locked(client, database)


@pytest.mark.parametrize("operation", OPERATIONS, ids=str)
def test_only_health_answers_without_a_key(locked, operation):
    for headers in ({}, bearer("wrong"), bearer(""), {"Authorization": "Basic first-key"}, {"Cookie": "windram_key=x"}):
        answer = locked.call(operation, headers, fleet="north")
        assert answer.status_code == (200 if str(operation) in OPEN else 401)


@pytest.mark.parametrize("operation", [one for one in OPERATIONS if str(one) not in OPEN | NO_FLEET_NAMED], ids=str)
def test_a_key_reaches_no_other_fleet(locked, operation):
    if "{fleet}" in operation.path:
        assert operation.path.startswith("/fleets/{fleet}")
        for fleet in ("south", "nowhere", "North", "%73outh"):
            assert locked.call(operation, locked.north, fleet=fleet).json()["code"] == "fleet_forbidden"
    elif operation.path.startswith("/jobs/{id}"):
        assert locked.call(operation, locked.north, id=locked.south_job).json()["code"] == "job_not_found"
    elif operation.path == "/webhooks/{id}":
        assert locked.call(operation, locked.north, id=locked.south_webhook).json()["code"] == "webhook_not_found"
    elif operation.path == "/webhooks":
        subscription = {"url": RECEIVER, "fleets": ["south"]}
        assert locked.call(operation, locked.north, subscription).json()["code"] == "fleet_forbidden"
    elif "from_fleet" in operation.body["properties"]:
        assert (
            locked.call(operation, locked.north, {"from_fleet": {"fleet": "south"}}).json()["code"] == "fleet_forbidden"
        )
        assert locked.call(operation, locked.north, {"from_fleet": {"fleet": "north"}}).status_code == 422
    else:
        assert not any("fleet" in field for field in operation.body["properties"])


@pytest.mark.parametrize("operation", [one for one in OPERATIONS if "{fleet}" in one.path], ids=str)
def test_a_read_only_key_changes_no_fleet(locked, operation):
    answer = locked.call(operation, locked.reader, fleet="north")
    assert (answer.status_code == 403) == (operation.method != "GET")


def test_lists_show_only_the_keys_fleets_and_jobs(locked):
    def listed(path, headers):
        return {item["id"] for item in locked.client.get(path, headers=headers).json()["items"]}

    of_fleet = locked.start_import("north", locked.admin)
    own = locked.client.post("/maintenance/optimize", json=SHORT_JOB, headers=locked.north).json()["id"]
    assert listed("/fleets", locked.north) == {"north"}
    assert (listed("/webhooks", locked.north), listed("/webhooks", locked.admin)) == (set(), {locked.south_webhook})
    assert listed("/jobs?fleet=south", locked.north) == set()
    assert listed("/jobs", locked.north) & {of_fleet, own, locked.south_job} == {of_fleet, own}
    assert listed("/jobs", locked.north_too) & {of_fleet, own, locked.south_job} == {of_fleet}
    assert listed("/jobs", locked.reader) >= {of_fleet, own, locked.south_job}


def test_an_idempotency_key_belongs_to_the_key_that_sent_it(locked):
    assert locked.start_import("north", locked.north | {"Idempotency-Key": "shared"}) != locked.south_job


@pytest.mark.long
def test_a_read_only_key_computes_and_cancels_only_its_own_jobs(locked):
    client, reader = locked.client, locked.reader
    assert client.post("/weibull/fit", json=FANS, headers=reader).status_code == 200
    own = client.post("/maintenance/optimize", json=SHORT_JOB, headers=reader).json()["id"]
    assert client.post(f"/jobs/{own}/cancel", headers=reader).json()["status"] == "cancelled"
    assert client.post(f"/jobs/{locked.south_job}/cancel", headers=reader).json()["code"] == "read_only_key"


def test_the_docs_and_the_sign_in_page_need_no_key(locked):
    assert {locked.client.get(path).status_code for path in ("/", "/docs", "/openapi.json")} == {200}


def test_the_pages_cookie_carries_the_keys_limits_and_serves_no_other_origin(locked):
    client = locked.client
    assert client.post("/session", json={"key": "wrong"}).status_code == 401
    signed_in = client.post("/session", json={"key": locked.north["Authorization"].split()[1]})
    try:
        assert {"HttpOnly", "SameSite=strict"} <= set(signed_in.headers["Set-Cookie"].split("; "))
        assert client.get("/session").json() == {"signed_in": True, "read_only": False}
        assert client.get("/fleets/north", headers={"Origin": "http://windram.example"}).status_code == 200
        assert client.get("/fleets/south").status_code == 403
        for origin in ("http://windram.example:81", "null"):
            assert client.delete("/fleets/north", headers={"Origin": origin}).json()["code"] == "foreign_origin"
    finally:
        client.delete("/session")
    assert client.get("/session").status_code == 401


def test_cors_serves_listed_origins_only(locked, calculator):
    def allowed(client, origin):
        headers = {
            "Origin": origin,
            "Access-Control-Request-Method": "GET",
            "Access-Control-Request-Headers": "authorization",
        }
        return client.options("/fleets", headers=headers).headers.get("Access-Control-Allow-Origin")

    assert allowed(locked.client, "https://dashboard.example") == "https://dashboard.example"
    assert allowed(locked.client, "https://other.example") is None
    assert allowed(calculator, "https://dashboard.example") is None
    refused = locked.client.get("/fleets", headers={"Origin": "https://dashboard.example"})
    assert (refused.status_code, refused.headers["Access-Control-Allow-Origin"]) == (401, "https://dashboard.example")


@pytest.mark.parametrize(
    ("headers", "code"),
    [
        ({"Host": "other.example"}, "foreign_host"),
        ({"Host": "127.0.0.1.other.example"}, "foreign_host"),
        ({"Host": "other.example@localhost"}, "foreign_host"),
        ({"Host": "[::1"}, "foreign_host"),
        ({"Origin": "https://other.example"}, "foreign_origin"),
        ({"Origin": "http://127.0.0.1:3000"}, "foreign_origin"),
        ({"Origin": "null"}, "foreign_origin"),
        ({"Host": "localhost:8000", "Origin": "http://localhost:8000"}, None),
        ({"Host": "[::1]:8000"}, None),
    ],
)
def test_with_no_key_a_web_page_cannot_reach_the_service(calculator, headers, code):
    assert calculator.post("/weibull/fit", json=FANS, headers=headers).json().get("code") == code


def test_with_no_key_another_machine_is_refused(calculator):
    remote = TestClient(calculator.app, "http://127.0.0.1", client=("192.0.2.7", 5000))
    assert remote.get("/fleets").json()["code"] == "loopback_only"
