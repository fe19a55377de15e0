"""The real service, as processes."""

import os
import socket
import subprocess
import sys
import time

import httpx

WINDRAM = [sys.executable, "-m", "windram"]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def environment(database_url, **settings):
    """This process's environment with only the given windram settings."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("WINDRAM_")}
    given = {"database_url": database_url, **settings}
    return kept | {f"WINDRAM_{name.upper()}": str(value) for name, value in given.items()}


def wait_until(condition, seconds=60):
    """The first true value of `condition`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"still false after {seconds} s"
        time.sleep(0.05)
    return value


def finished(client, response, seconds=300):
    """Follows the answer of a route that starts a job, and returns the job once it has ended."""
    assert response.status_code in (200, 202), response.text

    def ended():
        answer = client.get(f"/jobs/{response.json()['id']}")
        return answer.status_code == 200 and answer.json()["status"] not in ("queued", "running") and answer.json()

    return wait_until(ended, seconds)


def result_of(client, response, seconds=300):
    job = finished(client, response, seconds)
    assert job["status"] == "succeeded", job["error"]
    return job["result"]


class Service:
    """`with Service(url, folder) as service:` runs `windram serve`; keywords are settings."""

    def __init__(self, database_url, folder, *flags, workers=2, **settings):
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.log = folder / f"serve-{self.port}.log"
        self.command = [*WINDRAM, "serve", "--port", str(self.port), "--workers", str(workers), *flags]
        self.environment = environment(database_url, **settings)
        headers = {"Authorization": f"Bearer {settings['api_key']}"} if "api_key" in settings else {}
        self.client = httpx.Client(base_url=self.url, headers=headers, timeout=300, trust_env=False)

    def __enter__(self):
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(self.command, env=self.environment, stdout=log, stderr=log)
        try:
            wait_until(self._ready, 300)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        self.client.close()
        self.process.terminate()
        self.process.wait(60)

    def _ready(self):
        assert self.process.poll() is None, self.log.read_text()
        try:
            return self.client.get("/health").status_code == 200
        except httpx.TransportError:
            return False
