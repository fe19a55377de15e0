"""A problem laid out for the compiled loops: time in steps of a month or less, and lives as hazard curves."""

import base64
import math
import zlib
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from windram.errors import LimitError
from windram.methods.lives import Life
from windram.methods.maintenance.remaining_life.kernels import KIND, ORDER, ROW
from windram.methods.maintenance.remaining_life.problem import Problem
from windram.model import FloatArray

MAX_YEARS = 60
# Steps times the parts, counting a spare of each kind for each step in which it could be fitted.
MAX_CELLS = 8_000_000
# Gains are kept in single precision.
MAX_COST = 1e25
_FEWEST_STEPS, _MOST_STEPS, _MOST_STEPS_A_YEAR = 24, 1200, 100_000
_STEPS_IN_A_LIFE = 16
# A part with this much hazard in one step fails at once, and a spare with a tenth of it is not followed well.
_MOST_HAZARD_IN_A_STEP = 30.0
_SUREST_CONDITION = 1 - 1e-6
# Hazards that are worked out to average over the draws.
_CELLS_FOR_DRAWS, _FEWEST_DRAWS = 30_000_000, 20
# Crews that follow one another within a step, because each is full.
CREWS_IN_A_STEP = 30
_SECONDS_A_CELL = 1.2e-8


@dataclass(frozen=True, order=True)
class Kind:
    """Spares that one recursion serves."""

    component: int
    life: int
    # Parts in the turbine that can share its access.
    sharing: int


def _kinds_of_parts(problem: Problem) -> list[Kind]:
    replaceable = [component.preventive_cost is not None for component in problem.components]
    sharing = Counter(part.turbine for part in problem.parts if replaceable[part.component])
    return [
        Kind(part.component, part.spare_life, sharing[part.turbine] if replaceable[part.component] else 1)
        for part in problem.parts
    ]


def check_size(problem: Problem) -> int:
    """Refuse a problem that is too large. Returns the steps in a year: whole months, cut up for short lives."""
    years, kinds = max(problem.last_retirement / problem.year, 1e-30), set(_kinds_of_parts(problem))
    if years > MAX_YEARS:
        raise LimitError(f"A schedule reaches {MAX_YEARS} years at most, not {years:.4g}.", pointer="/retires_in")
    shared = problem.mobilisation_cost + problem.access_cost
    for own in problem.components:
        downtime = own.failure_downtime_cost + own.preventive_downtime_cost
        if shared + own.failure_cost + (own.preventive_cost or 0.0) + downtime > MAX_COST:
            raise LimitError(
                f"Work on {own.name!r} may cost {MAX_COST:g} at most, with its trip.", pointer="/components"
            )

    def cells(steps_a_year: int) -> int:
        steps = math.ceil(years * steps_a_year) + 1
        return steps * (len(problem.parts) + len(kinds) * steps)

    def hazard_within(steps: int, kind: Kind) -> float:
        age = steps * problem.year / steps_a_year
        return float(np.median([lives[kind.life].cumulative_hazard(age) for lives in problem.lives[:9]]))

    if cells(12) > MAX_CELLS:
        raise LimitError(
            f"{len(problem.parts):,} parts of {len(kinds):,} kinds over {years:.3g} years are too many for one "
            f"schedule: months × (parts + kinds × months) may be {MAX_CELLS:,} at most. Schedule fewer at a time.",
            pointer="/parts",
        )
    steps_a_year = 12
    while cells(2 * steps_a_year) <= MAX_CELLS and 2 * steps_a_year <= min(_MOST_STEPS / years, _MOST_STEPS_A_YEAR):
        if steps_a_year * years >= _FEWEST_STEPS and all(hazard_within(_STEPS_IN_A_LIFE, k) <= 1 for k in kinds):
            break
        steps_a_year *= 2
    for kind in sorted(kinds):
        if hazard_within(2, kind) > 1:
            raise LimitError(
                f"The life of {problem.components[kind.component].name!r} is too short to follow for {years:.3g} "
                f"years: most parts must last {2 * problem.year / steps_a_year:.3g} {problem.time_unit}. Check that "
                "it is in `time_unit`.",
                pointer=f"/components/{kind.component}/life",
            )
    return steps_a_year


