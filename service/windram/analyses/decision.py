"""The maintenance decision, from inline hours or from a fleet's events."""

from collections.abc import Iterator

from windram.analyses.fleet_data import open_fleet
from windram.fleet.yearly_hours import yearly_hours
from windram.methods.decision.evaluate import evaluate_decision
from windram.model import Caveat
from windram.schemas.basis import Basis
from windram.schemas.decision import DecisionRequest, DecisionResult
from windram.store.database import Database

# With less of a year than this, a season is missing.
_NEARLY_A_YEAR = 0.9


def decide(request: DecisionRequest, database: Database) -> DecisionResult:
    current, basis, doubts = request.current, None, []
    if request.from_fleet:
        with open_fleet(database, request.from_fleet) as fleet:
            log = fleet.hours()
        current, unclear = yearly_hours(log.data, request)
        basis, doubts = log.basis, [*log.warnings, *unclear, *_basis_doubts(log.basis, request.farm.turbines)]
    assert current is not None
    decision = evaluate_decision(current, request)
    return DecisionResult(
        **vars(decision) | {"warnings": doubts + decision.warnings},
        current=current,
        time_unit=request.time_unit,
        basis=basis,
    )


def _basis_doubts(basis: Basis, turbines: int) -> Iterator[Caveat]:
    if basis.turbine_years < _NEARLY_A_YEAR * basis.turbines:
        yield Caveat(
            code="short_log",
            message=f"The log knows {365 * basis.turbine_years / basis.turbines:.3g} days a turbine, scaled up to a "
            "year. One season or one long stop may then set the figures: use a year or more if you can.",
        )
    if turbines != basis.turbines:
        yield Caveat(
            code="turbines_differ",
            message=f"The hours are the mean of {basis.turbines:,} in the log, and are priced for the {turbines:,} of "
            "`farm.turbines`. Check that these are the turbines you mean.",
        )
