"""Runs a long-run rule many times over a finite horizon, from parts of given ages."""

from dataclasses import dataclass

import numpy as np

from windram.methods.maintenance.long_run.parts import Installed, at_ages


@dataclass(frozen=True)
class Runs:
    """Totals for the whole farm, with a row for each run."""

    cost: np.ndarray
    trips: np.ndarray
    # A column for each component.
    failures: np.ndarray
    preventive_actions: np.ndarray


def simulate_horizon(farm, rule, ages, horizon, *, replications, seed):
    """`ages` has a row for each turbine and a column for each part."""
    ages = np.asarray(ages, dtype=float)
    drawn = at_ages(farm, np.broadcast_to(ages, (replications, *ages.shape)), np.random.default_rng(seed))
    runs = [rule.run_horizon(farm, Installed(parts, drawn.lives), float(horizon)) for parts in drawn.parts]
    rows = [(run.cost(farm), run.trips, run.failures, run.preventive_actions) for run in runs]
    return Runs(*map(np.array, zip(*rows, strict=True)))
