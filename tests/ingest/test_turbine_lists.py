import pytest

from tests.support.files import column, questions, read

LIST = "Name;Commissioned;Capacity (kW);Model\nT1;2001-11-15;850;X52\nOld Mill at the Ford;2002-06-20;850;X52\nT3;;;\n"


@pytest.mark.parametrize(
    "aside",
    [
        "I alt;;1700;",
        "Gesamtsumme;;1700;",
        "North total;;1700;",
        "3 turbines;;1700;",
        "Figures for the last month are provisional;;;",
        "1) Repowered in 2019;;;",
        "Source: the grid operator;;;",
        "*Provisional;;;",
        "Turbine name;Date;Power;Type",
    ],
)
def test_a_total_or_a_note_is_no_turbine(aside):
    file = read(LIST + aside, "turbines")
    assert (column(file, "name"), file.reading.skipped_lines) == (["T1", "Old Mill at the Ford", "T3"], [5])


def test_a_short_note_below_numbered_turbines_is_none_either():
    file = read("Name;Capacity (kW)\nT1;850\nT2;850\nProvisional figures;\nAs of May 2024;\nNordstern;", "turbines")
    assert column(file, "name") == ["T1", "T2", "Nordstern"]


def test_a_total_in_any_language_is_known_by_its_sum():
    assert column(read("Name;Rating (MW)\nT1;0,85\nT2;2,3\nYhteensä;3,15", "turbines"), "name") == ["T1", "T2"]


def test_a_column_of_dates_that_is_not_understood_is_asked_about():
    content = "Name;Käyttöönotto\nT1;2001-11-15"
    question = questions(read(content, "turbines"))["unread_column"]
    answered = read(content, "turbines", mapping=question.choices[0].mapping.model_dump())
    assert (column(answered, "commissioned_at")[0].year, answered.reading.questions) == (2001, [])
