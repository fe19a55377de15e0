"""`/weibull/fit`, against Alves da Silva and Pinheiro's fans."""

import math

import pytest

from tests.support.life_data import FANS


def fit(calculator, **body):
    response = calculator.post("/weibull/fit", json=body)
    assert response.status_code == 200, response.text
    return response.json()


def test_reproduces_the_paper(calculator):
    result = fit(calculator, failures=FANS, method="rank_regression_y", at_times=[4000, 8000])
    assert result["life"] == pytest.approx({"distribution": "weibull", "shape": 3.6879548, "scale": 7830.450138})
    assert [point["reliability"] for point in result["points"]] == pytest.approx([0.9195, 0.3388], abs=1e-4)
    assert (result["time_unit"], result["wear_out"], result["standard_errors"]) == ("hours", True, None)
    assert [warning["code"] for warning in result["warnings"]] == ["no_suspensions"]


def test_the_three_forms_of_data_mix(calculator):
    plain = fit(calculator, failures=FANS, suspensions=[10_200] * 50, time_unit="cycles")
    observations = [{"last_working": 10_200, "count": 49}, {"last_working": FANS[0], "failed_by": FANS[0]}]
    mixed = fit(calculator, failures=FANS[1:], suspensions=[10_200], observations=observations)
    assert mixed["life"] == pytest.approx(plain["life"])
    assert (mixed["failure_count"], mixed["suspension_count"], plain["time_unit"]) == (10, 50, "cycles")


def test_no_failures_and_a_fixed_shape_give_lower_bounds_only(calculator):
    result = fit(calculator, suspensions=[100] * 4, fixed_shape=2, at_times=[100], age=50, confidence=0.9)
    assert result["life"] is result["mean_life"] is result["remaining_life"]["mean"] is None
    assert result["bounds"]["scale"] == {"lower": pytest.approx(200 / math.sqrt(math.log(10))), "upper": None}
    assert result["points"] == [
        {"time": 100, "reliability": None, "bounds": {"lower": pytest.approx(0.1**0.25), "upper": 1}}
    ]


@pytest.mark.parametrize(
    ("body", "code", "pointer"),
    [
        ({}, "invalid_request", ""),
        ({"failures": [1, 0]}, "invalid_request", "/failures/1"),
        ({"observations": [{"last_working": 5, "failed_by": 4}]}, "invalid_request", "/observations/0"),
        ({"observations": [{"last_working": 0, "failed_by": 4, "entry_age": 5}]}, "invalid_request", "/observations/0"),
        ({"failures": FANS, "fixed_shape": 2, "small_sample_correction": True}, "invalid_request", ""),
        ({"failures": [1, 2], "small_sample_correction": True}, "too_few_failures", "/small_sample_correction"),
        ({"failures": [9], "suspensions": [8]}, "no_finite_fit", None),
    ],
)
def test_refusals_name_their_cause(calculator, body, code, pointer):
    response = calculator.post("/weibull/fit", json=body)
    assert (response.status_code, response.json()["code"]) == (422, code)
    assert [error["pointer"] for error in response.json()["errors"]] == [pointer] * (pointer is not None)
