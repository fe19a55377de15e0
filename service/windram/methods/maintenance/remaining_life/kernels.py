"""The two compiled loops: each part's backward recursion, and the simulation of the whole farm.

Time counts in steps. A hazard curve is a cumulative hazard at whole steps, and straight between them.
"""

import math

import numpy as np

from windram.methods.kernel import kernel
from windram.methods.maintenance.compiled import Record, inlined, next_exponential


def _record(floats: str, integers: str = "") -> np.dtype[np.void]:
    return np.dtype([(name, "f8") for name in floats.split()] + [(name, "i8") for name in integers.split()])


# Spares of one component and life, in turbines with equally many parts to share their access.
# `failure_cost` holds trip and downtime, `preventive_cost` downtime; `spend` is what counts against the budget.
KIND = _record("failure_cost preventive_cost spend")
# A part, installed or fitted at step `born`. It works until `end`, and may be replaced from `allowed_from`.
ROW = _record("end allowed_from", "kind curve born turbine")
# What one kind's recursion assumes: the chances in a step that its turbine is entered anyway, or else that a crew is
# at the farm, and its shares of what entering and a trip of its own cost.
CHANCES = _record("entered crew access trip")
# For each step: the premium on a unit of money, the price of a place on a trip, and what the places on a failure's
# trip pay back.
SCARCITY = _record("money slot failure_credit")
# By row and step: what replacing saves against waiting, before access and trip, and what a failure would add.
VALUE = np.dtype([("gain", "f4"), ("loss", "f4")])
FARM = _record(
    "mobilisation access entry_gain crew_gain pacing slot_weight money_weight discount crew_gap",
    "steps_a_year slots",
)
ORDER = _record("at", "part")
# `new_turbine` and `new_trip` mark the preventive job that bears the cost of access and of a planned trip.
EVENT = np.dtype(
    [("at", "f8"), ("run", "i4"), ("part", "i4"), ("failed", "?"), ("new_turbine", "?"), ("new_trip", "?")]
)
# The part now in a place. Its hazard is `counted` so far; `failing_in` is the last step that listed it as failing.
_STATE = np.dtype(
    [*_record("end spend born fails_at counted gain loss", "row column curve failing_in").descr, ("stream", "u8")]
)
_TURBINE = _record("priority", "first end entered_on")
# What holds throughout a step. The `rebate` is the waived part of the premium on money.
_TERMS = _record("discount rebate entry_gain crew_gain")
# A trip being loaded: the money and places that it has left, and the gain and number of its jobs.
_TRIP = _record("at money gain", "slots jobs")


@inlined
def _between(curve: Record, at: float) -> float:
    whole = min(int(at), len(curve) - 2)
    return float(curve[whole] + (at - whole) * (curve[whole + 1] - curve[whole]))


@kernel
def recurse(
    rows: Record,
    installed: int,
    kinds: Record,
    chances: Record,
    scarcity: Record,
    risks: Record,
    discount: float,
    new_costs: Record,
    values: Record,
    costs: Record,
) -> None:
    """Fill `values`, and `costs` with each row's cost from its birth on. `discount` is that of one step.

    Rows are solved last to first, so the spares' rows follow the `installed` ones, oldest first. `risks` holds, by
    curve and age, the chance of failing in the step and how far into it such a failure falls. A spare's cost depends
    only on the time left, so a turbine that retires early reads `new_costs` further on.
    """
    steps = len(scarcity)
    for index in range(len(rows) - 1, -1, -1):
        row = rows[index]
        kind, chance, new_cost, early = kinds[row.kind], chances[row.kind], new_costs[row.kind], steps - row.end
        onward = keep = 0.0
        for step in range(math.ceil(row.end) - 1, row.born - 1, -1):
            risk, when = risks[row.curve, step - row.born, 0], risks[row.curve, step - row.born, 1]
            if row.end < step + 1:
                risk, when = 1 - (1 - risk) ** (row.end - step), when * (row.end - step)
            failing = risk * (1 + when * (discount - 1))
            after_failure = kind.failure_cost - scarcity[step].failure_credit + _between(new_cost, step + early + when)
            keep = failing * after_failure + (1 - risk) * discount * onward
            if index >= installed and step == row.born:
                # A new part that fails in its first step is followed by another, whose cost is the one being found.
                keep /= 1 - failing * (1 - when)
                new_cost[step] = keep
            new, money = _between(new_cost, step + early), scarcity[step].money
            gain = keep - new - kind.preventive_cost - money * kind.spend - scarcity[step].slot
            values[index, step].gain, values[index, step].loss = gain, kind.failure_cost + new - keep
            onward = keep
            if gain > 0 and step >= row.allowed_from:
                with_crew = max(gain - (1 + money) * chance.access, 0.0)
                alone = max(with_crew - (1 + money) * chance.trip, 0.0)
                onward -= chance.entered * gain + (1 - chance.entered) * (alone + chance.crew * (with_crew - alone))
        costs[index] = onward


