"""Farms for tests of the schedule, and two references that share no code with it. Times are in days."""

import itertools
import math
from functools import cache

import numpy as np

from windram.methods.maintenance.remaining_life import grid as grids
from windram.methods.maintenance.remaining_life import lower_bound, pricing, search
from windram.methods.maintenance.remaining_life.farm import AgeingFarm
from windram.schemas.maintenance import THESIS_FARM

YEAR = 365
ONE = [("A", "gearbox", 1900)]
TOGETHER = [("A", "rotor", 1500), *ONE]
APART = [("A", "gearbox", 2500), ("B", "gearbox", 1200)]
THREE = [*TOGETHER, ("B", "generator", 3500)]
# For brute force: the parts, the other fields, and the steps in a year.
SMALL_FARMS = [
    (ONE, {}, 48),
    (TOGETHER, {}, 24),
    (APART, {}, 24),
    (THREE, {"retires_in": 4 * YEAR}, 12),
    (THREE, {"retires_in": 4 * YEAR, "max_parts_per_trip": 1}, 12),
    (TOGETHER, {"annual_preventive_budget": 100_000}, 24),
    (APART, {"mobilisation_cost": 10_000, "annual_preventive_budget": 60_000}, 24),
]


def use_short_search(monkeypatch):
    """For tests that need a sound schedule, but not the best."""
    monkeypatch.setattr(search, "ROUNDS", 1)
    monkeypatch.setattr(search, "_CANDIDATES", 8)
    monkeypatch.setattr(search, "_MOST_RUNS", 30)
    monkeypatch.setattr(pricing, "_MOST_RUNS", 600)
    monkeypatch.setattr(lower_bound, "_MOST_TRIES", 16)
    monkeypatch.setattr(grids, "_CELLS_FOR_DRAWS", 1)


def weibull(shape, scale):
    return {"distribution": "weibull", "shape": shape, "scale": scale}


def farm_of(parts, **fields):
    """`parts` are (turbine, component, age). The components and costs are those of Ding's example."""
    usual = {name: THESIS_FARM[name] for name in ("time_unit", "mobilisation_cost", "access_cost")}
    used = [component for component in THESIS_FARM["components"] if any(component["name"] == row[1] for row in parts)]
    rows = [{"turbine": turbine, "component": component, "age": age} for turbine, component, age in parts]
    return AgeingFarm(
        **usual | {"components": used, "retires_in": 6 * YEAR, "discount_rate": 0.07} | fields, parts=rows
    )


def aged_farm(turbines, seed=0, years=12, **fields):
    """Ding's farm after running to failure for that many years."""
    rng, parts = np.random.default_rng(seed), []
    for number, component in itertools.product(range(turbines), THESIS_FARM["components"]):
        renewals = np.cumsum([0, *component["life"]["scale"] * rng.weibull(component["life"]["shape"], 20)])
        parts.append((f"T{number:03}", component["name"], float(years * YEAR - renewals[renewals < years * YEAR][-1])))
    return farm_of(parts, **fields)


def exact_optimum(farm, steps_a_year):
    """The least present cost, by backward recursion over every part's age, the crew's presence and the money left.

    A part that fails in a step is paid for at its middle, and is new at its end, when its crew can do other work.
    """
    step, kinds = YEAR / steps_a_year, {component.name: component for component in farm.components}
    steps, size, discount = (
        round(farm.retires_in / step),
        len(farm.parts),
        (1 + farm.discount_rate) ** (-1 / steps_a_year),
    )
    budget = math.inf if farm.annual_preventive_budget is None else farm.annual_preventive_budget
    subsets = [chosen for count in range(size + 1) for chosen in itertools.combinations(range(size), count)]

    def spent_on(chosen, crew):
        room = farm.max_parts_per_trip or size
        trips = max(math.ceil(len(chosen) / room) - crew, 0)
        access = len({farm.parts[index].turbine for index in chosen}) * farm.access_cost
        parts = sum(kinds[farm.parts[index].component].preventive_cost for index in chosen)
        return parts + access + trips * farm.mobilisation_cost

    def renewed(values, chosen):
        return values[tuple(slice(0, 1) if index in chosen else slice(None) for index in range(size))]

    @cache
    def after_work(now, money):
        """Along each part's axis: the spares by age in steps, from 0 to `now`, and then the installed part."""
        money = budget if (now + 1) % steps_a_year == 0 else money
        total = 0.0
        for failed in subsets:
            onward = before_work(now + 1, money, bool(failed))
            onward = onward[tuple(slice(0, 1) if index in failed else slice(1, None) for index in range(size))]
            chance = np.ones([1] * size)
            for index, part in enumerate(farm.parts):
                ages, life = np.append(np.arange(now + 1) * step, part.age + now * step), kinds[part.component].life
                risk = 1 - np.exp((ages / life.scale) ** life.shape - ((ages + step) / life.scale) ** life.shape)
                chance = chance * np.expand_dims(risk if index in failed else 1 - risk, [*{*range(size)} - {index}])
            cost = sum(kinds[farm.parts[index].component].failure_cost + farm.mobilisation_cost for index in failed)
            total = total + chance * (cost * math.sqrt(discount) + discount * onward)
        return total

    @cache
    def before_work(now, money, crew):
        if now == steps:
            return np.zeros([now + 2] * size)
        best = after_work(now, money)
        for chosen in subsets[1:]:
            if (spent := spent_on(chosen, crew)) <= money:
                best = np.minimum(best, spent + renewed(after_work(now, money - spent), chosen))
        return best

    for now in range(steps, 0, -steps_a_year):
        before_work(now, budget, False)
    return float(before_work(0, budget, False)[(-1,) * size])


