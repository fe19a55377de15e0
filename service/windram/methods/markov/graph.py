"""Which states lead to which."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components

from windram.methods.markov.chain import Indices, Mask
from windram.model import FloatArray


def closed_classes(rates: FloatArray) -> list[Indices]:
    """The sets of states that lead to each other and nowhere else, in the order of their first states."""
    _, labels = connected_components(_graph(rates > 0), connection="strong")
    leaves = ((rates > 0) & (labels[:, None] != labels)).any(axis=1)
    classes = [np.flatnonzero(labels == label) for label in np.setdiff1d(labels, labels[leaves])]
    return sorted(classes, key=lambda members: members[0])


def reachable(rates: FloatArray, start: int) -> Mask:
    reached = np.zeros(len(rates), dtype=bool)
    reached[breadth_first_order(_graph(rates > 0), start, return_predecessors=False)] = True
    return reached


def farthest_first(rates: FloatArray, is_goal: Mask) -> Indices:
    """The states that lead to a goal, ordered so that each is a goal or has a jump to a later one."""
    size = len(rates)
    backward = np.zeros((size + 1, size + 1), dtype=bool)
    backward[:size, :size] = (rates > 0).T
    backward[size, :size] = is_goal
    order: Indices = breadth_first_order(_graph(backward), size, return_predecessors=False)[:0:-1].astype(np.intp)
    return order


def _graph(links: Mask) -> csr_array:
    # Several times faster than scipy's own conversion of a full matrix.
    starts = np.concatenate([[0], np.count_nonzero(links, axis=1).cumsum()]).astype(np.int32)
    targets = np.broadcast_to(np.arange(len(links), dtype=np.int32), links.shape)[links]
    return csr_array((np.ones(targets.size), targets, starts), shape=links.shape)
