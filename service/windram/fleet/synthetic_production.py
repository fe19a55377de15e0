"""The hourly production of a made-up fleet, which follows its status log."""

from collections.abc import Iterator
from datetime import datetime

import numpy as np
import polars as pl
from scipy.signal import lfilter
from scipy.special import log_ndtr

from windram.fleet.energy.intervals import Intervals, microseconds_of
from windram.fleet.energy.production import Production
from windram.fleet.records import FleetRecords
from windram.fleet.spans import MICROSECONDS_PER_HOUR, Window
from windram.fleet.timeline import timeline_of
from windram.model import HOURS_PER_YEAR, FloatArray

# The site's wind is Rayleigh with this scale (m/s), stronger in winter, and an hour is much like the one before.
_WIND_SCALE, _WINTER_GAIN, _HOURLY_CORRELATION = 8.0, 0.15, 0.96
_CUT_IN, _RATED_WIND, _CUT_OUT = 3.0, 11.5, 25.0
_DERATED_SHARE, _IDLE_KW = 0.6, -6.0
# The twelfth turbine needs this much more wind for the same power, so that there is one to find.
_WEAK_TURBINE, _WEAKNESS = 11, 1.04


def synthetic_production(records: FleetRecords, start: datetime, seed: int = 0) -> Iterator[tuple[str, Production]]:
    """Each turbine's power and wind speed, from `start` to the end of its records."""
    rng, end = np.random.default_rng(seed), records.observed_until
    starts = np.arange(microseconds_of(start), microseconds_of(end), MICROSECONDS_PER_HOUR)
    hours = Intervals(starts, starts + MICROSECONDS_PER_HOUR)
    site_wind = _site_wind(starts, rng)
    spans = timeline_of(records, Window(start, end)).spans
    for place, (name, rating_mw) in enumerate(records.turbines.select("name", "rating_mw").iter_rows()):
        stopped, derated, unknown = (
            Intervals.of_spans(spans.filter(pl.col("turbine") == name, condition=condition)).time_in(hours)
            / MICROSECONDS_PER_HOUR
            for condition in ("down", "degraded", "unknown")
        )
        wind = site_wind * rng.uniform(0.95, 1.05) * rng.lognormal(0, 0.05, starts.size)
        felt = wind * rng.lognormal(0, 0.015, starts.size) / (_WEAKNESS if place == _WEAK_TURBINE else 1)
        potential_kw = 1000 * rating_mw * _share_of_rating(felt)
        power_kw = potential_kw * (1 - stopped - (1 - _DERATED_SHARE) * derated) + _IDLE_KW * stopped
        readings = (power_kw.round(1), wind.round(2), np.full(starts.size, np.nan))
        yield name, Production(hours, *(column.astype(np.float32) for column in readings))[unknown < 0.5]


def _site_wind(starts: np.typing.NDArray[np.int64], rng: np.random.Generator) -> FloatArray:
    normal = lfilter([np.sqrt(1 - _HOURLY_CORRELATION**2)], [1, -_HOURLY_CORRELATION], rng.standard_normal(starts.size))
    season = 1 + _WINTER_GAIN * np.cos(2 * np.pi * starts / (MICROSECONDS_PER_HOUR * (HOURS_PER_YEAR + 6)))
    wind: FloatArray = _WIND_SCALE * season * np.sqrt(-log_ndtr(normal))
    return wind


def _share_of_rating(wind: FloatArray) -> FloatArray:
    cubic = np.maximum(wind**3 - _CUT_IN**3, 0) / (_RATED_WIND**3 - _CUT_IN**3)
    # The knee of a real curve is round.
    return np.where(wind < _CUT_OUT, cubic / (1 + cubic**8) ** (1 / 8), 0)
