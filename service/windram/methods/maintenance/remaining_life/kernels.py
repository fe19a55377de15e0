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
_STATE = np.dtype([*_record("born fails_at counted gain loss", "row column curve").descr, ("stream", "u8")])
_TURBINE = _record("priority", "first end entered_on")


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
    queue, failing, jobs = np.empty(turbine_count, np.int64), np.empty(size, np.int64), np.empty(size + 1, np.int64)
    wanting, cheapest = np.empty(turbine_count, np.int64), math.inf
    for part in range(size):
        if rows[part].allowed_from < math.inf or rows[size + rows[part].kind * (steps + 1)].allowed_from < math.inf:
            cheapest = min(cheapest, kinds[rows[part].kind].spend)
        turbines[rows[part].turbine].end = part + 1
        turbines[rows[size - 1 - part].turbine].first = size - 1 - part
    trip, limited = 0, farm.slot_weight + farm.money_weight > 0

    for run in range(runs):
        for part in range(size):
            state = states[part]
            state.row, state.curve, state.column, state.born, state.counted = part, part, 0, 0.0, 0.0
            state.fails_at, state.stream = _age_at(hazards[part], first_hazards[run, part]), streams[run, part]
            queue[rows[part].turbine], turbines[rows[part].turbine].entered_on = rows[part].turbine, -1
        cost, money, next_order = 0.0, 0.0, 0

        for step in range(steps):
            discount, premium = farm.discount**step, 1 + scarcity[step].money
            if step % farm.steps_a_year == 0:
                money = budgets[step // farm.steps_a_year]
            # Money that would be left at the year's end is not scarce.
            unneeded = 0.0
            if farm.money_weight > 0 and money > 0:
                year_left = 1 - (step % farm.steps_a_year + 1) / farm.steps_a_year
                unneeded = min(max(farm.pacing * (1 - year_left / (money * farm.money_weight)), 0.0), 1.0)
            rebate = unneeded * scarcity[step].money
            entry_gain = (premium - rebate) * farm.entry_gain

            # Each part's gain in this step, and the turbines in the order in which they should be served.
            failing_count = 0
            for number in range(turbine_count):
                turbine, total, use = turbines[number], -entry_gain, farm.money_weight * farm.access
                for part in range(turbine.first, turbine.end):
                    state, spend = states[part], kinds[rows[part].kind].spend
                    state.gain = 0.0
                    if step < rows[part].end:
                        value = values[state.row, step + state.column]
                        state.loss = discount * value.loss
                        if value.gain + rebate * spend > 0 and step >= rows[state.row].allowed_from:
                            state.gain = value.gain + rebate * spend
                            total, use = total + state.gain, use + farm.slot_weight + farm.money_weight * spend
                        if state.fails_at < step + 1:
                            failing[failing_count] = part
                            failing_count += 1
                turbine.priority = total / (use + 1e-9) if total > 0 else 0.0
                if total > 0:
                    for part in range(turbine.first, turbine.end):
                        if states[part].gain > 0 and states[part].row == part:
                            wanted_from[part] = min(wanted_from[part], step)
            if limited:
                for place in range(1, turbine_count):
                    number, ahead = queue[place], place
                    while ahead > 0 and turbines[queue[ahead - 1]].priority < turbines[number].priority:
                        queue[ahead], ahead = queue[ahead - 1], ahead - 1
                    queue[ahead] = number
            wanting_count = 0
            for place in range(turbine_count):
                if turbines[queue[place]].priority > 0:
                    wanting[wanting_count] = queue[place]
                    wanting_count += 1

            crew_at = float(step)
            while True:
                now, failed = min(crew_at, orders[next_order].at), -1
                for place in range(failing_count):
                    if states[failing[place]].fails_at < min(now, rows[failing[place]].end):
                        now, failed = states[failing[place]].fails_at, failing[place]
                if now >= step + 1:
                    break

                # The trip's jobs: the failure or what was ordered, and then whatever gains most.
                trip, job_count, slots = trip + 1, 0, farm.slots
                if failed >= 0:
                    jobs[0], job_count, states[failed].gain = failed, 1, 0.0
                while failed < 0 and orders[next_order].at <= now:
                    part, next_order = orders[next_order].part, next_order + 1
                    if states[part].row == part:
                        jobs[job_count], job_count, slots = part, job_count + 1, slots - 1
                        turbines[rows[part].turbine].entered_on = trip
                optional, gained = job_count == 0, 0.0
                left = money - farm.mobilisation if optional else money
                # A turbine that is entered for an order may take on work that would not pay for its access.
                has_orders = failed < 0 and job_count > 0
                for place in range(turbine_count if has_orders else wanting_count):
                    turbine = turbines[queue[place] if has_orders else wanting[place]]
                    entered = turbine.entered_on == trip
                    if slots <= 0 or left < cheapest:
                        break
                    if turbine.priority <= 0 and not entered:
                        continue
                    taken, net, spent = 0, 0.0 if entered else -entry_gain, 0.0 if entered else farm.access
                    while taken < slots:
                        best, best_gain = -1, 0.0
                        for part in range(turbine.first, turbine.end):
                            fits = spent + kinds[rows[part].kind].spend <= left and now < rows[part].end
                            if states[part].gain > best_gain and fits:
                                best, best_gain = part, states[part].gain
                        if best < 0:
                            break
                        # A negative gain marks a part as taken, until the trip is made or dropped.
                        jobs[job_count + taken], states[best].gain = best, -best_gain
                        taken, net, spent = taken + 1, net + best_gain, spent + kinds[rows[best].kind].spend
                    for job in range(job_count, job_count + taken):
                        states[jobs[job]].gain *= -1
                    if taken > 0 and net > 0:
                        job_count, slots, left, gained = job_count + taken, slots - taken, left - spent, gained + net
                goes = not optional or gained > (premium - rebate) * farm.crew_gain
                if now == crew_at:
                    crew_at = now + farm.crew_gap if goes and slots <= 0 else math.inf
                if not goes:
                    continue

                money, trip, discount_now = left, trip + 1, farm.discount**now
                for job in range(job_count):
                    part = jobs[job]
                    row, state = rows[part], states[part]
                    kind, turbine = kinds[row.kind], turbines[row.turbine]
                    cost += _charge_hazard(state, hazards, now)
                    new_turbine, new_trip = part != failed and turbine.entered_on != trip, failed < 0 and job == 0
                    if part == failed:
                        cost += discount_now * kind.failure_cost - state.loss
                    else:
                        turbine.entered_on = trip
                        shared = new_turbine * farm.access + new_trip * farm.mobilisation
                        cost += discount_now * (kind.preventive_cost + shared)
                    if count < len(events):
                        event = events[count]
                        event.at, event.run, event.part, event.failed = now, run, part, part == failed
                        event.new_turbine, event.new_trip = new_turbine, new_trip
                    count += 1

                    early = steps - row.end
                    hazard, state.stream = next_exponential(state.stream)
                    state.curve, state.column = size + row.kind, int(early + 0.5)
                    state.row = size + row.kind * (steps + 1) + int(now + early + 0.5)
                    state.born, state.counted, state.gain = now, 0.0, 0.0
                    state.fails_at = now + _age_at(hazards[state.curve], hazard)
                    state.loss = discount_now * kind.failure_cost
                    if state.fails_at < step + 1:
                        listed = False
                        for place in range(failing_count):
                            listed |= failing[place] == part
                        if not listed:
                            failing[failing_count] = part
                            failing_count += 1

            for part in range(size):
                if step < rows[part].end:
                    cost += _charge_hazard(states[part], hazards, min(step + 1.0, rows[part].end))
        present_costs[run] = cost
    return count
