"""PgBouncer and nginx of the test's own, on loopback."""

import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest
from sqlalchemy import make_url

from tests.support.service import free_port, wait_until

# PgBouncer refuses to run as root.
_USER = "nobody" if os.geteuid() == 0 else None


def needs(program):
    return pytest.mark.skipif(not _path_of(program), reason=f"{program} is not installed")


def _path_of(program):
    return shutil.which(program) or shutil.which(program, path="/usr/sbin")


@contextmanager
def _listening(program, arguments, configuration, port):
    with tempfile.TemporaryDirectory(prefix=f"windram-{program}-") as folder:
        if _USER:
            shutil.chown(folder, _USER)
        (Path(folder) / "settings").write_text(configuration)
        process = subprocess.Popen([_path_of(program), *arguments], cwd=folder, user=_USER)
        try:
            wait_until(lambda: process.poll() is not None or _accepts(port))
            assert process.poll() is None
            yield
        finally:
            process.terminate()
            process.wait(30)


def _accepts(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def pgbouncer(database_url):
    """Yields the URL of the same database through a pooler that gives each transaction another session."""
    url, port = make_url(database_url), free_port()
    password = f"password={url.password}" if url.password else ""
    configuration = f"""
[databases]
{url.database} = host={url.host} port={url.port or 5432} user={url.username} {password}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = {port}
unix_socket_dir =
auth_type = any
pool_mode = transaction
server_round_robin = 1
default_pool_size = 8
"""
    with _listening("pgbouncer", ["--quiet", "settings"], configuration, port):
        yield url.set(host="127.0.0.1", port=port).render_as_string(hide_password=False)


@contextmanager
def nginx(location, proxy_pass):
    """Yields the proxy's URL."""
    port = free_port()
    folders = " ".join(f"{use}_temp_path .;" for use in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    configuration = f"""
daemon off; pid pid; events {{}}
http {{
    access_log off; {folders}
    server {{
        listen 127.0.0.1:{port};
        location {location} {{ proxy_pass {proxy_pass}; proxy_set_header Host $http_host; }}
    }}
}}
"""
    with _listening("nginx", ["-p", ".", "-e", "stderr", "-c", "settings"], configuration, port):
        yield f"http://127.0.0.1:{port}"
