"""Public logs, imported and asked about over HTTP, give the figures published with them."""

from pathlib import Path

import pytest

from tests.support.fleets import FleetApi

LOGS = Path(__file__).parents[3] / "shared" / "data" / "logs"
pytestmark = pytest.mark.skipif(not LOGS.is_dir(), reason="the public logs are not here")


def imported(client, name, kind, start, end):
    fleet = FleetApi(client, observed_from=f"{start}T00:00:00Z", observed_until=f"{end}T00:00:00Z")
    fleet.import_file((LOGS / name).read_bytes(), kind)
    return fleet


@pytest.mark.parametrize(
    ("name", "window", "hours"),
    [
        ("penmanshiel_01_2023-02.csv", ("2023-02-01", "2023-03-01"), [12.381]),
        ("kelmarsh_2019_stops.csv", ("2019-01-01", "2020-01-01"), [76.281, 44.185, 49.503, 44.675, 60.818, 82.751]),
        ("wtphm_events.csv", ("2015-11-01", "2016-01-01"), [1121.394, 1119.174]),
    ],
)
def test_stopped_hours_agree_in_every_report(client, name, window, hours):
    fleet = imported(client, name, "events", *window)
    found = fleet.call("GET", "/availability")
    assert [row["stopped_hours"] for row in found["items"]] == pytest.approx(hours, abs=5e-4)
    for path, column in [
        ("/availability?by=month", "stopped_hours"),
        ("/category-hours", "stopped_hours"),
        ("/pareto", "hours"),
    ]:
        assert sum(row[column] for row in fleet.call("GET", path)["items"]) == pytest.approx(
            found["total"]["stopped_hours"]
        )


def test_a_logbook_without_ends_gives_rates_but_no_mttr(client):
    total = imported(client, "edp_failures.csv", "failures", "2016-01-01", "2018-01-01").call("GET", "/failure-rates")[
        "total"
    ]
    assert (total["failures"], total["mttr_hours"], total["cost"]) == (23, None, None)
    assert total["failures_per_year"] == pytest.approx(23 / (5 * 731 / 365))
