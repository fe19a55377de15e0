"""Rows of production, as callers write them."""

from typing import Annotated, Any, Self

from pydantic import ConfigDict, Field, RootModel, model_validator

from windram.fleet.energy.production import (
    LONGEST_INTERVAL_MINUTES,
    MAX_POWER_KW,
    MAX_WIND_SPEED,
    SHORTEST_INTERVAL_MINUTES,
)
from windram.model import WHOLE, Input, Timestamp
from windram.schemas.records import MAX_RECORDS_IN_A_BATCH, LabelOrNumber

Kilowatts = Annotated[float, Field(strict=True, ge=-MAX_POWER_KW, le=MAX_POWER_KW)]

_ROW: dict[str, Any] = {"turbine": "T01", "started_at": "2024-03-04T06:10:00Z", "power_kw": 1240.5, "wind_speed": 8.9}


class ProductionEntry(Input):
    """A turbine's means over one interval. A reading that is left out or null keeps its stored value."""

    turbine: LabelOrNumber
    """Name of the turbine; an unknown one is created."""
    started_at: Timestamp
    """Start of the interval, on a whole minute."""
    interval_minutes: Annotated[
        int, Field(strict=True, ge=SHORTEST_INTERVAL_MINUTES, le=LONGEST_INTERVAL_MINUTES), WHOLE
    ] = 10
    """Length of the interval."""
    power_kw: Kilowatts | None = None
    """Mean power; negative while the turbine draws from the grid."""
    wind_speed: Annotated[float, Field(strict=True, ge=0, le=MAX_WIND_SPEED)] | None = None
    """Mean wind speed, in metres a second."""
    potential_power_kw: Kilowatts | None = None
    """The mean power that the turbine could have made."""

    @model_validator(mode="after")
    def _starts_on_a_minute(self) -> Self:
        if self.started_at.second or self.started_at.microsecond:
            raise ValueError("`started_at` must be a whole minute")
        return self


class ProductionBatch(RootModel[Annotated[list[ProductionEntry], Field(max_length=MAX_RECORDS_IN_A_BATCH)]]):
    """Rows of production to add or update."""

    model_config = ConfigDict(json_schema_extra={"examples": [[_ROW]]})
