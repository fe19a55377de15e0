import pytest

from tests.support.files import column, problems, read, refusal, utc, warnings

PREAMBLE = """\
# This file was exported by Greenbyte at 2024-06-01 10:00:00. See the manual, or ask.
#
# Turbine: Hill 03
# Time zone: Europe/London
# Time interval: 2024-04-01 00:00:00 - 2024-05-01 00:00:00 (30 days)
#
Timestamp start,Timestamp end,Duration,Status,Code,Message,Comment,Service contract category,IEC category
"""
GREENBYTE = f"""{PREAMBLE}\
2024-03-30 10:00:00,2024-04-02 10:00:00,71:00:00,Warning,1,Lamp,,,Forced outage
2024-04-03 10:00:00,-,-,Informational,0,System OK,,,Full Performance
2024-04-04 10:00:00,2024-04-04 11:00:00,01:00:00,Stop,2,Pitch,,,Forced outage
2024-04-05 10:00:00,2024-04-05 11:00:00,01:00:00,Curtailment,3,Noise,,,Partial Performance
2024-04-06 10:00:00,2024-04-06 11:00:00,01:00:00,Communication,4,No link,,,
2024-04-07 10:00:00,2024-04-07 09:00:00,-01:00:00,Stop,2,Pitch,,,Forced outage
2024-04-30 10:00:00,-,-,Stop,5,Gearbox,,,Forced outage
"""
# Table 1 of Cajazeira, Nunes, Telhada and Carvalho.
TABLE_1 = """\
Date\tHour\tMinute\tSecond\tWind turbine number\tState\tSubState\tSpeed (m/s)\tService\tFaultMsg
2009.01.02\t5\t28\t14\t18\t0\t0\t4,2\tFalse\tFalse
2009.01.02\t5\t29\t18\t16\t0\t0\t2,7\tFalse\tFalso
2009.01.02\t8\t16\t16\t19\t50\t50\t7,4\tFalse\tTrue
2009.01.02\t9\t9\t31\t22\t25\t25\t6,3\tFalse\tFalso
2009.01.02\t9\t9\t56\t19\t8\t8\t6,7\tTrue\tFalso
"""


def intervals(heading, *values):
    rows = (f"T1,2024-01-0{day} 00:00,2024-01-0{day} 01:00,{value}\n" for day, value in enumerate(values, 1))
    return f"turbine,start,end,{heading}\n" + "".join(rows)


def test_a_greenbyte_export():
    file = read(GREENBYTE)
    assert file.records.select("condition", "state_change").rows() == [
        ("up", False),
        ("up", True),
        ("down", False),
        ("degraded", False),
        ("unknown", False),
        ("down", False),
    ]
    assert file.coverage.rows() == [("Hill 03", utc("2024-03-31 23:00"), utc("2024-04-30 23:00"))]
    assert problems(file) == [(13, "Timestamp end", "ends_before_start")]
    assert set(warnings(file)) == {"open_stops", "rows_rejected"}
    assert (file.reading.source, file.rows_read) == ("greenbyte", 7)


def test_a_greenbyte_export_that_a_spreadsheet_saved_again():
    resaved = "".join(line.replace(",", ";") + ";;\n" for line in GREENBYTE.splitlines())
    assert read(resaved).records.equals(read(GREENBYTE).records)
    assert read(resaved).coverage.equals(read(GREENBYTE).coverage)


def test_an_export_without_events_still_covers_its_span():
    assert read(PREAMBLE, fleet={"turbines": ["HILL 03"]}).coverage["turbine"].to_list() == ["HILL 03"]


def test_an_export_covers_nothing_after_it_was_made():
    assert read(PREAMBLE.replace("2024-06-01", "2024-04-10")).reading.end == utc("2024-04-10 09:00")


def test_two_exports_in_one_file_are_not_taken_for_one_turbine():
    assert refusal(GREENBYTE + GREENBYTE.replace("Hill 03", "Hill 04")).code == "several_exports"


def test_a_stated_span_that_cannot_be_read_must_be_given():
    content = GREENBYTE.replace("2024-04-01 00:00:00 - ", "")
    assert refusal(content).code == "unreadable_span"
    assert read(content, start="2024-04-02T00:00:00Z", end="2024-04-09T00:00:00Z").reading.end == utc("2024-04-09")


def test_the_state_changes_of_table_1():
    file = read(TABLE_1)
    assert file.records.select("turbine", "started_at", "code", "condition", "category").rows() == [
        ("18", utc("2009-01-02 05:28:14"), "0:0", "up", None),
        ("16", utc("2009-01-02 05:29:18"), "0:0", "up", None),
        ("19", utc("2009-01-02 08:16:16"), "50:50", "down", "forced_outage"),
        ("22", utc("2009-01-02 09:09:31"), "25:25", "up", None),
        ("19", utc("2009-01-02 09:09:56"), "8:8", "down", "scheduled_maintenance"),
    ]
    assert all(column(file, "state_change")) and list(warnings(file)) == ["stops_from_flags"]


