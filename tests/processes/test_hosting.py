"""The service where operators put it: behind a proxy, in a container, on a file system that it cannot write."""

import os
import re
import socket
import subprocess
import time

import httpx
import pytest

import windram
from tests.support.databases import empty_database
from tests.support.farms import SHORT_JOB
from tests.support.proxies import needs, nginx
from tests.support.service import WINDRAM, Service, environment
from windram.processes import environment as machine

# What a read-only file system answers to every attempt to write.
READ_ONLY = """
import errno, os, sys
def refuse(event, arguments):
    if event == "os.mkdir" or (event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)):
        raise OSError(errno.EROFS, os.strerror(errno.EROFS))
sys.addaudithook(refuse)
os.access = lambda path, mode, **_: not mode & os.W_OK and os.path.exists(path)
"""


@pytest.mark.long
@needs("nginx")
def test_under_a_path_the_page_the_docs_and_locations_work(tmp_path):
    with (
        empty_database("sqlite", tmp_path) as url,
        Service(url, tmp_path, workers=0, root_path="/windram/", api_key="first-key") as service,
    ):
        # With a slash, nginx strips the path; without, it passes it on.
        for upstream in (f"{service.url}/", service.url):
            with nginx("/windram/", upstream) as proxy, httpx.Client(trust_env=False, timeout=60) as browser:
                root = f"{proxy}/windram"
                for address in (root, f"{root}/docs"):
                    page = browser.get(address, follow_redirects=True)
                    links = re.findall(r"""(?:src=|<link[^>]*href=|url: )["'](?!data:)([^"']+)""", page.text)
                    assert len(links) >= 2
                    assert {browser.get(page.url.join(link)).status_code for link in links} == {200}
                assert browser.get(f"{root}/openapi.json").json()["servers"] == [{"url": "/windram"}]
                assert browser.get(f"{root}/fleets").status_code == 401
                signed_in = browser.post(f"{root}/session", json={"key": "first-key"})
                assert "Path=/windram/" in signed_in.headers["Set-Cookie"]
                started = browser.post(f"{root}/maintenance/optimize", json=SHORT_JOB)
                assert browser.get(proxy + started.headers["Location"]).json()["status"] == "queued"
        assert service.client.get("/windram").headers["Location"] == "/windram/"


@pytest.mark.long
@pytest.mark.parametrize("command", ["--version", "openapi"])
def test_commands_run_where_nothing_can_be_written(command, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(READ_ONLY)
    variables = environment("sqlite:///unused.db")
    variables["PYTHONPATH"] = f"{tmp_path}:{variables.get('PYTHONPATH', '')}".rstrip(":")
    ended = subprocess.run([*WINDRAM, command], env=variables, capture_output=True, text=True, timeout=300)
    assert ended.returncode == 0, ended.stderr
    assert windram.__version__ in ended.stdout


@pytest.mark.long
def test_a_connect_timeout_in_the_url_holds():
    with socket.create_server(("127.0.0.1", 0)) as mute:
        url = f"postgresql://windram@127.0.0.1:{mute.getsockname()[1]}/windram?connect_timeout=6"
        with subprocess.Popen([*WINDRAM, "migrate"], env=environment(url), stderr=subprocess.PIPE, text=True) as run:
            mute.settimeout(120)
            with mute.accept()[0] as caller:
                called_at = time.monotonic()
                while caller.recv(1000):
                    pass
            # The default is 3 s.
            assert time.monotonic() - called_at > 4.5
            assert "timeout" in run.communicate()[1]


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({"cpu.max": "150000 100000"}, 2),
        ({"cpu.max": "50000 100000"}, 1),
        ({"cpu.max": "max 100000"}, 16),
        ({"cpu/cpu.cfs_quota_us": "300000", "cpu/cpu.cfs_period_us": "100000"}, 3),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 16),
        ({}, 16),
    ],
)
def test_a_containers_cpu_limit_bounds_the_cores(files, cores, tmp_path, monkeypatch):
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(f"{text}\n")
    monkeypatch.setattr(machine, "_CONTROL_GROUPS", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(16))
    assert machine.usable_cores() == cores
