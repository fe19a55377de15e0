"""The query parameters of the chart routes."""

from typing import Annotated, Literal

from pydantic import Field

from windram.fleet.state_changes import StatesBy
from windram.methods.markov.chain import DegradedCountsAs
from windram.model import LARGEST_NUMBER, Input, Name, TimeUnit
from windram.schemas.indicator_queries import Selection

MAX_PIXELS_A_SIDE = 2400

RiskTotal = Literal["downtime_hours", "cost", "failures"]
# A query holds only text, which the strict number types refuse.
_Positive = Annotated[float, Field(gt=0, le=LARGEST_NUMBER)]


class ChartOptions(Input):
    format: Literal["svg", "png"] = "svg"
    """Kind of picture."""
    width: Annotated[int, Field(ge=480, le=MAX_PIXELS_A_SIDE)] = 800
    """In pixels."""
    height: Annotated[int, Field(ge=320, le=MAX_PIXELS_A_SIDE)] = 450
    """In pixels. A taller chart of causes, states or strategies shows more rows."""
    refresh: Annotated[str, Field(max_length=200)] | None = None
    """Any text, which is ignored: a page changes it to make the browser load the chart again."""


class WeibullChartQuery(ChartOptions, Selection):
    time_unit: TimeUnit = "days"
    """Unit of the ages."""
    confidence: Annotated[float, Field(ge=0.5, le=0.999999)] = 0.95
    """Probability with which the bounds should hold the truth."""


class ExceedanceOptions(ChartOptions):
    total: RiskTotal | None = None
    """What to plot; by default the downtime and the cost, or the failures where there is neither."""


class ExceedanceChartQuery(ExceedanceOptions, Selection):
    horizon_years: _Positive = 1.0
    """Time looked ahead, in years."""
    turbines: Annotated[int, Field(ge=1, le=10_000)] = 1
    """Number of like turbines that the totals cover."""
    repeat_failures: bool = False
    """Whether a part may fail more than once within the horizon."""
    use_ages: bool = False
    """Give each of the fleet's parts the risk of its own age. Set `turbines` to their number for the whole fleet."""


class StatesChartQuery(ChartOptions, Selection):
    states_by: StatesBy = "code"
    """What tells states apart."""
    degraded_counts_as: DegradedCountsAs = "up"
    """Whether a degraded turbine counts as working."""
    time_unit: TimeUnit = "hours"
    """Unit of the times."""


class TransientChartQuery(StatesChartQuery):
    initial_state: Name | None = None
    """Name of the state at time 0; by default the up state with most time."""
    horizon: _Positive | None = None
    """The last time shown, in `time_unit`; by default three times the mean time to the first failure."""


class CostCurveOptions(ChartOptions):
    strategy: Name | None = None
    """Name of the strategy; by default the best that has parameters."""
    component: Name | None = None
    """Of the curves that belong to a component, only this one's."""
    surface: bool = False
    """Plot the cost over two parameters at once, in place of the curves."""
