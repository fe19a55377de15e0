"""Markov availability, from an inline chain or from a fleet's events."""

from windram.methods.markov.chain import Chain, chain_from_transitions
from windram.methods.markov.generator import chain_from_generator
from windram.methods.markov.steady_state import steady_state
from windram.methods.markov.transient import transient
from windram.schemas.markov import SteadyStateRequest, SteadyStateResult, TransientRequest, TransientResult


def solve_steady_state(request: SteadyStateRequest) -> SteadyStateResult:
    solution = steady_state(
        _chain(request),
        degraded_counts_as=request.degraded_counts_as,
        initial_state=request.initial_state,
        pareto=request.pareto,
    )
    return SteadyStateResult(**vars(solution), time_unit=request.time_unit)


def solve_transient(request: TransientRequest) -> TransientResult:
    solution = transient(
        _chain(request),
        request.at_times,
        degraded_counts_as=request.degraded_counts_as,
        initial_state=request.initial_state,
        pareto=request.pareto,
    )
    return TransientResult(**vars(solution), time_unit=request.time_unit)


def _chain(request: SteadyStateRequest | TransientRequest) -> Chain:
    if request.generator is not None:
        return chain_from_generator(request.states, request.generator, request.generator_layout)
    return chain_from_transitions(request.states, request.transitions or [])
