"""The reports of the indicator routes."""

from windram.fleet.indicators.availability import AvailabilityRow, CategoryRow
from windram.fleet.indicators.energy import EnergyRow
from windram.fleet.indicators.failure_rates import FailureRateRow
from windram.fleet.indicators.outliers import OutlierRow
from windram.fleet.indicators.pareto import Cause, Measure, ParetoRow
from windram.model import Result
from windram.schemas.basis import Basis


class Report(Result):
    basis: Basis
    """The data that the report stands on."""
    time_zone: str
    """IANA zone in which its days, months and years begin."""


class AvailabilityReport(Report):
    """How much of the known time the turbines were up."""

    items: list[AvailabilityRow]
    """By turbine, period and component."""
    total: AvailabilityRow
    """All chosen turbines over the whole window."""


class CategoryReport(Report):
    """Hours by IEC category."""

    items: list[CategoryRow]
    """By turbine, period, component and category."""


class EnergyReport(Report):
    """Energy made and lost, and what it was worth."""

    price_per_mwh: float | None
    """The fleet's price, at which the values are given."""
    items: list[EnergyRow]
    """By turbine, period, component and category."""
    total: EnergyRow
    """All chosen turbines over the whole window."""


class FailureRateReport(Report):
    """Failure rates, MTBF and MTTR."""

    confidence: float
    """Probability with which each pair of bounds holds the truth."""
    items: list[FailureRateRow]
    """By turbine, period and component."""
    total: FailureRateRow
    """All chosen turbines over the whole window."""


class ParetoReport(Report):
    """Causes of stops."""

    cause: Cause
    """What tells the causes apart."""
    rank_by: Measure
    """What ranks them."""
    items: list[ParetoRow]
    """By turbine, period and component, and then the worst first."""


class OutlierReport(Report):
    """Each turbine's failures against its fleet's."""

    confidence: float
    """Probability that no row is called significant if all turbines are alike."""
    items: list[OutlierRow]
    """Every turbine that was observed, the most striking first."""
