"""Where any chain ends up: also one with absorbing states, or with several sets of states that are never left."""

from dataclasses import dataclass

import numpy as np

from windram.errors import InvalidInputError
from windram.methods.markov.chain import Chain, Indices
from windram.methods.markov.graph import closed_classes, reachable
from windram.methods.markov.gth import accrued_until_exit, stationary
from windram.model import FloatArray


@dataclass(frozen=True)
class LongRun:
    """The share of time in each state, and the closed classes in which the chain can end."""

    probabilities: FloatArray
    classes: list[Indices]


def long_run(chain: Chain, start: int | None = None) -> LongRun:
    """`start` is the position of the first state, which matters only with several closed classes."""
    classes = closed_classes(chain.rates)
    shares = np.ones(1)
    if len(classes) > 1:
        if start is None:
            raise InvalidInputError(
                "steady_state_not_unique",
                f"The chain has {len(classes):,} sets of states that are never left (those of "
                f"{chain.listed([members[0] for members in classes])}), so the long run depends on where it starts. "
                "Give an `initial_state`, or add the missing transitions.",
                pointer="/initial_state",
            )
        classes, shares = _endings(chain.rates, classes, start)
    probabilities = np.zeros(len(chain.states))
    for members, share in zip(classes, shares, strict=True):
        within = chain.rates if members.size == probabilities.size else chain.rates[np.ix_(members, members)]
        probabilities[members] = share * stationary(within)
    return LongRun(probabilities, classes)


def _endings(rates: FloatArray, classes: list[Indices], start: int) -> tuple[list[Indices], FloatArray]:
    """The classes that can be reached, and the probability of ending in each."""
    reached = reachable(rates, start)
    classes = [members for members in classes if reached[members[0]]]
    if len(classes) == 1:
        return classes, np.ones(1)
    passing = np.setdiff1d(np.flatnonzero(reached), np.concatenate(classes))
    entering = np.column_stack([rates[np.ix_(passing, members)].sum(axis=1) for members in classes])
    endings = accrued_until_exit(rates[np.ix_(passing, passing)], entering.sum(axis=1), entering)
    shares = endings[np.searchsorted(passing, start)]
    return classes, shares / shares.sum()
