"""The commands, run as a user runs them."""

import json
import socket
import subprocess

import httpx
import pytest

from tests.support.databases import empty_database
from tests.support.service import WINDRAM, Service, environment, free_port
from windram.store.database import Database

pytestmark = pytest.mark.long


@pytest.fixture
def url(tmp_path):
    with empty_database("sqlite", tmp_path) as url:
        yield url


def run(url, *arguments, **settings):
    return subprocess.run(
        [*WINDRAM, *arguments], env=environment(url, **settings), capture_output=True, text=True, timeout=120
    )


def refusal(url, *arguments, **settings):
    ended = run(url, *arguments, **settings)
    assert ended.returncode == 1
    assert "Traceback" not in ended.stderr
    return ended.stderr


def test_with_no_key_serve_refuses_to_listen_beyond_loopback(url):
    assert "loopback only" in refusal(url, "serve", "--host", "0.0.0.0", "--port", str(free_port()))


def test_a_port_in_use_is_named(url):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "--port" in refusal(url, "serve", "--port", str(taken.getsockname()[1]))


def test_a_bad_setting_is_named(url):
    assert "WINDRAM_MAX_QUEUED_JOBS" in refusal(url, "migrate", max_queued_jobs="many")


def test_an_unreachable_database_is_reported_without_its_password():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        message = refusal(f"postgresql://windram:hunter2@127.0.0.1:{closed.getsockname()[1]}/windram", "migrate")
    assert "Cannot reach the database" in message
    assert "hunter2" not in message


def test_a_file_that_is_no_database_is_left_alone(url, tmp_path):
    (tmp_path / "windram.db").write_text("notes " * 100)
    assert "not a database" in refusal(url, "migrate")
    assert (tmp_path / "windram.db").read_text() == "notes " * 100


def test_a_database_of_a_later_release_is_refused(url):
    assert run(url, "migrate").returncode == 0
    with Database(url).write() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    assert "newer than this windram" in refusal(url, "serve", "--port", str(free_port()))


def test_a_keys_life_takes_effect_on_a_running_service_and_stays_out_of_logs_and_store(url, tmp_path):
    with Service(url, tmp_path, workers=0) as service:
        assert service.client.get("/jobs").status_code == 200
        secret = run(url, "keys", "create", "[bold]CMMS", "--read-only", "--fleet", "north").stdout.strip()
        with_key = {"Authorization": f"Bearer {secret}", "X-Request-ID": "from-the-cmms"}
        assert service.client.get("/jobs", params={"key": secret}).status_code == 401
        assert service.client.get("/jobs", headers=with_key).headers["X-Request-ID"] == "from-the-cmms"
        assert httpx.post(f"{service.url}/session", json={"key": secret}, trust_env=False).status_code == 204
        key_id, *listed = run(url, "keys", "list").stdout.splitlines()[1].split()
        assert listed[:3] == ["[bold]CMMS", "read-only", "north"]
        assert run(url, "keys", "revoke", key_id).returncode == 0
        assert service.client.get("/jobs", headers=with_key).json()["code"] == "invalid_key"
        assert service.client.get("/jobs").status_code == 401
    assert "No key has the id" in refusal(url, "keys", "revoke", "nothing")
    assert not any(secret.encode() in file.read_bytes() for file in tmp_path.iterdir())
    lines = [json.loads(line) for line in service.log.read_text().splitlines() if line.startswith("{")]
    logged = next(line for line in lines if line.get("request_id") == "from-the-cmms")
    assert (logged["path"], logged["status"], logged["key_id"]) == ("/jobs", 200, key_id)