def test_a_rule_for_a_state_outranks_the_flags_and_holds_for_its_substates():
    file = read(TABLE_1, mapping={"codes": [{"value": "25", "condition": "down", "component": "yaw"}]})
    assert file.records.filter(turbine="22").select("condition", "component").rows() == [("down", "yaw")]


def test_states_in_words_need_no_mapping():
    file = read("Time,Turbine,State\n2024-01-01 00:00,T1,Running\n2024-01-02 00:00,T1,FAULT\n")
    assert file.records.select("code", "condition").rows() == [("Running", "up"), ("FAULT", "down")]


def test_a_log_with_its_newest_change_first_is_turned_round():
    rows = ["2024-01-02 00:00,T1,Running", "2024-01-02 00:00,T1,Reset", "2024-01-01 00:00,T1,Fault"]
    assert column(read("\n".join(["Time,Turbine,State", *rows])), "code") == ["Fault", "Reset", "Running"]


def test_a_code_of_unknown_meaning_is_neither_up_nor_down():
    file = read(intervals("status", "Stop", "Blue", "Blue"))
    assert column(file, "condition") == ["down", "unknown", "unknown"]
    assert "'Blue'" in warnings(file)["unmapped_codes"]
    assert [(code.value, code.rows, code.meaning) for code in file.reading.codes] == [
        ("Blue", 2, None),
        ("Stop", 1, "down"),
    ]


def test_without_a_status_every_row_is_a_stop_unless_its_category_says_that_it_runs():
    file = read(intervals("IEC category", "Technical Standby", "", "full performance", "Gremlins"))
    assert column(file, "condition") == ["down", "down", "up", "down"]
    assert {"rows_taken_as_stops", "unknown_categories"} == set(warnings(file))


def test_any_stop_category_but_ok_is_a_stop():
    file = read(intervals("stop_cat", "ok", "fault_pt", "test"))
    assert file.records.select("condition", "category").rows() == [
        ("up", None),
        ("down", "forced_outage"),
        ("down", None),
    ]


def test_all_turbines_are_covered_from_the_first_event_to_the_last_unless_the_caller_says():
    content = intervals("code", 1, 2).replace("T1", "T2", 1)
    assert read(content).coverage.rows() == [
        (name, utc("2024-01-01"), utc("2024-01-02 01:00")) for name in ("T2", "T1")
    ]
    assert read(content, start="2023-12-01T00:00:00Z").coverage.row(0)[1:] == (
        utc("2023-12-01"),
        utc("2024-01-02 01:00"),
    )


def test_one_long_event_that_stretches_the_span_is_pointed_out():
    assert "long_last_event" in warnings(read(intervals("code", 1, 2).replace("2024-01-01 01", "2024-06-01 01")))


def test_a_file_that_names_no_turbine_needs_the_option():
    content = "start,end\n2024-01-01 00:00,2024-01-01 01:00\n"
    assert "set `turbine`" in refusal(content).detail
    assert column(read(content, turbine="T9"), "turbine") == ["T9"]


def test_a_logbook_sent_as_events_is_refused():
    assert "set `kind`" in refusal("turbine,component,timestamp\nT1,yaw,2024-01-01\n").detail


@pytest.mark.parametrize(
    ("turbine", "code"), [("", "missing_value"), ("#REF!", "spreadsheet_error"), ("x" * 201, "too_long")]
)
def test_a_row_needs_a_turbine(turbine, code):
    assert problems(read(intervals("code", 1).replace("T1", turbine))) == [(2, "turbine", code)]


def test_an_error_in_the_end_is_not_an_open_stop():
    assert problems(read("turbine,start,end\nT1,2024-01-01 00:00,#N/A\n")) == [(2, "end", "spreadsheet_error")]


def test_a_state_is_one_state_in_any_letter_case():
    rows = ["2024-01-01 00:00,T1,Running", "2024-01-02 00:00,T1,RUNNING.", "2024-01-03 00:00,T2,Running", "...,,"]
    file = read("\n".join(["Time,Turbine,State", *rows]))
    assert (column(file, "code"), file.reading.skipped_lines) == (["Running"] * 3, [5])


@pytest.mark.parametrize("no_date", ["1970-01-01 00:00:00", "1900-01-01 00:00:00.000", "01.01.1970", "0000-00-00"])
def test_the_zero_of_a_database_is_no_date(no_date):
    file = read(f"Turbine,Start,End\nT1,2024-01-01 10:00,{no_date}\nT1,{no_date},2024-01-01 10:00")
    assert (column(file, "ended_at"), problems(file)) == ([None], [(3, "Start", "missing_value")])
