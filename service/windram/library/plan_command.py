"""What `windram plan` does: from files to a work list and a report, with its progress on the terminal."""

import sys
import textwrap
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

from windram.errors import InvalidInputError, WindramError
from windram.library import results
from windram.library.arguments import request_from
from windram.library.computations import plan
from windram.library.display import printable
from windram.library.fleet import READING_ORDER, Fleet
from windram.library.sources import json_object_of
from windram.schemas.plan import WholePlanRequest

WORK_LIST, REPORT = "work-list.csv", "report.html"

_WIDTH = 100


def plan_from_files(
    files: Sequence[Path],
    costs: Path,
    folder: Path,
    *,
    settings: Mapping[str, Any],
    options: Mapping[str, Any],
    mapping: Path | None,
) -> None:
    """`settings` are the fleet's, and `options` those of every import. Notes go to standard error."""
    fleet = Fleet(**settings)
    # Faults that need no records are refused before the files are read.
    fields = fleet.with_moments(json_object_of(costs), "as_of", "retires_at")
    request_from(WholePlanRequest, fields)
    mappings = json_object_of(mapping) if mapping else {}
    if strays := mappings.keys() - {file.name for file in files}:
        detail = (
            f"{mapping} must give a mapping under the name of each file that needs one, and {min(strays)!r} is none."
        )
        raise InvalidInputError("invalid_request", detail)
    _make_room(folder, [*files, costs])

    columns = (TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn(), TimeElapsedColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()) as progress:
        task = progress.add_task("", total=None)
        own = {file: {**options, "mapping": mappings.get(file.name)} for file in files}
        kinds = {}
        for file in files:
            with _reading(file):
                kinds[file] = fleet.kind_of(file, **own[file])
        for file in sorted(kinds, key=lambda file: READING_ORDER.index(kinds[file])):
            progress.update(task, description=f"Reading {printable(file.name)}")
            with _reading(file):
                _tell_of(file, fleet.read(file, kinds[file], **own[file]))
        print("Planning.", file=sys.stderr)
        progress.update(task, description="Planning", total=1)
        result = plan(fleet, fields, on_progress=lambda share: progress.update(task, completed=share))
        progress.update(task, description="Writing the report", completed=1)
        result.save_work_list(folder / WORK_LIST)
        fleet.save_report(folder / REPORT, result)
    print(result.text(with_other_fields=False))
    print(f"Wrote {folder / WORK_LIST} and {folder / REPORT}.", file=sys.stderr)


def _make_room(folder: Path, inputs: Sequence[Path]) -> None:
    if clashes := {file.resolve() for file in inputs} & {(folder / name).resolve() for name in (WORK_LIST, REPORT)}:
        raise InvalidInputError("invalid_request", f"{min(clashes)} would be overwritten. Choose another --out.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InvalidInputError("invalid_request", f"Cannot write to {folder}: {error.strerror}.") from None


@contextmanager
def _reading(file: Path) -> Iterator[None]:
    """Names the file in a refusal. Its warnings are printed with its other notes."""
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            yield
    except WindramError as error:
        error.detail = f"{file.name}: {error.detail}"
        raise


def _tell_of(file: Path, result: results.Import) -> None:
    print(printable(f"{file.name}: {result.rows_read:,} rows of {result.kind}."), file=sys.stderr)
    notes = [caveat.message for caveat in result.warnings]
    notes += [f"Line {problem.line}: {problem.message}" for problem in result.problems[:5]]
    for note in [*notes, *(question.message for question in result.reading.questions)]:
        print(textwrap.fill(printable(note), _WIDTH, initial_indent="  - ", subsequent_indent="    "), file=sys.stderr)