@inlined
def _age_at(curve: Record, hazard: float) -> float:
    low, high = 0, len(curve) - 1
    if hazard >= curve[high]:
        return math.inf
    while high - low > 1:
        middle = (low + high) // 2
        if curve[middle] <= hazard:
            low = middle
        else:
            high = middle
    return float(low + (hazard - curve[low]) / (curve[high] - curve[low]))


@inlined
def _charge_hazard(state: Record, hazards: Record, until: float) -> float:
    """The expected loss to failure since the part was last charged."""
    before, state.counted = state.counted, _between(hazards[state.curve], until - state.born)
    return float(state.loss * (state.counted - before))


@inlined
def _weigh_turbine(
    turbine: Record, states: Record, values: Record, rows: Record, farm: Record, terms: Record, step: int
) -> None:
    """Set each of its parts' gain in this step, and its priority: the net gain for what it uses of the limits."""
    total, use = -terms.entry_gain, farm.money_weight * farm.access
    for part in range(turbine.first, turbine.end):
        state = states[part]
        state.gain = 0.0
        if step < state.end:
            value = values[state.row, step + state.column]
            gain, state.loss = value.gain + terms.rebate * state.spend, terms.discount * value.loss
            if gain > 0 and step >= rows[state.row].allowed_from:
                state.gain = gain
                total, use = total + gain, use + farm.slot_weight + farm.money_weight * state.spend
    turbine.priority = total / (use + 1e-9) if total > 0 else 0.0


@inlined
def _set_terms(terms: Record, farm: Record, money_price: float, money: float, step: int) -> None:
    # Money that would be left at the year's end is not scarce.
    unneeded = 0.0
    if farm.money_weight > 0 and money > 0:
        year_left = 1 - (step % farm.steps_a_year + 1) / farm.steps_a_year
        unneeded = min(max(farm.pacing * (1 - year_left / (money * farm.money_weight)), 0.0), 1.0)
    terms.discount, terms.rebate = farm.discount**step, unneeded * money_price
    premium = 1 + money_price - terms.rebate
    terms.entry_gain, terms.crew_gain = premium * farm.entry_gain, premium * farm.crew_gain


@inlined
def _sort_by_priority(queue: Record, turbines: Record) -> None:
    """By insertion, since the order changes little from step to step."""
    for place in range(1, len(queue)):
        number, ahead = queue[place], place
        while ahead > 0 and turbines[queue[ahead - 1]].priority < turbines[number].priority:
            queue[ahead], ahead = queue[ahead - 1], ahead - 1
        queue[ahead] = number


