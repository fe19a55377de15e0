"""What a component's records show, in plain sentences."""

from windram.fleet.plan.fleet_state import ComponentState, FleetState
from windram.fleet.plan.lives.component_lives import ComponentLives, prior_centre
from windram.fleet.plan.wording.instructions import why_no_work
from windram.fleet.plan.wording.phrases import percent, years
from windram.methods.lifedata.region import region_without_failures
from windram.methods.maintenance.remaining_life.summary import amount, counted


def about_component(state: FleetState, component: ComponentState, lives: ComponentLives, *, gets_work: bool) -> str:
    outcome = "It gets preventive work where that pays." if gets_work else why_no_work(component, lives)
    return f"{evidence(state, component, lives)} {outcome}"


def evidence(state: FleetState, component: ComponentState, lives: ComponentLives) -> str:
    single, failures = component.single, counted(component.single.data.failure_count, "failure")
    if lives.explanations and lives.defect:
        return (
            f"The records' {failures} point to a serial defect, with a probability of "
            f"{percent(lives.explanations.serial_defect)}: about {lives.defect.share:.0%} of the original parts had "
            f"it, and those last about {years(state, lives.defect.life.mean_life)}. Spares are taken to be free of it."
        )
    if lives.explanations and lives.explanation == "life_by_model":
        each = ", ".join(f"{years(state, group.life.mean_life)} in {group.name!r}" for group in lives.groups)
        return (
            f"The records' {failures} show that the turbine models differ, with a probability of "
            f"{percent(lives.explanations.life_by_model)}: a part lasts about {each}."
        )
    if single.fit and single.shape_bounds:
        lower, upper = single.shape_bounds
        shown = "which shows wear-out" if single.wears_out else "which does not prove wear-out"
        return f"{failures} give a shape of {single.fit.life.shape:.3g}, between {lower:.3g} and {upper:.3g}, {shown}."
    if lives.basis == "given_life":
        return f"Your life is used; the records hold {failures}."
    if lives.basis == "given_shape":
        return f"Your shape of {component.given.fixed_shape:.3g} is used, with a scale fitted to {failures}."
    if lives.basis == "constant_rate":
        return f"The records hold {failures}, but few parts' ages are known, so a constant rate stands in."
    if lives.basis == "records":
        return (
            f"The records hold {failures}, which settle no shape. Risks are averaged over the lives that they allow, "
            f"under {_prior(state, component)}."
        )
    return f"{_without_failures(state, component)} The forecast stands on {_prior(state, component)}."


def _prior(state: FleetState, component: ComponentState) -> str:
    life = f"a life of roughly {years(state, prior_centre(state, component).mean_life)}"
    return f"your expectation of {life}" if component.given.prior else f"a broad assumption, not data, of {life}"


def _without_failures(state: FleetState, component: ComponentState) -> str:
    data, options = component.single.data, state.options
    if data.failure_count or data.log_ages.oldest == 0:
        return "No replacement of such a part is on record."
    shape = component.given.fixed_shape or 1.0
    least = region_without_failures(data, shape=shape, confidence=options.confidence).age_at([1.0])[0, 1]
    return (
        f"No such part has been replaced after a failure. At a shape of {shape:.3g}, that shows only that the scale is "
        f"above {amount(least)} {options.time_unit}."
    )
