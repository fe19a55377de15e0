"""The rate routes, against Ding's chapter 4 and a closed form."""

import math

import pytest

from windram.schemas.rates import WINDSTATS


def test_reproduces_the_thesis(calculator):
    result = calculator.post("/rates/estimate", json=WINDSTATS).json()
    assert result["total"]["failures_per_year"] == pytest.approx(0.1384, abs=5e-5)
    assert [(row["name"], row["failures"]) for row in result["components"]] == [("gearbox", 86), ("rest", 596)]


def test_trend_of_one_unit(calculator):
    body = {"units": [{"failures": [8, 4, 9], "end_age": 10}], "time_unit": "years", "at_times": [10]}
    result = calculator.post("/rates/trend", json=body).json()
    shape = 3 / math.log(1000 / (8 * 4 * 9))
    assert (result["power_law"]["shape"], result["time_unit"]) == (pytest.approx(shape), "years")
    assert result["points"][0]["failure_rate"] == pytest.approx(3 * shape / 10)


@pytest.mark.parametrize(
    "unit", [{}, {"failures": [5], "end_age": 4}, {"failures": [1, 5], "entry_age": 2}, {"entry_age": 3, "end_age": 3}]
)
def test_refuses_a_unit_whose_ages_do_not_agree(calculator, unit):
    response = calculator.post("/rates/trend", json={"units": [{"end_age": 9}, unit]})
    assert (response.status_code, response.json()["errors"][0]["pointer"]) == (422, "/units/1")
