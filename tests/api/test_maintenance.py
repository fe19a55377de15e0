"""The two maintenance routes over HTTP."""

import pytest

from tests.support.farms import farm
from tests.support.maintenance import farm_of, lognormal, part, weibull
from tests.support.service import result_of
from windram.schemas.maintenance import THESIS_FARM, THESIS_POLICIES


def with_policy(name, **parameters):
    return farm(5, policies=[{"name": "run_to_failure"}, {"name": name, "parameters": parameters}])


@pytest.mark.long
def test_the_fans_best_age(live):
    fans = farm_of(part("fan", weibull(3.6879548, 7830.450138), 2330, 1100), time_unit="hours")
    result = result_of(live, live.post("/maintenance/optimize", json=fans | {"strategies": ["age_replacement"]}))
    (row,) = result["strategies"]
    assert row["parameters"] == {"ages": {"fan": pytest.approx(5865.8507, rel=1e-6)}, "excluded_components": []}
    assert (result["time_unit"], row["cost_rate"]) == ("hours", pytest.approx(0.26649228, rel=1e-7))


def test_policies_come_back_in_order_with_their_labels(live):
    policies = [*THESIS_POLICIES, {"name": "block_replacement", "parameters": {"interval": 200}}]
    result = result_of(live, live.post("/maintenance/evaluate", json=THESIS_FARM | {"policies": policies}))
    assert [(row["label"], row["is_best"]) for row in result["strategies"]] == [
        (THESIS_POLICIES[0]["label"], True),
        (THESIS_POLICIES[1]["label"], False),
        (None, False),
    ]
    assert [row["cost_rate"] for row in result["strategies"][:2]] == pytest.approx([148.79, 150.29], rel=0.002)
    assert [warning["code"] for warning in result["warnings"]] == ["dearer_than_run_to_failure"]


@pytest.mark.parametrize(
    ("body", "code", "pointer"),
    [
        (farm(5, strategies=["batched_corrective"]), "missing_input", "/downtime_cost_rate"),
        (farm(5, strategies=["best"]), "invalid_request", "/strategies/0"),
        (farm(5, precision=1e-9), "invalid_request", "/precision"),
        (farm_of(*[part("a", weibull(2, 9), 1)] * 2), "invalid_request", "/components"),
        (farm_of(part("a", weibull(1e-3, 9), 1)), "invalid_request", "/components/0/life"),
        (farm_of(part("a", lognormal(1e-300, 1), 1)), "invalid_request", "/components/0/life"),
        (farm_of(part("a", weibull(2, 9), 9, 1, count=100), turbines=5000), "limit_exceeded", "/strategies"),
        (
            farm_of(part("a", weibull(2, 9), 9, 1), part("b", weibull(1, 9), 9, count=1000), turbines=2000),
            "limit_exceeded",
            "/strategies",
        ),
        (
            farm_of(*(part(f"p{n}", weibull(2, 9), 9, 1) for n in range(100)), turbines=300, precision=0.0005),
            "limit_exceeded",
            "/precision",
        ),
        (with_policy("opportunistic"), "invalid_request", "/policies/1/parameters/threshold"),
        (with_policy("block_replacement", interval=0), "invalid_request", "/policies/1/parameters/interval"),
        (with_policy("block_imperfect", interval=1e30, age_reduction=0.5), "limit_exceeded", "/policies/1"),
        (with_policy("age_replacement", ages={"rotr": 9}), "unknown_component", "/policies/1/parameters/ages"),
        (
            with_policy("opportunistic_two_level", lower_threshold=2, upper_threshold=1, age_reduction=1),
            "invalid_request",
            "/policies/1/parameters",
        ),
        (
            with_policy("opportunistic_grouped", visit_ages={"rotor": 1}, companion_ages={"rotor": 2}),
            "invalid_request",
            "/policies/1/parameters",
        ),
        (
            with_policy("batched_corrective", failures=6) | {"downtime_cost_rate": 1},
            "batch_too_large",
            "/policies/1/parameters/failures",
        ),
    ],
)
def test_a_request_with_no_answer_is_refused_before_a_job_is_stored(client, body, code, pointer):
    answer = client.post("/maintenance/evaluate" if "policies" in body else "/maintenance/optimize", json=body)
    assert (answer.status_code, answer.json()["code"], answer.json()["errors"][0]["pointer"]) == (422, code, pointer)
    assert client.get("/jobs").json()["items"] == []
