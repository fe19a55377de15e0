"""Long-run availability, by the frequency and duration technique."""

import math
from collections.abc import Iterator, Sequence
from typing import get_args

import numpy as np

from windram.methods.markov.chain import Chain, Condition, DegradedCountsAs, Mask
from windram.methods.markov.long_run import LongRun, long_run
from windram.methods.markov.pareto import Group, ParetoReduction, rates_between, reported_groups
from windram.methods.markov.results import Occupancy, ReportedTransition, StateOccupancy, SteadyState
from windram.model import Caveat, FloatArray

_STATES_TO_ATTACK = 10


def steady_state(
    chain: Chain,
    *,
    degraded_counts_as: DegradedCountsAs = "up",
    initial_state: str | None = None,
    pareto: ParetoReduction | None = None,
    list_transitions: bool = False,
) -> SteadyState:
    """Solve πQ = 0. A set's frequency is the flow across its boundary, and a stay lasts probability / frequency."""
    start = None if initial_state is None else chain.position(initial_state, "/initial_state")
    run = long_run(chain, start)
    probabilities, working = run.probabilities, chain.working(degraded_counts_as)
    groups = reported_groups(chain, probabilities, pareto, start)
    rates = rates_between(chain, probabilities, groups)
    gains = _gains_if_halved(run, working, groups)
    states = [
        _state_occupancy(chain, group, _share(probabilities[group.members]), exit_rate, gain)
        for group, exit_rate, gain in zip(groups, rates.sum(axis=1).tolist(), gains.tolist(), strict=True)
    ]
    up, down = _share(probabilities[working]), _share(probabilities[~working])
    failures = _outflow(chain, probabilities, working)
    best = np.argsort(-gains, kind="stable")[:_STATES_TO_ATTACK]
    return SteadyState(
        availability=up,
        unavailability=down,
        failure_frequency=failures,
        failure_rate=_ratio(failures, up),
        repair_rate=_ratio(failures, down),
        mean_up_time=_ratio(up, failures),
        mean_down_time=_ratio(down, failures),
        states=states,
        conditions=[_condition_occupancy(chain, probabilities, condition) for condition in get_args(Condition)],
        attack_first=[groups[index].name for index in best if gains[index] > 0],
        transitions=_transitions(groups, rates) if pareto or list_transitions else None,
        warnings=[*chain.warnings, *_caveats(chain, run, working)],
    )


def _share(probabilities: FloatArray) -> float:
    return min(float(probabilities.sum()), 1.0)


def _ratio(amount: float, base: float) -> float | None:
    return amount / base if base > 0 and math.isfinite(amount / base) else None


def _outflow(chain: Chain, probabilities: FloatArray, inside: Mask) -> float:
    return float((probabilities * inside) @ chain.rates @ ~inside)


def _state_occupancy(chain: Chain, group: Group, probability: float, exit_rate: float, gain: float) -> StateOccupancy:
    return StateOccupancy(
        name=group.name,
        condition=group.condition,
        merged_states=group.merged_names(chain),
        probability=probability,
        frequency=probability * exit_rate,
        mean_duration=_ratio(1, exit_rate),
        cycle_time=_ratio(1, probability * exit_rate),
        availability_gain_if_halved=gain,
    )


def _condition_occupancy(chain: Chain, probabilities: FloatArray, condition: Condition) -> Occupancy:
    inside = chain.conditions == condition
    probability, frequency = _share(probabilities[inside]), _outflow(chain, probabilities, inside)
    return Occupancy(
        name=condition,
        probability=probability,
        frequency=frequency,
        mean_duration=_ratio(probability, frequency),
        cycle_time=_ratio(1, frequency),
    )


def _gains_if_halved(run: LongRun, working: Mask, groups: Sequence[Group]) -> FloatArray:
    """Halving a stay changes no jump's odds, so within each closed class it just takes out half that state's time."""
    group_of = np.empty(working.size, dtype=np.intp)
    for index, group in enumerate(groups):
        group_of[group.members] = index
    group_works = working[[group.members[0] for group in groups]]
    gains = np.zeros(len(groups))
    for members in run.classes:
        time, works = run.probabilities[members], working[members]
        if time.any():
            taken = np.bincount(group_of[members], time / time.sum(), len(groups)) / 2
            gains += np.where(group_works, -time[~works].sum(), time[works].sum()) * taken / (1 - taken)
    return gains


def _transitions(groups: Sequence[Group], rates: FloatArray) -> list[ReportedTransition]:
    return [
        ReportedTransition(from_state=groups[source].name, to_state=groups[target].name, rate=rates[source, target])
        for source, target in np.argwhere(rates).tolist()
    ]


def _caveats(chain: Chain, run: LongRun, working: Mask) -> Iterator[Caveat]:
    if len(run.classes) > 1:
        yield Caveat(
            code="several_endings",
            message=f"The chain ends in one of {len(run.classes):,} sets of states and stays there. The figures are "
            "averages over those endings, which no single machine shows.",
        )
    absorbing = [members[0] for members in run.classes if members.size == 1]
    if absorbing and working.size > 1:
        yield Caveat(
            code="absorbing_states",
            message=f"Nothing leads out of {chain.listed(absorbing)}, so the long run is spent there. Add the repair "
            "if one is missing, or ask `/markov/transient` for the time until then.",
        )
    passing = np.setdiff1d(np.arange(working.size), np.concatenate(run.classes))
    if passing.size:
        yield Caveat(
            code="transient_states",
            message=f"In the long run the chain never comes to {chain.listed(passing)}, so the probability there is 0. "
            "Check for a missing transition.",
        )
    if working.all():
        yield Caveat(
            code="no_down_states",
            message="No state counts as down, so the availability is 1. Check the conditions and `degraded_counts_as`.",
        )