@inlined
def _take_along(trip: Record, jobs: Record, turbine: Record, states: Record, entry_gain: float, access: float) -> None:
    """Add the turbine's parts that gain most and fit, if together they pay for entering it."""
    taken, net, spent = 0, -entry_gain, access
    while taken < trip.slots:
        best, best_gain = -1, 0.0
        for part in range(turbine.first, turbine.end):
            if (
                states[part].gain > best_gain
                and spent + states[part].spend <= trip.money
                and trip.at < states[part].end
            ):
                best, best_gain = part, states[part].gain
        if best < 0:
            break
        # A negative gain marks a part as taken.
        jobs[trip.jobs + taken], states[best].gain = best, -best_gain
        taken, net, spent = taken + 1, net + best_gain, spent + states[best].spend
    for job in range(trip.jobs, trip.jobs + taken):
        states[jobs[job]].gain *= -1
    if taken > 0 and net > 0:
        trip.jobs, trip.slots = trip.jobs + taken, trip.slots - taken
        trip.money, trip.gain = trip.money - spent, trip.gain + net


@inlined
def _fit_spare(state: Record, kind: int, hazards: Record, installed: int, steps: int, now: float) -> None:
    """A turbine that retires early reads its spares' values that much further on."""
    early = steps - state.end
    hazard, state.stream = next_exponential(state.stream)
    state.curve, state.column = installed + kind, int(early + 0.5)
    state.row = installed + kind * (steps + 1) + int(now + early + 0.5)
    state.born, state.counted, state.gain = now, 0.0, 0.0
    state.fails_at = now + _age_at(hazards[state.curve], hazard)


