"""Random status logs, and their indicators by looking at every minute in turn. Times are minutes after an origin."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import polars as pl
from hypothesis import strategies as st

from windram.fleet.records import COVERAGE, EVENTS, FAILURE_RECORDS, TURBINES, FleetRecords
from windram.fleet.spans import Window
from windram.fleet.stop_rules import StopRules

LENGTH = 150
# Each lies an hour or so before a month begins in its zone.
ORIGINS = [
    ("UTC", datetime(2024, 2, 29, 23, tzinfo=UTC)),
    ("Asia/Kathmandu", datetime(2023, 12, 31, 17, tzinfo=UTC)),
    # The clocks went forward on the month's last day.
    ("Europe/Lisbon", datetime(2024, 3, 31, 22, tzinfo=UTC)),
    # The month's first midnight never came.
    ("America/Asuncion", datetime(2023, 10, 1, 3, tzinfo=UTC)),
    # It came twice.
    ("America/Havana", datetime(2020, 11, 1, 3, 10, tzinfo=UTC)),
]
WEAKEST_FIRST = ["uncategorised", "full_performance", "technical_standby", "scheduled_maintenance", "forced_outage"]
NAMES = ["T10", "T2"]


@dataclass
class Log:
    zone: str
    origin: datetime
    service: dict
    events: list
    coverage: list
    start: int
    end: int
    observed_until: int
    rules: StopRules

    def at(self, minute):
        return None if minute is None else self.origin + timedelta(minutes=minute)

    @property
    def window(self):
        return Window(self.at(self.start), self.at(self.end))

    @property
    def records(self):
        events = [row | {"started_at": self.at(row["start"]), "ended_at": self.at(row["end"])} for row in self.events]
        turbines = [(name, self.at(first), self.at(last), None, None) for name, (first, last) in self.service.items()]
        coverage = [(name, self.at(first), self.at(last)) for name, first, last in self.coverage]
        return FleetRecords(
            None,
            self.at(self.observed_until),
            self.zone,
            {},
            pl.DataFrame(turbines, TURBINES, orient="row"),
            pl.DataFrame(events, EVENTS),
            FAILURE_RECORDS.to_frame(),
            pl.DataFrame(coverage, COVERAGE, orient="row"),
        )


@st.composite
def logs(draw):
    # Coarse times, so that many coincide.
    minutes = st.integers(0, LENGTH // 5).map(lambda step: 5 * step)
    names = st.sampled_from(NAMES)
    events = []
    for number in range(draw(st.integers(0, 14))):
        start, kind = draw(minutes), draw(st.sampled_from(["interval"] * 4 + ["change"] * 3 + ["open"]))
        events.append(
            {
                "turbine": draw(names),
                "start": start,
                "end": start + draw(st.sampled_from([0, 1, 5, 10, 25, 70])) if kind == "interval" else None,
                "state_change": kind == "change",
                "condition": draw(st.sampled_from(["down", "down", "down", "up", "degraded", "unknown"])),
                "category": draw(st.sampled_from([None, *WEAKEST_FIRST[1:]])),
                "code": str(number),
                "component": draw(st.sampled_from([None, "gearbox", "rotor"])),
            }
        )
    coverage = [
        (name, start, start + length)
        for name, start, length in draw(st.lists(st.tuples(names, minutes, st.sampled_from([10, 30, 150])), max_size=5))
    ]
    service = {
        name: draw(st.sampled_from([(None, None), (None, None), (30, None), (0, 90), (200, None)])) for name in NAMES
    }
    rules = StopRules(
        merge_minutes=draw(st.sampled_from([0, 4, 5, 20])),
        open_stops=draw(st.sampled_from(["ongoing", "while_covered", "ignored"])),
        category_priority=draw(st.sampled_from([[], ["technical_standby", "uncategorised"]])),
    )
    window = draw(st.sampled_from([(0, LENGTH), (35, LENGTH), (52, 110)]))
    return Log(*draw(st.sampled_from(ORIGINS)), service, events, coverage, *window, draw(minutes), rules)


def _state(log, events, covered, minute):
    """Condition, category and event of one turbine in one minute."""

    def end_of_its_span(start):
        return next(
            (end for end in range(start, max(covered, default=-2) + 2) if end - 1 in covered and end not in covered),
            None,
        )

    claims, doubted = [], False
    for index, event in enumerate(events):
        start, end, span_end = event["start"], event["end"], end_of_its_span(event["start"])
        open_end = {
            "ongoing": max([log.observed_until, *(last + 1 for last in covered)]),
            "while_covered": span_end or start,
            "ignored": start,
        }[log.rules.open_stops]
        if event["state_change"]:
            later = [other["start"] for other in events[index + 1 :] if other["state_change"]][:1]
            crosses_gaps = log.rules.open_stops == "ongoing"
            end = min([*later, open_end if span_end is None else max(covered) + 1 if crosses_gaps else span_end])
            if event["condition"] != "up" and span_end is not None and not crosses_gaps:
                doubted |= span_end <= minute < min(later, default=minute + 1)
        end = open_end if end is None else end
        if start <= minute < end:
            claims.append(event)

    strongest_first = [*log.rules.category_priority, *reversed(WEAKEST_FIRST)]
    conditions = {event["condition"] for event in claims}
    if "down" in conditions:
        stops = [event for event in claims if event["condition"] == "down"]
        stop = min(stops, key=lambda event: strongest_first.index(event["category"] or "uncategorised"))
        return "down", stop["category"] or "uncategorised", stop
    if "unknown" in conditions or doubted or minute not in covered:
        return "unknown", "information_unavailable", None
    if "degraded" in conditions:
        return "degraded", "partial_performance", None
    stated = [
        "technical_standby" if event["category"] == "technical_standby" else "full_performance" for event in claims
    ]
    return "up", min(stated, key=strongest_first.index, default="full_performance"), None


def minutes_of(log):
    """One dict for each minute that a turbine is in service within the window."""
    for name, (first, last) in log.service.items():
        events = sorted((event for event in log.events if event["turbine"] == name), key=lambda event: event["start"])
        covered = {minute for owner, start, end in log.coverage if owner == name for minute in range(start, end)}
        last_stopped = last_failed = -1000
        for minute in range(first or 0, min(log.end, last or log.end)):
            condition, category, event = _state(log, events, covered, minute)
            stopped = condition == "down"
            failed = stopped and category in ("forced_outage", "uncategorised")
            if minute >= log.start:
                yield {
                    "turbine": name,
                    "minute": minute,
                    "month": f"{log.at(minute).astimezone(ZoneInfo(log.zone)):%Y-%m}",
                    "condition": condition,
                    "category": category,
                    "code": event and event["code"],
                    "component": event and (event["component"] or "unassigned"),
                    "failed": failed,
                    "begins_outage": stopped and minute - last_stopped - 1 > log.rules.merge_minutes,
                    "begins_failure": failed and minute - last_failed - 1 > log.rules.merge_minutes,
                }
            last_stopped, last_failed = minute if stopped else last_stopped, minute if failed else last_failed


def count_minutes(minutes, *keys):
    """For each combination of the keys, how many minutes have each condition and each flag."""
    counts = defaultdict(Counter)
    for minute in minutes:
        count = counts[tuple(minute[key] for key in keys)]
        count.update([minute["condition"], "all", *(flag for flag in minute if minute[flag] is True)])
        count[f"down in {minute['category']}"] += minute["condition"] == "down"
    return counts
