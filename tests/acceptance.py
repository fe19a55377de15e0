"""`python -m tests.acceptance FOLDER` runs FOLDER/check-cases on every case file, on each engine, then check-plans."""

import subprocess
import sys
import tempfile
from pathlib import Path

from tests.support.databases import ENGINES, empty_database
from tests.support.service import Service, environment


def main(folder):
    cases = sorted((folder / "cases").rglob("*.json"))
    if not cases:
        sys.exit(f"No acceptance cases in {folder}.")
    failed = []
    for engine in ENGINES:
        with (
            tempfile.TemporaryDirectory() as scratch,
            empty_database(engine, Path(scratch)) as url,
            Service(url, Path(scratch)) as service,
        ):
            for file in cases:
                print(f"== {file.name} on {engine}", flush=True)
                if subprocess.call([sys.executable, folder / "check-cases", service.url, file], env=environment(url)):
                    failed.append(f"{file.name} on {engine}")
            if engine == ENGINES[-1] and subprocess.call([sys.executable, folder / "check-plans", service.url]):
                failed.append(f"check-plans on {engine}")
    sys.exit(f"Failed: {', '.join(failed)}" if failed else 0)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
