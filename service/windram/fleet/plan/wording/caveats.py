"""What a planner should know before acting on a plan."""

from collections.abc import Iterator, Sequence

import polars as pl

from windram.fleet.plan.fleet_state import ComponentState, FleetState
from windram.fleet.plan.lives.component_lives import ComponentLives
from windram.fleet.plan.long_run.comparison import LongRun
from windram.fleet.plan.planned_work import PlannedWork
from windram.fleet.plan.retirement import DESIGN_LIFE_YEARS, FEWEST_YEARS_LEFT, retirements
from windram.fleet.plan.scheduled_work import calls_for_schedule
from windram.fleet.plan.wording.evidence import evidence
from windram.fleet.plan.wording.phrases import percent
from windram.fleet.record_warnings import about_turbines, name_some
from windram.fleet.spans import moment, spell
from windram.methods.lifedata.alternatives import compare_distributions
from windram.methods.lifedata.caveats import FEW_FAILURES, LEAST_OBSERVED_FRACTION, better_distribution
from windram.methods.maintenance.remaining_life.summary import amount
from windram.model import Caveat

# Below this probability of paying, a policy is called doubtful.
SURE_ENOUGH = 0.9
CONTRADICTION_P_VALUE = 0.01
# In place of each component's own, so that it is said once.
_ONLY_REPAIRS = Caveat(
    code="only_repairs",
    message="The unplanned jobs on record are repairs, which end no part's life. If a part was exchanged in one, mark "
    "that record as a replacement.",
)


def plan_caveats(
    state: FleetState, lives: Sequence[ComponentLives], long_run: LongRun, work: PlannedWork
) -> Iterator[Caveat]:
    yield from _about_scope(state)
    yield from _about_dates(state)
    yield from _about_retirement(state, lives, work)
    yield from _about_statuses(state)
    yield from _about_prices(state)
    # A doubt about the whole fleet comes up for every component, and is said once.
    names_by_doubt: dict[Caveat, list[str]] = {}
    for component, own in zip(state.components, lives, strict=True):
        about_life = _about_life(state, component, own, gets_work=component.name in work.maintained)
        about_rest = (*_about_given(component, own), *_about_wear_out(component, own))
        about_records = [_ONLY_REPAIRS if w.code == "only_repairs" else w for w in component.lifetimes.warnings]
        for doubt in (*about_records, *about_life, *about_rest):
            names_by_doubt.setdefault(doubt, []).append(component.name)
    for doubt, names in names_by_doubt.items():
        yield Caveat(code=doubt.code, message=f"For {name_some(names)}: {doubt.message}")
    yield from _about_saving(long_run, work)
    yield from work.schedule.warnings if work.schedule else ()
    yield from long_run.warnings


def _about_saving(long_run: LongRun, work: PlannedWork) -> Iterator[Caveat]:
    saving, over_current = long_run.saving, long_run.saving_over_current
    probability = saving.probability if saving and saving.fraction else None
    if work.schedule:
        probability = work.saving_probability if work.schedule.work_list else None
    if probability is not None and probability < SURE_ENOUGH:
        yield Caveat(
            code="saving_uncertain",
            message=f"The chance that the plan beats running to failure is {percent(probability)}. Weigh that before "
            "you order parts, and plan again when more records have come.",
        )
    if over_current and over_current.probability < SURE_ENOUGH:
        yield Caveat(
            code="current_policy_as_good",
            message="The chance that the long-run policy beats your current one is "
            f"{percent(over_current.probability)}, so the records give no firm reason to change.",
        )


