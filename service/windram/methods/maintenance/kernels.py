"""The compiled event loops. They share one file because numba's cache sees changes only in a kernel's own file.

Each part draws from a random stream of its own, so that its n-th life is the same under any policy. Each loop carries
`parts` on from `now`, adds to `sums`, and returns the time reached, the trips, the turbines entered and the downtime.
"""

import heapq
import math
from typing import Any

import numpy as np

from windram.methods.lifedata.compiled import kernel
from windram.methods.maintenance.tables import NODES

# A numpy record or an array of them, whose fields numba reads as attributes.
Record = Any
Totals = tuple[float, float, float, float]

_TIMES = ("born_at", "fails_at", "clock_started_at", "clock_pace", "counted_until", "hazard_counted")
# Rules go by the age since `born_at`. Hazard goes by a clock of its own, which `scaled_life` restarts and speeds up.
PART = np.dtype([*((name, np.float64) for name in _TIMES), ("stream", np.uint64), ("kind", np.int64)])
LIMITS = np.dtype([(name, np.float64) for name in ("visit_age", "companion_age", "replacement_age")])
# A spell is a part's time between two events. Its surprise is its failures (0 or 1) less its cumulative hazard.
_PRODUCTS = ("surprise_squared", "surprise_hazard", "surprise_time", "surprise_action")
SUMS = np.dtype([(name, np.float64) for name in ("failures", "actions", "replacements", "hazard", *_PRODUCTS)])


@kernel
def _look_up(table: Record, at: float) -> float:
    bits = np.float64(at).view(np.int64)
    if bits < table.first_bits:
        return float(at * table.slope_below)
    offset = bits - table.first_bits
    cell = min(offset >> table.shift, NODES - 2)
    below, above = table.values[np.uint64(cell)], table.values[np.uint64(cell + 1)]
    return float(below + (above - below) * ((offset - (cell << table.shift)) * table.cell_per_bit))


@kernel
def _exponential(state: np.uint64) -> tuple[float, np.uint64]:
    """A standard exponential draw and the next state, by Steele, Lea and Flood's SplitMix64."""
    state += np.uint64(0x9E3779B97F4A7C15)
    mixed = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    mixed ^= mixed >> np.uint64(31)
    return -math.log((np.int64(mixed >> np.uint64(12)) + 0.5) * 2.0**-52), state


@kernel
def _end_spell(part: Record, life: Record, sums: Record, now: float, failed: float, acted: float) -> None:
    hazard_now = _look_up(life.hazard_at_age, (now - part.clock_started_at) * part.clock_pace)
    hazard = hazard_now - part.hazard_counted
    surprise = failed - hazard
    sums.failures += failed
    sums.actions += acted
    sums.hazard += hazard
    sums.surprise_squared += surprise * surprise
    sums.surprise_hazard += surprise * hazard
    sums.surprise_time += surprise * (now - part.counted_until)
    sums.surprise_action += surprise * acted
    part.counted_until, part.hazard_counted = now, hazard_now


@kernel
def _fit_new(part: Record, life: Record, now: float) -> None:
    hazard, part.stream = _exponential(part.stream)
    part.born_at, part.clock_started_at, part.clock_pace, part.hazard_counted = now, now, 1.0, 0.0
    part.fails_at = now + _look_up(life.age_at_hazard, hazard)


@kernel
def _reduce_age(part: Record, life: Record, now: float, depth: float, scales_life: bool) -> None:
    hazard, part.stream = _exponential(part.stream)
    age = (1 - depth) * (now - part.born_at)
    part.born_at = now - age
    if scales_life:
        part.clock_started_at, part.clock_pace, part.hazard_counted = now, 1 / depth, 0.0
        part.fails_at = now + depth * _look_up(life.age_at_hazard, hazard)
    else:
        part.clock_started_at, part.hazard_counted = part.born_at, _look_up(life.hazard_at_age, age)
        part.fails_at = max(now, part.born_at + _look_up(life.age_at_hazard, part.hazard_counted + hazard))


@kernel
def _work_on(part: Record, life: Record, limits: Record, sums: Record, now: float, action: tuple[float, bool]) -> float:
    """Replaces a failed part, or maintains a working one. Returns the share of its age that was taken away."""
    failed = part.fails_at <= now
    _end_spell(part, life, sums, now, 1.0 * failed, 1.0 - failed)
    if failed or part.born_at + limits.replacement_age <= now:
        sums.replacements += not failed
        _fit_new(part, life, now)
        return 1.0
    _reduce_age(part, life, now, action[0], action[1])
    return action[0]


