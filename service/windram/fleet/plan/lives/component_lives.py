"""The lives on which a component's risks and decisions stand: equally probable draws, and their middle."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import polars as pl
from numpy.typing import NDArray

from windram.fleet.plan.fleet_state import ComponentState, FleetState
from windram.fleet.plan.lives import posterior
from windram.fleet.plan.lives.posterior import DRAWS, Draws, Explanation, PosteriorTask
from windram.fleet.plan.lives.single_life import within_range
from windram.fleet.plan.options import PriorCentre
from windram.fleet.plan.results import Explanations, PartGroup
from windram.methods.chunks import Runner
from windram.methods.lifedata.draws import draw_fitted_lives
from windram.methods.lives import Life, Mixture, Population, Weibull
from windram.model import HOURS_PER_YEAR, FloatArray

# `prior`: no part has failed. `constant_rate`: the parts' ages are not known.
Basis = Literal["given_life", "given_shape", "prior", "constant_rate", "records"]

# From this many failures of like parts on the prior adds little, and the fit alone sets the long-run policy.
MANY_FAILURES = 20
# The probability of wear-out that a standing policy needs: usually, and for the spares that follow a defect.
_PROBABLE, _NEARLY_SURE = 0.8, 0.975


@dataclass(frozen=True)
class Defect:
    """The middle of the serial defects that the records allow."""

    share: float
    life: Weibull
    sound_life: Weibull

    @property
    def life_of_originals(self) -> Life:
        return _with_defect(self.share, self.life, self.sound_life)


@dataclass(frozen=True)
class ComponentLives:
    basis: Basis
    # By draw: a spare's life in each turbine model, then an original's in each. See `life_numbers`.
    draws: list[list[Life]]
    groups: list[PartGroup]
    # None if some parts never fail.
    long_run_life: Life | None
    # Whether the long-run policy, and a schedule, may replace such parts for their age.
    in_policy: bool
    in_schedule: bool
    explanations: Explanations | None = None
    # The one that the decisions chiefly stand on.
    explanation: Explanation = "one_life"
    defect: Defect | None = None
    wear_out_probability: float | None = None

    @property
    def needs_schedule(self) -> bool:
        """One replacement age cannot serve parts of different kinds, nor those that have outlived a defect."""
        return self.explanation != "one_life" or any(isinstance(group.life, Mixture) for group in self.groups)


def life_numbers(state: FleetState, component: ComponentState) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """For each installed part, the place in a draw of its own life, and of its successors'."""
    spares = state.model_numbers([part.turbine for part in component.parts])
    return spares + len(state.models) * np.array([part.original for part in component.parts]), spares


def failure_probabilities(
    state: FleetState, component: ComponentState, lives: ComponentLives, within: FloatArray | None = None
) -> FloatArray:
    """Each installed part's chance of failing if it is left alone, averaged over the draws.

    It is that within the horizon, unless `within` gives each part a time.
    """
    ages, numbers = state.ages(component), life_numbers(state, component)[0]
    cases = np.stack([ages, np.broadcast_to(state.options.span if within is None else within, ages.shape)])
    risks, draws = np.empty_like(ages), lives.draws[: 1 if lives.basis == "given_life" else None]
    for number in np.unique(numbers):
        (own_ages, times), places = np.unique(cases[:, numbers == number], axis=1, return_inverse=True)
        total = sum(draw[number].failure_probability(times, age=own_ages) for draw in draws)
        risks[numbers == number] = np.asarray(total)[places.ravel()] / len(draws)
    return risks


def prior_centre(state: FleetState, component: ComponentState) -> Weibull:
    centre = component.given.prior or PriorCentre()
    scale = centre.scale or posterior.USUAL_SCALE_YEARS * state.options.year
    return Weibull(shape=centre.shape or posterior.USUAL_SHAPE, scale=scale)


