"""Gives each row of production its interval, so that a turbine's rows neither repeat nor overlap."""

from collections.abc import Iterator
from dataclasses import dataclass

import polars as pl

from windram.errors import InvalidInputError
from windram.fleet.energy.production import LONGEST_INTERVAL_MINUTES, READINGS, SHORTEST_INTERVAL_MINUTES
from windram.model import Caveat

_TURBINE, _START = pl.col("turbine"), pl.col("started_at")
# Minutes from a row's start to the same turbine's next, in rows that run by turbine and time.
STEP_MINUTES = pl.when(_TURBINE.shift(-1) == _TURBINE).then((_START.shift(-1) - _START).dt.total_minutes())


@dataclass(frozen=True)
class Settled:
    # `PRODUCTION` and `line`, by turbine and time.
    rows: pl.DataFrame
    repeated: int
    # The `line` of rows that repeat an earlier one with other readings, and of those cut short by the next.
    disagreeing: pl.Series
    shortened: pl.Series


def usual_minutes(rows: pl.DataFrame, time: str) -> dict[str, int]:
    """Each turbine's commonest step. A turbine with few rows takes the file's; empty if no turbine has two."""
    steps = rows.select(_TURBINE, started_at=time).sort("turbine", "started_at").select(_TURBINE, step=STEP_MINUTES)
    counts = steps.filter(pl.col("step") > 0).group_by("turbine", "step").len()
    if counts.is_empty():
        return {}
    overall = counts.group_by("step").agg(pl.sum("len")).sort("len", "step", descending=[True, False])["step"][0]
    own = counts.filter(pl.col("len") >= 6).sort("len", "step", descending=[False, True])
    usual = dict.fromkeys(rows["turbine"].unique(), overall) | dict(own.select("turbine", "step").iter_rows())
    for turbine, minutes in usual.items():
        if not SHORTEST_INTERVAL_MINUTES <= minutes <= LONGEST_INTERVAL_MINUTES:
            raise InvalidInputError(
                "unsupported_interval",
                f"The rows of {turbine!r} are mostly {minutes:,} minutes apart, and production is taken as means of "
                f"{SHORTEST_INTERVAL_MINUTES} to {LONGEST_INTERVAL_MINUTES} minutes. Export ten-minute, quarter-hour "
                "or hourly means. If these are such means with gaps between them, set `interval_minutes`.",
                pointer="/interval_minutes",
            )
    return usual


def settle(rows: pl.DataFrame) -> Settled:
    """Of rows for one turbine and start, the last reading of each kind stands. A row ends where the next starts."""
    rows = rows.sort("turbine", "started_at", maintain_order=True)
    is_repeat = rows.select((STEP_MINUTES.shift() == 0).fill_null(False)).to_series()
    disagreeing = rows["line"].clear()
    if is_repeat.any():
        run = pl.lit((~is_repeat).cum_sum())
        differs = pl.any_horizontal(pl.col(name) != pl.col(name).shift() for name in READINGS)
        disagreeing = rows.filter(differs & is_repeat)["line"]
        last_given = (
            pl.when(run == pl.when(pl.col(name).is_not_null()).then(run).forward_fill())
            .then(pl.col(name).forward_fill())
            .alias(name)
            for name in READINGS
        )
        rows = rows.with_columns(last_given).filter(~is_repeat.shift(-1, fill_value=False))
    minutes = pl.col("interval_minutes")
    shortened = rows.filter(minutes > STEP_MINUTES)["line"]
    rows = rows.with_columns(pl.min_horizontal(minutes, STEP_MINUTES).cast(pl.Int16))
    return Settled(rows, int(is_repeat.sum()), disagreeing, shortened)


def overlap_warnings(settled: Settled, rows_are: str) -> Iterator[Caveat]:
    """`rows_are` says what the numbers in `line` count."""
    for code, lines, fact, outcome in (
        ("repeats_disagree", settled.disagreeing, "repeat a turbine and time with other readings", "The last stand."),
        ("irregular_times", settled.shortened, "overlap their turbine's next row", "Each was cut short there."),
    ):
        if len(lines := lines.unique().sort()):
            listed = ", ".join(map(str, lines.head(5))) + (f" and {len(lines) - 5:,} more" if len(lines) > 5 else "")
            yield Caveat(code=code, message=f"{rows_are} that {fact}: {listed}. {outcome}")
