"""The maintenance decision, from inline hours or from a fleet's events."""

from windram.methods.decision.evaluate import evaluate_decision
from windram.schemas.decision import DecisionRequest, DecisionResult


def decide(request: DecisionRequest) -> DecisionResult:
    return DecisionResult(**vars(evaluate_decision(request.current, request)), time_unit=request.time_unit)