def replay(farm, grid, rule, rng):
    """One future under a rule, in plain Python, with lives drawn by numpy and every cost counted as it falls.

    Returns the present cost, and each year's cost, failures and preventive spending.
    """
    kinds = {component.name: component for component in farm.components}
    names = [grid.problem.components[part.component].name for part in grid.parts]
    own = [kinds[name] for name in names]
    turbines = [part.turbine for part in grid.parts]
    slots, budget = farm.max_parts_per_trip, farm.annual_preventive_budget

    def life_left(index, age):
        life = own[index].life
        return life.scale * ((age / life.scale) ** life.shape + rng.exponential()) ** (1 / life.shape) - age

    rows = list(range(len(own)))
    fails_at = [life_left(index, part.age) for index, part in enumerate(grid.parts)]
    present, years = 0.0, np.zeros((grid.years, 3))

    def pay(time, amount, *, failures=0):
        nonlocal present
        present += amount * (1 + farm.discount_rate) ** (-time / YEAR)
        years[int(time / YEAR + 1e-9)] += amount, failures, 0 if failures else amount

    def renew(index, time):
        rows[index] = grid.size + rule.rows["kind"][index] * (grid.steps + 1) + round(time / grid.step)
        fails_at[index] = time + life_left(index, 0)
        gains.pop(index, None)

    def trip(time, *, planned):
        """Takes what fits from the turbines in their order, and says whether the trip was full."""
        left = (
            math.inf
            if budget is None
            else budget - years[int(time / YEAR + 1e-9), 2] - planned * farm.mobilisation_cost
        )
        jobs, total, spent = [], 0.0, planned * farm.mobilisation_cost
        for turbine in queue:
            here, cost = [], farm.access_cost
            for index in sorted((i for i in gains if turbines[i] == turbine), key=lambda i: -gains[i]):
                if cost + own[index].preventive_cost <= left and len(jobs + here) < (slots or math.inf):
                    here, cost = [*here, index], cost + own[index].preventive_cost
            if here and (net := sum(gains[index] for index in here) - entry_gain) > 0:
                jobs, total, left, spent = jobs + here, total + net, left - cost, spent + cost
        if planned and total <= premium * rule.farm["crew_gain"]:
            return False
        pay(time, spent)
        for index in jobs:
            renew(index, time)
        return len(jobs) == slots

    for step in range(grid.steps):
        price, rebate = rule.scarcity["money"][step], 0.0
        if budget and (money := budget - years[step // grid.steps_a_year, 2]) > 0:
            year_left = 1 - (step % grid.steps_a_year + 1) / grid.steps_a_year
            rebate = price * np.clip(rule.farm["pacing"] * (1 - year_left * budget / money), 0, 1)
        premium = 1 + price - rebate
        entry_gain = premium * rule.farm["entry_gain"]
        gains = {i: rule.values["gain"][row, step] + rebate * own[i].preventive_cost for i, row in enumerate(rows)}
        gains = {index: gain for index, gain in gains.items() if gain > 0}
        urgency = {}
        for turbine in {turbines[index] for index in gains}:
            here = [index for index in gains if turbines[index] == turbine]
            money_used = farm.access_cost + sum(own[index].preventive_cost for index in here)
            use = len(here) * rule.farm["slot_weight"] + money_used * rule.farm["money_weight"]
            urgency[turbine] = (sum(gains[index] for index in here) - entry_gain) / (use or 1)
        queue = sorted((turbine for turbine in urgency if urgency[turbine] > 0), key=lambda t: (-urgency[t], t))

        crew_at, end = step * grid.step, min((step + 1) * grid.step, farm.retires_in)
        while (time := min(crew_at, *fails_at)) < end:
            if time == crew_at:
                crew_at = time + grid.step / 30 if trip(time, planned=True) else math.inf
            else:
                failed = fails_at.index(time)
                pay(time, own[failed].failure_cost + farm.mobilisation_cost, failures=1)
                renew(failed, time)
                trip(time, planned=False)
    return present, years