@kernel
def run_opportunities(
    parts: Record,
    lives: Record,
    limits: Record,
    sums: Record,
    action: tuple[float, bool],
    now: float,
    until: float,
    renewals: float,
    other_trips_rate: float,
    slots_per_time: float,
) -> Totals:
    """Each failure brings a trip, as do Poisson events outside `parts`. Ends at `until`, or after that many renewals.

    A turbine waits in the slot of a timing wheel until a part fails or passes its visit age, so a trip looks only
    at the turbines that need it, and an event costs the same in a farm of any size.
    """
    turbines, size = parts.shape
    slots = 16
    while slots < turbines * min(4 * size, 64):
        slots *= 2
    first_in_slot, next_in_slot = np.full(slots, -1, np.int32), np.empty(turbines, np.int32)
    needed_at, fails_at = np.full(turbines, np.inf), np.full(turbines, np.inf)
    for turbine in range(turbines):
        for position in range(size):
            part = parts[turbine, position]
            fails_at[turbine] = min(fails_at[turbine], part.fails_at)
            needed_at[turbine] = min(needed_at[turbine], part.fails_at, part.born_at + limits[part.kind].visit_age)
    near, near_count, cursor = np.arange(turbines), turbines, 0
    other_stream, entered = ~parts[0, 0].stream, 0

    while renewals > 0:
        wait = np.inf
        if other_trips_rate > 0:
            wait, other_stream = _exponential(other_stream)
            wait /= other_trips_rate
        # Other trips have no memory, and matter only once a turbine needs one.
        trip_at = until
        for index in range(near_count):
            trip_at = min(trip_at, fails_at[near[index]], max(now, needed_at[near[index]]) + wait)
        while near_count < turbines and cursor <= trip_at * slots_per_time:
            turbine = first_in_slot[cursor & (slots - 1)]
            first_in_slot[cursor & (slots - 1)] = -1
            cursor += 1
            while turbine >= 0:
                trip_at = min(trip_at, fails_at[turbine], max(now, needed_at[turbine]) + wait)
                near[near_count] = turbine
                near_count += 1
                turbine = next_in_slot[turbine]
        now = trip_at
        if now >= until:
            break
        cursor = max(cursor, int(now * slots_per_time))

        still_near = 0
        for index in range(near_count):
            turbine = near[index]
            if needed_at[turbine] <= now:
                enter = fails_at[turbine] > now
                if not enter:
                    for position in range(size):
                        part = parts[turbine, position]
                        enter |= (part.fails_at > now) & (part.born_at + limits[part.kind].visit_age <= now)
                entered += enter
                next_failure = next_visit = np.inf
                for position in range(size):
                    part = parts[turbine, position]
                    kind = part.kind
                    if (part.fails_at <= now) | (enter & (part.born_at + limits[kind].companion_age <= now)):
                        renewals -= _work_on(part, lives[kind], limits[kind], sums[kind], now, action)
                    next_failure = min(next_failure, part.fails_at)
                    next_visit = min(next_visit, part.born_at + limits[kind].visit_age)
                fails_at[turbine], needed_at[turbine] = next_failure, min(next_failure, next_visit)
            slot = int(min(needed_at[turbine] * slots_per_time, cursor + slots - 1.0))
            if slot < cursor:
                near[still_near] = turbine
                still_near += 1
            else:
                next_in_slot[turbine] = first_in_slot[slot & (slots - 1)]
                first_in_slot[slot & (slots - 1)] = turbine
        near_count = still_near

    for place in np.ndindex(parts.shape):
        part = parts[place]
        _end_spell(part, lives[part.kind], sums[part.kind], now, 0.0, 0.0)
    return now, 0.0, float(entered), 0.0


@kernel
def run_schedule(
    parts: Record,
    lives: Record,
    limits: Record,
    sums: Record,
    action: tuple[float, bool],
    now: float,
    until: float,
    first_campaign_at: float,
    interval: float,
) -> None:
    """Parts that do not affect each other. Each is worked on at its visit age, or in campaigns if it is a companion."""
    for index in np.ndindex(parts.shape):
        part = parts[index]
        life, limit, kind_sums = lives[part.kind], limits[part.kind], sums[part.kind]
        campaign_at = first_campaign_at if limit.companion_age == 0 else np.inf
        while True:
            event_at = max(now, min(part.fails_at, part.born_at + limit.visit_age, campaign_at))
            if event_at >= until:
                break
            if campaign_at < part.fails_at:
                campaign_at += interval
            _work_on(part, life, limit, kind_sums, event_at, action)
        _end_spell(part, life, kind_sums, until, 0.0, 0.0)


@kernel
def run_batches(
    parts: Record, lives: Record, sums: Record, batch: int, now: float, until: float, most_trips: float
) -> Totals:
    """A trip comes when `batch` turbines are down; a stopped turbine does not age. Only `fails_at` is kept up."""
    turbines, size = parts.shape
    running = [(parts[turbine].fails_at.min(), turbine) for turbine in range(turbines)]
    heapq.heapify(running)
    stopped, stopped_at = np.empty(batch, np.int64), np.empty(batch)
    trips, downtime = 0.0, 0.0
    while trips < most_trips:
        for index in range(batch):
            now, turbine = heapq.heappop(running)
            if now >= until:
                return until, trips, 0.0, downtime + (until - stopped_at[:index]).sum()
            stopped[index], stopped_at[index] = turbine, now
            part = parts[turbine, parts[turbine].fails_at.argmin()]
            sums[part.kind].failures += 1
            _fit_new(part, lives[part.kind], now)
        trips += 1
        for index in range(batch):
            turbine, wait, next_failure = stopped[index], now - stopped_at[index], np.inf
            downtime += wait
            for position in range(size):
                parts[turbine, position].fails_at += wait
                next_failure = min(next_failure, parts[turbine, position].fails_at)
            heapq.heappush(running, (next_failure, turbine))
    return now, trips, 0.0, downtime
