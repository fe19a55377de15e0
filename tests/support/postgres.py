"""A throwaway Postgres. `python -m tests.support.postgres COMMAND` runs a command with one, unless one is named."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.support.service import free_port

URL_VARIABLE = "WINDRAM_TEST_POSTGRES_URL"


def postgres_programs():
    """The folder that holds initdb, or None."""
    found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    return found and Path(found).resolve().parent


class ThrowawayPostgres:
    def __init__(self):
        self.programs = postgres_programs()
        if self.programs is None:
            raise RuntimeError(f"Install Postgres, or name a server in {URL_VARIABLE}.")
        self.port = free_port()
        self.url = f"postgresql://windram@127.0.0.1:{self.port}/postgres"
        # Postgres refuses to run as root.
        self._user = "nobody" if os.geteuid() == 0 else None

    def __enter__(self):
        self.folder = Path(tempfile.mkdtemp(prefix="windram-postgres-"))
        if self._user:
            shutil.chown(self.folder, self._user)
        self._run("initdb", "--username=windram", "--auth=trust", "--encoding=UTF8", "--locale=C", "--no-sync")
        self.start()
        return self

    def __exit__(self, *_):
        if (self.folder / "data" / "postmaster.pid").exists():
            self.stop()
        shutil.rmtree(self.folder)

    def start(self):
        options = f"-p {self.port} -h 127.0.0.1 -k {self.folder}"
        self._run("pg_ctl", "start", "--wait", "--log", self.folder / "log", "--options", options)

    def stop(self):
        """As a crash would."""
        self._run("pg_ctl", "stop", "--wait", "--mode=immediate")

    def _run(self, program, *arguments):
        command = [self.programs / program, "--pgdata", self.folder / "data", *arguments]
        subprocess.run(command, user=self._user, cwd=self.folder, check=True, stdout=subprocess.DEVNULL)


if __name__ == "__main__":
    if os.environ.get(URL_VARIABLE):
        sys.exit(subprocess.call(sys.argv[1:]))
    with ThrowawayPostgres() as server:
        sys.exit(subprocess.call(sys.argv[1:], env=os.environ | {URL_VARIABLE: server.url}))
