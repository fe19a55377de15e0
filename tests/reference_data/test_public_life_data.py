"""The valve seats of Meeker and Escobar, against their reference figures."""

from pathlib import Path

import polars as pl
import pytest

from windram.methods.rates.histories import RepairableUnit
from windram.methods.rates.trend import analyse_trend

LIFE_DATA = Path(__file__).parents[3] / "shared" / "data" / "life"
pytestmark = pytest.mark.skipif(not LIFE_DATA.is_dir(), reason="the public life data are not at hand")


def test_valve_seats():
    rows = pl.read_csv(LIFE_DATA / "valve_seat.csv", schema_overrides={"time": pl.Float64})
    units = [
        RepairableUnit(failures=unit.filter(event=1)["time"].to_list(), end_age=unit.filter(event=0)["time"].item())
        for unit in rows.partition_by("unit")
    ]
    analysis = analyse_trend(units, at_times=[300, 600])
    assert (analysis.power_law.shape, analysis.power_law.scale) == pytest.approx((1.399579, 553.643), rel=1e-6)
    assert [point.mean_cumulative_failures for point in analysis.points] == pytest.approx([0.463415, 1.014264])
    assert analysis.trend == "increasing"
