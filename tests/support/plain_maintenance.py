"""Each maintenance rule in plain Python, as its description reads: the compiled loops' oracle, and their baseline.

It shares no code with them: no tables, no control variate, no pooling of parts. A farm is a request's dictionary.
Each rule runs from time zero to `until`, and counts what happens from `start` on.
"""

import math
from dataclasses import dataclass
from statistics import NormalDist

from scipy.integrate import quad

NORMAL = NormalDist()


@dataclass
class Counts:
    failures: int = 0
    actions: int = 0
    trips: int = 0
    entered: int = 0
    cost: float = 0.0


def life_sampler(life, uniform):
    """A function from a survived age to the age at failure."""
    if life["distribution"] == "exponential":
        return lambda age: age - life["mean"] * math.log(uniform())
    if life["distribution"] == "weibull":
        shape, scale = life["shape"], life["scale"]
        return lambda age: scale * ((age / scale) ** shape - math.log(uniform())) ** (1 / shape)
    if life["distribution"] == "delayed_weibull":
        after = life_sampler(life | {"distribution": "weibull"}, uniform)
        return lambda age: life["delay"] + after(max(age - life["delay"], 0.0))
    if life["distribution"] == "competing":
        modes = [life_sampler(mode, uniform) for mode in life["modes"]]
        return lambda age: min(mode(age) for mode in modes)
    if life["distribution"] == "mixture":
        return _mixture_sampler(life["populations"], uniform)

    def lognormal(age):
        survived = NORMAL.cdf(-math.log(age / life["median"]) / life["sigma"]) if age else 1.0
        return life["median"] * math.exp(-life["sigma"] * NORMAL.inv_cdf(survived * uniform()))

    return lognormal


def _mixture_sampler(populations, uniform):
    """Of two populations. It draws new parts until one outlives the age."""
    first, second = (life_sampler(population["life"], uniform) for population in populations)

    def draw(age):
        while (life := (first if uniform() < populations[0]["share"] else second)(0.0)) < age:
            pass
        return life

    return draw


def mean_life(life):
    if life["distribution"] == "delayed_weibull":
        return life["delay"] + mean_life(life | {"distribution": "weibull"})
    if life["distribution"] == "mixture":
        return sum(population["share"] * mean_life(population["life"]) for population in life["populations"])
    if life["distribution"] == "competing":
        modes, last = life["modes"], 5 * min(mode["scale"] for mode in life["modes"])
        return quad(lambda age: math.exp(-sum((age / mode["scale"]) ** mode["shape"] for mode in modes)), 0, last)[0]
    if life["distribution"] == "weibull":
        return life["scale"] * math.gamma(1 + 1 / life["shape"])
    return life["mean"] if life["distribution"] == "exponential" else life["median"] * math.exp(life["sigma"] ** 2 / 2)


class Parts:
    """Flat lists over all parts of the farm, turbine after turbine. Each draws from its one of `uniforms`."""

    def __init__(self, farm, uniforms, ages=None, lives_left=None):
        one_turbine = [component for component in farm["components"] for _ in range(component.get("count", 1))]
        self.farm, self.size = farm, len(one_turbine)
        self.component = one_turbine * farm["turbines"]
        self.draw = [life_sampler(part["life"], draw) for part, draw in zip(self.component, uniforms, strict=False)]
        self.born = [-age for age in ages or [0.0] * len(self.component)]
        self.fails = lives_left or [born + draw(-born) for born, draw in zip(self.born, self.draw, strict=True)]

    def limits(self, age_of, excluded=()):
        ages = [
            age_of(part) if "preventive_cost" in part and part["name"] not in excluded else None
            for part in self.component
        ]
        return [math.inf if age is None else age for age in ages]

    def replace(self, index, now):
        self.born[index], self.fails[index] = now, now + self.draw[index](0.0)

    def fail(self, index, now, counts):
        self.replace(index, now)
        counts.failures += 1
        counts.cost += self.component[index]["failure_cost"]

    def maintain(self, index, now, depth, counts):
        counts.actions += 1
        if depth == 1:
            counts.cost += self.component[index]["preventive_cost"]
            self.replace(index, now)
            return
        counts.cost += self.component[index]["preventive_cost"] * depth ** self.farm.get("imperfect_cost_exponent", 2)
        age = (1 - depth) * (now - self.born[index])
        self.born[index] = now - age
        is_scaled = self.farm.get("imperfect_model") == "scaled_life"
        self.fails[index] = now + (depth * self.draw[index](0.0) if is_scaled else self.draw[index](age) - age)

    def trip(self, turbines_entered, counts):
        counts.trips += 1
        counts.entered += turbines_entered
        counts.cost += self.farm.get("mobilisation_cost", 0) + turbines_entered * self.farm.get("access_cost", 0)


