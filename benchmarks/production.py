"""Production and lost energy.

Ten-minute rows for 50 turbines, one CSV a year, on Postgres. Bias and spread come from blanking six hours of real
production, from the test data of RES's wind-up, at 2,000 random times.

One worker runs, and each turbine has 40 stops a year. The energy table is the best of three, and is checked against the
power that was blanked. The real production is a month of two turbines. The spread is the standard deviation of one
stop's error, as a share of the mean loss.
"""

from datetime import UTC, datetime

import httpx
import numpy as np
import polars as pl

from benchmarks.fleet_scale import peak_worker_gb, service_on_postgres, timed
from benchmarks.harness import Row, duration
from tests.support.blanking import HOMER, blanked_trials
from tests.support.service import result_of

TURBINES, YEARS, STOPS, ROWS_STOPPED = 50, range(2015, 2025), 40, 24
FLEET = "/fleets/farm"


def year_of_farm(year: int) -> tuple[bytes, list[dict[str, str]], float]:
    """The file, its stops, and the MWh that they cost."""
    rng = np.random.default_rng(year)
    times = pl.datetime_range(
        datetime(year, 1, 1, tzinfo=UTC), datetime(year + 1, 1, 1, tzinfo=UTC), "10m", closed="left", eager=True
    )
    frames, stops, lost_mwh = [], [], 0.0
    for turbine in range(TURBINES):
        wind = 8 * rng.weibull(2, len(times))
        power = 2000 * np.clip((wind**3 - 27) / 1500, 0, 1) * (wind < 25)
        for first in ROWS_STOPPED * rng.choice(len(times) // ROWS_STOPPED - 1, STOPS, replace=False):
            lost_mwh += power[first : first + ROWS_STOPPED].sum() / 6000
            power[first : first + ROWS_STOPPED] = 0
            start, end = (times[int(row)].isoformat() for row in (first, first + ROWS_STOPPED))
            stops.append({"turbine": f"WTG {turbine}", "started_at": start, "ended_at": end, "condition": "down"})
        readings = {"Power (kW)": power.round(2), "Wind speed (m/s)": wind.round(3)}
        frames.append(pl.DataFrame({"Turbine": f"WTG {turbine}", "Timestamp": times, **readings}))
    return pl.concat(frames).write_csv(datetime_format="%Y-%m-%d %H:%M:%S").encode(), stops, lost_mwh


def import_year(client: httpx.Client, year: int) -> tuple[float, float]:
    """The seconds that it took, and the MWh that were lost."""
    content, stops, lost_mwh = year_of_farm(year)
    span = {"started_at": f"{year}-01-01T00:00:00Z", "ended_at": f"{year + 1}-01-01T00:00:00Z"}
    client.post(f"{FLEET}/events", json=stops).raise_for_status()
    client.post(f"{FLEET}/coverage", json=[{"turbine": f"WTG {n}"} | span for n in range(TURBINES)]).raise_for_status()
    url, wait = f"{FLEET}/imports?kind=production", {"Prefer": "wait=300"}
    return timed(lambda: result_of(client, client.post(url, content=content, headers=wait)))[0], lost_mwh


def table_seconds(client: httpx.Client, lost_mwh: float) -> float:
    turns = [timed(lambda: client.get(f"{FLEET}/energy").raise_for_status()) for _ in range(3)]
    np.testing.assert_allclose(turns[0][1].json()["total"]["lost_mwh"], lost_mwh, rtol=0.01)
    return min(seconds for seconds, _ in turns)


def accuracy(method: str) -> Row:
    estimated, true = blanked_trials(method, 2000)
    bias, spread = estimated.sum() / true.sum() - 1, np.std(estimated - true) / true.mean()
    measured = f"bias {bias:+.1%}; spread {spread:.0%}"
    return Row(f"estimate by {method.replace('_', ' ')}", measured, "bias under 2%", abs(bias) < 0.02)


def run() -> list[Row]:
    with service_on_postgres() as service:
        client = service.client
        client.put(FLEET, json={"observed_until": f"{YEARS.stop}-01-01T00:00:00Z"}).raise_for_status()
        first, first_lost = import_year(client, YEARS[0])
        first_gb, first_table = peak_worker_gb(service), table_seconds(client, first_lost)
        seconds, lost = np.sum([(first, first_lost), *(import_year(client, year) for year in YEARS[1:])], axis=0)
        peak_gb, table = peak_worker_gb(service), table_seconds(client, lost)
    return [
        Row(
            "import of a year, 2.6 million rows",
            f"{duration(first)}, {first_gb:.2f} GB",
            "30 s, 1 GB",
            first <= 30 and first_gb <= 1,
        ),
        Row("its energy table", duration(first_table), "1 s", first_table <= 1),
        Row(
            "import of ten years",
            f"{duration(seconds)}, {peak_gb:.2f} GB",
            "300 s, 1 GB",
            seconds <= 300 and peak_gb <= 1,
        ),
        Row("their energy table", duration(table), "10 s", table <= 10),
        *(accuracy(method) for method in ("power_curve", "neighbours") if HOMER.exists()),
    ]
