"""The compiled pass that gives each instant of a turbine's time to one event. Times are microseconds."""

import heapq

import numpy as np
import polars as pl
from numpy.typing import NDArray

from windram.methods.kernel import kernel
from windram.warm_up import at_start

IntArray = NDArray[np.int64]

NO_EVENT = -1
UNCOVERED = -2
_INDEX_BITS = 32
_INDEX_MASK = 2**_INDEX_BITS - 1


def resolve_overlaps(
    events: pl.DataFrame, coverage: pl.DataFrame, service: pl.DataFrame, least_rank_uncovered: int
) -> IntArray:
    """Turbine, start, end and winning event of the tiles that fill each turbine's `service` (start, end).

    `events` (turbine, start, end, rank) and `coverage` (turbine, start, end; no two touch) run by turbine and start.
    The highest rank wins, then the first event. A turbine is its row in `service`.
    """
    return _sweep(_columns(events), _columns(coverage), _columns(service), least_rank_uncovered)


def _columns(frame: pl.DataFrame) -> IntArray:
    return np.array([column.to_physical().to_numpy() for column in frame], np.int64)


@kernel
def _sweep(events: IntArray, coverage: IntArray, service: IntArray, least_rank_uncovered: int) -> IntArray:
    owners, starts, ends, ranks = events[0], events[1], events[2], events[3]
    event_count, span_count, turbine_count = owners.size, coverage.shape[1], service.shape[1]
    tiles = np.empty((4, 2 * (event_count + span_count) + turbine_count), np.int64)
    event = span = tile = 0
    for turbine in range(turbine_count):
        now, last, first_tile = service[0, turbine], service[1, turbine], tile
        # A heap whose least entry wins: minus the rank in the high bits, the event's index in the low ones.
        active = [0 for _ in range(0)]
        while event < event_count and owners[event] < turbine:
            event += 1
        while now < last:
            while event < event_count and owners[event] == turbine and starts[event] <= now:
                heapq.heappush(active, event - (ranks[event] << _INDEX_BITS))
                event += 1
            while active and ends[active[0] & _INDEX_MASK] <= now:
                heapq.heappop(active)
            while span < span_count and (coverage[0, span], coverage[2, span]) <= (turbine, now):
                span += 1

            winner, until, covered = NO_EVENT, last, False
            if active:
                winner = active[0] & _INDEX_MASK
                until = min(until, ends[winner])
            if event < event_count and owners[event] == turbine:
                until = min(until, starts[event])
            if span < span_count and coverage[0, span] == turbine:
                covered = coverage[1, span] <= now
                until = min(until, coverage[2 if covered else 1, span])
            if not covered and (winner == NO_EVENT or ranks[winner] < least_rank_uncovered):
                winner = UNCOVERED

            if tile == first_tile or tiles[3, tile - 1] != winner:
                tiles[0, tile], tiles[1, tile], tiles[3, tile] = turbine, now, winner
                tile += 1
            tiles[2, tile - 1] = now = until
    return tiles[:, :tile]


@at_start
def _compile() -> None:
    _sweep(np.zeros((4, 1), np.int64), np.zeros((3, 1), np.int64), np.zeros((2, 1), np.int64), 0)
