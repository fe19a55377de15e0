"""The requests and results of the Markov routes."""

from typing import Annotated, Self

from pydantic import ConfigDict, Field, model_validator

from windram.methods.markov.chain import MAX_STATES, DegradedCountsAs, MarkovState, MarkovTransition
from windram.methods.markov.generator import GeneratorLayout
from windram.methods.markov.pareto import ParetoReduction
from windram.methods.markov.results import SteadyState, Transient
from windram.methods.markov.transient import MAX_TIMES
from windram.model import Input, Name, NonNegative, Number, Output, TimeUnit
from windram.schemas.markov_examples import FOURTEEN_STATES, TWO_STATES

MAX_TRANSITIONS = 250_000

# Stopping at the first fault spares listing four million of them.
_GeneratorRow = Annotated[list[Number], Field(max_length=MAX_STATES, fail_fast=True)]


class _ChainRequest(Input):
    states: Annotated[list[MarkovState], Field(min_length=1, max_length=MAX_STATES)]
    """The states of the machine."""
    transitions: Annotated[list[MarkovTransition], Field(max_length=MAX_TRANSITIONS, fail_fast=True)] | None = None
    """The jumps between them; or give a `generator`."""
    generator: Annotated[list[_GeneratorRow], Field(max_length=MAX_STATES, fail_fast=True)] | None = None
    """The matrix Q in the order of `states`: rates per `time_unit`, and minus each state's total on the diagonal."""
    generator_layout: GeneratorLayout = "rows"
    """Whether the rates out of a state stand in its row or in its column."""
    time_unit: TimeUnit = "hours"
    """Unit of every time and rate; a year has 365 days."""
    degraded_counts_as: DegradedCountsAs = "up"
    """Whether a degraded machine counts as working."""
    pareto: ParetoReduction | None = None
    """Report only the states that matter most, and merge the rest by condition."""

    @model_validator(mode="after")
    def _has_one_chain(self) -> Self:
        if (self.transitions is None) == (self.generator is None):
            raise ValueError("give either `transitions` or `generator`")
        return self


class SteadyStateRequest(_ChainRequest):
    """A continuous-time Markov chain."""

    model_config = ConfigDict(json_schema_extra={"examples": [FOURTEEN_STATES]})

    initial_state: Name | None = None
    """Name of the first state; needed only if several sets of states are never left."""


class TransientRequest(_ChainRequest):
    """A continuous-time Markov chain, and the times at which to look at it."""

    model_config = ConfigDict(json_schema_extra={"examples": [TWO_STATES]})

    initial_state: Name | None = None
    """Name of the state at time 0; by default the first that is `up`."""
    at_times: list[NonNegative] = Field(default_factory=list, max_length=MAX_TIMES)
    """Times since the start, in `time_unit`."""


class _Context(Output):
    time_unit: TimeUnit
    """Unit of every time and rate."""


class SteadyStateResult(_Context, SteadyState):
    """The long run of the chain."""


class TransientResult(_Context, Transient):
    """The course of the chain from its first state."""
