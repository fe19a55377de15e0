"""A fleet in Python, and `windram plan`, on the files of examples/farm."""

import csv
import gc
import json
import subprocess
import sys
from datetime import date
from pathlib import Path

import pandas as pd
import polars as pl
import pytest

import windram
from tests.support.contract import PROJECT
from tests.support.fleets import FleetApi
from tests.support.plans import use_few_draws

FARM = PROJECT / "examples" / "farm"
FILES = {
    "turbines": "turbines.csv",
    "failures": "work-orders.csv",
    "events": "stops.csv",
    "production": "production.csv",
}
PATHS = [FARM / name for name in FILES.values()]


@pytest.fixture(scope="module")
def farm():
    return windram.read_fleet(*PATHS, read_remarks=True, observed_until="2026-07-01", price_per_mwh=80)


def test_reports_and_fits_are_those_of_the_service(client, farm):
    served = FleetApi(client, "fleet", observed_until="2026-07-01T00:00:00Z", price_per_mwh=80)
    for kind, name in FILES.items():
        served.import_file((FARM / name).read_bytes(), kind, read_remarks=kind == "failures")
    for name in ("availability", "category_hours", "failure_rates", "pareto", "outliers", "energy"):
        report = getattr(windram, name)(farm, start=date(2026, 6, 1), by="turbine")
        expected = served.call("GET", f"/{name.replace('_', '-')}", params={"start": "2026-06-01", "by": "turbine"})
        assert report.model_dump(mode="json")["items"] == expected["items"] != []
        assert "turbine" in str(report) and report._repr_html_().count("<img") == len(report.charts())
    fit = client.post("/weibull/fit", json={"from_fleet": {"fleet": "fleet", "component": "Gearbox"}}).json()
    assert windram.fit_weibull(from_fleet=farm.select(component="Gearbox")).life.model_dump() == fit["life"]


@pytest.mark.parametrize(
    "read", [lambda path: pd.read_csv(path, parse_dates=[4, 5]), lambda path: pl.read_csv(path, try_parse_dates=True)]
)
def test_a_data_frame_reads_as_its_file_does(farm, read):
    fleet = windram.read_fleet(
        turbines=PATHS[0], failures=read(PATHS[1]), read_remarks=True, observed_until="2026-07-01"
    )
    assert windram.failure_rates(fleet).items == windram.failure_rates(farm).items


def test_what_was_left_out_or_assumed_is_never_silent():
    with pytest.warns(UserWarning, match="work-orders.csv: .*replace"):
        fleet = windram.read_fleet(failures=PATHS[1])
    with pytest.warns(UserWarning, match="1 of 2 rows were rejected"):
        fleet.read(b"Turbine,Component,Date\nA,Blade,2020-01-31\nA,Blade,never\n", "failures")
    assert "never" in str(fleet.imports[-1])


def test_dates_are_in_the_fleets_zone_and_its_file_goes_with_it():
    fleet = windram.Fleet(time_zone="Asia/Tokyo", observed_until=date(2024, 1, 2))
    assert f"{fleet.describe().observed_until:%F %H}" == "2024-01-01 15"
    file = Path(fleet.database.url.database)
    assert file.exists()
    del fleet
    gc.collect()
    assert not file.exists()


def test_a_plan_writes_its_work_list_and_report(farm, tmp_path, monkeypatch):
    use_few_draws(monkeypatch)
    plan = windram.plan(
        farm, FARM / "costs.json", max_parts_per_trip=2, retires_at="2032-07-01", strategies=["age_replacement"]
    )
    assert len(plan.schedule.years) in (6, 7)
    plan.save_work_list(tmp_path / "work.csv")
    assert pl.read_csv(tmp_path / "work.csv")["id"].to_list() == [item.id for item in plan.work_list] != []
    farm.save_report(tmp_path / "report.html", plan)
    assert plan.work_list[0].turbine in (tmp_path / "report.html").read_text("utf-8")
    assert plan._repr_html_().count("<img") == 2


def command(*arguments, cwd):
    return subprocess.run(
        [sys.executable, "-m", "windram", "plan", *map(str, arguments)], cwd=cwd, capture_output=True, text=True
    )


@pytest.mark.long
def test_the_command_gives_the_functions_plan_whatever_the_order_of_the_files(farm, tmp_path):
    options = ["--read-remarks", "--observed-until", "2026-07-01", "--price-per-mwh", "80", "--out", "new/plan"]
    done = command(*reversed(PATHS), "--costs", FARM / "costs.json", *options, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    plan = windram.plan(farm, FARM / "costs.json")
    assert plan.summary in " ".join(done.stdout.split())
    with (tmp_path / "new/plan/work-list.csv").open(encoding="utf-8-sig") as file:
        assert [row["id"] for row in csv.DictReader(file)] == [item.id for item in plan.work_list]
    assert "MWh" in (tmp_path / "new/plan/report.html").read_text("utf-8")
    assert [path.name for path in tmp_path.iterdir()] == ["new"]


@pytest.mark.long
@pytest.mark.parametrize(
    ("file", "costs", "cause"),
    [
        ("missing.csv", json.loads((FARM / "costs.json").read_text()), "missing.csv"),
        (PATHS[1], {"time_unit": "years"}, "/components: Field required"),
        (PATHS[1], None, "one JSON object"),
    ],
)
def test_the_command_names_what_is_wrong_and_writes_nothing(tmp_path, file, costs, cause):
    (tmp_path / "costs.json").write_text(json.dumps(costs))
    done = command(file, "--costs", "costs.json", cwd=tmp_path)
    assert done.returncode == 1 and cause in done.stderr and "Traceback" not in done.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["costs.json"]
