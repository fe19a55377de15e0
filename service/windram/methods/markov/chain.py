"""A chain's states and the rates between them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import model_validator

from windram.errors import InvalidInputError, LimitError
from windram.model import Caveat, FloatArray, Input, Name, NonNegative, Positive

MAX_STATES = 2000
# The ratio of any two rates stays a normal float.
MIN_RATE, MAX_RATE = 1e-200, 1e100

Condition = Literal["up", "degraded", "down"]
DegradedCountsAs = Literal["up", "down"]
Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]


class MarkovState(Input):
    """One state of the machine."""

    name: Name
    """Unique among the states."""
    condition: Condition
    """Whether the machine works in it."""


class MarkovTransition(Input):
    """A jump from one state to another. Give its `rate` or its `mean_time`."""

    from_state: Name
    """Name of the state that it leaves."""
    to_state: Name
    """Name of the state that it enters."""
    rate: NonNegative | None = None
    """Jumps per `time_unit` spent in `from_state`."""
    mean_time: Positive | None = None
    """Time spent in `from_state` for each such jump, in `time_unit`: 1 / `rate`."""

    @model_validator(mode="after")
    def _is_one_jump(self) -> Self:
        if (self.rate is None) == (self.mean_time is None):
            raise ValueError("give either `rate` or `mean_time`")
        if self.from_state == self.to_state:
            raise ValueError("`to_state` must differ from `from_state`")
        return self


@dataclass(frozen=True)
class Chain:
    """`rates[i, j]` is the rate from state i to state j, and the diagonal is zero."""

    states: Sequence[MarkovState]
    rates: FloatArray
    warnings: Sequence[Caveat] = ()

    @cached_property
    def positions(self) -> dict[str, int]:
        return positions_of(self.states)

    @cached_property
    def conditions(self) -> NDArray[np.str_]:
        return np.array([state.condition for state in self.states])

    def working(self, degraded_counts_as: DegradedCountsAs) -> Mask:
        working: Mask = self.conditions != "down" if degraded_counts_as == "up" else self.conditions == "up"
        return working

    def position(self, name: str, pointer: str) -> int:
        return _position(self.positions, name, pointer)

    def listed(self, positions: Sequence[int] | Indices) -> str:
        """The first few names, for a message."""
        names = ", ".join(repr(self.states[position].name) for position in positions[:5])
        return names + (f" and {len(positions) - 5:,} more" if len(positions) > 5 else "")


def positions_of(states: Sequence[MarkovState]) -> dict[str, int]:
    if len(states) > MAX_STATES:
        raise LimitError(f"A chain may have {MAX_STATES:,} states, and this has {len(states):,}.", pointer="/states")
    positions: dict[str, int] = {}
    for position, state in enumerate(states):
        if positions.setdefault(state.name, position) != position:
            raise InvalidInputError(
                "duplicate_state",
                f"Two states are named {state.name!r}. Give each a name of its own.",
                pointer=f"/states/{position}/name",
            )
    return positions


def chain_from_transitions(states: Sequence[MarkovState], transitions: Sequence[MarkovTransition]) -> Chain:
    """Transitions between the same two states are competing causes, so their rates add up."""
    positions = positions_of(states)
    rates = np.zeros((len(states), len(states)))
    for index, jump in enumerate(transitions):
        source = _position(positions, jump.from_state, f"/transitions/{index}/from_state")
        target = _position(positions, jump.to_state, f"/transitions/{index}/to_state")
        rate = 1 / jump.mean_time if jump.mean_time else jump.rate or 0.0
        if rate and not MIN_RATE <= rate <= MAX_RATE:
            raise rate_out_of_range(rate, f"/transitions/{index}/{'mean_time' if jump.mean_time else 'rate'}")
        rates[source, target] += rate
    return Chain(states, rates, _repeats(transitions))


def rate_out_of_range(rate: float, pointer: str) -> InvalidInputError:
    return InvalidInputError(
        "rate_out_of_range",
        f"A rate must be 0, or lie between {MIN_RATE:g} and {MAX_RATE:g}, and this is {rate:g}.",
        pointer=pointer,
    )


def _position(positions: dict[str, int], name: str, pointer: str) -> int:
    if name not in positions:
        some = ", ".join(map(repr, list(positions)[:5])) + (" and more" if len(positions) > 5 else "")
        raise InvalidInputError("unknown_state", f"No state is named {name!r}. There are {some}.", pointer=pointer)
    return positions[name]


def _repeats(transitions: Sequence[MarkovTransition]) -> list[Caveat]:
    pairs = Counter((jump.from_state, jump.to_state) for jump in transitions)
    repeated = [pair for pair, count in pairs.items() if count > 1]
    if not repeated:
        return []
    source, target = repeated[0]
    message = (
        f"Some transitions are listed more than once, such as that from {source!r} to {target!r}. "
        "Their rates were added, as for separate causes. Remove any that was repeated by mistake."
    )
    return [Caveat(code="transitions_added", message=message)]
