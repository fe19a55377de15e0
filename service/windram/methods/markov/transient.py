"""Availability and reliability over time, from a given state."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from windram.errors import LimitError
from windram.methods.markov.chain import Chain, DegradedCountsAs, Mask
from windram.methods.markov.evolution import evolve, work_to_evolve
from windram.methods.markov.graph import farthest_first, reachable
from windram.methods.markov.gth import accrued_until_exit
from windram.methods.markov.long_run import long_run
from windram.methods.markov.pareto import ParetoReduction, membership, reported_groups
from windram.methods.markov.results import ReportedState, Transient, TransientPoint
from windram.model import Caveat, FloatArray

MAX_TIMES = 10_000
MAX_PROBABILITIES = 1_000_000
MAX_WORK = 5e11


def transient(
    chain: Chain,
    at_times: Sequence[float],
    *,
    degraded_counts_as: DegradedCountsAs = "up",
    initial_state: str | None = None,
    pareto: ParetoReduction | None = None,
) -> Transient:
    """Availability from exp(Qt), and reliability from the same chain with its down states absorbing.

    The Pareto step only adds up the probabilities reported: the whole chain is solved.
    """
    times, working = np.array(at_times, dtype=float), chain.working(degraded_counts_as)
    is_up = chain.conditions == "up"
    start = int((is_up if is_up.any() else working).argmax())
    if initial_state is not None:
        start = chain.position(initial_state, "/initial_state")
    until_failure, start_until_failure = _until_failure(chain.rates, working, start)
    _check_limits(chain.rates, until_failure, times)

    eventual = long_run(chain, start).probabilities
    groups = reported_groups(chain, eventual, pareto, start)
    rows = evolve(chain.rates, start, times)
    survival = evolve(until_failure, start_until_failure, times)
    figures = np.column_stack([rows @ working, rows @ ~working, survival[:, :-1].sum(axis=1), survival[:, -1]])
    mean_time = _mean_time_to_failure(until_failure, start_until_failure)

    warnings = [*chain.warnings, *_caveats(working[start], mean_time)]
    if initial_state is None and is_up.sum() != 1:
        message = f"The machine is taken to start in {chain.listed([start])}. Give an `initial_state` to choose."
        warnings.append(Caveat(code="initial_state_assumed", message=message))
    return Transient(
        initial_state=chain.states[start].name,
        mean_time_to_first_failure=mean_time if mean_time is not None and math.isfinite(mean_time) else None,
        long_run_availability=min(eventual[working].sum(), 1),
        states=[ReportedState(name=g.name, condition=g.condition, merged_states=g.merged_names(chain)) for g in groups],
        points=_points(times, figures, rows @ membership(groups).T),
        warnings=warnings,
    )


def _until_failure(rates: FloatArray, working: Mask, start: int) -> tuple[FloatArray, int]:
    """The states that can come before the first failure, then one for having failed; and the start among them."""
    before = np.flatnonzero(working & reachable(rates * working[:, None], start))
    absorbing = np.zeros((before.size + 1, before.size + 1))
    absorbing[:-1, :-1] = rates[np.ix_(before, before)]
    absorbing[:-1, -1] = (rates @ ~working)[before]
    return absorbing, int(np.searchsorted(before, start))


def _mean_time_to_failure(until_failure: FloatArray, start: int) -> float | None:
    """None if the machine may never fail, and not finite if the mean is too large for a float."""
    rates, failing = until_failure[:-1, :-1], until_failure[:-1, -1]
    if not failing.size:
        return 0.0
    if farthest_first(rates, failing > 0).size < failing.size:
        return None
    return float(accrued_until_exit(rates, failing, np.ones((failing.size, 1)))[start, 0])


def _check_limits(rates: FloatArray, until_failure: FloatArray, times: FloatArray) -> None:
    if times.size * len(rates) > MAX_PROBABILITIES:
        raise LimitError(
            f"With {len(rates):,} states, a request may have {MAX_PROBABILITIES // len(rates):,} `at_times`.",
            pointer="/at_times",
        )
    if work_to_evolve(rates, times) + work_to_evolve(until_failure, times) > MAX_WORK:
        raise LimitError(
            f"Following {len(rates):,} states to a time of {times.max():g} is more work than one request may take. "
            "Ask for earlier or fewer times, or ask `/markov/steady-state` for the long run.",
            pointer="/at_times",
        )


def _points(times: FloatArray, figures: FloatArray, probabilities: FloatArray) -> list[TransientPoint]:
    return [
        TransientPoint(
            time=time,
            availability=up,
            unavailability=down,
            reliability=unbroken,
            unreliability=broken,
            state_probabilities=row,
        )
        for time, (up, down, unbroken, broken), row in zip(
            times.tolist(), figures.clip(max=1).tolist(), probabilities.clip(max=1).tolist(), strict=True
        )
    ]


def _caveats(starts_working: bool, mean_time: float | None) -> Iterator[Caveat]:
    if not starts_working:
        yield Caveat(
            code="starts_down",
            message="The first state counts as down, so the reliability and the time to the first failure are 0. "
            "Choose a working `initial_state` for those.",
        )
    if mean_time is None:
        yield Caveat(
            code="may_never_fail",
            message="The machine can come to states that lead to no failure, so the time to the first has no mean. "
            "Check for a missing transition.",
        )
    elif not math.isfinite(mean_time):
        yield Caveat(
            code="failure_too_rare",
            message="The mean time to the first failure is too large for a number to hold. Check the rates.",
        )
