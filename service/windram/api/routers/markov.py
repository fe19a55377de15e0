"""Markov availability."""

from windram.analyses.markov import solve_steady_state, solve_transient
from windram.api.dependencies import AppDatabase
from windram.api.routing import family_router
from windram.schemas.markov import SteadyStateRequest, SteadyStateResult, TransientRequest, TransientResult

router = family_router("Markov availability", "/markov")


@router.post("/steady-state")
def markov_steady_state(request: SteadyStateRequest, database: AppDatabase) -> SteadyStateResult:
    """Give the long-run availability, each state's probability, frequency and duration, and what to attack first."""
    return solve_steady_state(request, database)


@router.post("/transient")
def markov_transient(request: TransientRequest, database: AppDatabase) -> TransientResult:
    """Give availability, reliability and state probabilities over time, and the mean time to the first failure."""
    return solve_transient(request, database)