def rough_lives(state: FleetState) -> list[ComponentLives]:
    """One life for each component, found without sampling, by which to check a request."""
    rough = []
    for component in state.components:
        life = component.single.life or prior_centre(state, component)
        wears_out = component.single.wears_out
        rough.append(
            ComponentLives(
                _basis(component),
                [[life] * 2 * len(state.models)],
                [],
                life if life.ends else None,
                wears_out,
                wears_out,
            )
        )
    return rough


def component_lives(state: FleetState, runner: Runner) -> list[ComponentLives]:
    """For each of the state's components."""
    bases = [_basis(component) for component in state.components]
    tasks = {
        number: _task(state, component, basis)
        for number, (component, basis) in enumerate(zip(state.components, bases, strict=True))
        if basis not in ("given_life", "given_shape")
    }
    outcomes = runner.map(posterior.draw_lives, list(tasks.values()), progress=1.0) if tasks else []
    sampled = dict(zip(tasks, outcomes, strict=True))
    # Each component's draws come in an order of their own, so that a draw of all is one of independent lives.
    return [
        _from_posterior(state, component, basis, sampled[number], np.random.default_rng(number))
        if number in sampled
        else _from_given(state, component, basis, np.random.default_rng(number))
        for number, (component, basis) in enumerate(zip(state.components, bases, strict=True))
    ]


def _basis(component: ComponentState) -> Basis:
    source = component.single.source
    if source in ("given_life", "given_shape"):
        return source
    known, every = component.lifetimes.lives, component.all_lifetimes.lives
    if not every["failed"].any():
        return "prior"
    return "records" if source == "fitted" or (known["failed"].any() and _mostly_dated(component)) else "constant_rate"


def _mostly_dated(component: ComponentState) -> bool:
    observed = (pl.col("age_hours") - pl.col("entry_hours")).sum()
    known, every = (own.lives.select(observed).item() for own in (component.lifetimes, component.all_lifetimes))
    return bool(known >= 0.8 * every)


def _task(state: FleetState, component: ComponentState, basis: Basis) -> PosteriorTask:
    centre, given = prior_centre(state, component), component.given
    ageless = basis == "constant_rate" or (basis == "prior" and not _mostly_dated(component))
    lives = (component.all_lifetimes if ageless else component.lifetimes).lives
    counts = posterior.count_lives(
        state.model_numbers(lives["turbine"].to_list()),
        lives["original"].to_numpy(),
        lives["failed"].to_numpy(),
        *(lives[column].to_numpy() / HOURS_PER_YEAR for column in ("entry_hours", "age_hours")),
    )
    known_shape = 1.0 if ageless else given.fixed_shape if basis == "prior" else None
    return PosteriorTask(
        counts=counts,
        models=len(state.models),
        shape=known_shape or centre.shape,
        scale_years=centre.scale / state.options.year,
        shape_is_known=known_shape is not None,
    )


def _from_given(state: FleetState, component: ComponentState, basis: Basis, rng: np.random.Generator) -> ComponentLives:
    single, life = component.single, component.single.life
    assert life
    drawn = [life] * DRAWS
    if single.fit:
        drawn = [within_range(one) for one in draw_fitted_lives(single.data, single.fit, count=DRAWS, rng=rng)]
    return ComponentLives(
        basis,
        draws=[[one] * 2 * len(state.models) for one in drawn],
        groups=[PartGroup(name="all", life=life)],
        long_run_life=life if life.ends else None,
        in_policy=single.wears_out,
        in_schedule=life.hazard_can_rise,
    )


