import pytest

from tests.support.files import column, problems, read, refusal, utc, warnings

SAP = """\
Notification;Order;Functional Loc.;Description;Equipment;Description;Malfunct. start;Start Malfn (T);\
Malfunct.end;Malfunction end;Breakdown dur.;Total act.costs
1001;4001;WF-T01;Oil leak;GEARBOX;Main;13.02.2024;08:30:00;14.02.2024;24:00:00;39,50;12.345,60
;4002;WF-T02;Noise;YAW;Drive;01.03.2024;10:00:00;00.00.0000;00:00:00;2,50;1.200
1003;;WF-T02;Open;YAW;Drive;02.03.2024;10:00:00;;00:00:00;0,00;
*;;;;;;;;;;42,00;13.545,60
"""
MAXIMO = """\
WONUM,ASSETNUM,LOCATION,WORKTYPE,FAILURECODE,REPORTDATE,ACTFINISH,ACTTOTALCOST
1,A-17,T01,CM,GEARBOX,2/13/24 8:30 AM,2/14/24 4:00 PM,"12,345.60"
2,PITCH,T01,PM,,3/1/24 10:00 AM,,0
3,A-17,T01,CAL,GEARBOX,3/2/24 10:00 AM,,0
"""


def logbook(heading, *values, delimiter=";"):
    rows = [["turbine", "component", "date", heading], *(["T1", "yaw", "2024-01-01", value] for value in values)]
    return "".join(delimiter.join(row) + "\n" for row in rows)


def test_sap_pm():
    file = read(SAP, "failures")
    assert file.records.select("external_id", "turbine", "component", "occurred_at", "restored_at", "cost").rows() == [
        ("1001", "WF-T01", "GEARBOX", utc("2024-02-13 08:30"), utc("2024-02-15"), 12345.6),
        ("4002", "WF-T02", "YAW", utc("2024-03-01 10:00"), utc("2024-03-01 12:30"), 1200),
        ("1003", "WF-T02", "YAW", utc("2024-03-02 10:00"), None, None),
    ]
    assert (file.reading.source, file.reading.skipped_lines, file.problems) == ("sap_pm", [5], [])


def test_a_repeated_heading_is_named_by_its_number():
    assert column(read(SAP, "failures"), "description")[0] == "Oil leak"
    assert (
        column(read(SAP, "failures", mapping={"columns": {"description": "Description (2)"}}), "description")[0]
        == "Main"
    )


def test_maximo():
    file = read(MAXIMO, "failures")
    assert file.records.select("external_id", "turbine", "component", "restored_at", "planned", "cost").rows() == [
        ("1", "T01", "GEARBOX", utc("2024-02-14 16:00"), False, 12345.6),
        ("2", "T01", "PITCH", None, True, 0),
    ]
    assert (file.reading.source, problems(file)) == ("maximo", [(4, "WORKTYPE", "unknown_code")])


def test_rows_are_repairs_unless_the_file_or_the_caller_says_otherwise():
    content = logbook("action", "Replaced", "", "painted")
    assert column(read(content, "failures"), "action") == ["replacement", None]
    preview = read(content, "failures").reading.preview
    assert [(row["action"], row["planned"]) for row in preview] == [("replacement", False), ("repair", False)]
    assert warnings(read(content, "failures"))["repairs_assumed"].startswith("Line 3:")
    assert column(read(content, "failures", action="replacement"), "action") == ["replacement"] * 2
    assert problems(read(content, "failures")) == [(4, "action", "unknown_code")]


@pytest.mark.parametrize(
    "written",
    ["1234.5", "1234,50", "1,234.50", "1.234,50", "1 234,5", "1'234.50", "€ 1.234,50", "1234.5 EUR", "1.2345E+03"],
)
def test_spellings_of_a_cost(written):
    assert column(read(logbook("cost", written), "failures"), "cost") == [1234.5]


def test_a_mark_that_may_be_decimal_or_thousands_names_the_option():
    content = logbook("cost", "80", "12.500")
    error = refusal(content, "failures")
    assert error.pointer == "/decimal_mark" and "'12.500' (line 3" in error.detail
    assert column(read(content, "failures", decimal_mark="comma"), "cost") == [80, 12500]
    assert column(read(content, "failures", decimal_mark="point"), "cost") == [80, 12.5]
    assert column(read(logbook("cost", "0,5", "12.500"), "failures"), "cost") == [0.5, 12500]


def test_commas_as_delimiters_suggest_a_decimal_point():
    file = read(logbook("cost", '"12,500"', delimiter=","), "failures")
    assert column(file, "cost") == [12500] and "decimal_mark_assumed" in warnings(file)


