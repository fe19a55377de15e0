"""Markov availability, from an inline chain or from a fleet's events."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from windram.analyses.fleet_data import open_fleet
from windram.fleet.log_summary import LogSummary
from windram.fleet.state_changes import count_state_changes
from windram.methods.markov.chain import MAX_RATE, Chain, chain_from_transitions
from windram.methods.markov.estimate import ChainEstimate, estimate_chain
from windram.methods.markov.generator import chain_from_generator
from windram.methods.markov.steady_state import steady_state
from windram.methods.markov.transient import transient
from windram.model import LARGEST_NUMBER, Result
from windram.schemas.basis import Basis
from windram.schemas.markov import SteadyStateRequest, SteadyStateResult, TransientRequest, TransientResult
from windram.store.database import Database

_MOST_MARKS = 30


@dataclass(frozen=True)
class _Source:
    chain: Chain
    estimate: ChainEstimate | None = None
    basis: Basis | None = None

    def described(self, solution: Result, unavailability: float) -> dict[str, Any]:
        warnings = solution.warnings + (self.estimate.departure(unavailability) if self.estimate else [])
        return vars(solution) | {"warnings": warnings, "estimate": self.estimate, "basis": self.basis}


def solve_steady_state(request: SteadyStateRequest, database: Database) -> SteadyStateResult:
    source = _source(request, database)
    solution = steady_state(
        source.chain,
        degraded_counts_as=request.degraded_counts_as,
        initial_state=request.initial_state,
        pareto=request.pareto,
        list_transitions=request.from_fleet is not None,
    )
    return SteadyStateResult(**source.described(solution, solution.unavailability), time_unit=request.time_unit)


def solve_transient(request: TransientRequest, database: Database) -> TransientResult:
    return _transient(request, _source(request, database), request.at_times)


def trace_transient(request: TransientRequest, database: Database) -> TransientResult:
    """With points close enough to plot: up to the last of `at_times`, or else until most machines have failed."""
    source = _source(request, database)
    end = max(request.at_times, default=0)
    if end < 1 / MAX_RATE:
        exits = source.chain.rates.sum(axis=1)
        longest_stay = 1 / exits[exits > 0].min() if exits.any() else 1
        end = min(3 * (_transient(request, source, []).mean_time_to_first_failure or longest_stay), LARGEST_NUMBER)
    # Even steps show the reliability; the availability may settle within a millionth of the time.
    times = [*np.linspace(0, end, 81), *np.geomspace(end * 1e-7, end, 140), *marked_times(request)]
    return _transient(request, source, np.unique(times).tolist())


def marked_times(request: TransientRequest) -> list[float]:
    """Those of `at_times` that a chart marks: all, unless they would hide the curve."""
    return request.at_times if len(request.at_times) <= _MOST_MARKS else []


def _transient(request: TransientRequest, source: _Source, at_times: list[float]) -> TransientResult:
    solution = transient(
        source.chain,
        at_times,
        degraded_counts_as=request.degraded_counts_as,
        initial_state=request.initial_state,
        pareto=request.pareto,
    )
    fields = source.described(solution, 1 - solution.long_run_availability)
    return TransientResult(**fields, time_unit=request.time_unit)


def _source(request: SteadyStateRequest | TransientRequest, database: Database) -> _Source:
    if request.generator is not None:
        return _Source(chain_from_generator(request.states, request.generator, request.generator_layout))
    if request.from_fleet is None:
        return _Source(chain_from_transitions(request.states, request.transitions or []))
    with open_fleet(database, request.from_fleet) as fleet:
        account = LogSummary()
        timelines = fleet.timelines(account, with_codes=request.states_by == "code")
        segments = (timeline.only(fleet.event_component).segments for _, timeline in timelines)
        counts = count_state_changes(segments, states_by=request.states_by, time_unit=request.time_unit)
        counted = fleet.from_events(counts, account)
        warnings = [*fleet.open_questions(counted.basis), *counted.warnings]
    chain, estimate = estimate_chain(
        *counted.data, estimator=request.estimator, degraded_counts_as=request.degraded_counts_as
    )
    return _Source(replace(chain, warnings=[*warnings, *chain.warnings]), estimate, counted.basis)
