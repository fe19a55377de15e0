"""Public logs give the stopped hours published with them. Overlaps are merged here, in plain Python."""

from pathlib import Path

import pytest

from tests.support.files import read, utc

LOGS = Path(__file__).parents[3] / "shared" / "data" / "logs"
pytestmark = pytest.mark.skipif(not LOGS.is_dir(), reason="the public logs are not here")


def stopped_hours(records, turbine, start, end):
    seconds, reached = 0, utc(start)
    for first, last in sorted(records.filter(turbine=turbine, condition="down")["started_at", "ended_at"].rows()):
        first, last = max(first, reached), min(last, utc(end))
        if last > first:
            seconds, reached = seconds + (last - first).total_seconds(), last
    return seconds / 3600


@pytest.mark.parametrize(
    ("name", "rows", "window", "hours"),
    [
        ("penmanshiel_01_2023-02.csv", 576, ("2023-02-01", "2023-03-01"), {"Penmanshiel 01": 12.381}),
        ("kelmarsh_2019_stops.csv", 673, ("2019-01-01", "2020-01-01"), {"1": 76.281, "2": 44.185, "6": 82.751}),
        ("wtphm_events.csv", 5604, ("2015-11-01", "2016-01-01"), {"21": 1121.394, "22": 1119.174}),
    ],
)
def test_stopped_hours(name, rows, window, hours):
    file = read((LOGS / name).read_bytes())
    assert (file.rows_read, file.problems) == (rows, [])
    assert {name: stopped_hours(file.records, name, *window) for name in hours} == pytest.approx(hours, abs=5e-4)


def test_the_workbook_is_part_of_the_logbook():
    whole, part = (
        set(read((LOGS / name).read_bytes(), "failures").records.drop("line").rows())
        for name in ("edp_failures.csv", "edp_failures_2016.xlsx")
    )
    assert (len(whole), len(part)) == (23, 16) and part < whole