def _from_posterior(
    state: FleetState, component: ComponentState, basis: Basis, sampled: Draws, rng: np.random.Generator
) -> ComponentLives:
    single, year, probabilities = component.single, state.options.year, sampled.probabilities
    explanation: Explanation = "one_life"
    if basis == "records" and probabilities["one_life"] < 0.5:
        explanation = max((name for name in probabilities if name != "one_life"), key=probabilities.__getitem__)
    telling = np.array(sampled.explanations) == explanation
    telling |= not telling.any()
    shapes, scales = np.array(sampled.shapes)[telling], np.array(sampled.scales_years)[telling] * year
    by_model = [_middle(shapes, own) for own in scales.T]
    groups, defect = [PartGroup(name="all", life=by_model[0])], None
    long_run_life: Life = by_model[0]
    if explanation == "life_by_model":
        groups = [PartGroup(name=name, life=life) for name, life in zip(state.models, by_model, strict=True)]
        long_run_life = _mix_of_models(by_model, state.model_shares)
    elif explanation == "serial_defect":
        life = _middle(np.array(sampled.defect_shapes)[telling], np.array(sampled.defect_scales_years)[telling] * year)
        defect = Defect(float(np.median(np.array(sampled.defect_shares)[telling])), life, by_model[0])
        groups = [
            PartGroup(name="originals", life=defect.life_of_originals),
            PartGroup(name="spares", life=by_model[0]),
        ]

    wear_out_probability = float(np.mean(shapes > 1))
    in_schedule = basis == "records"
    in_policy = in_schedule and wear_out_probability >= (_NEARLY_SURE if defect else _PROBABLE)
    if explanation == "one_life" and single.source == "fitted" and single.data.failure_count >= MANY_FAILURES:
        assert single.life
        long_run_life, in_policy, in_schedule = single.life, single.wears_out, single.wears_out
    return ComponentLives(
        basis,
        draws=[_drawn_lives(sampled, draw, year) for draw in _evenly_shuffled(rng)],
        groups=groups,
        long_run_life=long_run_life,
        in_policy=in_policy,
        in_schedule=in_schedule,
        explanations=Explanations(**dict.fromkeys(posterior.PRIOR_PROBABILITIES, 0.0) | probabilities),
        explanation=explanation,
        defect=defect,
        wear_out_probability=wear_out_probability,
    )


def _evenly_shuffled(rng: np.random.Generator) -> list[int]:
    """The draws come sorted by risk. In this order each score of them spans it, so the first few can stand for all."""
    strata = rng.permuted(np.arange(DRAWS).reshape(20, -1), axis=1)
    return list(rng.permuted(strata.T, axis=1).ravel().tolist())


def _drawn_lives(sampled: Draws, draw: int, year: float) -> list[Life]:
    spares = [_weibull(sampled.shapes[draw], scale * year) for scale in sampled.scales_years[draw]]
    if sampled.explanations[draw] != "serial_defect":
        return [*spares, *spares]
    defective = _weibull(sampled.defect_shapes[draw], sampled.defect_scales_years[draw] * year)
    return [*spares, *[_with_defect(sampled.defect_shares[draw], defective, spares[0])] * len(spares)]


def _weibull(shape: float, scale: float) -> Weibull:
    return within_range(Weibull(shape=shape, scale=scale))


def _middle(shapes: FloatArray, scales: FloatArray) -> Weibull:
    return _weibull(float(np.median(shapes)), float(np.median(scales)))


def _with_defect(share: float, defective: Weibull, sound: Weibull) -> Life:
    share = min(max(share, 1e-9), 1 - 1e-9)
    return Mixture(populations=(Population(share=share, life=defective), Population(share=1 - share, life=sound)))


def _mix_of_models(lives: list[Weibull], turbine_shares: FloatArray) -> Life:
    """Weighted by the parts that each model uses up.

    That prices running to failure exactly, and any replacement age too high, so the saving is never overstated.
    """
    renewals = turbine_shares / [life.mean_life for life in lives]
    populations = [
        Population(share=share, life=life)
        for share, life in zip((renewals / renewals.sum()).tolist(), lives, strict=True)
        if share > 0
    ]
    return Mixture(populations=tuple(sorted(populations, key=lambda population: population.life.mean_life)))
