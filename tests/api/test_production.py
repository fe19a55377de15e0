"""Production goes in as operators export it, and comes out again as the same rows."""

import gzip
import io
import json
import zipfile
from datetime import UTC, datetime, timedelta

import polars as pl
import pytest

from tests.support.fleets import FleetApi, codes, counts
from windram.errors import WindramError
from windram.ingest.known_fleet import KnownFleet
from windram.ingest.production import body, reader
from windram.ingest.production.headings import Heading
from windram.schemas.import_options import ImportMapping, ReadOptions

MAY = datetime(2024, 5, 14, tzinfo=UTC)
PLAIN = "Turbine,Timestamp,Power (kW)\nT1,2024-05-14 00:00,600\nT1,2024-05-14 00:10,1200\nT1,2024-05-14 00:20,300\n"
PLAIN_ROWS = [("T1", 0, 10, 600), ("T1", 10, 10, 1200), ("T1", 20, 10, 300)]


def read(content, ratings=None, mapping=None, fleet=None, **options):
    content = content.encode() if isinstance(content, str) else content
    given = ImportMapping(**mapping or {})
    return reader.read_production(content, ReadOptions(**options), given, fleet or KnownFleet(), ratings or {})


def rows_of(result, *more):
    """Turbine, minutes after the 14th of May began, length and power."""
    minutes = (pl.col("started_at") - MAY).dt.total_minutes()
    readings = pl.col("power_kw", *more).cast(pl.Float64).round(3)
    return result.settled.rows.select(pl.col("turbine").cast(pl.String), minutes, "interval_minutes", readings).rows()


def refusal(*arguments, **options):
    with pytest.raises(WindramError) as caught:
        read(*arguments, **options)
    return caught.value


def series(heading, values, minutes=10, turbine="T1", start=MAY):
    lines = (f"{turbine},{start + timedelta(minutes=minutes * n):%Y-%m-%d %H:%M},{v}" for n, v in enumerate(values))
    return "\n".join([f"Turbine,Time,{heading}", *lines])


def zipped(files):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()


def greenbyte(turbine, heading, *lines):
    preamble = "# This file was exported by Greenbyte at 2024-06-01 10:00:00. Please see the manual.\n#\n"
    return f"{preamble}# Turbine: {turbine}\n# Time zone: UTC\n#\n" + "\n".join([heading, *lines]) + "\n"


@pytest.mark.parametrize(
    ("text", "quantity", "unit", "turbine"),
    [
        ("ActivePowerMean", "power", None, ""),
        ("Grd_Prod_Pwr_Avg", "power", None, ""),
        ("Grd_Prod_PsblePwr_Avg", "potential_power", None, ""),
        ("Amb_WindSpeed_Avg", "wind_speed", None, ""),
        ("Ws_avg", "wind_speed", None, ""),
        ("Wirkleistung [MW]", "power", "mw", ""),
        ("Mögliche Leistung [kW]", "potential_power", "kw", ""),
        ("Velocidad del viento (m/s)", "wind_speed", None, ""),
        ("Energia (kWh)", "power", "kwh", ""),
        ("ACTIVEPOWERMEAN", "power", None, ""),
        ("reactivepowermean", None, None, "reactivepowermean"),
        ("power_kw", "power", "kw", ""),
        ("WTG 01 - Power (kW)", "power", "kw", "WTG 01"),
        ("Wind speed W3", "wind_speed", None, "W3"),
        ("P1 power 10 min mean", "power", None, "P1"),
        ("Power, Standard deviation (kW)", None, "kw", "Standard deviation"),
        ("Reactive power (kvar)", None, None, "Reactive power (kvar"),
        ("Lost Production to Downtime (kWh)", None, "kwh", "Lost Production to Downtime"),
        ("Wind direction", None, None, "direction"),
    ],
)
def test_a_heading_says_its_quantity_unit_and_turbine(text, quantity, unit, turbine):
    heading = Heading.of(text)
    assert (heading.quantity, heading.unit, heading.turbine) == (quantity, unit, turbine)


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        "Anlage;Datum;Uhrzeit;Leistung [MW]\nT1;14.05.2024;00:00;0,6\nT1;14.05.2024;00:10;1,2\nT1;14.05.2024;00:20;0,3",
        "WTG\tTime\tEnergy (kWh)\nT1\t5/14/2024 0:20\t50\nT1\t5/14/2024 0:10\t200\nT1\t5/14/2024 0:00\t100",
        "Unit,Interval end,Power\nT1,2024-05-14T02:10+02:00,600\nT1,2024-05-14T00:20Z,1200\nT1,2024-05-14T00:30Z,300",
        "Report\n\nTime,T1,Total\n,MWh,MWh\n2024-05-14 00:00,0.1,1\n"
        '2024-05-14 00:10,"0.2",2\n2024-05-14 00:20,0.05,3\nSum,1,',
        ',T1\n2024-05-14 00:00:00,600\n2024-05-14 00:10:00,"1,200"\n2024-05-14 00:19:59,300.0',
        gzip.compress(PLAIN.encode("utf-16")),
    ],
)
def test_every_spelling_of_one_file_gives_the_same_rows(text):
    result = read(text)
    assert (rows_of(result), result.rows_rejected, result.reading.questions) == (PLAIN_ROWS, 0, [])