def _about_life(
    state: FleetState, component: ComponentState, lives: ComponentLives, *, gets_work: bool
) -> Iterator[Caveat]:
    single, shown = component.single, evidence(state, component, lives)
    if lives.defect:
        advice = "An original part is judged by how long it has already lasted. Check that spares are of a later batch."
        yield Caveat(code="serial_defect", message=f"{shown} {advice}")
    elif lives.explanation == "life_by_model":
        yield Caveat(code="groups_differ", message=f"{shown} Each part is judged by its own model.")
    elif lives.basis == "given_life":
        yield Caveat(code="given_life_used", message=f"{shown} The bounds and the budget take it as certain.")
    elif lives.basis == "given_shape":
        yield Caveat(code="given_shape_used", message=f"{shown} The bounds and the budget take the shape as certain.")
    elif single.source == "fitted" and not (single.wears_out or gets_work):
        yield Caveat(code="no_wear_out", message=f"{shown} It gets no preventive work.")
    elif single.source == "fitted" and (single.data.failure_count < FEW_FAILURES or not single.wears_out):
        yield Caveat(code="few_failures", message=f"{shown} With so few, go by the bounds, not by the estimates.")
    if lives.basis in ("prior", "constant_rate") or (lives.basis == "records" and single.source != "fitted"):
        # Without the component's own figures, so that it is said once for all.
        held = "No failed part is on record as replaced" if lives.basis == "prior" else "Few failures are on record"
        stands_on = "a constant rate" if lives.basis == "constant_rate" else "a broad assumption of such parts' life"
        work = "" if lives.basis == "records" else ", and no work is planned by age"
        yield Caveat(
            code="too_few_failures",
            message=f"{held}, so the forecast leans on {stands_on}{work}. If you know better, give a `life`, a "
            "`fixed_shape` or a `prior`.",
        )


def _about_given(component: ComponentState, lives: ComponentLives) -> Iterator[Caveat]:
    single, given = component.single, component.given
    if single.source == "fitted" and (given.life or given.fixed_shape):
        message = "The records hold enough failures, so their fit is used. Set `always_use_given` to insist on yours."
        yield Caveat(code="given_life_unused", message=message)
    if single.source == "given_life" and single.disagrees_with_records(CONTRADICTION_P_VALUE):
        yield Caveat(
            code="given_life_contradicted",
            message=f"Your life expects {single.expected_failures:.3g} failures over the ages observed, but the "
            f"records hold {single.data.failure_count:,}. Check that it is in `time_unit`, and that they are complete.",
        )
    if given.preventive_cost is None and single.wears_out:
        message = "It wears out, but with no `preventive_cost` it runs to failure."
        yield Caveat(code="no_preventive_cost", message=message)
    elif given.preventive_cost is None and any(
        own.condition or own.work.status == "ordered" for own in component.parts
    ):
        message = "With no `preventive_cost`, no condition can bring a job, and an ordered job counts as free."
        yield Caveat(code="no_preventive_cost", message=message)
    if given.count and given.count != component.count:
        message = f"The fleet declares {component.count:,} such parts in a turbine, so `count` was not used."
        yield Caveat(code="count_differs", message=message)
    if lives.long_run_life is None:
        message = (
            "Under your life some parts never fail, so it has no long-run cost: the long-run figures leave it out."
        )
        yield Caveat(code="life_never_ends", message=message)


def _about_wear_out(component: ComponentState, lives: ComponentLives) -> Iterator[Caveat]:
    """What the bounds do not cover, since they take the life to be a Weibull one."""
    single = component.single
    if not (single.fit and single.wears_out and lives.explanation == "one_life"):
        return
    if (failed := float(single.fit.life.failure_probability(single.fit.ages.oldest))) < LEAST_OBSERVED_FRACTION:
        yield Caveat(
            code="extrapolated",
            message=f"The records reach only the age by which {percent(failed)} fail. Later years' costs and the "
            "saving assume that wear goes on as it began: plan again as the parts grow older.",
        )
    if better := better_distribution(compare_distributions(single.data, single.fit)):
        yield Caveat(
            code="other_distribution_fits_better",
            message=f"The {better[0]} life fits the records better. Take it from the component's life fit, give it as "
            "`life` with `always_use_given`, and see whether the plan changes.",
        )


def _about_scope(state: FleetState) -> Iterator[Caveat]:
    records, planned = state.records, [component.name for component in state.components]
    past = records.failure_records.filter(pl.col("occurred_at") < moment(state.as_of))
    recorded = sorted(past["component"].unique())
    if unplanned := [name for name in recorded if name not in planned]:
        yield Caveat(
            code="components_left_out",
            message=f"The records also hold {name_some(unplanned)}. With no costs given, the plan leaves out their "
            "failures and repairs, and the trips that those bring. Add them to `components`.",
        )
    if unrecorded := [name for name in planned if name not in recorded]:
        yield Caveat(
            code="components_unrecorded",
            message=f"No record names {name_some(unrecorded)}, so every such part is taken as an original that has "
            f"never failed. Check the spelling: the records name {name_some(recorded) or 'no component'}.",
        )
    if state.options.turbines not in (None, state.turbines.height):
        yield Caveat(
            code="turbines_differ",
            message=f"The plan is for the {state.turbines.height:,} in service by the records, not for `turbines`.",
        )


