"""The Pareto step: keep the states that matter, and merge the rest by condition."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, get_args

import numpy as np
from pydantic import Field
from scipy.sparse import csr_array

from windram.methods.markov.chain import Chain, Condition, Indices
from windram.model import WHOLE, FloatArray, Input, Name

MAX_KEPT = 100


class ParetoReduction(Input):
    """Which states to report singly. A state is kept if any of the three fields keeps it."""

    most_visits: Annotated[int, Field(strict=True, ge=0, le=MAX_KEPT), WHOLE] = 10
    """Number of states kept for being entered most often."""
    most_time: Annotated[int, Field(strict=True, ge=0, le=MAX_KEPT), WHOLE] = 10
    """Number of states kept for holding the most time."""
    pinned_states: list[Name] = Field(default_factory=list, max_length=MAX_KEPT)
    """Names of states to keep in any case."""


@dataclass(frozen=True)
class Group:
    """States of one condition that are reported as one."""

    name: str
    condition: Condition
    members: Indices

    def merged_names(self, chain: Chain) -> list[str]:
        return [chain.states[member].name for member in self.members] if self.members.size > 1 else []


def reported_groups(
    chain: Chain, probabilities: FloatArray, pareto: ParetoReduction | None, start: int | None
) -> list[Group]:
    """The kept states in their order, then the merged ones. The starting state is always kept."""
    kept = np.full(len(chain.states), pareto is None)
    if pareto:
        frequencies = probabilities * chain.rates.sum(axis=1)
        kept[np.argsort(-frequencies, kind="stable")[: pareto.most_visits]] = True
        kept[np.argsort(-probabilities, kind="stable")[: pareto.most_time]] = True
        for index, name in enumerate(pareto.pinned_states):
            kept[chain.position(name, f"/pareto/pinned_states/{index}")] = True
        if start is not None:
            kept[start] = True
    merged = []
    for condition in get_args(Condition):
        members = np.flatnonzero(~kept & (chain.conditions == condition))
        if members.size > 1:
            merged.append(Group(_unused_name(chain, f"other {condition}"), condition, members))
        else:
            kept[members] = True
    singles = [
        Group(chain.states[at].name, chain.states[at].condition, np.array([at])) for at in np.flatnonzero(kept).tolist()
    ]
    return singles + merged


def membership(groups: Sequence[Group]) -> csr_array:
    """A row for each group, with ones at its states."""
    members = np.concatenate([group.members for group in groups])
    starts = np.cumsum([0, *(group.members.size for group in groups)])
    return csr_array((np.ones(members.size), members, starts))


def rates_between(chain: Chain, probabilities: FloatArray, groups: Sequence[Group]) -> FloatArray:
    """The reduced chain. Members weigh by their time, which leaves every probability and flow as it was."""
    if len(groups) == len(chain.states):
        return chain.rates
    weights = np.empty(len(chain.states))
    for group in groups:
        time = probabilities[group.members]
        weights[group.members] = time / time.sum() if time.any() else 1 / time.size
    summing = membership(groups)
    rates: FloatArray = (summing @ (weights[:, None] * chain.rates)) @ summing.T
    np.fill_diagonal(rates, 0)
    return rates


def _unused_name(chain: Chain, name: str) -> str:
    candidate, number = name, 1
    while candidate in chain.positions:
        number += 1
        candidate = f"{name} {number}"
    return candidate
