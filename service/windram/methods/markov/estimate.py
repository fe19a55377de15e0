"""A chain from the time seen in each state and the jumps seen between them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from windram.errors import InvalidInputError
from windram.methods.markov.chain import Chain, Condition, DegradedCountsAs, MarkovState, positions_of
from windram.methods.markov.graph import closed_classes
from windram.model import Caveat, FloatArray, Output

RateEstimator = Literal["time_in_state", "mean_stay"]

_FEW_JUMPS = 10
_TOLERATED_DEPARTURE = 0.1


class ObservedState(Output):
    """A state as the events show it."""

    name: str
    """Its code (or, without one, its message), component, category or condition."""
    condition: Condition
    """Whether the turbine works in it."""
    message: str | None = None
    """A text logged with its code; null for a state that is no code."""
    time: float
    """Spent in it by all turbines together, in `time_unit`."""


class ObservedJump(Output):
    """All changes seen from one state straight into another."""

    from_state: str
    """Name of the state left."""
    to_state: str
    """Name of the state entered."""
    count: int
    """Number of such changes."""
    mean_stay_before: float
    """Mean length of the stays that ended so, in `time_unit`."""


class ChainEstimate(Output):
    """What the rates were estimated from."""

    estimator: RateEstimator
    """How."""
    observed_availability: float
    """Share of the known time in which the turbines worked, from 0 to 1."""
    states: list[ObservedState]
    """Every state seen, before any Pareto step."""
    jumps: list[ObservedJump]
    """Every kind of jump seen."""

    def departure(self, unavailability: float) -> list[Caveat]:
        """Warn where the chain's long run is not what the window showed."""
        observed = 1 - self.observed_availability
        if abs(unavailability - observed) <= _TOLERATED_DEPARTURE * min(observed, 1 - observed) + 1e-9:
            return []
        cause = (
            "The `mean_stay` estimator does that."
            if self.estimator == "mean_stay"
            else "Long stays are cut by the window's ends or by gaps. Choose a longer window or a coarser `states_by`."
        )
        message = (
            f"The chain's long-run availability is {1 - unavailability:.3%}, "
            f"but the turbines worked for {self.observed_availability:.3%} of the known time. {cause}"
        )
        return [Caveat(code="differs_from_observed", message=message)]


def estimate_chain(
    states: Sequence[ObservedState],
    jumps: Sequence[ObservedJump],
    *,
    estimator: RateEstimator = "time_in_state",
    degraded_counts_as: DegradedCountsAs = "up",
) -> tuple[Chain, ChainEstimate]:
    """A rate is jumps / all time in the state left, which is its maximum-likelihood estimate.

    `mean_stay` is the estimator of Cajazeira, Nunes, Telhada and Carvalho: 1 / the mean stay before that jump.
    """
    _require_data(states, jumps)
    declared = [MarkovState(name=state.name, condition=state.condition) for state in states]
    positions, times = positions_of(declared), np.array([state.time for state in states])
    counts, rates = np.zeros((2, times.size, times.size))
    for jump in jumps:
        at = positions[jump.from_state], positions[jump.to_state]
        counts[at] = jump.count
        rates[at] = 1 / jump.mean_stay_before if estimator == "mean_stay" else jump.count / times[at[0]]

    chain = _with_ways_back(Chain(declared, rates), times)
    working = chain.working(degraded_counts_as)
    observed = times[working].sum() / (times[working].sum() + times[~working].sum())
    estimate = ChainEstimate(estimator=estimator, observed_availability=observed, states=[*states], jumps=[*jumps])
    failures = int(working @ counts @ ~working)
    return replace(chain, warnings=[*chain.warnings, *_caveats(estimator, failures)]), estimate


def _require_data(states: Sequence[ObservedState], jumps: Sequence[ObservedJump]) -> None:
    if not states:
        detail = "No events cover the chosen turbines and window. Import a status log, or set `start` and `end`."
        raise InvalidInputError("no_events", detail, pointer="/from_fleet")
    if not jumps and (len(states) > 1 or states[0].condition == "down"):
        detail = "No turbine was seen to change its state, so no rate can be estimated. Choose a longer window."
        raise InvalidInputError("no_jumps", detail, pointer="/from_fleet")


def _with_ways_back(chain: Chain, times: FloatArray) -> Chain:
    """A stop that outlasts the log would otherwise swallow the whole long run, and the availability would be 0."""
    is_up = chain.conditions == "up"
    home = int((times * is_up if is_up.any() else times).argmax())
    trapped = [members[times[members].argmax()] for members in closed_classes(chain.rates) if home not in members]
    if not trapped:
        return chain
    rates = chain.rates.copy()
    rates[trapped, home] = 1 / times[trapped]
    message = (
        f"No turbine was seen to come back from {chain.listed(trapped)} to {chain.listed([home])}. One such return is "
        "assumed at the end of the time observed, so those stays last longer than shown. Choose a later `end`."
    )
    return Chain(chain.states, rates, [Caveat(code="return_assumed", message=message)])


def _caveats(estimator: RateEstimator, failures: int) -> Iterator[Caveat]:
    if estimator == "mean_stay":
        yield Caveat(
            code="biased_estimator",
            message="1 / the mean stay before a jump makes a rare jump as fast as a common one, so failures come out "
            "far too frequent. Use it only to compare with the paper, and `time_in_state` to decide.",
        )
    if failures < _FEW_JUMPS:
        yield Caveat(
            code="few_jumps",
            message=f"The number of failures seen is only {failures}, so the rates are rough. "
            "Choose more turbines or a longer window.",
        )
