"""The components of a risk assessment, from a fleet's failures."""

from collections.abc import Iterator, Mapping, Sequence

import polars as pl
from pydantic import ValidationError

from windram.errors import InvalidInputError
from windram.fleet.failures import FailureLog
from windram.methods.system.components import RiskComponent
from windram.methods.wording import name_some
from windram.model import Caveat, Output

FEW_FAILURES = 10
# A mean stands poorly for amounts whose standard deviation is above this share of it.
_NOTABLE_SPREAD = 0.5
_MEASURED = ("downtime_hours", "cost")


class RecordedComponent(Output):
    """What a fleet's records say of one component."""

    name: str
    """The component."""
    failures: int
    """Number of unplanned repairs and replacements, or of forced outages."""
    failures_per_year: float
    """Failures per turbine and year, of all such parts in a turbine together."""
    mean_downtime_hours: float | None
    """Hours from failure to restoration, over the failures that state them; null if none does."""
    mean_cost: float | None
    """Cost of a failure, in currency, over those that state one; null if none does."""


def recorded_components(log: FailureLog) -> list[RecordedComponent]:
    if not log.turbine_years:
        raise InvalidInputError(
            "no_information",
            "None of these turbines was observed in this window, so there is no failure rate. Check the fleet's "
            "`observed_from`, the turbines' dates, and `start` and `end`.",
            pointer="/from_fleet",
        )
    rows = log.by_component().rename({"component": "name"})
    return [RecordedComponent(**row) for row in rows.iter_rows(named=True)]


def risk_components(
    recorded: Sequence[RecordedComponent], stated: Sequence[RiskComponent], parts_per_turbine: Mapping[str, int]
) -> list[RiskComponent]:
    """The stated components, with what they leave out taken from the records, and then the other recorded ones."""
    by_name, named = {row.name: row for row in recorded}, {component.name for component in stated}
    components = []
    for index, component in enumerate([*stated, *(RiskComponent(name=name) for name in by_name if name not in named)]):
        row = by_name.get(component.name)
        if row is None and not component.says_how_it_fails:
            raise InvalidInputError(
                "unknown_component",
                f"The chosen records name no component {component.name!r}; they name "
                f"{name_some(list(by_name)) or 'none'}. To add one, give its rate, probability or life.",
                pointer=f"/components/{index}/name",
            )
        components.append(_completed(component, row, parts_per_turbine.get(component.name, 1)))
    if not components:
        raise InvalidInputError(
            "no_components",
            "The chosen records hold no failure. Import failure records or a status log, or give `components`.",
            pointer="/from_fleet",
        )
    return components


def _completed(component: RiskComponent, row: RecordedComponent | None, parts: int) -> RiskComponent:
    given = component.model_dump(include=component.model_fields_set, exclude_none=True)
    fields = {"count": parts} | given
    if row:
        fields = {"downtime_hours": row.mean_downtime_hours, "cost": row.mean_cost} | fields
        if not component.says_how_it_fails:
            fields["failures_per_year"] = row.failures_per_year / fields["count"]
    try:
        return RiskComponent.model_validate(fields)
    except ValidationError as error:
        fault = error.errors()[0]
        raise InvalidInputError(
            "unusable_records",
            f"The records give {component.name!r} a `{fault['loc'][0]}` of {fault['input']:g}, which is out of range. "
            "Correct them, or state it in `components`.",
            pointer="/from_fleet",
        ) from error


def record_caveats(
    log: FailureLog, recorded: Sequence[RecordedComponent], stated: Sequence[RiskComponent]
) -> Iterator[Caveat]:
    """About those figures of the records that the caller has not replaced."""
    rated = {component.name for component in stated if component.says_how_it_fails}
    if few := [row.name for row in recorded if row.failures < FEW_FAILURES and row.name not in rated]:
        yield Caveat(
            code="few_failures",
            message=f"Fewer than {FEW_FAILURES} failures stand behind the rates of {name_some(few)}, and one with "
            "none counts as never failing. The answer takes the rates as known: try the upper bounds of "
            "/rates/estimate in `components` too.",
        )
    for field in _MEASURED:
        replaced = [component.name for component in stated if getattr(component, field) is not None]
        amount = pl.col(field)
        found = (
            log.failures.filter(~pl.col("component").is_in(replaced))
            .group_by("component")
            .agg(
                partly=amount.is_null().any() & amount.is_not_null().any(),
                varies=amount.std() > _NOTABLE_SPREAD * amount.mean(),
            )
            .sort("component")
        )
        if names := found.filter("partly")["component"].to_list():
            yield Caveat(
                code="amounts_incomplete",
                message=f"Some failures of {name_some(names)} state no `{field}`, and count at the mean of the rest. "
                "Complete the records if those differ.",
            )
        if names := found.filter("varies")["component"].to_list():
            yield Caveat(
                code="amounts_vary",
                message=f"The `{field}` of {name_some(names)} varies widely from failure to failure. Each counts at "
                "the mean, so the true tails are heavier. Record major and minor failures as separate components.",
            )
