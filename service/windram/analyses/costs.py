"""A fleet's saved costs, and how they complete a plan's request."""

import json

from pydantic import ValidationError

from windram.errors import InvalidInputError, NotFoundError
from windram.schemas.plan import PlanRequest, SavedCosts, WholePlanRequest
from windram.schemas.validation import validation_problem
from windram.store import costs
from windram.store.database import Database


def save_costs(database: Database, fleet: str, saved: SavedCosts) -> None:
    with database.write() as connection:
        costs.save_costs(connection, fleet, saved.model_dump_json(exclude_unset=True))


def read_costs(database: Database, fleet: str) -> SavedCosts:
    with database.read() as connection:
        text = costs.find_costs(connection, fleet)
    if text is None:
        raise _none_saved(fleet)
    return SavedCosts.model_validate_json(text)


def delete_costs(database: Database, fleet: str) -> None:
    with database.write() as connection:
        if not costs.delete_costs(connection, fleet):
            raise _none_saved(fleet)


def with_saved_costs(request: PlanRequest, database: Database, fleet: str) -> WholePlanRequest:
    """A request with `components` stands alone. One without takes what it leaves out from the saved costs."""
    fields = request.model_dump(mode="json", exclude_unset=True)
    if request.components is None:
        with database.read() as connection:
            text = costs.find_costs(connection, fleet)
        if text is None:
            detail = f"/components: Field required. Send it, or save costs first with `PUT /fleets/{fleet}/costs`."
            raise InvalidInputError("invalid_request", detail, pointer="/components")
        saved = json.loads(text)
        if request.time_unit not in (None, saved["time_unit"]):
            raise InvalidInputError(
                "time_unit_differs",
                f"The saved costs are in {saved['time_unit']}, and their lives and rates would be misread in "
                f"{request.time_unit}. Leave `time_unit` out, or send `components` too.",
                pointer="/time_unit",
            )
        fields = saved | fields | {name: saved[name] for name in ("components", "time_unit")}
    try:
        return WholePlanRequest.model_validate(fields)
    except ValidationError as error:
        problem = validation_problem([{**fault, "loc": ("body", *fault["loc"])} for fault in error.errors()], fields)
        raise InvalidInputError(problem.code, problem.detail, pointer=problem.errors[0].pointer) from None


def _none_saved(fleet: str) -> NotFoundError:
    detail = f"The fleet {fleet!r} has no saved costs. Save some with `PUT /fleets/{fleet}/costs`."
    return NotFoundError("costs_not_found", detail)
