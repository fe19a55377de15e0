"""Planned work, orders that were never carried out, and what is asked about them."""

import pytest

from tests.support.files import column, problems, questions, read, utc, warnings


def orders(headings, *rows, **keywords):
    lines = (f"\nT1;fan;2024-03-{day:02};{row}" for day, row in enumerate(rows, 1))
    return read(f"Turbine;Component;Date;{headings}" + "".join(lines), "failures", **keywords)


def answer(question, labels):
    """The mapping of the choices with these labels, by the value that each is about."""
    chosen = [choice for choice in question.choices if labels.get(choice.value) == choice.label]
    return {"codes": [rule for choice in chosen for rule in choice.mapping.codes]}


@pytest.mark.parametrize(
    ("heading", "planned", "failure"),
    [
        ("preventive", "TRUE", "FALSE"),
        ("PM?", "Y", "N"),
        ("Unplanned", "no", "yes"),
        ("Corrective", "", "x"),
        ("Order Type", "ZM02 Preventive maintenance", "ZM01 Breakdown"),
        ("PMType", "Inspection", "Corrective"),
        ("Auftragsart", "Wartung", "Störung"),
        ("Tipo", "Programado", "No programado"),
        ("Nature", "Préventif", "Non planifié"),
        ("Column 7", "Forebyggende", "Afhjælpende"),
        ("Action", "Preventive", "Corrective"),
    ],
)
def test_a_column_that_explains_itself_is_read(heading, planned, failure):
    file = orders(heading, planned, failure)
    assert (column(file, "planned"), file.reading.questions) == ([True, False], [])


@pytest.mark.parametrize("heading", ["Order Type", "PMType", "Work type", "Type", "Tipo de orden", "Column 7"])
def test_a_company_s_own_codes_get_choices_and_no_guess(heading):
    file = orders(heading, "PM01", "PM02", "PM02")
    [question] = file.reading.questions
    assert (question.code, question.column, question.rows, question.changes_counts) == ("work_types", heading, 3, True)
    assert "taken as failures. 3 rows" in question.message
    assert (column(file, "planned"), file.reading.suggested_mapping.codes) == ([None] * 3, [])
    mapping = answer(question, {"PM01": "A failure", "PM02": "Planned work"})
    answered = orders(heading, "PM01", "PM02", "PM02", mapping=mapping)
    assert (column(answered, "planned"), answered.reading.questions) == ([False, True, True], [])
    later = orders(heading, "PM01", "PM03", "PM02", fleet={"mapping": answered.mapping})
    assert {choice.value for choice in questions(later)["work_types"].choices} == {"PM03", None}


def test_where_only_the_descriptions_tell_they_are_asked_about():
    rows = "Annual service 2024", "Noise"
    mapping = answer(questions(orders("Notes", *rows))["work_types"], {"*annual service*": "Planned work"})
    answered = orders("Notes", *rows, mapping=mapping)
    assert (column(answered, "planned"), answered.reading.questions) == ([True, None], [])


def test_a_column_can_be_said_not_to_matter():
    question = questions(orders("Class", "A", "B"))["work_types"]
    answered = orders("Class", "A", "B", mapping=answer(question, {None: "The column says nothing of that"}))
    assert (column(answered, "planned"), answered.reading.questions) == ([None, None], [])


def test_codes_are_not_asked_about_where_another_column_explains_them():
    file = orders("Order Type;Activity", "PM01;Corrective", "PM02;Preventive")
    assert (column(file, "planned"), file.reading.questions) == ([False, True], [])


def test_digits_under_a_type_are_codes_and_a_breakdown_flag_is_asked_about():
    assert questions(orders("Order type", "1", "0"))["work_types"].rows == 2
    question = questions(orders("Breakdown", "X", ""))["work_types"]
    mapping = answer(question, {"X": "A failure", "": "Planned work"})
    assert column(orders("Breakdown", "X", "", mapping=mapping), "planned") == [False, True]


@pytest.mark.parametrize(
    ("headings", "never_done", "done"),
    [
        ("System status", "CRTD DLFL NMAT", "TECO CNF"),
        ("User status;System status", "OK;CLSD NCMP", "OK;CLSD"),
        ("WO Status", "Cancelled by planner", "COMP"),
        ("Systemstatus", "EROF LÖVM", "TABG"),
        ("Estado", "Anulada", "Cerrada"),
        ("Deletion flag", "X", ""),
    ],
)
def test_an_order_that_was_never_carried_out_is_no_failure(headings, never_done, done):
    file = orders(headings, never_done, done)
    assert (problems(file), column(file, "line")) == ([(2, headings.split(";")[-1], "cancelled_order")], [3])
    assert file.reading.questions == []


def test_a_company_s_own_statuses_are_asked_about():
    question = questions(orders("Status", "90", "99"))["order_statuses"]
    mapping = answer(question, {"90": "Carried out, or still to be", "99": "Never carried out"})
    answered = orders("Status", "90", "99", mapping=mapping)
    assert (column(answered, "line"), answered.reading.questions) == ([2], [])


def test_no_optional_cell_loses_its_failure():
    rows = ["soon;1;a;1;", "2020-01-01;1;a;2;", f";#REF!;{'x' * 10_001};#N/A;", ";1;a;4;-3"]
    file = orders("Restored;Position;Description;Order;Downtime (h)", *rows)
    assert (file.problems, column(file, "restored_at")) == ([], [None] * 4)
    assert [(cell.line, cell.column) for cell in file.unread_cells] == [
        (2, "Restored"),
        (3, "Restored"),
        (4, "Position"),
        (4, "Description"),
        (4, "Order"),
        (5, "Downtime (h)"),
    ]
    assert (column(file, "external_id"), len(column(file, "description")[2])) == (["1", "2", None, "4"], 10_000)


def test_an_order_for_two_parts_keeps_both():
    file = read(
        "Order no;Turbine;Component;Date\n7;T1;fan;2024-03-01\n7;T1;pump;2024-03-01\n8;T1;fan;2024-03-02", "failures"
    )
    assert (column(file, "external_id"), file.problems) == ([None, None, "8"], [])


@pytest.mark.parametrize("midnight", ["", " 00:00:00"])
def test_work_that_ends_on_its_first_date_took_an_unknown_time_unless_a_duration_says(midnight):
    rows = f"2024-03-01{midnight};", f"2024-03-02{midnight};3", f"2024-03-05{midnight};"
    file = orders("Restored;Downtime (h)", *rows)
    assert column(file, "restored_at") == [None, utc("2024-03-02 03:00"), utc("2024-03-05")]
    assert warnings(file)["ends_without_time"].startswith("Line 2:")


def test_places_within_turbines_are_asked_about():
    content = "Functional Loc.;Equipment;Date\nNR-WTG01-MDK;gearbox;2024-03-01\n"
    content += "NR-WTG01-MKA10;generator;2024-03-01\nNR-WTG10;fan;2024-03-01"
    file = read(content, "failures")
    assert questions(file)["turbine_locations"].rows == 2
    answered = read(content, "failures", mapping=file.reading.suggested_mapping.model_dump())
    assert (column(answered, "turbine"), answered.reading.questions) == (["NR-WTG01", "NR-WTG01", "NR-WTG10"], [])


def test_questions_that_change_the_counts_come_first():
    file = orders("Labour cost;Order type;Notes", "5;PM01;Fan replaced", "5;PM02;Noise")
    assert [(question.code, question.changes_counts) for question in file.reading.questions] == [
        ("work_types", True),
        ("replacements_in_remarks", True),
        ("unread_column", False),
    ]
