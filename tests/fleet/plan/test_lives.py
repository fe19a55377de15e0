"""Which life a plan uses for a component, and whether that component gets preventive work."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from tests.support.plans import WORN, codes, day, fleet_of, options, part, replaced
from windram.errors import WindramError
from windram.fleet.plan.planner import make_plan
from windram.fleet.synthetic import SyntheticComponent, synthetic_fleet
from windram.methods.lives import Exponential, Weibull

pytestmark = pytest.mark.usefixtures("few_draws")

TEN = {f"T{number}": 0 for number in range(10)}
TWO_FAILURES = [replaced("T0", 600), replaced("T1", 800)]
SIX_FAILURES = [replaced(f"T{number}", 700 + 50 * number) for number in range(6)]


def test_the_fit_counts_survivors_as_scipy_does():
    (component,) = make_plan(fleet_of(TEN, SIX_FAILURES), options()).components
    failures = 700 + 50 * np.arange(6)
    shape, _, scale = stats.weibull_min.fit(stats.CensoredData(failures, right=[1000] * 4 + [*1000 - failures]), floc=0)
    assert (component.life.shape, component.life.scale) == pytest.approx((shape, scale), rel=1e-4)
    assert (component.life_source, component.failure_count, component.suspension_count) == ("fitted", 6, 10)
    assert component.preventive_work


def test_with_too_few_failures_the_plain_life_is_a_constant_rate_but_risk_goes_by_age():
    plan = make_plan(fleet_of(TEN, TWO_FAILURES), options())
    assert plan.components[0].life.mean == pytest.approx(10 * 1000 / 2)
    assert "too_few_failures" in codes(plan)
    risks = {item.turbine: item.failure_probability for item in plan.work_list + plan.other_parts}
    assert risks["T1"] < risks["T0"] < risks["T2"]


def test_a_constant_rate_also_counts_the_parts_of_unknown_age():
    plan = make_plan(fleet_of(dict.fromkeys(TEN), TWO_FAILURES), options())
    assert plan.components[0].life.mean == pytest.approx(10 * 1000 / 2)
    assert "commissioning_unknown" in codes(plan)


def test_a_given_shape_gets_its_scale_from_the_records():
    plan = make_plan(fleet_of(TEN, TWO_FAILURES), options(part(fixed_shape=3)))
    cubes = 8 * 1000**3 + 600**3 + 400**3 + 800**3 + 200**3
    assert plan.components[0].life.scale == pytest.approx((cubes / 2) ** (1 / 3))
    assert (plan.policy.name, codes(plan)[0]) == ("age_replacement", "given_shape_used")


@pytest.mark.parametrize(
    ("records", "fields", "source", "warning"),
    [
        (TWO_FAILURES, {"life": WORN}, "given_life", "given_life_used"),
        (TWO_FAILURES, {"life": WORN | {"scale": 300}}, "given_life", "given_life_contradicted"),
        (SIX_FAILURES, {"life": WORN}, "fitted", "given_life_unused"),
        (SIX_FAILURES, {"life": WORN, "always_use_given": True}, "given_life", "given_life_used"),
        (TWO_FAILURES[:1], {"fixed_shape": 3}, "given_shape", "extrapolated"),
        (
            [replaced("T0", 20 * number**2) for number in range(1, 7)],
            {"fixed_shape": 8, "always_use_given": True},
            "given_shape",
            "other_distribution_fits_better",
        ),
        (SIX_FAILURES, {"preventive_cost": None}, "fitted", "no_preventive_cost"),
        ([replaced(name, 1000 - 1e-9) for name in TEN], {}, "constant_rate", "too_few_failures"),
        ([replaced("T0", 5, action="repair")], {}, "none", "only_repairs"),
    ],
)
def test_the_source_of_a_life_is_told(records, fields, source, warning):
    plan = make_plan(fleet_of(TEN, records), options(part(**fields)))
    assert plan.components[0].life_source == source
    assert warning in codes(plan)


def test_a_young_fleet_with_no_failure_is_not_renewed_on_a_lower_bound():
    plan = make_plan(fleet_of(TEN, until=30), options(part(fixed_shape=3)))
    assert (plan.components[0].life, plan.saving, plan.work_list) == (None, None, [])
    assert f"above {30 * (10 / np.log(20)) ** (1 / 3):.3g} days" in plan.components[0].reason
    assert all(0 < item.failure_probability < 0.05 for item in plan.other_parts)


def test_only_parts_that_show_wear_out_get_work():
    kinds = [
        SyntheticComponent("gearbox", Weibull(shape=3, scale=1000)),
        SyntheticComponent("converter", Exponential(mean=1500)),
        SyntheticComponent("yaw", Weibull(shape=2, scale=1500)),
    ]
    records = synthetic_fleet(turbines=20, years=6, components=kinds, seed=1)
    asked = options(
        part(),
        part("converter"),
        part("tower"),
        strategies=["opportunistic"],
        current_policy={"name": "age_replacement", "parameters": {"ages": {"converter": 500, "tower": 500}}},
    )
    plan = make_plan(records, asked)
    # The estimate alone would have it wear out.
    assert plan.components[1].shape_bounds.lower < 1 < plan.components[1].life.shape
    assert plan.policy.parameters["excluded_components"] == ["converter", "tower"]
    assert {item.component for item in plan.work_list} == {"gearbox"}
    assert {"no_wear_out", "components_left_out", "components_unrecorded"} <= set(codes(plan))
    assert plan.saving_over_current.baseline_cost_rate > plan.saving.baseline_cost_rate


def test_names_match_in_any_letter_case():
    mixed = [
        record | {"component": name}
        for record, name in zip(SIX_FAILURES, ["Main bearing", "MAIN_BEARING"] * 3, strict=True)
    ]
    plan = make_plan(fleet_of(TEN, mixed, counts={"Main Bearing": 1}), options(part("main_bearing")))
    assert (plan.components[0].name, plan.components[0].failure_count) == ("main_bearing", 6)


def test_a_past_date_sees_no_later_record():
    past = fleet_of(TEN, SIX_FAILURES)
    later = fleet_of(TEN, [*SIX_FAILURES, replaced("T9", 1000), replaced("T0", 1400, "rotor")], until=2000)
    assert make_plan(later, options(as_of=day(1000))) == make_plan(past, options())


def test_a_later_date_ages_the_parts_but_adds_nothing_to_the_fit():
    records = fleet_of(TEN, [*SIX_FAILURES, replaced("T9", 1050)])
    now, later = (make_plan(records, options(as_of=as_of)) for as_of in (None, day(1100)))
    ages = {item.turbine: item.age_days for item in [*later.work_list, *later.other_parts]}
    assert (later.components, ages["T8"], ages["T9"]) == (now.components, 1100, 50)
    assert "as_of_after_records" in codes(later)


def test_a_change_of_unit_changes_no_decision():
    records = fleet_of(TEN, SIX_FAILURES)
    days, years = (make_plan(records, options(time_unit=unit)) for unit in ("days", "years"))
    assert years.cost_rate == pytest.approx(365 * days.cost_rate)
    assert [(item.id, item.reason) for item in years.work_list] == [(item.id, item.reason) for item in days.work_list]


@pytest.mark.parametrize(
    ("changes", "asked", "code", "pointer"),
    [
        ({}, options(as_of=day(0)), "as_of_before_records", "/as_of"),
        ({"turbines": fleet_of({"T0": (0, 900)}).turbines}, options(), "no_turbines", None),
        ({}, options(part(life=WORN | {"scale": 1e-3})), "limit_exceeded", "/horizon"),
        ({}, options(strategies=["batched_corrective"]), "missing_input", "/downtime_cost_rate"),
        (
            {},
            options(current_policy={"name": "age_replacement", "parameters": {"ages": {"rotor": 5}}}),
            "unknown_component",
            "/current_policy/parameters/ages",
        ),
    ],
)
def test_refusals_name_their_field(changes, asked, code, pointer):
    with pytest.raises(WindramError) as refusal:
        make_plan(replace(fleet_of(TEN, TWO_FAILURES), **changes), asked)
    assert (refusal.value.code, refusal.value.pointer) == (code, pointer)
