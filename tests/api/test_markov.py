import numpy as np
import pytest
from pytest import approx

from windram.schemas.markov_examples import FOURTEEN_STATES, TWO_STATES

STATES = [{"name": "run", "condition": "up"}, {"name": "stop", "condition": "down"}]
FAILS = {"from_state": "run", "to_state": "stop", "rate": 1}
REPAIRED = {"from_state": "stop", "to_state": "run", "mean_time": 0.25}


def solve(client, **body):
    return client.post("/markov/steady-state", json={"states": STATES, **body}).json()


def codes(answer):
    return [warning["code"] for warning in answer["warnings"]]


def test_the_fourteen_states_give_the_published_tables(calculator):
    answer = solve(calculator, **FOURTEEN_STATES)
    states = {state["name"]: state for state in answer["states"]}
    published = {"S1": 0.963079234, "S10": 0.019051208, "S41": 0.008770865, "S51": 6.52551e-06}
    assert {name: states[name]["probability"] for name in published} == approx(published, rel=0.002)
    assert (answer["failure_rate"], answer["repair_rate"]) == approx((0.033027005, 0.921865), rel=0.002)
    # The paper's critical analysis names the same two.
    assert answer["attack_first"][:2] == ["S10", "S41"]
    assert (answer["time_unit"], answer["warnings"]) == ("minutes", [])


def test_the_two_states_give_the_published_curves(calculator):
    answer = calculator.post("/markov/transient", json=TWO_STATES).json()
    assert answer["points"][0]["availability"] == approx(1.04725 * (0.921857 + 0.033027 * np.exp(-0.954884)), rel=1e-4)
    assert answer["points"][1]["reliability"] == approx(np.exp(-0.033027 * 30), rel=1e-6)
    assert answer["mean_time_to_first_failure"] == approx(30.27825)


@pytest.mark.parametrize(
    ("body", "warnings"),
    [
        ({"transitions": [FAILS, REPAIRED]}, []),
        ({"transitions": [FAILS | {"rate": 0.5}] * 2 + [REPAIRED]}, ["transitions_added"]),
        ({"generator": [[-1 - 1e-12, 1], [4, -4]]}, []),
        ({"generator": [[-1, 4], [1, -4]], "generator_layout": "columns"}, []),
        ({"generator": [[-1.019, 1], [4, -4]]}, ["diagonal_adjusted"]),
    ],
)
def test_one_chain_in_every_form(calculator, body, warnings):
    answer = solve(calculator, **body)
    assert (answer["availability"], codes(answer)) == (approx(0.8, rel=1e-14), warnings)


def test_a_nearly_symmetric_generator_that_is_transposed_gets_a_warning(calculator):
    answer = solve(calculator, generator=[[-1, 1.01], [1, -1.01]])
    assert codes(answer) == ["diagonal_adjusted", "generator_may_be_transposed"]


@pytest.mark.parametrize(
    ("body", "code", "pointer"),
    [
        ({"generator": [[-1, 4], [1, -4]]}, "generator_transposed", "/generator"),
        ({"generator": [[-1, 1], [4, -4]], "generator_layout": "columns"}, "generator_transposed", "/generator"),
        ({"generator": [[-1, 1], [4, -4.1]]}, "generator_unbalanced", "/generator/1/1"),
        ({"generator": [[0.9, 0.1], [0.4, 0.6]]}, "generator_unbalanced", "/generator/1/1"),
        ({"generator": [[1, -1], [4, -4]]}, "negative_rate", "/generator/0/1"),
        ({"generator": [[-1, 1], [1e-300, -1e-300]]}, "rate_out_of_range", "/generator/1/0"),
        ({"generator": [[-1, 1], [4]]}, "generator_wrong_size", "/generator/1"),
        ({"generator": []}, "generator_wrong_size", "/generator"),
        ({"transitions": [REPAIRED | {"mean_time": 1e-320}]}, "rate_out_of_range", "/transitions/0/mean_time"),
        ({"transitions": [FAILS | {"to_state": "Stop"}]}, "unknown_state", "/transitions/0/to_state"),
        ({"transitions": [FAILS], "initial_state": "x"}, "unknown_state", "/initial_state"),
        ({"transitions": [FAILS], "pareto": {"pinned_states": ["x"]}}, "unknown_state", "/pareto/pinned_states/0"),
        ({"transitions": [], "states": STATES * 2}, "duplicate_state", "/states/2/name"),
        ({"transitions": []}, "steady_state_not_unique", "/initial_state"),
    ],
)
def test_a_refusal_names_its_cause_and_field(calculator, body, code, pointer):
    answer = solve(calculator, **body)
    assert (answer["status"], answer["code"], answer["errors"][0]["pointer"]) == (422, code, pointer)


@pytest.mark.parametrize(
    "body",
    [
        {},
        {"transitions": [FAILS], "generator": [[-1, 1], [4, -4]]},
        {"transitions": [FAILS | {"mean_time": 1}]},
        {"transitions": [FAILS | {"to_state": "run"}]},
    ],
)
def test_a_chain_given_twice_or_not_at_all_is_refused(calculator, body):
    assert solve(calculator, **body)["status"] == 422
