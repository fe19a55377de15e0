"""Blanks real production at random times, and sets each method's estimate against what was really made."""

from datetime import timedelta
from pathlib import Path

import numpy as np
import polars as pl

from windram.fleet.energy.intervals import Intervals, time_of
from windram.fleet.energy.losses import METHODS, losses_of
from windram.fleet.energy.production import Production
from windram.fleet.energy.site import Site
from windram.fleet.records import COVERAGE, EVENTS, FAILURE_RECORDS, TURBINES, FleetRecords
from windram.fleet.spans import MICROSECONDS_PER_HOUR, Window
from windram.fleet.timeline import timeline_of
from windram.ingest.known_fleet import KnownFleet
from windram.ingest.production.reader import read_production
from windram.schemas.import_options import ImportMapping, ReadOptions

HOMER = Path(__file__).parents[3] / "shared" / "data" / "production" / "homer_2023-07.csv"
STOP_HOURS = 6


def real_production():
    rows = read_production(HOMER.read_bytes(), ReadOptions(), ImportMapping(), KnownFleet(), {}).settled.rows
    return {name: Production.of_frame(part) for (name,), part in rows.partition_by("turbine", as_dict=True).items()}


def blanked_trials(method, trials, seed=0):
    """The estimated and the true MWh of one stop in each trial, over the rows that the method could measure."""
    rng, production = np.random.default_rng(seed), real_production()
    first = min(rows.times.starts[0] for rows in production.values())
    window = Window(time_of(first), time_of(max(rows.times.ends[-1] for rows in production.values())))
    pairs = []
    while len(pairs) < trials:
        name = rng.choice(list(production))
        real = production[name]
        start = int(rng.choice(real.times.starts))
        is_stopped = real.times.touched_by(
            Intervals(*np.array([[start], [start + STOP_HOURS * MICROSECONDS_PER_HOUR]]))
        )
        wind = real.wind_speed if method == "power_curve" else np.full_like(real.wind_speed, np.nan)
        blanked = Production(
            real.times, np.where(is_stopped, 0 * real.power_kw, real.power_kw), wind, real.potential_power_kw
        )
        losses = losses_of(_site(production | {name: blanked}, name, time_of(start), window), name)
        used = losses.has_power & (losses.methods == METHODS.index(method))
        if used.any():
            rows = losses.rows[used]
            truth_kw = real.power_kw[real.times.touched_by(rows)].astype(float)
            hours = rows.lengths / MICROSECONDS_PER_HOUR
            pairs.append((losses.lost_kw[used] @ hours / 1000, truth_kw @ hours / 1000))
    return np.array(pairs).T


def _site(production, stopped, start, window):
    stop = {"turbine": stopped, "started_at": start, "ended_at": start + timedelta(hours=STOP_HOURS)}
    records = FleetRecords(
        window.start,
        window.end,
        "UTC",
        {},
        turbines=pl.DataFrame([{"name": name} for name in production], TURBINES),
        events=pl.DataFrame([stop | {"state_change": False, "condition": "down"}], EVENTS),
        failure_records=FAILURE_RECORDS.to_frame(),
        coverage=pl.DataFrame([(name, window.start, window.end) for name in production], COVERAGE, orient="row"),
    )
    return Site(records.turbines, timeline_of(records), production.__getitem__, window, window)
