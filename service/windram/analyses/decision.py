"""The maintenance decision, from inline hours or from a fleet's events."""

from collections.abc import Iterator

from windram.analyses.energy import mean_power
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
    current, basis, caveats = request.current, None, []
    if request.from_fleet:
        with open_fleet(database, request.from_fleet) as fleet:
            log = fleet.hours()
            unanswered = fleet.open_questions(log.basis)
        current, unclear = yearly_hours(log.data, request)
        basis, caveats = (
            log.basis,
            [*unanswered, *log.warnings, *unclear, *_basis_caveats(log.basis, request.farm.turbines)],
        )
        request, taken = _with_fleet_figures(request, database, fleet.settings.price_per_mwh)
        caveats += taken
    assert current is not None
    decision = evaluate_decision(current, request)
    return DecisionResult(
        **vars(decision) | {"warnings": caveats + decision.warnings},
        current=current,
        price_per_mwh=request.farm.price_per_mwh,
        capacity_factor=request.farm.capacity_factor,
        time_unit=request.time_unit,
        basis=basis,
    )


def _with_fleet_figures(
    request: DecisionRequest, database: Database, price_per_mwh: float | None
) -> tuple[DecisionRequest, list[Caveat]]:
    """Takes from the fleet the price and the capacity factor that the request leaves out, and says so."""
    assert request.from_fleet
    farm, taken = request.farm, []
    if farm.price_per_mwh is None and price_per_mwh is not None:
        farm = farm.model_copy(update={"price_per_mwh": price_per_mwh})
        taken.append(Caveat(code="price_from_fleet", message=f"The price is the fleet's: {price_per_mwh:,g} a MWh."))
    if "capacity_factor" not in farm.model_fields_set and (power := mean_power(database, request.from_fleet)):
        farm = farm.model_copy(update={"capacity_factor": min(power.mw / farm.rating_mw, 1.0)})
        message = f"The capacity factor is {farm.capacity_factor:.1%}, since {power.source}"
        if power.mw > farm.rating_mw:
            message += " That is more than the rating given: check it, and the unit of the production."
        taken.append(Caveat(code="capacity_factor_from_production", message=message))
    return request.model_copy(update={"farm": farm}), taken


def _basis_caveats(basis: Basis, turbines: int) -> Iterator[Caveat]:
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
