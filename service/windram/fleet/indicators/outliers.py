"""Turbines that fail more than chance allows, given how their fleet did in the same months."""

from collections.abc import Iterator

import numpy as np
import polars as pl
from scipy import special

from windram.errors import LimitError
from windram.fleet.calendar import MAX_TURBINE_PERIODS
from windram.fleet.indicators.failure_rates import FailureTally
from windram.fleet.indicators.grouping import Row, as_rows, in_order, ratio, require_room
from windram.fleet.spans import MICROSECONDS_PER_HOUR
from windram.model import HOURS_PER_YEAR, Caveat, FloatArray

MAX_COMPONENTS = 1_000
MAX_CELLS = 50_000_000
FEW_EXPECTED_FAILURES = 5
NOTABLE_DISPERSION = 2


class OutlierRow(Row):
    """One turbine against its fleet."""

    failures: int
    """Number of its failures."""
    turbine_years: float
    """Time for which it was observed, in years of 365 days."""
    expected_failures: float
    """Number of failures that the fleet's rate in each month gives it."""
    rate_ratio: float | None
    """Failures / expected failures; null if none were expected."""
    dispersion: float
    """The variance of monthly counts over that of independent failures, at least 1: about the size of a cluster."""
    p_value: float
    """Probability of at least this many failures, if it were like the others."""
    adjusted_p_value: float
    """That probability after Holm's correction for testing every row."""
    significant: bool
    """Whether the adjusted probability is at most 1 − `confidence`."""


def outlier_rows(tally: FailureTally, *, confidence: float = 0.95) -> list[OutlierRow]:
    """From a tally by turbine and month, and perhaps by component. The most striking come first."""
    turbines, months = (tally.exposure[key].unique().sort() for key in ("turbine", "month"))

    def table(cells: pl.DataFrame, column: str) -> FloatArray:
        values = np.zeros((turbines.len(), months.len()))
        places = tuple(names.search_sorted(cells[names.name]).to_numpy() for names in (turbines, months))
        np.add.at(values, places, cells[column].to_numpy())
        return values

    by_component = "component" in tally.failures.columns
    components = tally.failures["component"].n_unique() if by_component else 1
    if turbines.is_empty() or not components:
        return []
    require_room(turbines.len() * components)
    size = turbines.len() * months.len()
    if size > MAX_TURBINE_PERIODS or components > MAX_COMPONENTS or size * components > MAX_CELLS:
        raise LimitError(
            f"Turbines are compared over at most {MAX_TURBINE_PERIODS:,} turbine-months, {MAX_COMPONENTS:,} "
            f"components, and {MAX_CELLS:,} of their combinations. Choose a `component`, or a shorter window."
        )
    groups = tally.failures.partition_by("component") if by_component else [tally.failures]
    years = table(tally.exposure, "observed") / MICROSECONDS_PER_HOUR / HOURS_PER_YEAR
    rows = pl.concat(
        compare_with_fleet(table(cells, "failures"), years).with_columns(
            turbines, component=pl.lit(cells["component"][0] if by_component else None, pl.String)
        )
        for cells in groups
    )
    rows = in_order(rows, ["turbine", "component"] if by_component else ["turbine"]).sort(
        "p_value", maintain_order=True
    )
    adjusted = (pl.col("p_value") * pl.int_range(pl.len(), 0, -1)).cum_max().clip(upper_bound=1.0)
    rows = rows.with_columns(
        rate_ratio=ratio(pl.col("failures"), pl.col("expected_failures")),
        adjusted_p_value=adjusted,
        significant=adjusted <= 1 - confidence,
    )
    return as_rows(OutlierRow, rows)


def weak_evidence(rows: list[OutlierRow]) -> Iterator[Caveat]:
    if len({row.turbine for row in rows}) == 1:
        yield Caveat(code="one_turbine", message="One turbine has no fleet to be compared with. Choose more.")
    elif rows and max(row.expected_failures for row in rows) < FEW_EXPECTED_FAILURES:
        yield Caveat(
            code="few_failures",
            message=f"No turbine is expected to fail {FEW_EXPECTED_FAILURES} times, so only one that fails several "
            "times as often as the rest can stand out. One that is not significant has not been shown to be sound.",
        )
    if any(row.dispersion > NOTABLE_DISPERSION for row in rows):
        yield Caveat(
            code="clustered_failures",
            message="Failures come in clusters, which the test allows for by being less sensitive. If they are "
            "repeated trips, count them as one with `merge_minutes`.",
        )


def compare_with_fleet(counts: FloatArray, years: FloatArray) -> pl.DataFrame:
    """From tables of turbines by months. Given the fleet's total, a turbine's count is binomial at most as spread.

    Failures that come in clusters are fewer pieces of evidence than their number, so counts shrink by the dispersion.
    """
    expected_by_month = _share(years, years.sum(axis=0)) * counts.sum(axis=0)
    failures, expected, total = counts.sum(axis=1), expected_by_month.sum(axis=1), counts.sum()
    dispersion = _dispersion(counts, expected_by_month * _share(failures, expected)[:, None])
    share = np.minimum(expected / max(total, 1.0), 1.0)
    tails = special.betainc(np.maximum(failures, 1.0) / dispersion, (total - failures) / dispersion + 1, share)
    columns = {
        "failures": failures.astype(np.int64),
        "turbine_years": years.sum(axis=1),
        "expected_failures": expected,
        "p_value": np.where(failures > 0, tails, 1.0),
    }
    return pl.DataFrame(columns).with_columns(dispersion=pl.lit(dispersion))


def _dispersion(counts: FloatArray, fitted: FloatArray) -> float:
    """Around each turbine's own level, so that a turbine that is always worse does not raise it."""
    of_turbine, of_month = _share(fitted, fitted.sum(axis=1)[:, None]), _share(fitted, fitted.sum(axis=0))
    by_chance = (fitted * (1 - of_turbine) * (1 - of_month)).sum()
    return max(1.0, float(np.square(counts - fitted).sum() / by_chance)) if by_chance > 1 else 1.0


def _share(part: FloatArray, whole: FloatArray) -> FloatArray:
    return np.divide(part, whole, out=np.zeros_like(part), where=whole > 0)