def _about_prices(state: FleetState) -> Iterator[Caveat]:
    if unpriced := [own for own in state.components if own.repairs.count and own.repairs.cost is None]:
        yield Caveat(
            code="repairs_left_out",
            message=f"Repairs of {name_some([own.name for own in unpriced])} with no cost on record: "
            f"{sum(own.repairs.count for own in unpriced):,}. The budget holds nothing for such repairs: give a "
            "`repair_cost`.",
        )
    given = (component.given for component in state.components)
    if not any(own.failure_downtime_hours or own.preventive_downtime_hours for own in given):
        return
    if state.stopped_hour_value is None:
        message = "Hours of downtime are given, but not what they cost, so they are free. Give `downtime_cost_rate`."
        yield Caveat(code="downtime_not_priced", message=message)
    elif state.options.downtime_cost_rate is None:
        yield Caveat(
            code="downtime_cost_from_production",
            message=f"A stopped hour is valued at {amount(state.stopped_hour_value)}, from the fleet's production and "
            "its price of energy. Give `downtime_cost_rate` to use another value.",
        )


def _about_statuses(state: FleetState) -> Iterator[Caveat]:
    done = [(own.name, part) for own in state.components for part in own.parts if part.work.status == "done"]
    if late := [f"{part.turbine} {name}" for name, part in done if part.replaced_later]:
        yield Caveat(
            code="done_after_observation",
            message=f"Replaced after the plan's start, {spell(state.as_of)}: {name_some(late)}. They are taken as new, "
            "and not planned again. Move the fleet's `observed_until` forward, so that the plan starts today.",
        )
    if unrecorded := [f"{part.turbine} {name}" for name, part in done if not part.replaced_later]:
        yield Caveat(
            code="done_without_record",
            message=f"Marked as done, with no replacement on record: {name_some(unrecorded)}. They are taken as new, "
            "and not planned again. Record each replacement, so that the new part has its true age and can be planned.",
        )


def _about_retirement(state: FleetState, lives: Sequence[ComponentLives], work: PlannedWork) -> Iterator[Caveat]:
    if work.schedule:
        yield from about_turbines(
            "retirement_assumed",
            pl.Series([turbine for turbine, own in retirements(state).items() if own.assumed], dtype=pl.String),
            f"No retirement date is known for {{turbines}}, so each is taken to retire {DESIGN_LIFE_YEARS} years from "
            f"commissioning, and no sooner than {FEWEST_YEARS_LEFT} years from now. Give `retires_at`, or each "
            "turbine's `decommissioned_at`.",
        )
    elif calls_for_schedule(state, lives):
        yield Caveat(
            code="too_large_for_schedule",
            message="This fleet has too many parts, or too short a life among them, for a schedule until retirement. "
            "So it gets the long-run plan, which treats all parts of a component alike. Plan for fewer components.",
        )
        yield from about_turbines(
            "turbines_retiring",
            state.turbines.filter(pl.col("decommissioned_at") < moment(state.after(state.options.span)))["name"],
            "The horizon reaches past the retirement of {turbines}. The work list allows for that; the forecast keeps "
            "them running, and so errs high.",
        )


def _about_dates(state: FleetState) -> Iterator[Caveat]:
    records, end = state.records, moment(state.after(state.options.span))
    if state.as_of > records.observed_until:
        yield Caveat(
            code="as_of_after_records",
            message=f"Records are complete only until {spell(records.observed_until)}. Parts with no later record are "
            "taken to have lasted until `as_of`, so some may be younger than they seem.",
        )
    yield from about_turbines(
        "turbines_not_yet_in_service",
        records.turbines.filter(pl.col("commissioned_at").is_between(moment(state.as_of), end, "none"))["name"],
        "The plan leaves out {turbines}, commissioned within the horizon.",
    )
