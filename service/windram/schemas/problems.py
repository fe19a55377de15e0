"""Errors, as RFC 9457 problem documents."""

from http import HTTPStatus
from typing import Self

from pydantic import Field, ValidationError

from windram.errors import WindramError
from windram.model import Output
from windram.schemas.import_reading import RefusedReading


class FieldError(Output):
    """One field at fault."""

    pointer: str
    """JSON Pointer into the request body, or `/name` for a query, path or header parameter."""
    detail: str
    """What is wrong with it."""
    choices: list[str] = Field(default=[], exclude_if=lambda choices: not choices)
    """Values to choose from, where the input itself offers them, such as a file's headings."""


class Problem(Output):
    """Why a request was refused, or a job failed."""

    type: str
    """Always `about:blank`: tell problems apart by `code`."""
    title: str
    """The phrase of the HTTP status."""
    status: int
    """The HTTP status."""
    code: str
    """Stable name of the cause."""
    detail: str
    """The cause, and what to try next."""
    errors: list[FieldError]
    """The fields at fault, where the cause lies in fields."""
    reading: RefusedReading | None = Field(default=None, exclude_if=lambda reading: reading is None)
    """Only where a file lacks a needed column: its headings, and our best answers."""

    @classmethod
    def of(cls, status: int, code: str, detail: str, errors: list[FieldError] | None = None) -> Self:
        title = HTTPStatus(status).phrase
        return cls(type="about:blank", title=title, status=status, code=code, detail=detail, errors=errors or [])

    @classmethod
    def from_exception(cls, error: Exception) -> Self:
        """Anything unforeseen is an `internal_error` that repeats nothing of the exception."""
        if isinstance(error, WindramError):
            pointers = [] if error.pointer is None else [error.pointer]
            errors = [FieldError(pointer=pointer, detail=error.detail, choices=error.choices) for pointer in pointers]
            problem = cls.of(error.status, error.code, error.detail, errors)
            return problem.model_copy(update={"reading": error.reading})
        if _is_beyond_floats(error):
            detail = "A figure of the result is too large or too small to compute. Check the units of the input."
            return cls.of(422, "result_out_of_range", detail)
        return cls.of(500, "internal_error", "windram met a fault of its own. Its log has the details.")


def _is_beyond_floats(error: Exception) -> bool:
    if isinstance(error, ValidationError):
        return all(entry["type"] == "finite_number" for entry in error.errors())
    return isinstance(error, OverflowError)