class Grid:
    """Its parts are sorted by turbine, component and position, so that their order in a request changes nothing."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.steps_a_year = check_size(problem)
        self.step = problem.year / self.steps_a_year
        self.steps = max(math.ceil(self.in_steps(problem.last_retirement)), 1)
        self.years = math.ceil(self.steps / self.steps_a_year)
        self.discount = (1 + problem.discount_rate) ** (-1 / self.steps_a_year)

        def place(index: int) -> tuple[str, str, str, float]:
            part = problem.parts[index]
            return part.turbine, problem.components[part.component].name, part.position or "", part.age

        # For each part here, its index in the problem.
        self.order = sorted(range(len(problem.parts)), key=place)
        self.parts = [problem.parts[index] for index in self.order]
        self.size = len(self.parts)
        self.components = np.array([part.component for part in self.parts])
        in_problem = _kinds_of_parts(problem)
        self._kind_of_part = [in_problem[index] for index in self.order]
        self.kinds = list(dict.fromkeys(self._kind_of_part))
        cells = self.steps * (self.size + len(self.kinds) * self.steps)
        affordable = max(_CELLS_FOR_DRAWS // cells // _FEWEST_DRAWS, 1) * _FEWEST_DRAWS
        self.draws = problem.lives[:affordable]

    @cached_property
    def packed(self) -> str:
        """The problem as every chunk carries it, which for a large farm is worth compressing."""
        text = self.problem.model_copy(update={"lives": self.draws}).model_dump_json(exclude_none=True)
        return base64.b64encode(zlib.compress(text.encode())).decode()

    @property
    def run_seconds(self) -> float:
        """An estimate for one core. It never comes from a clock, so results do not depend on one."""
        return _SECONDS_A_CELL * self.steps * (self.size + 3)

    @property
    def recursion_seconds(self) -> float:
        return 3e-4 + _SECONDS_A_CELL * self.steps * (self.size + len(self.kinds) * self.steps)

    def in_steps(self, time: float) -> float:
        # A whole number of months must not spill into one more step by round-off.
        steps = time / self.step
        return round(steps) if math.isclose(steps, round(steps), rel_tol=1e-9) else steps

    @cached_property
    def kind_costs(self) -> NDArray[np.void]:
        costs = np.zeros(len(self.kinds), KIND)
        for row, kind in zip(costs, self.kinds, strict=True):
            given = self.problem.components[kind.component]
            row["failure_cost"] = given.failure_cost + given.failure_downtime_cost + self.problem.mobilisation_cost
            row["spend"] = given.preventive_cost or 0.0
            row["preventive_cost"] = row["spend"] + given.preventive_downtime_cost
        return costs

    @cached_property
    def rows(self) -> NDArray[np.void]:
        """The installed parts, and then for each kind a spare fitted at each step."""
        components, index_of = self.problem.components, {kind: index for index, kind in enumerate(self.kinds)}
        installed = np.zeros(self.size, ROW)
        installed["curve"] = np.arange(self.size)
        installed["kind"] = [index_of[kind] for kind in self._kind_of_part]
        installed["turbine"] = np.unique([part.turbine for part in self.parts], return_inverse=True)[1]
        installed["end"] = [self.in_steps(part.retires_in) for part in self.parts]
        installed["allowed_from"] = [
            math.inf
            if components[part.component].preventive_cost is None or part.ordered_in is not None
            else self.in_steps(part.declined_for)
            for part in self.parts
        ]
        spares = np.zeros((len(self.kinds), self.steps + 1), ROW)
        spares["born"], spares["end"] = np.arange(self.steps + 1), self.steps
        for index, kind in enumerate(self.kinds):
            component = components[kind.component]
            left_alone = component.preventive_cost is None or component.spares_run_to_failure
            spares["kind"][index], spares["curve"][index] = index, self.size + index
            spares["allowed_from"][index] = math.inf if left_alone else 0
        return np.concatenate([installed, spares.ravel()])

    @cached_property
    def ordered_trips(self) -> list[tuple[float, list[int]]]:
        """When each trip for ordered jobs goes, and its parts. Jobs due together share trips, as far as they fit."""
        due: dict[float, list[int]] = defaultdict(list)
        for index, part in enumerate(self.parts):
            if part.ordered_in is not None:
                due[self.in_steps(max(part.ordered_in, 0.0))].append(index)
        room = self.size if self.problem.max_parts_per_trip is None else max(self.problem.max_parts_per_trip, 1)
        trips, free_from = [], 0.0
        for at, parts in sorted(due.items()):
            for first in range(0, len(parts), room):
                goes = at + first // room / CREWS_IN_A_STEP
                goes = max(goes, free_from)
                if working := [i for i in parts[first : first + room] if goes < self.rows["end"][i]]:
                    trips.append((goes, working))
                    free_from = goes + 1e-6
        return trips

    @cached_property
    def orders(self) -> NDArray[np.void]:
        jobs = [(at, part) for at, parts in self.ordered_trips for part in parts]
        return np.array([*jobs, (math.inf, 0)], ORDER)

    @cached_property
    def ordered_spend(self) -> FloatArray:
        """What the ordered jobs take of each year's budget."""
        spend, problem = np.zeros(self.years), self.problem
        for at, parts in self.ordered_trips:
            rows = self.rows[parts]
            shared = problem.mobilisation_cost + problem.access_cost * len(set(rows["turbine"]))
            spend[int(at // self.steps_a_year)] += shared + self.kind_costs["spend"][rows["kind"]].sum()
        return spend

    def hazards(self, lives: Sequence[Life]) -> FloatArray:
        """Cumulative hazard at each step under one draw: each installed part's from now, then each kind's from new."""
        times = np.arange(self.steps + 1) * self.step
        added = np.empty((self.size + len(self.kinds), self.steps))
        for life, (curves, ages, age_of_curve) in self._curves_by_life.items():
            with np.errstate(invalid="ignore"):
                added[curves] = np.diff(lives[life].cumulative_hazard(ages[:, None] + times))[age_of_curve]
        added = np.clip(np.nan_to_num(added, nan=np.inf), 0, _MOST_HAZARD_IN_A_STEP)
        for index, part in enumerate(self.parts):
            if part.failure_probability is not None:
                added[index] = self._as_stated(added[index], part.failure_probability, part.retires_in)
        return np.concatenate([np.zeros((len(added), 1)), added.cumsum(axis=1)], axis=1)

    def _as_stated(self, added: FloatArray, probability: float, retires_in: float) -> FloatArray:
        """A chance above its age's adds a steady hazard that stays. One below scales the hazard within the horizon."""
        span = max(self.in_steps(min(self.problem.horizon, retires_in)), 1e-300)
        within = np.clip(span - np.arange(self.steps), 0, 1)
        stated, by_age = -math.log1p(-min(probability, _SUREST_CONDITION)), float(added @ within)
        if stated >= by_age:
            return added + min((stated - by_age) / span, _MOST_HAZARD_IN_A_STEP)
        return np.where(within > 0, added * stated / by_age, added)

    @cached_property
    def _curves_by_life(self) -> dict[int, tuple[NDArray[np.intp], FloatArray, NDArray[np.intp]]]:
        lives = np.array([part.life for part in self.parts] + [kind.life for kind in self.kinds])
        ages = np.array([part.age for part in self.parts] + [0.0] * len(self.kinds))
        return {
            life: (np.flatnonzero(lives == life), *np.unique(ages[lives == life], return_inverse=True))
            for life in set(lives.tolist())
        }

    @cached_property
    def mean_hazards(self) -> FloatArray:
        """The curves of the reliability averaged over the draws."""
        if len(self.draws) == 1:
            return self.hazards(self.draws[0])
        reliability = sum(np.exp(-self.hazards(lives)) for lives in self.draws) / len(self.draws)
        return np.asarray(-np.log(np.maximum(reliability, 1e-300)))

    @cached_property
    def mean_risks(self) -> FloatArray:
        return risks_of(self.mean_hazards)

    def survival(self, until: FloatArray) -> FloatArray:
        """Each installed part's chance of working until its time in `until`, in steps, if it is left alone."""
        until = np.minimum(until, self.rows["end"][: self.size])
        whole, parts = np.minimum(until.astype(int), self.steps - 1), np.arange(self.size)
        before, after = self.mean_hazards[parts, whole], self.mean_hazards[parts, whole + 1]
        return np.asarray(np.exp(-before - (until - whole) * (after - before)))


@lru_cache(maxsize=2)
def grid_of(packed: str) -> Grid:
    """From `Grid.packed`. The chunks that one worker runs share a grid."""
    return Grid(Problem.model_validate_json(zlib.decompress(base64.b64decode(packed))))


def risks_of(hazards: FloatArray) -> FloatArray:
    """By curve and step: the chance of failing in the step, and the mean share of it that passes before then."""
    added = np.diff(hazards)
    risk = -np.expm1(-added)
    with np.errstate(all="ignore"):
        when = np.where(added < 1e-4, 0.5, 1 / added - (1 - risk) / risk)
    return np.stack([risk, when], axis=-1)
