"""What a stretch of simulation counted, and the rates that follow from it.

A count of failures is noisy. The cumulative hazard that the parts ran through has the same mean, so their difference
is a control variate, of mean zero under any rule. Taking it out cuts the variance of a cost rate many times over.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from windram.methods.maintenance.long_run.kernels import SUMS
from windram.model import FloatArray

# Shrinks slopes that rest on a handful of failures.
_FAILURES_BEFORE_TRUST = 10


@dataclass(frozen=True)
class Tally:
    """One flat vector of sums, so that the tallies of several runs add up."""

    values: FloatArray

    @classmethod
    def of(cls, sums: np.ndarray, turbine_time: float, trips: float, entered: float, downtime: float) -> Self:
        return cls(np.concatenate([(turbine_time, trips, entered, downtime), sums.view(np.float64)]))

    @property
    def turbine_time(self) -> float:
        return float(self.values[0])

    @property
    def trips(self) -> float:
        return float(self.values[1])

    @property
    def turbines_entered(self) -> float:
        return float(self.values[2])

    @property
    def downtime(self) -> float:
        return float(self.values[3])

    @property
    def sums(self) -> np.ndarray:
        return self.values[4:].view(SUMS)

    def steadied_counts(self, counts: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Failures and preventive actions by component, each less its regression on the residuals of the spells."""
        sums, part_time = self.sums, counts * self.turbine_time
        failures, hazard, actions = sums["failures"], sums["hazard"], sums["actions"]
        # The variance of the residuals equals the hazard, which still holds when no failure was seen.
        variance = np.maximum(np.maximum(sums["residual_squared"], hazard), np.finfo(np.float64).tiny)
        time_lost = sums["residual_time"] / part_time
        hazard_slope = np.clip((sums["residual_hazard"] - hazard * time_lost) / variance, -1, 0)
        action_slope = np.clip((sums["residual_action"] - actions * time_lost) / variance, -1, 1)
        residual = failures - hazard
        return np.maximum(hazard - hazard_slope * residual, 0), np.maximum(actions - action_slope * residual, 0)


def without_farm_residual(stretches: FloatArray) -> FloatArray:
    """The values of many tallies, one a row, each less its regression on the residual of the whole farm.

    A failure's trip also changes what happens to the other parts, for some time after, which no single spell shows.
    """
    sums = np.ascontiguousarray(stretches[:, 4:]).view(SUMS)
    residual, time_share = (sums["failures"] - sums["hazard"]).sum(axis=1), stretches[:, 0] / stretches[:, 0].sum()
    centred = residual - time_share * residual.sum()
    variance = max(centred @ centred, sums["hazard"].sum() / 2) + _FAILURES_BEFORE_TRUST
    slopes = centred @ (stretches - np.outer(time_share, stretches.sum(axis=0))) / variance
    return np.asarray(stretches - np.outer(residual, slopes))
