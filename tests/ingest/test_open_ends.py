"""Events with no end, ends with no offset, and ends with no time of day."""

import pytest

from tests.support.files import column, questions, read, utc, warnings


def log(*rows, headings="Code", **keywords):
    """Each row is an hour, whether it ends, and its other cells."""
    lines = (
        f"\nT1;2024-05-01 {hour:02}:00;{f'2024-05-01 {hour:02}:30' if ends else ''};{cells}"
        for hour, ends, cells in rows
    )
    return read(f"Turbine;Start;End;{headings}" + "".join(lines), **keywords)


def meanings(file):
    return [
        "open" if end is None else "notice" if (condition, end) == ("up", start) else condition
        for condition, start, end in file.records["condition", "started_at", "ended_at"].rows()
    ]


def test_where_most_rows_have_no_end_they_are_notices_unless_their_code_has_ends():
    rows = (1, False, 5), (2, False, 7), (3, True, 7), (4, False, 7), (5, False, 5)
    file = log(*rows)
    assert meanings(file) == ["notice", "notice", "down", "open", "notice"]
    assert (questions(file)["rows_without_end"].rows, questions(file)["rows_without_end"].changes_counts) == (3, False)
    assert meanings(log(*rows, rows_without_end="open_stops")) == ["open", "open", "down", "open", "open"]


def test_a_status_or_a_rule_that_says_stop_keeps_a_row_open():
    rows = (1, False, "Stop;1"), (2, False, ";2"), (3, False, "Blue;3"), (4, False, ";4")
    file = log(*rows, headings="Status;Code", mapping={"codes": [{"value": "4", "condition": "down"}]})
    assert meanings(file) == ["open", "notice", "notice", "open"]


def test_without_codes_only_a_turbine_s_last_row_stays_open_for_its_message():
    rows = (1, True, "Hot"), (2, False, "Hot"), (3, False, "Fan on"), (4, False, "Hot")
    assert meanings(log(*rows, headings="Message")) == ["down", "notice", "notice", "open"]


def test_an_open_stop_that_later_stops_have_overtaken_is_asked_about():
    assert log((1, True, 1), (2, True, 2), (3, False, 3)).reading.questions == []
    rows = (1, False, 1), (2, True, 2), (3, True, 3)
    assert (meanings(log(*rows))[0], questions(log(*rows))["rows_without_end"].changes_counts) == ("open", True)
    assert meanings(log(*rows, rows_without_end="notices"))[0] == "notice"


def test_an_empty_counter_is_ten_minutes_of_which_nothing_is_known():
    rows = "".join(f"\n2024-05-01 06:{tens}0;7;{seconds}" for tens, seconds in enumerate([0, 600, "", 45]))
    file = read(f"TimeStamp;StationId;SecondsStopped{rows}")
    assert meanings(file) == ["notice", "down", "unknown", "down"]
    assert column(file, "ended_at")[2] == utc("2024-05-01 06:30")


def test_the_end_of_a_counter_s_interval_is_not_the_end_of_a_stop():
    rows = (
        f"\n7;2024-05-01 06:{tens}0;2024-05-01 06:{tens + 1}0;{seconds}" for tens, seconds in enumerate([0, 60, ""])
    )
    file = read("Turbine;From;To;Downtime (s)" + "".join(rows))
    assert (meanings(file), column(file, "ended_at")[1]) == (["notice", "down", "unknown"], utc("2024-05-01 06:11"))


def test_a_list_of_stops_with_durations_is_no_counter():
    file = read("Turbine;Start;Duration (h)\nT1;2024-05-01 06:00;0,5\nT1;2024-05-01 07:00;1\nT1;2024-05-01 09:00;")
    assert meanings(file) == ["down", "down", "open"]


@pytest.mark.parametrize(
    ("start", "end", "hours"),
    [
        ("2024-05-02T06:00:00+00:00", "2024-05-02 08:00:00", 2),
        ("2024-05-02T06:00:00-05:00", "2024-05-02 08:00:00", 2),
        ("2024-05-02 06:00:00", "2024-05-02T08:00:00Z", 2),
        # The offset is the fleet's own, and its clocks go forward in between.
        ("2024-03-31T01:00:00+01:00", "2024-03-31 05:00:00", 3),
    ],
)
def test_a_time_without_an_offset_takes_that_of_the_other_in_its_row(start, end, hours):
    file = read(f"Turbine;Start;End\nT1;{start};{end}", fleet={"time_zone": "Europe/Berlin"})
    assert (column(file, "ended_at")[0] - column(file, "started_at")[0]).total_seconds() == 3600 * hours


def test_a_stop_within_one_date_leaves_that_day_unknown():
    file = read("Turbine;Start;End\nT1;2024-05-01;2024-05-01\nT1;2024-05-03;2024-05-05")
    assert (meanings(file), column(file, "ended_at")[0]) == (["unknown", "down"], utc("2024-05-02"))
    assert "ends_without_time" in warnings(file)


def test_codes_of_unknown_meaning_and_an_unread_column_of_states_are_asked_about():
    question = questions(log((1, True, "Blue"), (2, True, "Stop"), headings="Status"))["stop_codes"]
    answered = log(
        (1, True, "Blue"), (2, True, "Stop"), headings="Status", mapping=question.choices[1].mapping.model_dump()
    )
    assert (meanings(answered), answered.reading.questions) == (["up", "down"], [])
    question = questions(log((1, True, "Warning"), (2, True, "Stop"), headings="Col 4"))["unread_column"]
    for choice, expected in zip(question.choices, (["up", "down"], ["down", "down"]), strict=True):
        answered = log((1, True, "Warning"), (2, True, "Stop"), headings="Col 4", mapping=choice.mapping.model_dump())
        assert (meanings(answered), answered.reading.questions) == (expected, [])
