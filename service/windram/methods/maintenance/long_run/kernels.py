"""The compiled event loops. They share one file because numba's cache sees changes only in a kernel's own file.

Each part draws from a random stream of its own, so that its n-th life is the same under any policy. Each loop carries
`parts` on from `now` and adds to `sums`. `Totals` are the time reached, planned or batch trips, entries and downtime.
"""

import heapq
from typing import cast

import numpy as np

from windram.methods.kernel import kernel
from windram.methods.maintenance.compiled import Record, inlined, next_exponential
from windram.methods.maintenance.long_run.tables import NODES

Totals = tuple[float, float, float, float]

# Rules go by the age since `born_at`. Hazard goes by a clock of its own, which `scaled_life` restarts and speeds up.
_LIFE = ("born_at", "fails_at", "clock_started_at", "clock_pace", "counted_until", "hazard_counted")
# Kept by `run_opportunities` alone. A part is needed when it fails or passes its visit age.
_DUE = [("needed_at", np.float64), ("companion_at", np.float64), ("turbine", np.uint32)]
PART = np.dtype([*((name, np.float64) for name in _LIFE), ("stream", np.uint64), *_DUE, ("kind", np.uint32)])
LIMITS = np.dtype([(name, np.float64) for name in ("visit_age", "companion_age", "replacement_age")])
# A spell is a part's time between two events. Its residual is its failures (0 or 1) less its cumulative hazard.
_PRODUCTS = ("residual_squared", "residual_hazard", "residual_time", "residual_action")
SUMS = np.dtype([(name, np.float64) for name in ("failures", "actions", "replacements", "hazard", *_PRODUCTS)])
_INFINITY_BITS = 0x7FF << 52
# For a plain constant, numba would compile the callee once more.
_ZERO = cast(int, np.int64(0))
_TURBINE = np.dtype(
    [("fails_at", "f8"), ("needed_at", "f8"), ("first_part", "u4"), ("end_part", "u4"), ("next_in_slot", "i8")]
)


@inlined
def _look_up(table: Record, at: float) -> float:
    bits = np.float64(at).view(np.int64)
    if bits < table.first_bits:
        return float(at * table.slope_below)
    offset = bits - table.first_bits
    cell = min(offset >> table.shift, NODES - 2)
    below, above = table.values[np.uint64(cell)], table.values[np.uint64(cell + 1)]
    return float(below + (above - below) * ((offset - (cell << table.shift)) * table.cell_per_bit))


@inlined
def _hazard_at(life: Record, age: float) -> float:
    return _look_up(life.hazard_at_age, max(age - life.delay, 0.0))


@inlined
def _end_spell(part: Record, life: Record, sums: Record, now: float, failed: float, acted: float) -> None:
    hazard_now = _hazard_at(life, (now - part.clock_started_at) * part.clock_pace)
    hazard = hazard_now - part.hazard_counted
    residual = failed - hazard
    sums.failures += failed
    sums.actions += acted
    sums.hazard += hazard
    sums.residual_squared += residual * residual
    sums.residual_hazard += residual * hazard
    sums.residual_time += residual * (now - part.counted_until)
    sums.residual_action += residual * acted
    part.counted_until, part.hazard_counted = now, hazard_now


@inlined
def _fit_new(part: Record, life: Record, now: float) -> None:
    hazard, part.stream = next_exponential(part.stream)
    part.born_at, part.clock_started_at, part.clock_pace, part.hazard_counted = now, now, 1.0, 0.0
    part.fails_at = now + _look_up(life.age_at_hazard, hazard)


@inlined
def _reduce_age(part: Record, life: Record, now: float, depth: float, scales_life: bool) -> None:
    hazard, part.stream = next_exponential(part.stream)
    age = (1 - depth) * (now - part.born_at)
    part.born_at = now - age
    if scales_life:
        part.clock_started_at, part.clock_pace, part.hazard_counted = now, 1 / depth, 0.0
        part.fails_at = now + depth * _look_up(life.age_at_hazard, hazard)
    else:
        part.clock_started_at, part.hazard_counted = part.born_at, _hazard_at(life, age)
        part.fails_at = max(now, part.born_at + _look_up(life.age_at_hazard, part.hazard_counted + hazard))