def test_parquet_keeps_the_zone_of_its_times():
    times = pl.Series([MAY + timedelta(minutes=n) for n in (0, 10, 20)]).dt.convert_time_zone("Europe/Berlin")
    frame = pl.DataFrame({"turbine_id": ["T1"] * 3, "time": times, "tags": [[1]] * 3, "power_mw": [0.6, 1.2, 0.3]})
    frame.write_parquet(content := io.BytesIO())
    assert rows_of(read(content.getvalue())) == PLAIN_ROWS
    assert refusal(content.getvalue()[:-20]).code == "damaged_file"


def test_a_column_for_each_turbine_may_have_its_own_unit_and_wind():
    result = read(
        "Time,A1 Power (kW),A1 Wind speed (km/h),A2 Power (MW),Farm power (kW),Mast 1 wind speed\n"
        "2024-05-14 00:00,500,36,0.7,1200,5\n2024-05-14 01:00,,18,0.8,800,5"
    )
    assert rows_of(result, "wind_speed") == [
        ("A1", 0, 60, 500, 10),
        ("A1", 60, 60, None, 5),
        ("A2", 0, 60, 700, None),
        ("A2", 60, 60, 800, None),
    ]
    assert result.reading.unused_headings == ["Farm power (kW)", "Mast 1 wind speed"]


def test_turbines_with_no_number_are_known_from_the_fleet_or_the_mapping():
    text = "Time,Anna,Berta\n2024-05-14 00:00,500,600\n2024-05-14 00:10,500,600"
    assert refusal(text).code == "missing_columns"
    for result in (
        read(text, fleet=KnownFleet(turbines=["anna", "Berta"])),
        read(text, mapping={"columns": {"power": ["Anna", "Berta"]}}),
    ):
        assert [(name.lower(), power) for name, _, _, power in rows_of(result)[1:3]] == [("anna", 500), ("berta", 600)]


def test_times_may_mark_the_end_and_a_file_that_looks_so_is_asked_about():
    day = series("Power (kW)", [100] * 24, minutes=60, start=MAY + timedelta(hours=1))
    assert read(day).reading.suggested_options == {"times_mark": "end"}
    answered = read(day, times_mark="end")
    assert (rows_of(answered)[0], answered.reading.questions) == (("T1", 0, 60, 100), [])


@pytest.mark.parametrize("order", [1, -1])
def test_the_hour_that_comes_twice_is_kept_twice(order):
    lines = [f"T1,2024-10-27 {hour}:00,{power}" for hour, power in (("01", 100), ("02", 200), ("02", 300), ("03", 400))]
    rows = read("\n".join(["Turbine,Time,kW", *lines[::order]]), time_zone="Europe/Berlin").settled.rows
    assert list(zip(rows["started_at"].dt.hour(), rows["power_kw"], strict=True)) == [
        (23, 100),
        (0, 200),
        (1, 300),
        (2, 400),
    ]


def test_gaps_marks_and_bad_cells_are_unknown_and_never_zero():
    result = read(
        series("Power (kW),Wind speed", ["500,7", ",", "NaN,8", "-9999,999", "off,6", "90000,7", "-8,0"]), {"T1": 2}
    )
    assert [row[3:] for row in rows_of(result, "wind_speed")] == [(500, 7), (None, 8), (None, 6), (None, 7), (-8, 0)]
    assert (result.rows_read, result.rows_ignored, result.rows_rejected) == (7, 2, 0)
    assert [(cell.line, cell.value) for cell in result.unread_cells] == [(6, "off")]
    assert {warning.code for warning in result.warnings} == {"cells_unread", "impossible_readings"}