@kernel
def simulate(
    rows: Record,
    kinds: Record,
    values: Record,
    scarcity: Record,
    farm: Record,
    budgets: Record,
    orders: Record,
    hazards: Record,
    first_hazards: Record,
    streams: Record,
    present_costs: Record,
    wanted_from: Record,
    events: Record,
) -> int:
    """Run the farm to retirement once for each row of `first_hazards`, at which the installed parts fail.

    Returns the number of events, of which `events` gets as many as fit. `wanted_from` gets the first step in which a
    trip would want each installed part. Each failure's `loss` is taken off the present cost and its expectation is
    added, which leaves the mean as it is and removes most of the noise.
    """
    runs, size = first_hazards.shape
    steps, count, turbine_count = len(scarcity), 0, rows[size - 1].turbine + 1
    states, turbines = np.empty(size, _STATE), np.empty(turbine_count, _TURBINE)
    # A record does not keep its array alive, so these two are taken from theirs in each step.
    all_terms, trips = np.empty(1, _TERMS), np.empty(1, _TRIP)
    # Turbines in the order of service, and those of them that want work; parts that fail in this step; a trip's parts.
    queue, wanting = np.empty(turbine_count, np.int64), np.empty(turbine_count, np.int64)
    failing, jobs = np.empty(size, np.int64), np.empty(size + 1, np.int64)
    trip_number, cheapest = 0, math.inf
    for part in range(size):
        row = rows[part]
        states[part].end, states[part].spend = row.end, kinds[row.kind].spend
        turbines[row.turbine].end, turbines[rows[size - 1 - part].turbine].first = part + 1, size - 1 - part
        if min(row.allowed_from, rows[size + row.kind * (steps + 1)].allowed_from) < math.inf:
            cheapest = min(cheapest, kinds[row.kind].spend)

    for run in range(runs):
        for part in range(size):
            state = states[part]
            state.row, state.curve, state.column, state.born, state.counted = part, part, 0, 0.0, 0.0
            state.fails_at, state.stream = _age_at(hazards[part], first_hazards[run, part]), streams[run, part]
            state.failing_in = -1
            queue[rows[part].turbine], turbines[rows[part].turbine].entered_on = rows[part].turbine, -1
        cost, money, next_order = 0.0, 0.0, 0

        for step in range(steps):
            if step % farm.steps_a_year == 0:
                money = budgets[step // farm.steps_a_year]
            terms, trip = all_terms[0], trips[0]
            _set_terms(terms, farm, scarcity[step].money, money, step)
            failing_count = wanting_count = 0
            for number in range(turbine_count):
                turbine = turbines[number]
                _weigh_turbine(turbine, states, values, rows, farm, terms, step)
                for part in range(turbine.first, turbine.end):
                    state = states[part]
                    if turbine.priority > 0 and state.gain > 0 and state.row == part:
                        wanted_from[part] = min(wanted_from[part], step)
                    if state.fails_at < step + 1 and state.fails_at < state.end:
                        failing[failing_count], failing_count, state.failing_in = part, failing_count + 1, step
            if farm.slot_weight + farm.money_weight > 0:
                _sort_by_priority(queue, turbines)
            for place in range(turbine_count):
                if turbines[queue[place]].priority > 0:
                    wanting[wanting_count], wanting_count = queue[place], wanting_count + 1

            crew_at = float(step)
            while True:
                # The next trip: for a failure, for orders, or a crew that goes only if its work pays.
                now, failed = min(crew_at, orders[next_order].at), -1
                for place in range(failing_count):
                    if states[failing[place]].fails_at < min(now, states[failing[place]].end):
                        now, failed = states[failing[place]].fails_at, failing[place]
                if now >= step + 1:
                    break
                trip_number += 1
                trip.at, trip.jobs, trip.slots, trip.gain = now, 0, farm.slots, 0.0
                if failed >= 0:
                    jobs[0], trip.jobs, states[failed].gain = failed, 1, 0.0
                while failed < 0 and orders[next_order].at <= now:
                    part, next_order = orders[next_order].part, next_order + 1
                    if states[part].row == part:
                        jobs[trip.jobs], trip.jobs, trip.slots = part, trip.jobs + 1, trip.slots - 1
                        turbines[rows[part].turbine].entered_on = trip_number
                optional, has_orders = trip.jobs == 0, failed < 0 and trip.jobs > 0
                trip.money = money - farm.mobilisation if optional else money

                # A turbine that is entered for an order may take on work that would not pay for its access.
                for place in range(turbine_count if has_orders else wanting_count):
                    turbine = turbines[queue[place] if has_orders else wanting[place]]
                    if trip.slots <= 0 or trip.money < cheapest:
                        break
                    entering = turbine.entered_on != trip_number
                    if turbine.priority > 0 or not entering:
                        _take_along(trip, jobs, turbine, states, entering * terms.entry_gain, entering * farm.access)
                goes = not optional or trip.gain > terms.crew_gain
                if now == crew_at:
                    crew_at = now + farm.crew_gap if goes and trip.slots <= 0 else math.inf
                if not goes:
                    continue

                money, trip_number, discount = trip.money, trip_number + 1, farm.discount**now
                for job in range(trip.jobs):
                    part = jobs[job]
                    state, kind, turbine = states[part], kinds[rows[part].kind], turbines[rows[part].turbine]
                    new_turbine = part != failed and turbine.entered_on != trip_number
                    new_trip = failed < 0 and job == 0
                    cost += _charge_hazard(state, hazards, now)
                    if part == failed:
                        cost += discount * kind.failure_cost - state.loss
                    else:
                        turbine.entered_on = trip_number
                        shared = new_turbine * farm.access + new_trip * farm.mobilisation
                        cost += discount * (kind.preventive_cost + shared)
                    if count < len(events):
                        event = events[count]
                        event.at, event.run, event.part, event.failed = now, run, part, part == failed
                        event.new_turbine, event.new_trip = new_turbine, new_trip
                    count += 1
                    _fit_spare(state, rows[part].kind, hazards, size, steps, now)
                    state.loss = discount * kind.failure_cost
                    if state.fails_at < step + 1 and state.failing_in != step:
                        failing[failing_count], failing_count, state.failing_in = part, failing_count + 1, step

            for part in range(size):
                if step < states[part].end:
                    cost += _charge_hazard(states[part], hazards, min(step + 1.0, states[part].end))
        present_costs[run] = cost
    return count
