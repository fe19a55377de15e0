"""Base classes and field types shared by the methods and the HTTP schemas, so that a field is declared once.

The docstring under a field is its description in `openapi.json`.
"""

from datetime import UTC, datetime
from typing import Annotated, Any, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import AfterValidator, AwareDatetime, BaseModel, BeforeValidator, ConfigDict, Field, GetCoreSchemaHandler
from pydantic_core import CoreSchema

LONG_LIST = 1000


def _stop_long_lists_at_first_error(node: Any) -> None:
    # A million errors would take a gigabyte.
    if isinstance(node, dict):
        if node.get("type") == "list" and node.get("max_length", LONG_LIST + 1) > LONG_LIST:
            node["fail_fast"] = True
        node = [child for name, child in node.items() if name not in ("default", "metadata")]
    if isinstance(node, list | tuple):
        for child in node:
            _stop_long_lists_at_first_error(child)


class Input(BaseModel):
    """What a caller gives. Unknown fields, NaN and infinities are refused."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True, use_attribute_docstrings=True)

    @classmethod
    def __get_pydantic_core_schema__(cls, source: type[BaseModel], handler: GetCoreSchemaHandler, /) -> CoreSchema:
        schema = handler(source)
        _stop_long_lists_at_first_error(schema)
        return schema


class Output(BaseModel):
    """What a caller gets. `model_validate` reads it from any object with the same attribute names."""

    model_config = ConfigDict(from_attributes=True, allow_inf_nan=False, frozen=True, use_attribute_docstrings=True)


def _refuse_nul(text: str) -> str:
    # Postgres cannot store it.
    if "\x00" in text:
        raise ValueError("text may not hold a NUL character")
    return text


def _refuse_epoch_number(value: object) -> object:
    # pydantic would read 2023 or "20230201" as seconds since 1970.
    if isinstance(value, datetime) or (isinstance(value, str) and value[4:5] == "-"):
        return value
    raise ValueError("write the time as RFC 3339, such as 2024-03-01T00:00:00Z")


def _restore_plus(value: object) -> object:
    # In a query string, an offset's `+` that was not escaped arrives as a space.
    if isinstance(value, str) and len(value) > 21 and value[-6] == " ":
        return f"{value[:-6]}+{value[-5:]}"
    return value


def _to_utc(moment: datetime) -> datetime:
    # In UTC too, so that a time that was accepted once is accepted again.
    if not (1900 <= moment.year <= 2200 and 1900 <= moment.astimezone(UTC).year <= 2200):
        raise ValueError("the year must lie between 1900 and 2200")
    return moment.astimezone(UTC)


def _whole_as_int(value: object) -> object:
    # Tables and numerical libraries write a count as 3.0, which JSON Schema also takes for an integer.
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) <= 2**53 else value


LARGEST_NUMBER = 1e100
WHOLE = BeforeValidator(_whole_as_int)

# Strict, so that `true` and "12" are not taken for numbers.
Number = Annotated[float, Field(strict=True, ge=-LARGEST_NUMBER, le=LARGEST_NUMBER)]
Positive = Annotated[float, Field(strict=True, gt=0, le=LARGEST_NUMBER)]
NonNegative = Annotated[float, Field(strict=True, ge=0, le=LARGEST_NUMBER)]
Fraction = Annotated[float, Field(strict=True, ge=0, le=1)]
Confidence = Annotated[float, Field(strict=True, ge=0.5, le=0.999999)]
Seed = Annotated[int, Field(strict=True, ge=0, lt=2**63), WHOLE]
Name = Annotated[str, Field(min_length=1, max_length=200), AfterValidator(_refuse_nul)]
Text = Annotated[str, Field(max_length=10_000), AfterValidator(_refuse_nul)]
Timestamp = Annotated[
    AwareDatetime, BeforeValidator(_refuse_epoch_number), BeforeValidator(_restore_plus), AfterValidator(_to_utc)
]

FloatArray = NDArray[np.float64]

TimeUnit = Literal["minutes", "hours", "days", "years"]
HOURS_PER_YEAR = 8760.0
HOURS_PER_UNIT: dict[str, float] = {"minutes": 1 / 60, "hours": 1.0, "days": 24.0, "years": HOURS_PER_YEAR}


class Bounds(Output):
    """The range in which a figure lies, in that figure's unit."""

    lower: float | None
    """Lower bound, in the unit of the figure; null where there is none."""
    upper: float | None
    """Upper bound, in the unit of the figure; null where there is none."""


class Caveat(Output):
    """One entry of a result's `warnings`."""

    code: str
    """Stable name of the doubt."""
    message: str
    """What is doubtful, and what to do about it."""


class Result(Output):
    """Base of every computed answer."""

    warnings: list[Caveat]
    """What is doubtful about this result; empty when nothing is."""