def test_each_row_with_a_bad_time_no_turbine_or_a_stray_comma_is_listed():
    result = read(
        PLAIN + "T1,2024-05-32 00:00,1\nT2,2024-05-32 00:00,1\n,2024-05-14 01:00,1\nT1,2024-05-14 02:00,1,5\n"
    )
    assert [(problem.line, problem.code) for problem in result.problems] == [
        (5, "bad_time"),
        (6, "bad_time"),
        (7, "missing_value"),
        (8, "too_many_fields"),
    ]
    assert (rows_of(result), result.rows_read, result.rows_rejected) == (PLAIN_ROWS, 7, 4)


@pytest.mark.parametrize(
    ("heading", "value", "ratings", "unit"),
    [
        ("Power (MW)", 1500, {"T1": 2}, "kw"),
        ("Power", 1_500_000, {"T1": 2}, "w"),
        ("Power", 1_500_000, {}, "w"),
        ("Power", 1.5, {"T1": 2}, "mw"),
        ("Energy (kWh)", 1500, {"T1": 2}, "kw"),
    ],
)
def test_a_power_that_does_not_fit_the_rating_is_asked_about(heading, value, ratings, unit):
    text = series(heading, [value] * 150)
    asked = read(text, ratings).reading
    assert [(question.code, question.rows) for question in asked.questions] == [("power_unit", 150)]
    assert asked.suggested_options == {"power_unit": unit}
    answered = read(text, ratings, **asked.suggested_options)
    assert (rows_of(answered)[0][3], answered.reading.questions) == (1500, [])


@pytest.mark.parametrize(
    "text", ["Turbine,Time,Power\n", "Time,T1,T2\n", series("Power", ["", ""]), "Turbine,Time,Power\nT1,,5"]
)
def test_a_file_with_no_readings_adds_nothing_and_says_so(client, text):
    result = FleetApi(client).import_file(text, "production")
    assert counts(result) == (0, 0, 0) and "no_rows" in codes(result)


def test_a_calm_is_no_wrong_unit():
    assert read(series("Power,Wind speed", ["3,3.1"] * 200), {"T1": 2}).reading.questions == []


def test_a_potential_power_in_another_unit_is_left_unread():
    result = read(series("Power (kW),Theoretical power (kWh)", ["1000,1000"] * 40))
    assert rows_of(result, "potential_power_kw")[0][3:] == (1000, None)
    assert [warning.code for warning in result.warnings] == ["potential_power_unread"]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (series("Power", [1, 2, 3], minutes=1440), "unsupported_interval"),
        (series("Power", [1, 2, 3], minutes=1), "unsupported_interval"),
        ("Turbine;Time;Power\nT1;2024-05-14 00:00;1.250\nT1;2024-05-14 00:10;1.300", "ambiguous_numbers"),
        ("Turbine,Time,Power\nT1,01/02/2024 00:00,1\nT1,01/02/2024 00:10,1", "ambiguous_dates"),
        ("Time,Power\n2024-05-14 00:00,1", "missing_columns"),
        (zipped({"notes.txt": "Nothing to see, really"}), "missing_columns"),
        (greenbyte("A", "# Date and time,Power (kW)", "2024-05-14 00:00,1", "# Turbine: B"), "several_exports"),
    ],
)
def test_what_cannot_be_read_rightly_is_refused(text, code):
    assert refusal(text).code == code


def test_too_many_rows_are_refused_in_either_layout(monkeypatch):
    for module in (reader, body):
        monkeypatch.setattr(module, "MAX_PRODUCTION_ROWS", 3)
    assert read(PLAIN).rows_read == 3
    assert refusal("Time,T1,T2\n2024-05-14 00:00,1,2\n2024-05-14 00:10,1,2").code == "limit_exceeded"
    assert refusal(zipped({"a.csv": PLAIN, "b.csv": PLAIN})).code == "limit_exceeded"


