"""Checks readings against what a turbine can make: a wrong unit is asked about, and a stray value is dropped."""

from collections.abc import Mapping
from dataclasses import dataclass

import polars as pl

from windram.fleet.energy.production import MAX_POWER_KW, MAX_WIND_SPEED
from windram.fleet.record_warnings import name_some
from windram.schemas.import_options import PowerUnit
from windram.schemas.import_reading import Question, QuestionChoice

UNIT_NAMES: dict[PowerUnit, str] = {"kw": "kW", "mw": "MW", "w": "W", "kwh": "kWh a row", "mwh": "MWh a row"}

# Stands in for a rating that is not known: no turbine is larger.
_LARGEST_RATING_KW = 30_000.0
# Of the rating: a high power lies between these in any stretch with wind, and no reading outside the second pair.
_USUAL_TOP, _POSSIBLE = (0.003, 1.3), (-0.25, 2.0)
_LEAST_TOP_KW, _GOOD_WIND, _HOURS_WITH_SOME_WIND = 20.0, 8.0, 24
# What loggers write for "no value".
_MARKS = [sign * value for sign in (-1, 1) for value in (999.0, 999.9, 999.99, 9999.0, 99999.0, 999999.0)] + [
    -32768.0,
    32767.0,
    65535.0,
]
_POWER = pl.col("power_kw")


def kw_per_unit(unit: PowerUnit, minutes: pl.Expr) -> pl.Expr:
    """What a reading of 1 comes to, as a mean power over a row of this length."""
    size = {"w": 0.001, "kw": 1.0, "mw": 1000.0, "kwh": 1.0, "mwh": 1000.0}[unit]
    return size * 60 / minutes if unit.endswith("h") else pl.lit(size, pl.Float64)


def without_marks(reading: pl.Expr) -> pl.Expr:
    """A reading such as -9999 is a gap, unless the turbine's other readings reach as far."""
    is_mark = reading.is_in(pl.Series(_MARKS, dtype=pl.Float32).implode())
    top = reading.filter(~is_mark).max().over("turbine")
    return pl.when(~is_mark | reading.is_between(0, 1.1 * top)).then(reading)


@dataclass(frozen=True)
class Sizes:
    """A row for each turbine: its `rows`, `hours`, `rating_kw` if known, and a high power and wind of the file's."""

    turbines: pl.DataFrame

    @classmethod
    def of(cls, rows: pl.DataFrame, ratings_mw: Mapping[str, float]) -> "Sizes":
        turbines = rows.group_by("turbine", maintain_order=True).agg(
            rows=pl.len(),
            minutes=pl.col("interval_minutes").median(),
            hours=pl.col("interval_minutes").cast(pl.Int64).sum() / 60,
            top_kw=_POWER.filter(_POWER > 0).quantile(0.95, "lower"),
            top_wind=pl.col("wind_speed").filter(_POWER > 0).quantile(0.95, "lower"),
        )
        ratings = [1000 * ratings_mw[name] if name in ratings_mw else None for name in turbines["turbine"]]
        return cls(turbines.with_columns(rating_kw=pl.Series(ratings, dtype=pl.Float64)))

    def misfits(self, factor: pl.Expr) -> pl.DataFrame:
        """The turbines whose power, times the factor, no turbine of their rating would have."""
        top, rating = pl.col("top_kw") * factor, pl.col("rating_kw")
        had_wind = (pl.col("top_wind") >= _GOOD_WIND).fill_null(pl.col("hours") >= _HOURS_WITH_SOME_WIND)
        too_low = had_wind & (top < (_USUAL_TOP[0] * rating).fill_null(_LEAST_TOP_KW))
        return self.turbines.filter((top > (_USUAL_TOP[1] * rating).fill_null(_LARGEST_RATING_KW)) | too_low)

    def unit_question(self, unit: PowerUnit, column: str | None) -> Question | None:
        misfits = self.misfits(pl.lit(1.0))
        if misfits.is_empty():
            return None
        minutes = pl.col("minutes")
        factors = {other: kw_per_unit(other, minutes) / kw_per_unit(unit, minutes) for other in UNIT_NAMES}
        fitting = [other for other, factor in factors.items() if self.misfits(factor).is_empty()]
        # A mean power is likelier than an energy, and the other unit of the same kind likelier than both.
        best = next(iter(sorted(fitting, key=lambda other: other.endswith("h"))), None)
        first, rows = misfits.row(0, named=True), int(misfits["rows"].sum())
        against = f"a rating of {first['rating_kw']:,.0f} kW" if first["rating_kw"] else "what turbines make"
        advice = "" if best else " No other unit fits: check the ratings, and that this is no running total."
        return Question(
            code="power_unit",
            column=column,
            message=f"In which unit is the power? It was read as {UNIT_NAMES[unit]}, which does not fit "
            f"{name_some(misfits['turbine'].cast(pl.String).to_list())}: {first['top_kw']:,.4g} kW at best, against "
            f"{against}. {rows:,} rows hang on it.{advice}",
            rows=rows,
            choices=[
                QuestionChoice(
                    label=f"{name}, as it was read" if other == unit else name,
                    suggested=other == best,
                    options={"power_unit": other},
                )
                for other, name in UNIT_NAMES.items()
            ],
        )

    def without_strays(self, rows: pl.DataFrame) -> tuple[pl.DataFrame, pl.Series]:
        """Makes gaps of single readings that cannot be. Also gives their `line`."""
        if rows.is_empty():
            return rows, rows["line"]
        limits = self.turbines.select(
            "turbine", size_kw=pl.max_horizontal("top_kw", pl.col("rating_kw").fill_null(_LARGEST_RATING_KW))
        )
        size_kw = pl.col("turbine").replace_strict(limits["turbine"], limits["size_kw"], return_dtype=pl.Float32)
        possible = {
            name: pl.col(name).is_between(
                _POSSIBLE[0] * size_kw, (_POSSIBLE[1] * size_kw).clip(upper_bound=MAX_POWER_KW)
            )
            for name in ("power_kw", "potential_power_kw")
        } | {"wind_speed": pl.col("wind_speed").is_between(0, MAX_WIND_SPEED)}
        lines = rows.filter(~pl.all_horizontal(test.fill_null(True) for test in possible.values()))["line"]
        if len(lines):
            rows = rows.with_columns(pl.when(test).then(name).alias(name) for name, test in possible.items())
        return rows, lines


def potential_fits(rows: pl.DataFrame) -> bool:
    """Whether a turbine that runs makes about its potential power. If not, the two columns have different units."""
    running = rows.filter(0.2 * _POWER.max() < _POWER, pl.col("potential_power_kw") > 0)
    share = running.select((_POWER / pl.col("potential_power_kw")).quantile(0.9)).item()
    return share is None or running.height < 36 or 0.3 < share < 2
