"""Fresh copies of the product, today's or an earlier release's, for benchmarks that compare the two in one run."""

import io
import shutil
import subprocess
import tarfile
from pathlib import Path

PROJECT = Path(__file__).parents[1]
FIRST_RELEASE = "5b56aec"
_FOLDERS = ("service", "migrations")


def copy_of_release(folder: Path, commit: str = FIRST_RELEASE) -> Path:
    """Unpack a release from the git history into `folder`. Returns the PYTHONPATH under which it runs."""
    archive = subprocess.check_output(["git", "archive", commit, *_FOLDERS], cwd=PROJECT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    return folder / "service"


def copy_of_checkout(folder: Path) -> Path:
    """Copy today's code into `folder`, without anything compiled. Returns the PYTHONPATH under which it runs."""
    for name in _FOLDERS:
        shutil.copytree(PROJECT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    return folder / "service"
