"""Tunes the rule's prices by simulation, with the cross-entropy method on their logarithms.

The candidates of one round meet the same futures, and each round meets new ones.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from windram.methods.chunks import Runner, chunk_function
from windram.methods.maintenance.remaining_life.grid import Grid, grid_of
from windram.methods.maintenance.remaining_life.rule import Prices, make_rule
from windram.methods.maintenance.remaining_life.simulation import Futures, run_rule
from windram.model import FloatArray, Input

ROUNDS = 6
_CANDIDATES = 24
_SECONDS_A_CANDIDATE, _SECONDS_A_CHUNK = 0.012, 0.4
_FEWEST_RUNS, _MOST_RUNS = 2, 2000
# The last contest gets this many times the runs.
_FINAL_EFFORT = 4
# Limits that add less than this share of the cost leave the rule as it is without them.
NEGLIGIBLE = 3e-4


class Candidate(Input):
    # None does no preventive work.
    prices: Prices | None
    limited: bool


class TuningTask(Input):
    problem: str
    candidates: list[Candidate]
    runs: int
    seed: list[int]


class TuningOutcome(Input):
    costs: list[float]


@dataclass(frozen=True)
class Tuned:
    """The best prices found, within the limits and without them. None does no preventive work."""

    prices: Prices | None
    unlimited: Prices | None


class _Search:
    """A normal distribution over the logarithms of the prices that matter, which moves toward the best candidates."""

    def __init__(self, grid: Grid, *, limited: bool) -> None:
        start = _starting_points(grid, limited=limited)
        self.limited, self.names = limited, list(start)
        self.centre = np.log([value for value, _ in start.values()])
        self.spread = np.array([spread for _, spread in start.values()])
        self.points = np.empty((0, len(start)))
        self.finalists = [self._prices(self.centre)]

    def _prices(self, point: FloatArray) -> Prices:
        return Prices(**dict(zip(self.names, np.exp(point).tolist(), strict=True)))

    def propose(self, count: int, rng: np.random.Generator) -> list[Candidate]:
        if self.names:
            steps = rng.standard_normal((count // 2, len(self.names)))
            self.points = self.centre + self.spread * np.concatenate([steps, -steps])
        return [Candidate(prices=self._prices(point), limited=self.limited) for point in self.points]

    def learn(self, costs: Sequence[float]) -> None:
        if not self.names:
            return
        best = self.points[np.argsort(costs, kind="stable")[: len(costs) // 3]]
        weights = np.log(len(best) + 0.5) - np.log(np.arange(1, len(best) + 1))
        moved = np.sqrt(np.average((best - self.centre) ** 2, axis=0, weights=weights))
        self.centre, self.spread = np.average(best, axis=0, weights=weights), np.sqrt(self.spread * moved)
        self.finalists = [self._prices(self.centre), self._prices(best[0]), *self.finalists[:2]]


def _starting_points(grid: Grid, *, limited: bool) -> dict[str, tuple[float, float]]:
    """The prices that can make a difference on this farm, each with its first value and its logarithm's spread."""
    problem, spreads = grid.problem, dict[str, float]()
    shares_trips = problem.mobilisation_cost > 0 and grid.size > 1
    if shares_trips:
        spreads |= {"crew_rate": 0.8, "trip_sharing": 0.4, "crew_margin": 0.4, "failure_credit": 1.0}
    if problem.access_cost > 0 and any(kind.sharing > 1 for kind in grid.kinds):
        spreads |= {"entry_rate": 0.8, "access_sharing": 0.6, "entry_margin": 0.3}
    start = {name: (getattr(Prices(), name), spread) for name, spread in spreads.items()}
    if limited and problem.max_parts_per_trip and shares_trips:
        start |= {"first_slot_price": (0.5, 1.0), "slot_price": (0.2, 1.0)}
    if limited and problem.annual_preventive_budget:
        start |= {"first_money_price": (0.5, 1.0), "money_price": (0.2, 1.0), "pacing": (1.0, 0.7)}
    if len(start) > len(spreads):
        start |= {"backlog_years": (2.0, 0.6), "closing_years": (1.0, 0.6)}
    return start


def tune(grid: Grid, runner: Runner) -> Tuned:
    has_limits = grid.problem.has_limits
    searches = [_Search(grid, limited=False)] + [_Search(grid, limited=True)] * has_limits
    sizes = [_CANDIDATES // 2, _CANDIDATES] if has_limits else [_CANDIDATES]
    rng = np.random.default_rng([grid.problem.seed, 0])
    seconds = max(_SECONDS_A_CANDIDATE, grid.recursion_seconds)
    runs = int(np.clip(seconds / grid.run_seconds, _FEWEST_RUNS, _MOST_RUNS))
    if not any(search.names for search in searches) and not has_limits:
        return Tuned(Prices(), Prices())

    for number in range(ROUNDS):
        proposals = [search.propose(size, rng) for search, size in zip(searches, sizes, strict=True)]
        for search, costs in zip(searches, _price(grid, proposals, runs, number, runner), strict=True):
            search.learn(costs)

    free: list[Prices | None] = [None, *searches[0].finalists]
    contests = [[Candidate(prices=prices, limited=False) for prices in free]]
    if has_limits:
        contests.append([Candidate(prices=prices, limited=True) for prices in [*free, *searches[1].finalists]])
    final_costs = _price(grid, contests, runs * _FINAL_EFFORT, ROUNDS, runner)
    unlimited, best = int(np.argmin(final_costs[0])), int(np.argmin(final_costs[-1]))
    if final_costs[-1][unlimited] <= final_costs[0][unlimited] * (1 + NEGLIGIBLE):
        best = unlimited
    return Tuned(contests[-1][best].prices, free[unlimited])


def _price(grid: Grid, groups: list[list[Candidate]], runs: int, number: int, runner: Runner) -> list[list[float]]:
    candidates = [candidate for group in groups for candidate in group]
    seconds = len(candidates) * (grid.recursion_seconds + runs * grid.run_seconds)
    count = min(2 * math.ceil(seconds / _SECONDS_A_CHUNK / 2), len(candidates))
    size = math.ceil(len(candidates) / max(count, 1))
    seed = [grid.problem.seed, 1, number]
    tasks = [
        TuningTask(problem=grid.packed, candidates=candidates[first : first + size], runs=runs, seed=seed)
        for first in range(0, len(candidates), max(size, 1))
    ]
    outcomes = runner.map(price_candidates, tasks, progress=(number + 1) / (ROUNDS + 1)) if tasks else []
    costs = (cost for outcome in outcomes for cost in outcome.costs)
    return [[next(costs) for _ in group] for group in groups]


@chunk_function
def price_candidates(task: TuningTask) -> TuningOutcome:
    grid = grid_of(task.problem)
    futures = Futures.draw(task.runs, grid.size, np.random.default_rng(task.seed))
    rules = (make_rule(grid, candidate.prices, limited=candidate.limited) for candidate in task.candidates)
    runs = (run_rule(grid, rule, grid.mean_hazards, futures, log=False) for rule in rules)
    return TuningOutcome(costs=[float(run.present_costs.mean()) for run in runs])
