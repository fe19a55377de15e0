"""Runs today's service and the first release's side by side, for the benchmarks of jobs and processes."""

import os
from pathlib import Path

from tests.support.service import Service


def service_of(code: Path | None, database_url: str, folder: Path, *flags: str, workers: int) -> Service:
    """`code` is the PYTHONPATH of a copy of the product, or None for this checkout."""
    service = Service(database_url, folder, *flags, workers=workers)
    if code is not None:
        service.environment["PYTHONPATH"] = os.fspath(code)
    return service
