"""The maintenance decision."""

from windram.analyses.decision import decide
from windram.api.dependencies import AppDatabase
from windram.api.routing import family_router
from windram.schemas.decision import DecisionRequest, DecisionResult

router = family_router("Decision", "/decision")


@router.post("/evaluate")
def decision_evaluate(request: DecisionRequest, database: AppDatabase) -> DecisionResult:
    """Say whether to maintain now: five gates, and the net present value and break-even of an action or upgrade."""
    return decide(request, database)
