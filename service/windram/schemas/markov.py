"""The requests and results of the Markov routes."""

from typing import Annotated, Any, ClassVar, Self

from pydantic import ConfigDict, Field, model_validator

from windram.fleet.state_changes import StatesBy
from windram.methods.markov.chain import MAX_STATES, DegradedCountsAs, MarkovState, MarkovTransition
from windram.methods.markov.estimate import ChainEstimate, RateEstimator
from windram.methods.markov.generator import GeneratorLayout
from windram.methods.markov.pareto import ParetoReduction
from windram.methods.markov.results import SteadyState, Transient
from windram.methods.markov.transient import MAX_TIMES
from windram.model import Input, Name, NonNegative, Number, Output, TimeUnit
from windram.schemas.basis import Basis
from windram.schemas.common import FromFleet
from windram.schemas.markov_examples import FOURTEEN_STATES, TWO_STATES

MAX_TRANSITIONS = 250_000

_DEMO: dict[str, Any] = {"from_fleet": {"fleet": "demo"}}
# Stopping at the first fault spares listing four million of them.
_GeneratorRow = Annotated[list[Number], Field(max_length=MAX_STATES, fail_fast=True)]


class _ChainRequest(Input):
    # The largest generator, written with every digit, takes three times the usual limit on a body.
    body_limit_factor: ClassVar[int] = 3

    states: list[MarkovState] = Field(default_factory=list, max_length=MAX_STATES)
    """The states of the machine; leave them out with `from_fleet`."""
    transitions: Annotated[list[MarkovTransition], Field(max_length=MAX_TRANSITIONS, fail_fast=True)] | None = None
    """The jumps between them; or give a `generator`."""
    generator: Annotated[list[_GeneratorRow], Field(max_length=MAX_STATES, fail_fast=True)] | None = None
    """The matrix Q in the order of `states`: rates per `time_unit`, and minus each state's total on the diagonal."""
    generator_layout: GeneratorLayout = "rows"
    """Whether the rates out of a state stand in its row or in its column."""
    from_fleet: FromFleet | None = None
    """Estimate the states and rates from a fleet's events. With a `component`, only its events stop a turbine."""
    states_by: StatesBy = "code"
    """With `from_fleet`, what tells states apart. Time that has no code or component goes by its category."""
    estimator: RateEstimator = "time_in_state"
    """With `from_fleet`, a rate is jumps / all time in the state, or the biased 1 / `mean_stay` before that jump."""
    time_unit: TimeUnit = "hours"
    """Unit of every time and rate; a year has 365 days."""
    degraded_counts_as: DegradedCountsAs = "up"
    """Whether a degraded machine counts as working."""
    pareto: ParetoReduction | None = None
    """Report only the states that matter most, and merge the rest by condition."""

    @model_validator(mode="after")
    def _has_one_chain(self) -> Self:
        if sum(source is not None for source in (self.transitions, self.generator, self.from_fleet)) != 1:
            raise ValueError("give one of `transitions`, `generator` and `from_fleet`")
        if self.from_fleet and self.states:
            raise ValueError("leave out `states` with `from_fleet`, which takes them from the events")
        if not self.from_fleet and not self.states:
            raise ValueError("give the `states` of the chain")
        if not self.from_fleet and self.estimator != "time_in_state":
            raise ValueError("`estimator` applies only with `from_fleet`")
        return self


class SteadyStateRequest(_ChainRequest):
    """A continuous-time Markov chain."""

    model_config = ConfigDict(json_schema_extra={"examples": [FOURTEEN_STATES, _DEMO]})

    initial_state: Name | None = None
    """Name of the first state; needed only if several sets of states are never left."""


class TransientRequest(_ChainRequest):
    """A continuous-time Markov chain, and the times at which to look at it."""

    model_config = ConfigDict(json_schema_extra={"examples": [TWO_STATES, _DEMO | {"at_times": [1, 24, 168]}]})

    initial_state: Name | None = None
    """Name of the state at time 0; by default the first that is `up`."""
    at_times: list[NonNegative] = Field(default_factory=list, max_length=MAX_TIMES)
    """Times since the start, in `time_unit`."""


class _Context(Output):
    time_unit: TimeUnit
    """Unit of every time and rate."""
    basis: Basis | None
    """The stored data behind the result; null for an inline chain."""
    estimate: ChainEstimate | None
    """The states and jumps that the events show; null for an inline chain."""


class SteadyStateResult(_Context, SteadyState):
    """The long run of the chain."""


class TransientResult(_Context, Transient):
    """The course of the chain from its first state."""
