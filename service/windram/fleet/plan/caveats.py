"""What a planner should know before acting on a plan."""

from collections.abc import Iterator

import polars as pl

from windram.fleet.doubts import about_turbines, name_some
from windram.fleet.plan import reasons
from windram.fleet.plan.results import Saving
from windram.fleet.plan.survey import Survey, SurveyedComponent
from windram.fleet.spans import moment, spell
from windram.methods.lifedata.alternatives import compare_distributions
from windram.methods.lifedata.caveats import FEW_FAILURES, LEAST_OBSERVED_FRACTION, better_distribution
from windram.model import Caveat

# Below this probability of paying, a policy is called doubtful.
SURE_ENOUGH = 0.9
CONTRADICTION_P_VALUE = 0.01


def survey_caveats(survey: Survey) -> Iterator[Caveat]:
    yield from _about_scope(survey)
    yield from _about_dates(survey)
    # A doubt about the whole fleet comes up for every component, and is said once.
    names_by_doubt: dict[Caveat, list[str]] = {}
    for component in survey.components:
        for doubt in (*component.lifetimes.warnings, *_about_life(survey, component), *_about_wear_out(component)):
            names_by_doubt.setdefault(doubt, []).append(component.name)
    for doubt, names in names_by_doubt.items():
        yield Caveat(code=doubt.code, message=f"For {name_some(names)}: {doubt.message}")


def saving_caveats(saving: Saving, over_current: Saving | None) -> Iterator[Caveat]:
    if saving.fraction and saving.probability < SURE_ENOUGH:
        yield Caveat(
            code="saving_uncertain",
            message=f"The chance that the policy beats running to failure is {reasons.percent(saving.probability)}. "
            "Weigh the saving's bounds before you order parts, and plan again when more records have come.",
        )
    if over_current and over_current.probability < SURE_ENOUGH:
        yield Caveat(
            code="current_policy_as_good",
            message="The chance that the policy beats your current one is "
            f"{reasons.percent(over_current.probability)}, so the records give no firm reason to change.",
        )


def _about_life(survey: Survey, component: SurveyedComponent) -> Iterator[Caveat]:
    chosen, given, evidence = component.chosen, component.chosen.given, reasons.evidence(survey, component)
    if chosen.source == "none":
        advice = "Such parts run to failure, and the costs and the budget leave them out. Give a `life` for them."
        yield Caveat(code="too_few_failures", message=f"{evidence} {advice}")
    elif chosen.source == "constant_rate":
        advice = "Such parts run to failure; if they wear out, the forecast is low. Give a `life` or a `fixed_shape`."
        yield Caveat(code="too_few_failures", message=f"{evidence} {advice}")
    elif chosen.source == "given_life":
        yield Caveat(code="given_life_used", message=f"{evidence} The bounds and the budget take it as certain.")
    elif chosen.source == "given_shape":
        yield Caveat(
            code="given_shape_used", message=f"{evidence} The bounds and the budget take the shape as certain."
        )
    elif not chosen.wears_out:
        yield Caveat(code="no_wear_out", message=f"{evidence} It gets no preventive work.")
    elif chosen.data.failure_count < FEW_FAILURES:
        yield Caveat(code="few_failures", message=f"{evidence} With so few, go by the bounds, not by the estimates.")
    if chosen.source == "fitted" and (given.life or given.fixed_shape):
        message = "The records hold enough failures, so their fit is used. Set `always_use_given` to insist on yours."
        yield Caveat(code="given_life_unused", message=message)
    if chosen.source == "given_life" and chosen.disagrees_with_records(CONTRADICTION_P_VALUE):
        yield Caveat(
            code="given_life_contradicted",
            message=f"Your life expects {chosen.expected_failures:.3g} failures over the ages observed, but the "
            f"records hold {chosen.data.failure_count:,}. Check that it is in `time_unit`, and that they are complete.",
        )
    if chosen.wears_out and given.preventive_cost is None:
        yield Caveat(
            code="no_preventive_cost", message="It wears out, but with no `preventive_cost` it runs to failure."
        )
    if given.count and given.count != component.count:
        message = f"The fleet declares {component.count:,} such parts in a turbine, so `count` was not used."
        yield Caveat(code="count_differs", message=message)


def _about_wear_out(component: SurveyedComponent) -> Iterator[Caveat]:
    """What the bounds do not cover, since they take the life to be a Weibull one."""
    chosen = component.chosen
    if not (chosen.fit and chosen.wears_out):
        return
    if (failed := float(chosen.fit.life.failure_probability(chosen.fit.ages.oldest))) < LEAST_OBSERVED_FRACTION:
        yield Caveat(
            code="extrapolated",
            message=f"The records reach only the age by which {reasons.percent(failed)} fail. The long-run cost and "
            "the saving assume that wear goes on as it began: plan again as the parts grow older.",
        )
    if better := better_distribution(compare_distributions(chosen.data, chosen.fit)):
        yield Caveat(
            code="other_distribution_fits_better",
            message=f"The {better[0]} life fits the records better. Take it from the `alternatives` of /weibull/fit, "
            "give it as `life` with `always_use_given`, and see whether the plan changes.",
        )


def _about_scope(survey: Survey) -> Iterator[Caveat]:
    records, planned = survey.records, [component.name for component in survey.components]
    past = records.failure_records.filter(pl.col("occurred_at") < moment(survey.as_of))
    recorded = sorted(past["component"].unique())
    if unplanned := [name for name in recorded if name not in planned]:
        yield Caveat(
            code="components_left_out",
            message=f"The records also hold {name_some(unplanned)}. With no costs given, the plan leaves out their "
            "failures, and the trips that those bring. Add them to `components`.",
        )
    if unrecorded := [name for name in planned if name not in recorded]:
        yield Caveat(
            code="components_unrecorded",
            message=f"No record names {name_some(unrecorded)}, so every such part is taken as an original that has "
            f"never failed. Check the spelling: the records name {name_some(recorded) or 'no component'}.",
        )
    if repairs := past.filter(pl.col("component").is_in(planned), action="repair").height:
        yield Caveat(
            code="repairs_left_out",
            message=f"Records of repairs: {repairs:,}. A repair ends no life, and the budget holds nothing for one.",
        )
    if survey.options.turbines not in (None, survey.turbines.height):
        yield Caveat(
            code="turbines_differ",
            message=f"The plan is for the {survey.turbines.height:,} in service by the records, not for `turbines`.",
        )


def _about_dates(survey: Survey) -> Iterator[Caveat]:
    records, end = survey.records, moment(survey.after(survey.options.span))
    if survey.as_of > records.observed_until:
        yield Caveat(
            code="as_of_after_records",
            message=f"Records are complete only until {spell(records.observed_until)}. Parts with no later record are "
            "taken to have lasted until `as_of`, so some may be younger than they seem.",
        )
    yield from about_turbines(
        "turbines_retiring",
        survey.turbines.filter(pl.col("decommissioned_at") < end)["name"],
        "The horizon reaches past the retirement of {turbines}. The work list allows for that; the forecast keeps "
        "them running, and so errs high.",
    )
    yield from about_turbines(
        "turbines_not_yet_in_service",
        records.turbines.filter(pl.col("commissioned_at").is_between(moment(survey.as_of), end, "none"))["name"],
        "The plan leaves out {turbines}, commissioned within the horizon.",
    )
