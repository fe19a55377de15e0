"""Loads what a `from_fleet` names, and says what an answer stood on."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import cached_property
from typing import Any, Generic, TypeVar

import polars as pl

from windram.analyses.open_questions import open_questions
from windram.errors import InvalidInputError, LimitError
from windram.fleet import record_warnings
from windram.fleet.component_choice import component_of_lives, logged_component, recorded_component, turbine_model
from windram.fleet.failures import FailureLog, Source, forced_outages, recorded_failures
from windram.fleet.lifetimes import Lifetimes, lifetimes_of
from windram.fleet.log_summary import LogSummary
from windram.fleet.records import FleetRecords
from windram.fleet.spans import Window, observed_part, service_spans, total_hours
from windram.fleet.stop_rules import StopRules
from windram.fleet.timeline import Timeline, timeline_of
from windram.model import HOURS_PER_YEAR, Caveat
from windram.schemas.basis import Basis
from windram.schemas.common import FromFleet
from windram.schemas.import_options import ImportKind
from windram.store import fleets
from windram.store.database import Connection, Database
from windram.store.records.extent import event_components, first_logged_at
from windram.store.records.load import choose_turbines, load_record_groups, load_records

MAX_ROWS_AT_ONCE = 3_000_000
# A group of turbines exceeds this only if one of them has a million events.
MAX_EVENTS_IN_A_TIMELINE = 1_500_000

Data = TypeVar("Data")
# Where the request holds a field of the `FromFleet`.
Pointer = Callable[[str], str]


@dataclass(frozen=True)
class Sourced(Generic[Data]):
    data: Data
    basis: Basis
    warnings: list[Caveat]


@contextmanager
def open_fleet(
    database: Database, chosen: FromFleet, *, pointer: Pointer = "/from_fleet/{}".format
) -> Iterator["FleetData"]:
    """All that is read inside comes from one snapshot."""
    with database.read() as connection:
        yield FleetData(connection, chosen, pointer)


class FleetData:
    def __init__(self, connection: Connection, chosen: FromFleet, pointer: Pointer) -> None:
        self._connection, self._chosen, self._pointer = connection, chosen, pointer
        self._now = datetime.now(UTC)
        self.settings = fleets.get_fleet(connection, chosen.fleet)
        with self._blaming("end" if chosen.end else "start"):
            end = chosen.end or self.settings.observed_until or self._now
            self.window = Window(chosen.start or self.settings.observed_from, end)

    @cached_property
    def records(self) -> FleetRecords:
        """The chosen turbines and all their failure records, without events."""
        with self._blaming("turbines"):
            records = load_records(
                self._connection, self.settings.id, turbines=self._turbine_names, tables=["failure_records"]
            )
        return replace(records, observed_until=self.settings.observed_until or self._now)

    @cached_property
    def components(self) -> list[str]:
        """Those that the fleet declares or has failure records of."""
        return sorted({*self.settings.component_counts, *self._recorded_components})

    @cached_property
    def has_log(self) -> bool:
        return first_logged_at(self._connection, self.settings.id) is not None

    @cached_property
    def log_window(self) -> Window:
        """The window of the timelines. Coverage, not the fleet's observed window, says what is known in it."""
        first = self.window.start or first_logged_at(self._connection, self.settings.id)
        return Window(first if first and first < self.window.end else None, self.window.end)

    def lifetimes(self, component: str | None = None) -> Sourced[Lifetimes]:
        """Of the component given, else of the one chosen, else of the fleet's only one."""
        with self._blaming("component"):
            name = component_of_lives(component or self._chosen.component, self.components)
        window = self._observed_window()
        lifetimes = lifetimes_of(self.records, name, window)
        failures = int(lifetimes.lives["failed"].sum())
        basis = self._basis(
            "failure_records",
            window,
            component=name,
            turbine_years=total_hours(service_spans(self.records.turbines, window)) / HOURS_PER_YEAR,
            records=lifetimes.record_count,
            failures=failures,
            suspensions=lifetimes.lives.height - failures,
            late_entries=int((lifetimes.lives["entry_hours"] > 0).sum()),
        )
        return Sourced(
            lifetimes, basis, [*record_warnings.about_window(self.window, window, self._now), *lifetimes.warnings]
        )

    def open_questions(self, basis: Basis) -> list[Caveat]:
        """The warning of unanswered questions about the imports that an answer with this basis rests on."""
        kind: ImportKind = "events" if basis.source == "events" else "failures"
        return open_questions(self._connection, self.settings.id, (kind, "turbines"))

    def source_of_failures(self) -> Source:
        """Failure records, unless the fleet has only events."""
        return "events" if not self._recorded_components and self.has_log else "failure_records"

    def failures(self, source: Source | None = None, rules: StopRules | None = None) -> Sourced[FailureLog]:
        if (source or self.source_of_failures()) == "events":
            account, logs = LogSummary(), []
            for records, timeline in self.timelines(account, rules):
                logs.append(forced_outages(records, timeline, component=self.event_component))
                _require_room(
                    sum(log.failures.height + log.observed.height for log in logs), MAX_ROWS_AT_ONCE, "outages"
                )
            return self.from_events(FailureLog.joined(logs), account)
        with self._blaming("component"):
            component = self._chosen.component and recorded_component(self._chosen.component, self.components)
        window = self._observed_window()
        log = recorded_failures(self.records, window, component=component)
        log = log if component else replace(log, components=self.components)
        count = log.failures.height
        basis = self._basis(
            "failure_records",
            window,
            component=component,
            turbine_years=log.turbine_years,
            records=count,
            failures=count,
        )
        unlisted = [] if self._turbine_names or self.has_log else record_warnings.only_failed_turbines(self.records)
        return Sourced(
            log, basis, [*record_warnings.about_window(self.window, window, self._now), *log.warnings, *unlisted]
        )

    def hours(self, rules: StopRules | None = None) -> Sourced[pl.DataFrame]:
        """Over all chosen turbines: condition, category and hours."""
        account = LogSummary()
        for _ in self.timelines(account, rules):
            pass
        return self.from_events(account.hours, account)

    def timelines(
        self, account: LogSummary, rules: StopRules | None = None, *, with_codes: bool = False
    ) -> Iterator[tuple[FleetRecords, Timeline]]:
        """Some turbines at a time, so that memory does not grow with the fleet. Whole, whatever the component."""
        rules, window, component = rules or StopRules(), self.log_window, self.event_component
        groups = load_record_groups(
            self._connection,
            self.settings.id,
            turbines=self._turbine_names,
            start=window.start and window.start - rules.lead_in,
            end=window.end,
            tables=["events", "coverage"],
            with_codes=with_codes,
        )
        with self._blaming("turbines"):
            for records in groups:
                _require_room(records.events.height, MAX_EVENTS_IN_A_TIMELINE, "events for a few turbines")
                timeline = timeline_of(records, window, rules, now=self._now)
                account.add(records, timeline.only(component))
                yield records, timeline

    @cached_property
    def event_component(self) -> str | None:
        """The chosen component, as the events spell it."""
        if self._chosen.component is None:
            return None
        with self._blaming("component"):
            return logged_component(self._chosen.component, event_components(self._connection, self.settings.id))

    def from_events(self, data: Data, account: LogSummary) -> Sourced[Data]:
        basis = self._basis(
            "events",
            self.log_window,
            component=self.event_component,
            turbines=account.turbine_count,
            turbine_years=account.known_hours / HOURS_PER_YEAR,
            records=account.event_count,
            failures=account.failure_count,
            unknown_hours=account.unknown_hours,
        )
        return Sourced(data, basis, list(account.warnings()))

    @cached_property
    def _turbine_names(self) -> list[str] | None:
        """Those that `turbines` and `model` leave; None for all."""
        if self._chosen.model is None:
            return self._chosen.turbines
        with self._blaming("turbines"):
            turbines = choose_turbines(self._connection, self.settings.id, self._chosen.turbines)
        with self._blaming("model"):
            spellings = turbine_model(self._chosen.model, sorted(turbines["model"].drop_nulls().unique()))
        return turbines.filter(pl.col("model").is_in(spellings))["name"].to_list()

    @cached_property
    def _recorded_components(self) -> list[str]:
        return fleets.recorded_components(self._connection, self.settings.id)

    def _basis(self, source: Source, window: Window, *, turbines: int | None = None, **counts: Any) -> Basis:
        return Basis(
            fleet=self.settings.id,
            synthetic=self.settings.synthetic,
            updated_at=self.settings.updated_at,
            source=source,
            turbines=self.records.turbines.height if turbines is None else turbines,
            **vars(window),
            **counts,
        )

    def _observed_window(self) -> Window:
        with self._blaming("start" if self._chosen.start else "end"):
            return observed_part(self.records, self.window)

    @contextmanager
    def _blaming(self, field: str) -> Iterator[None]:
        try:
            yield
        except InvalidInputError as error:
            error.pointer = error.pointer or self._pointer(field)
            raise


def _require_room(rows: int, most: int, what: str) -> None:
    if rows > most:
        raise LimitError(
            f"The window holds more than {most:,} {what}. "
            "Choose fewer `turbines`, or a shorter window with `start` and `end`."
        )