def test_bad_costs_are_reported_and_their_rows_kept():
    file = read(logbook("cost", "about 5", "1e999", "1,2,3", "5k", "-5", "5-", "(5)", "#DIV/0!", "n/a"), "failures")
    assert [cell.code for cell in file.unread_cells] == ["bad_number"] * 4 + ["negative_number"] * 3 + ["bad_number"]
    assert (column(file, "cost"), file.problems) == ([None] * 9, [])
    assert "8, such as 'about 5' (line 2" in warnings(file)["cells_unread"]


def test_currencies_are_not_mixed_or_scaled_in_silence():
    assert "mixed_currencies" in warnings(read(logbook("cost", "5 €", "£5"), "failures"))
    assert "mixed_currencies" not in warnings(read(logbook("cost", "5 €", "5 EUR"), "failures"))
    assert read(logbook("Cost (k€)", "5"), "failures").reading.unused_headings == ["Cost (k€)"]


@pytest.mark.parametrize("written", ["4002", "4002.0", "4,002", "4.002", "4 002", "4.002E+03", '="4002"', "４００２"])
def test_an_order_number_survives_a_spreadsheet(written):
    assert column(read(logbook("order", written), "failures"), "external_id") == ["4002"]


def test_one_id_cannot_stand_for_two_parts():
    content = logbook("order", "7", "7", "7").replace("yaw", "pitch", 1)
    assert problems(read(content, "failures")) == [(3, "order", "repeated_id"), (4, "order", "repeated_id")]
    file = read(
        content, "failures", mapping={"columns": {"external_id": ["order", "component"], "component": "component"}}
    )
    assert column(file, "external_id") == ["7 pitch", "7 yaw", "7 yaw"]


def test_names_take_the_spelling_of_the_fleet_or_else_the_commonest():
    names = [("t 01", "Main bearing."), ("T01", "MAIN_BEARING"), ("7.0", "MAIN_BEARING"), ("1 11", "a"), ("11 1", "a")]
    content = "turbine,component,date\n" + "".join(f"{turbine},{part},2024-01-01\n" for turbine, part in names)
    file = read(content, "failures", fleet={"turbines": ["T01", "07"]})
    assert column(file, "turbine") == ["T01", "T01", "07", "1 11", "11 1"]
    assert column(file, "component")[:3] == ["MAIN_BEARING"] * 3
    assert "names_unified" in warnings(file)


@pytest.mark.parametrize(
    ("heading", "written"),
    [
        ("Rated power (kW)", "2050"),
        ("Rated power (kW)", "2,050"),
        ("rating_mw", "2,050"),
        ("Capacity", "2050"),
        ("Capacity", "2.050 kW"),
        ("Capacity", "2,050.0 kW"),
        ("Rated power (kW)", "2.05 MW"),
        ("Rated power (kW)", "2.050 MW"),
    ],
)
def test_ratings_come_out_in_megawatts(heading, written):
    assert column(read(f"Turbine;{heading}\nT1;{written}\n", "turbines"), "rating_mw") == [2.05]


def test_bad_rows_of_a_turbine_list():
    file = read("name,commissioned,decommissioned,mw\n,,,2\nT2,2020-01-01,2019-01-01,2\nT3,,,0\nT4,,,\n", "turbines")
    assert [code for *_, code in problems(file)] == ["missing_value", "ends_before_start"]
    assert file.records["name", "rating_mw"].rows() == [("T3", None), ("T4", None)]
    assert [(cell.line, cell.code) for cell in file.unread_cells] == [(4, "bad_number")]


def test_a_bare_list_of_names():
    assert column(read("Turbines of the farm\n\nName\nH\nTotal E 1\n# 3\nTotal: 3\n", "turbines"), "name") == [
        "H",
        "Total E 1",
        "# 3",
    ]


@pytest.mark.parametrize("written", ["2.050E+03", "2,050E+03"])
def test_the_mark_before_an_exponent_is_a_decimal_one(written):
    assert column(read(logbook("cost", written), "failures"), "cost") == [2050]
    assert column(read(f"Name;Rated power (kW)\nT1;{written}", "turbines"), "rating_mw") == [2.05]


def test_an_action_may_say_whether_it_was_planned():
    file = read(logbook("action", "Preventive replacement", "unplanned_replacement", "Scheduled repair"), "failures")
    assert file.records["action", "planned"].rows() == [("replacement", True), ("replacement", False), ("repair", True)]


def test_under_maximo_labels_the_location_is_the_turbine():
    labels = "Work Order,Location,Asset,Failure Class,Reported Date,Actual Total Cost\n1,T1,114,YAW,2021-03-14,12"
    assert read(labels, "failures").records["turbine", "component", "cost"].rows() == [("T1", "YAW", 12)]
    assert column(read("Location,Asset,Component,Date\nNorth,T1,yaw,2021-03-14", "failures"), "turbine") == ["T1"]
