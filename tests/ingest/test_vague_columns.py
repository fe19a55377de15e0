"""Headings that say too little."""

import pytest

from tests.support.files import column, problems, read, utc


def logbook(heading, words, **keywords):
    rows = "".join(f"T1,gearbox,2023-07-{day:02},{word}\n" for day, word in enumerate(words, 1))
    return read(f"Turbine,Component,Date,{heading}\n{rows}", "failures", **keywords)


@pytest.mark.parametrize("heading", ["Type", "event_type", "Kind", "Work type", "Maintenance type"])
def test_a_type_is_the_action_or_the_planning_by_its_words(heading):
    file = logbook(heading, ["Replacement", "repair", "Preventive replacement"])
    assert file.records.select("action", "planned").rows() == [
        ("replacement", None),
        ("repair", None),
        ("replacement", True),
    ]
    assert file.reading.unused_headings == []
    assert column(logbook(heading, ["Preventive", "Corrective", "Failure"]), "planned") == [True, False, False]


def test_a_stray_word_among_types_rejects_its_row():
    assert problems(logbook("Type", ["repair", "replaced", "visit"])) == [(4, "Type", "unknown_code")]


@pytest.mark.parametrize("words", [["V90", "V90", "repair"], ["1", "0", "1"], ["", "", ""]])
def test_a_type_of_other_words_stays_unread(words):
    file = logbook("Type", words)
    assert file.records.select("action", "planned").rows() == [(None, None)] * 3
    assert file.reading.unused_headings == ["Type"]


def test_a_mapping_outranks_the_words():
    assert column(logbook("Type", ["repair"], mapping={"columns": {"action": []}}), "action") == [None]
    file = logbook("Type", ["repair"], mapping={"columns": {"description": "Type"}})
    assert file.records.select("action", "description").rows() == [(None, "repair")]


def test_stop_is_a_flag_or_an_end_by_its_cells():
    times = "T1,2023-07-01 10:00,2023-07-01 11:00,true\nT1,2023-07-02 10:00,2023-07-02 11:00,false"
    assert column(read(f"turbine,start,end,stop\n{times}"), "condition") == ["down", "up"]
    changes = read("turbine,timestamp,stop\nT1,2023-07-01 10:00,1\nT1,2023-07-01 11:00,0")
    assert changes.records.select("condition", "state_change").rows() == [("down", True), ("up", True)]
    ends = read("turbine,start,stop\nT1,2023-07-01 10:00,2023-07-01 11:00")
    assert column(ends, "ended_at") == [utc("2023-07-01 11:00")]