def test_a_greenbyte_zip_gives_its_series_and_names_the_status_files():
    heading = (
        '# Date and time,Wind speed (m/s),"Wind speed, Maximum (m/s)",Long Term Wind (m/s),Energy Export (kWh),'
        'Potential power default PC (kW),Cascading potential power (kW),Power (kW),"Power, Minimum (kW)"'
    )
    lines = ("2024-05-14 00:00:00,8,12,7,99,1,950,900,2", "2024-05-14 00:10:00" + ",NaN" * 8)
    status = greenbyte("Hill 1", "Timestamp start,Timestamp end,Status,Code", "2024-05-14 00:00:00,-,Stop,1")
    result = read(
        zipped({"Status_1.csv": status} | {f"Data_{n}.csv": greenbyte(f"Hill {n}", heading, *lines) for n in "12"})
    )
    assert rows_of(result, "wind_speed", "potential_power_kw") == [(f"Hill {n}", 0, 10, 900, 8, 950) for n in "12"]
    assert [(file.name, file.rows_read, bool(file.left_because)) for file in result.reading.files] == [
        ("Data_1.csv", 2, False),
        ("Data_2.csv", 2, False),
        ("Status_1.csv", 0, True),
    ]
    assert (result.reading.source, result.reading.questions) == ("greenbyte", [])


def exported(fleet):
    return fleet.client.get(f"{fleet.url}/export", params={"kind": "production"}).content


def powers(fleet):
    return pl.read_csv(exported(fleet))["power_kw"].to_list()


def test_sending_again_correcting_and_undoing_in_any_order(client):
    fleet = FleetApi(client)
    assert counts(fleet.import_file(PLAIN, "production", dry_run=True)) == (3, 0, 0)
    assert fleet.call("GET")["production_count"] == fleet.call("GET")["turbine_count"] == 0
    first = fleet.import_file(PLAIN, "production")
    again = fleet.import_file(PLAIN, "production")
    assert (counts(first), counts(again)) == ((3, 0, 0), (0, 0, 3))
    later = fleet.import_file(
        series("Power", [1200, 333, 444], start=MAY + timedelta(minutes=10), turbine="t1"), "production"
    )
    assert counts(later) == (1, 1, 1) and "values_replaced" in codes(later)
    assert powers(fleet) == [600, 1200, 333, 444]
    assert fleet.undo(first)["records_removed"] == 0
    assert fleet.undo(later) == {"records_removed": 1, "records_restored": 1, "turbines_removed": 0}
    assert powers(fleet) == [600, 1200, 300]
    assert fleet.undo(again) == {"records_removed": 3, "records_restored": 0, "turbines_removed": 1}


def test_a_batch_fills_in_readings_and_outlasts_the_undoing_of_an_import(client):
    fleet = FleetApi(client)
    imported = fleet.import_file(PLAIN, "production")
    entry = {"turbine": "T1", "started_at": "2024-05-14T00:10:00Z"}
    assert counts(fleet.post("/production", [entry | {"wind_speed": 9}, entry | {"wind_speed": 9}])) == (0, 1, 1)
    assert powers(fleet) == [600, 1200, 300]
    assert fleet.post("/production", [entry | {"started_at": "2024-05-14T00:10:30Z"}], 422)["code"] == "invalid_request"
    assert counts(fleet.post("/production", [])) == (0, 0, 0)
    fleet.undo(imported)
    assert pl.read_csv(exported(fleet)).select("power_kw", "wind_speed").rows() == [(None, 9)]
    assert fleet.call("DELETE", "/turbines/T1", 409)["code"] == "turbine_has_records"
    fleet.call("DELETE", "/turbines/T1", 204, params={"with_records": True})
    assert fleet.call("GET")["production_count"] == 0


def test_an_export_imports_to_the_same_rows(client):
    fleet, copy = FleetApi(client), FleetApi(client, "copy", time_zone="Asia/Tokyo")
    entries = [
        {"turbine": name, "started_at": start, "interval_minutes": minutes, "power_kw": power}
        for name in ("=cmd()", "007")
        for start, minutes, power in (("2023-12-31T23:30:00Z", 60, 0.1), ("2024-01-01T05:00:00Z", 10, 1234.567))
    ]
    fleet.post("/production", entries)
    assert b"\n'=cmd()," in exported(fleet)
    copy.import_file(exported(fleet), "production")
    assert exported(copy) == exported(fleet)


def test_energy_warns_until_the_unit_is_settled_and_a_mapping_is_remembered(client):
    fleet = FleetApi(client, observed_until="2024-05-15T00:00:00Z")
    fleet.post("/turbines", [{"name": "T1", "rating_mw": 2}])
    text = series("Reading", [1_200_000] * 6)
    first = fleet.import_file(text, "production", mapping=json.dumps({"columns": {"power": "Reading"}}))
    assert "open_questions" in codes(fleet.call("GET", "/energy"))
    fleet.import_file(text, "production", **first["reading"]["suggested_options"])
    report = fleet.call("GET", "/energy")
    assert "open_questions" not in codes(report) and report["total"]["produced_mwh"] == pytest.approx(1.2)