@inlined
def _work_on(part: Record, life: Record, limits: Record, sums: Record, now: float, action: tuple[float, bool]) -> float:
    """Replaces a failed part, or maintains a working one. Returns the share of its age that was taken away."""
    failed = part.fails_at <= now
    _end_spell(part, life, sums, now, 1.0 * failed, 1.0 - failed)
    if failed | (part.born_at + limits.replacement_age <= now):
        sums.replacements += not failed
        _fit_new(part, life, now)
        return 1.0
    _reduce_age(part, life, now, action[0], action[1])
    return action[0]


@inlined
def _note_times(turbine: Record, part: Record, limits: Record) -> None:
    part.companion_at = part.born_at + limits.companion_age
    part.needed_at = min(part.fails_at, part.born_at + limits.visit_age)
    turbine.fails_at, turbine.needed_at = min(turbine.fails_at, part.fails_at), min(turbine.needed_at, part.needed_at)


@inlined
def _list_work(turbine: Record, parts: Record, now: float, work: Record, count: int) -> tuple[int, bool]:
    """Appends the parts to work on, and keeps the turbine's times for the others. Also says if it is entered."""
    enter = turbine.needed_at <= now
    if turbine.fails_at <= now:
        enter = False
        for index in range(turbine.first_part, turbine.end_part):
            enter |= (parts[index].fails_at > now) & (parts[index].needed_at <= now)
    companions_until, fails_at, needed_at = now if enter else -np.inf, np.inf, np.inf
    for index in range(turbine.first_part, turbine.end_part):
        part = parts[index]
        is_listed = (part.needed_at <= now) | (part.companion_at <= companions_until)
        work[np.uint64(count)], count = index, count + is_listed
        # Infinity or zero, in a form that the compiler does not turn into a branch.
        left_out = np.int64(is_listed * _INFINITY_BITS).view(np.float64)
        fails_at, needed_at = min(fails_at, part.fails_at + left_out), min(needed_at, part.needed_at + left_out)
    turbine.fails_at, turbine.needed_at = fails_at, needed_at
    return count, enter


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
    longest_wait: float,
    slots_per_time: float,
) -> Totals:
    """Each failure brings a trip, as do Poisson events outside `parts`, and a turbine's wait reaching `longest_wait`.

    It ends at `until`, or after that many renewals. A turbine waits in the slot of a timing wheel until it is needed,
    so a trip looks only at those near their time, and an event costs the same in a farm of any size. Lists are filled
    without branches, since the processor cannot guess which turbines and parts are due.
    """
    count, size = parts.shape
    flat, turbines, slots = parts.reshape(-1), np.empty(count, _TURBINE), 16
    while slots < count * min(size, 16):
        slots *= 2
    for index in range(count):
        turbines[index].first_part, turbines[index].end_part = index * size, (index + 1) * size
        turbines[index].fails_at = turbines[index].needed_at = np.inf
        for part in parts[index]:
            part.turbine = index
            _note_times(turbines[index], part, limits[part.kind])
    first_in_slot, cursor = np.empty(slots, np.int32), 0
    for index in range(slots):
        first_in_slot[index] = -1
    near, leaving, work = np.empty(count, np.uint32), np.empty(count, np.uint32), np.empty(flat.size, np.uint32)
    for index in range(count):
        near[index] = index
    near_count = count
    other_stream, planned_trips, entered, wait = ~flat[0].stream, 0, 0, longest_wait

    while renewals > 0:
        if other_trips_rate > 0:
            wait, other_stream = next_exponential(other_stream)
            wait = min(wait / other_trips_rate, longest_wait)
        # Other trips have no memory, and matter only once a turbine needs one.
        trip_at = until
        for index in range(near_count):
            turbine = turbines[near[index]]
            trip_at = min(trip_at, turbine.fails_at, max(now, turbine.needed_at) + wait)
        while near_count < count and cursor <= trip_at * slots_per_time:
            slot = np.uint64(cursor & (slots - 1))
            following, first_in_slot[slot] = first_in_slot[slot], -1
            cursor += 1
            while following >= 0:
                near[np.uint64(near_count)], turbine = following, turbines[np.uint32(following)]
                trip_at = min(trip_at, turbine.fails_at, max(now, turbine.needed_at) + wait)
                near_count, following = near_count + 1, turbine.next_in_slot
        now = trip_at
        if now >= until:
            break
        cursor = max(cursor, int(now * slots_per_time))

        # Those that are due leave the near list, as do those whose time lay beyond the wheel's reach.
        listed, near_count, leaving_count, work_count = near_count, 0, 0, _ZERO
        for index in range(listed):
            number, needed_at = near[index], turbines[near[index]].needed_at
            near[np.uint64(near_count)] = leaving[np.uint64(leaving_count)] = number
            stays = (needed_at > now) & (needed_at * slots_per_time < cursor)
            near_count, leaving_count = near_count + stays, leaving_count + 1 - stays
        is_planned = wait == longest_wait
        for index in range(leaving_count):
            is_planned &= turbines[leaving[index]].fails_at > now
            work_count, enter = _list_work(turbines[leaving[index]], flat, now, work, work_count)
            entered += enter
        planned_trips += is_planned
        for index in range(work_count):
            part = flat[work[index]]
            renewals -= _work_on(part, lives[part.kind], limits[part.kind], sums[part.kind], now, action)
            _note_times(turbines[part.turbine], part, limits[part.kind])
        for index in range(leaving_count):
            turbine = turbines[leaving[index]]
            wanted = int(min(turbine.needed_at * slots_per_time, cursor + slots - 1.0))
            if wanted < cursor:
                near[np.uint64(near_count)] = leaving[index]
                near_count += 1
            else:
                slot = np.uint64(wanted & (slots - 1))
                turbine.next_in_slot, first_in_slot[slot] = first_in_slot[slot], leaving[index]

    for index in range(flat.size):
        part = flat[index]
        _end_spell(part, lives[part.kind], sums[part.kind], now, 0.0, 0.0)
    return now, float(planned_trips), float(entered), 0.0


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
            # A part whose birth is put in the future sits out the campaigns until then.
            if campaign_at < min(part.born_at, part.fails_at, until):
                campaign_at += interval
                continue
            event_at = max(now, min(part.fails_at, part.born_at + limit.visit_age, campaign_at))
            if event_at >= until:
                break
            if campaign_at < part.fails_at:
                campaign_at += interval
            _work_on(part, life, limit, kind_sums, event_at, action)
        _end_spell(part, life, kind_sums, until, 0.0, 0.0)


@inlined
def _first_to_fail(parts: Record, turbine: int) -> int:
    # numpy's own reductions take longer to compile than all the loop that calls this.
    first = 0
    for position in range(1, parts.shape[1]):
        if parts[turbine, position].fails_at < parts[turbine, first].fails_at:
            first = position
    return first


@kernel
def run_batches(
    parts: Record, lives: Record, sums: Record, batch: int, now: float, until: float, most_trips: float
) -> Totals:
    """A trip comes when `batch` turbines are down; a stopped turbine does not age. Only `fails_at` is kept up."""
    turbines, size = parts.shape
    running = [(parts[turbine, _first_to_fail(parts, turbine)].fails_at, turbine) for turbine in range(turbines)]
    heapq.heapify(running)
    stopped, stopped_at = np.empty(batch, np.int64), np.empty(batch)
    trips, downtime = 0.0, 0.0
    while trips < most_trips:
        for index in range(batch):
            now, turbine = heapq.heappop(running)
            if now >= until:
                for earlier in range(index):
                    downtime += until - stopped_at[earlier]
                return until, trips, 0.0, downtime
            stopped[index], stopped_at[index] = turbine, now
            part = parts[turbine, _first_to_fail(parts, turbine)]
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
