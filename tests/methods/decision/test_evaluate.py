"""The decision, against Sinha and Steel's examples, cash flows written out, and the rule's whole table."""

import itertools
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from windram.errors import InvalidInputError
from windram.methods.decision.evaluate import evaluate_decision
from windram.methods.decision.inputs import CurrentHours, DecisionQuestion

FARM = {"turbines": 10, "rating_mw": 2, "price_per_mwh": 135, "markup": 0.25}
HOURS = {"available_hours": 4536, "fault_hours": 600, "repair_hours": 120}
DERATED = HOURS | {"derates": [{"hours": 1000, "lost_fraction": 0.4}]}
WORN = {"life": {"distribution": "weibull", "shape": 3, "scale": 8}, "age": 6, "horizon": 1, "failure_cost": 1e6}


def decide(current=HOURS, **question):
    return evaluate_decision(CurrentHours(**current), DecisionQuestion(**{"farm": FARM} | question))


def gate(decision, name):
    return next(gate for gate in decision.gates if gate.name == name)


def codes(decision):
    return [warning.code for warning in decision.warnings]


def test_thirty_days_down_cost_what_the_paper_says():
    decision = decide()
    assert (decision.loss_per_hour, decision.annual_loss) == (3375, 2_430_000)
    assert (decision.availability, decision.downtime_ratio) == pytest.approx((4536 / 5256, 720 / 4536))
    assert [gate.verdict for gate in decision.gates] == ["not_assessed"] * 5
    assert decision.recommendation == "no_action"


def test_the_software_upgrade_gains_no_factor_of_24():
    upgrade = decide(farm=FARM | {"turbines": 50}, upgrade={"cost": 9e6, "hours_gained": 48, "years": 15}).upgrade
    assert (upgrade.annual_gain, upgrade.acceptable_cost, upgrade.net_present_value) == (810_000, 6_075_000, 3_150_000)


def test_an_accident_adds_its_four_parts():
    accident = {
        "downtime_hours": 100,
        "premium": 2e5,
        "premium_increase": 0.1,
        "compensation": 5e4,
        "administration": 5e3,
    }
    decision = decide(farm=FARM | {"capacity_factor": 0.4}, safety={"hazard": False, "accident": accident})
    assert (decision.accident_cost, gate(decision, "safety").verdict) == (pytest.approx(135_000 + 75_000), "ok")


@pytest.mark.parametrize(("after", "recovered"), [(None, 0), ([], 400), ([{"hours": 500, "lost_fraction": 0.2}], 300)])
def test_recovered_derates_count_beside_the_hours_gained(after, recovered):
    action = decide(DERATED, action={"cost": 0, "hours_gained": 20, "derates_after": after}).action
    assert action.annual_gain == pytest.approx(3375 * (20 + recovered))
    assert (action.availability, action.productivity) == pytest.approx((4556 / 5256, (4156 + recovered) / 5256))


@pytest.mark.parametrize(("years", "factor"), [(10, (1 - 1.08**-10) / 0.08), (1.5, 1 / 1.08 + 0.5 / 1.08**2)])
def test_gains_fall_at_each_years_end(years, factor):
    work = {"cost": 1e5, "hours_gained": 10, "years": years}
    decision = decide(action=work, upgrade=work, discount_rate=0.08)
    assert decision.action.net_present_value == pytest.approx(33_750 * factor - 1e5)
    assert decision.upgrade.acceptable_cost == pytest.approx(33_750 * factor / 2)


@given(st.floats(0, 700), st.floats(0.1, 30), st.floats(0, 0.3))
def test_the_break_even_points_are_where_the_value_is_zero(hours, years, rate):
    def priced(**work):
        work = {"hours_gained": hours, "years": years, "derates_after": []} | work
        return decide(DERATED, action=work, reliability=WORN, time_unit="years", discount_rate=rate)

    worth = priced(cost=0).action.break_even_cost
    assert (priced(cost=worth).action.net_present_value, priced(cost=worth).recommendation) == (0, "no_action")
    assert priced(cost=worth, hours_gained=0).action.break_even_hours == pytest.approx(hours, abs=1e-6)


