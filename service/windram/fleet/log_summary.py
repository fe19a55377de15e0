"""What a fleet's timelines add up to, and what is doubtful in them."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import polars as pl

from windram.fleet import record_warnings
from windram.fleet.records import FleetRecords
from windram.fleet.spans import ENDED_AT, MICROSECONDS, in_hours
from windram.fleet.timeline import IS_DOWN, IS_KNOWN, Timeline
from windram.model import Caveat

# Less than this is usual: an export with no stated span begins at its first event, not at midnight.
NOTABLE_UNKNOWN_FRACTION = 0.01

_IS_OPEN = pl.col("is_open") & (pl.col("condition") != "up")
_HOURS = in_hours(pl.sum("microseconds"))


@dataclass
class LogSummary:
    """Takes the timelines of some turbines at a time."""

    turbine_count: int = 0
    event_count: int = 0
    _sums: list[pl.DataFrame] = field(default_factory=list)

    def add(self, records: FleetRecords, timeline: Timeline) -> None:
        self.turbine_count += records.turbines.height
        self.event_count += records.events.height
        sums = timeline.spans.group_by("turbine", "condition", "category", is_open=pl.col("sure_until") < ENDED_AT).agg(
            microseconds=MICROSECONDS.sum(), failures=pl.sum("begins_failure")
        )
        self._sums.append(sums.sort("turbine").cast({"turbine": pl.String}))

    @property
    def hours(self) -> pl.DataFrame:
        """Over all turbines: condition, category and hours."""
        sums = pl.concat(self._sums).group_by("condition", "category").agg(hours=_HOURS)
        return sums.sort("condition", "category").cast({"condition": pl.String, "category": pl.String})

    @property
    def failure_count(self) -> int:
        return int(pl.concat(self._sums)["failures"].sum())

    @property
    def known_hours(self) -> float:
        return self._hours_where(IS_KNOWN)

    @property
    def unknown_hours(self) -> float:
        return self._hours_where(~IS_KNOWN)

    def warnings(self) -> Iterator[Caveat]:
        sums, known, unknown = pl.concat(self._sums), self.known_hours, self.unknown_hours
        if not known:
            yield Caveat(
                code="no_information",
                message="No status log covers these turbines in this window. Import one, post `coverage` for events "
                "that were posted, or choose another `start` and `end`.",
            )
        elif unknown > NOTABLE_UNKNOWN_FRACTION * (known + unknown):
            yield Caveat(
                code="unknown_time",
                message=f"Nothing is known of {unknown:,.1f} turbine-hours, {unknown / (known + unknown):.1%} of the "
                "window, which count as neither up nor down. If a log is complete for longer than from its first event "
                "to its last, import it with `start` and `end`.",
            )
        never_ran = sums.filter(IS_KNOWN).group_by("turbine", maintain_order=True).agg(stopped=IS_DOWN.all())
        yield from record_warnings.about_turbines(
            "only_stops_known",
            never_ran.filter("stopped").join(sums.filter(~IS_KNOWN), "turbine", "semi", maintain_order="left")[
                "turbine"
            ],
            "Of {turbines} only stops are known, so the figures there are too dark. Post the span for which the "
            "events are complete to the fleet's `coverage`.",
        )
        yield from record_warnings.about_turbines(
            "open_stops",
            sums.filter(_IS_OPEN)["turbine"],
            "Events with no end, or states that last across a gap in the log, account for "
            f"{self._hours_where(_IS_OPEN):,.1f} hours on {{turbines}}. If they ended sooner, import the missing "
            "export or give them their end; the fleet's `events?open=true` lists those with none.",
        )
        if hours := self._hours_where(pl.col("category") == "uncategorised"):
            yield Caveat(
                code="uncategorised_stops",
                message=f"Stops with no category account for {hours:,.1f} hours. Unless told otherwise, they count as "
                "forced outages. Give their codes a `category` in the import's `mapping`.",
            )

    def _hours_where(self, chosen: pl.Expr) -> float:
        return float(pl.concat(self._sums).filter(chosen).select(_HOURS).item())