def on_opportunities(parts, act_from, replace_from, depth, start, until):
    counts, discarded, size = Counts(), Counts(), parts.size
    born, fails = parts.born, parts.fails
    due = [time + limit for time, limit in zip(born, act_from, strict=True)]
    while (now := min(fails)) < until:
        tally, failed = counts if now >= start else discarded, fails.index(now)
        parts.fail(failed, now, tally)
        due[failed] = math.inf
        old = [index for index, time in enumerate(due) if time <= now]
        for index in old:
            parts.maintain(index, now, 1 if now - born[index] >= replace_from[index] else depth, tally)
            due[index] = born[index] + act_from[index]
        due[failed] = now + act_from[failed]
        parts.trip(len({index // size for index in old}), tally)
    return counts


def in_groups(parts, visit, companion, longest_wait, start, until):
    counts, discarded, size = Counts(), Counts(), parts.size
    while True:
        first_due = max(0.0, min(born + limit for born, limit in zip(parts.born, visit, strict=True)))
        if (now := min(min(parts.fails), first_due + longest_wait)) >= until:
            return counts
        tally = counts if now >= start else discarded
        if now in parts.fails:
            parts.fail(parts.fails.index(now), now, tally)
        entered = {index // size for index, born in enumerate(parts.born) if now - born > visit[index]}
        for turbine in entered:
            for index in range(turbine * size, (turbine + 1) * size):
                if now - parts.born[index] > companion[index]:
                    parts.maintain(index, now, 1, tally)
        parts.trip(len(entered), tally)


def at_fixed_ages(parts, limits, start, until):
    counts, discarded = Counts(), Counts()
    for index, limit in enumerate(limits):
        while (now := min(parts.fails[index], max(0.0, parts.born[index] + limit))) < until:
            tally, failed = counts if now >= start else discarded, now == parts.fails[index]
            if failed:
                parts.fail(index, now, tally)
            else:
                parts.maintain(index, now, 1, tally)
            parts.trip(0 if failed else 1, tally)
    return counts


def in_campaigns(parts, included, interval, depth, start, until):
    counts, discarded = Counts(), Counts()
    campaign = max(0.0, interval + min(parts.born[index] for index in included))
    while (now := min(campaign, min(parts.fails))) < until:
        tally = counts if now >= start else discarded
        if now < campaign:
            parts.fail(parts.fails.index(now), now, tally)
            parts.trip(0, tally)
            continue
        for index in included:
            parts.maintain(index, now, depth, tally)
        parts.trip(parts.farm["turbines"], tally)
        campaign += interval
    return counts


def in_batches(parts, batch, start, until):
    counts, discarded, size, before = Counts(), Counts(), parts.size, 0.0
    stopped = {}
    while True:
        now, failed = min((time, index) for index, time in enumerate(parts.fails) if index // size not in stopped)
        counts.cost += len(stopped) * max(0.0, min(now, until) - max(before, start)) * parts.farm["downtime_cost_rate"]
        if now >= until:
            return counts
        tally, before = counts if now >= start else discarded, now
        parts.fail(failed, now, tally)
        stopped[failed // size] = now
        if len(stopped) == batch:
            for index in range(len(parts.fails)):
                parts.fails[index] += now - stopped.get(index // size, now)
            parts.trip(0, tally)
            stopped.clear()


def simulate(parts, name, parameters, *, until, start=0.0):
    span = start, until
    excluded, depth = parameters.get("excluded_components", ()), parameters.get("age_reduction", 1)

    def by_name(field):
        return parts.limits(lambda part: parameters.get(field, {}).get(part["name"]), excluded)

    def by_mean_life(threshold):
        return parts.limits(lambda part: threshold * mean_life(part["life"]), excluded)

    match name:
        case "run_to_failure" | "age_replacement":
            return at_fixed_ages(parts, by_name("ages"), *span)
        case "batched_corrective":
            return in_batches(parts, parameters["failures"], *span)
        case "block_replacement" | "block_imperfect":
            included = [index for index, limit in enumerate(by_mean_life(0)) if limit == 0]
            return in_campaigns(parts, included, parameters["interval"], depth, *span)
        case "opportunistic" | "opportunistic_imperfect":
            return on_opportunities(parts, by_mean_life(parameters["threshold"]), by_mean_life(math.inf), depth, *span)
        case "opportunistic_two_level":
            lower, upper = (by_mean_life(parameters[field]) for field in ("lower_threshold", "upper_threshold"))
            return on_opportunities(parts, lower, upper, depth, *span)
        case "opportunistic_grouped" | "opportunistic_with_deadline":
            longest_wait = parameters.get("longest_wait", math.inf)
            return in_groups(parts, by_name("visit_ages"), by_name("companion_ages"), longest_wait, *span)
    raise ValueError(f"no oracle for {name}")