@pytest.mark.parametrize(("unit", "year"), [("years", 1), ("days", 365), ("hours", 8760)])
def test_renewal_avoids_the_old_parts_risk_but_not_the_new_ones(unit, year):
    def survival(age, years):
        return math.exp((age / 8) ** 3 - ((age + years) / 8) ** 3)

    life = WORN["life"] | {"scale": 8 * year}
    part = WORN | {"life": life, "age": 6 * year, "horizon": 2 * year, "count": 3}
    decision = decide(
        reliability=part, time_unit=unit, action={"cost": 1e6}, thresholds={"reliability": 0.9}, discount_rate=0.1
    )
    first, both = (survival(0, years) - survival(6, years) for years in (1, 2))
    assert decision.reliability.survival_probability == pytest.approx(survival(6, 2))
    assert decision.action.net_present_value == pytest.approx(3e6 * (first / 1.1 + (both - first) / 1.21) - 1e6)
    assert (gate(decision, "reliability").verdict, decision.recommendation) == ("act", "maintain")


def test_renewing_a_part_that_does_not_age_avoids_nothing():
    part = WORN | {"life": {"distribution": "exponential", "mean": 3}}
    decision = decide(reliability=part, action={"cost": 0}, thresholds={"reliability": 0.9})
    assert (decision.action.net_present_value, decision.recommendation) == (0, "defer")
    assert codes(decision) == ["renewal_avoids_nothing", "threshold_still_missed"]


@pytest.mark.parametrize(
    ("hazard", "low", "action", "upgrade"),
    list(itertools.product([False, True], [False, True], *[[None, "cheap", "dear"]] * 2)),
)
def test_every_combination_follows_the_rule(hazard, low, action, upgrade):
    work = {None: None, "cheap": {"cost": 1000, "hours_gained": 1}, "dear": {"cost": 5000, "hours_gained": 1}}
    thresholds = {"productivity": 0.9 if low else 0.8}
    decision = decide(safety={"hazard": hazard}, thresholds=thresholds, action=work[action], upgrade=work[upgrade])
    if hazard or "cheap" in (action, upgrade) or (low and action is None):
        assert decision.recommendation == "maintain"
    else:
        assert decision.recommendation == ("defer" if low else "no_action")
    assert decision.reasons[0].startswith("A hazard") == hazard


def test_a_figure_at_its_threshold_meets_it_and_one_just_below_is_shown_so():
    at = decide({"available_hours": 0.7, "fault_hours": 0.1, "repair_hours": 0.2}, thresholds={"availability": 0.7})
    assert gate(at, "availability").verdict == "ok"
    below = decide({"available_hours": 949.99, "fault_hours": 50.01}, thresholds={"availability": 0.95})
    assert gate(below, "availability").reason == "Availability is 94.999%, below the threshold of 95%."


def test_a_stated_acceptable_cost_stands_and_a_loss_is_said():
    decision = decide(upgrade={"cost": 5000, "hours_gained": 1, "acceptable_cost": 5000})
    assert (decision.recommendation, codes(decision)) == ("maintain", ["upgrade_does_not_pay"])


def test_figures_that_do_not_exist_are_null():
    current = {"available_hours": 0, "fault_hours": 100}
    decision = decide(current, farm=FARM | {"price_per_mwh": 0}, action={"cost": 1, "hours_gained": 5})
    assert (decision.downtime_ratio, decision.action.break_even_hours, decision.accident_cost) == (None, None, None)


@pytest.mark.parametrize(
    ("work", "field"),
    [
        ({"hours_gained": 721}, "hours_gained"),
        ({"derates_after": [{"hours": 5e3, "lost_fraction": 1}]}, "derates_after"),
    ],
)
def test_refuses_hours_that_a_turbine_does_not_have(work, field):
    with pytest.raises(InvalidInputError) as refusal:
        decide(upgrade={"cost": 1} | work)
    assert refusal.value.pointer == f"/upgrade/{field}"


@pytest.mark.parametrize("current", [{"available_hours": 0}, DERATED | {"available_hours": 399}])
def test_refuses_current_hours_that_do_not_add_up(current):
    with pytest.raises(ValidationError):
        CurrentHours(**current)


def test_doubts_a_whole_year_at_rated_power_and_more_hours_than_a_year_has():
    assert codes(decide({"available_hours": 87_000})) == ["more_hours_than_a_year", "rated_output_assumed"]
