"""A fleet that is read from files or data frames, and kept for as long as its Python object lives."""

import os
import shutil
import tempfile
import warnings
import weakref
from collections.abc import Mapping
from contextlib import suppress
from datetime import date, datetime, time
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from windram.analyses.fleets import describe_fleet
from windram.analyses.imports import run_import, with_kind
from windram.analyses.report import gather_report
from windram.charts.chart import counted
from windram.errors import InvalidInputError
from windram.library import results
from windram.library.arguments import plain, refusals, request_from, takes_fields_of
from windram.library.job import LocalJob
from windram.library.sources import Source, Upload, json_object_of, upload_of
from windram.schemas.fleets import FleetDetail, FleetSettings
from windram.schemas.imports import ImportRequest
from windram.schemas.report import ReportQuery
from windram.store import fleets, migrate
from windram.store.database import Database
from windram.web.report import render_report

FLEET_ID = "fleet"
# The turbines come first, since their spelling and their ratings bear on the other files.
READING_ORDER = ("turbines", "failures", "events", "production")


class Fleet:
    """A fleet's records, in a private SQLite file that is deleted with this object. `read_fleet` makes one."""

    @takes_fields_of(FleetSettings, without=("replan_automatically",))
    def __init__(self, **settings: Any) -> None:
        """An empty fleet. A date, or a time with no zone, is in the fleet's `time_zone`."""
        self.time_zone = request_from(FleetSettings, {"time_zone": settings.get("time_zone", "UTC")}).time_zone
        checked = request_from(FleetSettings, self.with_moments(settings, "observed_from", "observed_until"))
        folder = tempfile.mkdtemp(prefix="windram-fleet-")
        self.database = Database(f"sqlite:///{Path(folder) / 'fleet.db'}")
        weakref.finalize(self, _discard, self.database, folder)
        migrate.upgrade(self.database)
        with self.database.write() as connection:
            fleets.put_fleet(connection, FLEET_ID, checked)
        # What became of each file, in the order in which they were read.
        self.imports: list[results.Import] = []

    @takes_fields_of(ImportRequest, without=("fleet",))
    def read(self, source: Source, kind: str = "auto", **options: Any) -> results.Import:
        """Import one path, open file or data frame, as `POST /fleets/{fleet}/imports` does.

        `mapping` may be the path of a JSON file. Rejected rows and open questions also raise a Python warning.
        """
        upload = upload_of(source)
        request = self._import_request(upload, kind, options)
        with refusals(upload.name):
            result = results.Import.of(run_import(request, LocalJob(self.database, upload=upload.content)))
        if not request.dry_run:
            self.imports.append(result)
            for message in _needs_attention(result):
                warnings.warn(f"{upload.name or result.kind}: {message}", stacklevel=2)
        return result

    def kind_of(self, source: Source, **options: Any) -> str:
        """What a file holds, by its headings: `turbines`, `failures`, `events` or `production`."""
        upload = upload_of(source)
        with refusals(upload.name):
            return with_kind(
                self._import_request(upload, "auto", options), LocalJob(self.database, upload=upload.content)
            ).kind

    def _import_request(self, upload: Upload, kind: str, options: dict[str, Any]) -> ImportRequest:
        fields = {"file_name": upload.name, **upload.options, **self.with_moments(options, "start", "end")}
        if isinstance(fields.get("mapping"), str | os.PathLike):
            fields["mapping"] = json_object_of(fields["mapping"])
        return request_from(ImportRequest, fields | {"fleet": FLEET_ID, "kind": kind})

    def select(
        self,
        *,
        component: str | None = None,
        turbines: Any = None,
        model: str | None = None,
        start: str | date | None = None,
        end: str | date | None = None,
    ) -> dict[str, Any]:
        """A part of the fleet, to give as `from_fleet`."""
        chosen = {"component": component, "turbines": turbines, "model": model, "start": start, "end": end}
        return {"fleet": self} | {name: value for name, value in chosen.items() if value is not None}

    def describe(self) -> FleetDetail:
        """Its settings, and how much it holds."""
        with self.database.read() as connection:
            return describe_fleet(connection, FLEET_ID)

    def save_report(self, path: str | os.PathLike[str], plan: results.Plan | None = None) -> None:
        """Write the report for a manager as one HTML file: the fleet's losses, and what the plan says to do."""
        contents = gather_report(self.database, FLEET_ID, ReportQuery())
        report = render_report(
            plan,
            title=contents.fleet.label or "Wind fleet",
            synthetic=contents.fleet.synthetic,
            availability=contents.availability,
            energy=contents.energy,
            causes=contents.causes,
            time_zone=self.time_zone,
        )
        Path(path).expanduser().write_text(report, encoding="utf-8")

    def with_moments(self, fields: Mapping[str, Any], *names: str) -> dict[str, Any]:
        """The fields, with the named dates and times placed in the fleet's zone where they name none."""
        return {name: self._moment(plain(value)) if name in names else value for name, value in fields.items()}

    def _moment(self, value: Any) -> Any:
        # What is no time at all is left for the request to refuse in its own words.
        if isinstance(value, str) and value[4:5] == "-":
            with suppress(ValueError):
                value = datetime.fromisoformat(value)
        if isinstance(value, date) and not isinstance(value, datetime):
            value = datetime.combine(value, time())
        is_local = isinstance(value, datetime) and value.tzinfo is None
        return value.replace(tzinfo=ZoneInfo(self.time_zone)) if is_local else value

    def __repr__(self) -> str:
        held = self.describe()
        counts = [
            counted(held.turbine_count, "turbine"),
            counted(held.failure_record_count, "failure record"),
            counted(held.event_count, "event"),
            f"{counted(held.production_count, 'row')} of production",
        ]
        return f"<Fleet: {', '.join(counts)}>"


@takes_fields_of(FleetSettings, without=("replan_automatically",))
def read_fleet(
    *files: Source,
    turbines: Source | list[Source] = (),
    failures: Source | list[Source] = (),
    events: Source | list[Source] = (),
    production: Source | list[Source] = (),
    read_remarks: bool = False,
    **settings: Any,
) -> Fleet:
    """Read a fleet from paths, open files, or pandas or polars data frames.

    The kind of each of `files` is told from its headings; the four named arguments say it outright. With
    `read_remarks`, a logbook's free text says which jobs were replacements. `Fleet.read` takes every other option.
    """
    fleet = Fleet(**settings)
    by_kind = {
        kind: list(sources) if isinstance(sources, list | tuple) else [sources]
        for kind, sources in zip(READING_ORDER, (turbines, failures, events, production), strict=True)
    }
    for upload in map(upload_of, files):
        by_kind[fleet.kind_of(upload)].append(upload)
    for kind, sources in by_kind.items():
        for source in sources:
            fleet.read(source, kind, read_remarks=read_remarks and kind == "failures")
    return fleet


def require_fleet(value: object, pointer: str = "/fleet") -> Fleet:
    if not isinstance(value, Fleet):
        detail = f"{pointer}: Give a fleet from `windram.read_fleet`, not a {type(value).__name__}."
        raise InvalidInputError("invalid_request", detail, pointer=pointer)
    return value


def _needs_attention(result: results.Import) -> list[str]:
    questions = [question.message for question in result.reading.questions if question.changes_counts]
    return [*(caveat.message for caveat in result.warnings if caveat.code == "rows_rejected"), *questions]


def _discard(database: Database, folder: str) -> None:
    database.close()
    shutil.rmtree(folder, ignore_errors=True)
