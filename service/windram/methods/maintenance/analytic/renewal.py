"""The renewal function: the expected failures in a time, starting new and renewing each failed part."""

import numpy as np
from scipy import fft

from windram.methods.lives import Life
from windram.model import FloatArray

_PADDING = 4
# What the transform's wrap-around may add. Undoing the damping magnifies round-off by this to the power −1 / _PADDING.
_WRAP_AROUND = 1e-14


def renewal_curve(life: Life, until: float, cells: int) -> tuple[FloatArray, FloatArray]:
    """Evenly spaced times from 0 to `until`, and the expected failures by each.

    It solves ∫₀ᵗ R(t − s) dM(s) = F(t) with M linear in each cell and R integrated exactly, so that the long-run slope
    is right even where a cell is wider than most lives. That is one deconvolution, done by a damped Fourier transform.
    """
    times = np.linspace(0, until, cells + 1)
    mean_reliability = np.diff(life.restricted_mean(times)) / times[1]
    damping = _WRAP_AROUND ** (np.arange(cells) / (_PADDING * cells))
    sides = np.stack([life.failure_probability(times[1:]), mean_reliability])
    failed, reliability = fft.rfft(sides * damping, _PADDING * cells)
    increments = fft.irfft(failed / reliability)[:cells] / damping
    return times, np.append(0, np.cumsum(increments))


def expected_failures_from(life: Life, ages: FloatArray, within: float) -> FloatArray:
    """In a position whose part now works at each of `ages`: its own failure, and those of the new parts after it."""
    times, later = renewal_curve(life, within, 2**11)
    # Where the horizon spans many lives, the first failure comes within its first few cells.
    cuts = np.unique(np.concatenate((times[::32], times[:32])))
    failing = np.diff(life.failure_probability(cuts, age=ages[:, None]))
    return np.asarray(failing @ (1 + np.interp(within - (cuts[1:] + cuts[:-1]) / 2, times, later)))


def expected_failures(life: Life, within: float) -> float:
    first_failure = float(life.failure_probability(within))
    if first_failure < 1e-9:
        return first_failure
    # The density of a part that fails young is unbounded at zero, and needs a finer grid.
    is_long = within > 4 * float(life.quantile(0.5)) or float(life.quantile(0.01)) < within / 100
    return float(renewal_curve(life, within, 2**15 if is_long else 2**11)[1][-1])
