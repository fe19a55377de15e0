"""Draws Weibull lives in proportion to how well the data support them, to carry a fit's uncertainty onward.

The weights are the confidence distribution behind the corrected bounds of `small_sample`. For data without intervals
that is the posterior under flat priors on ln(scale) and, but for the correction, on ln(shape).
"""

import math

import numpy as np
from scipy import special

from windram.methods.lifedata.contour import shape_limit
from windram.methods.lifedata.data import LifeData
from windram.methods.lifedata.small_sample import penalised_peak, small_sample_penalty
from windram.methods.lifedata.weibull import WeibullFit
from windram.methods.lifedata.weibull_likelihood import profile_at, section_at
from windram.methods.lives import Weibull
from windram.model import FloatArray

# A drop in log-likelihood beyond which lives carry no weight worth drawing.
_NEGLIGIBLE = 10.0
_GRID_POINTS = 200
# Where the data leave the shape without a limit, the draws stay within this factor of the estimate.
_WIDEST_LOG_FACTOR = math.log(5)
_WIDEST_LOG_SCALE_FACTOR = math.log(1e12)


def draw_fitted_lives(data: LifeData, fit: WeibullFit, *, count: int, rng: np.random.Generator) -> list[Weibull]:
    """For data without intervals. The draws form a Latin hypercube, so that few of them span the range evenly."""
    if fit.shape_is_fixed:
        return draw_scales(data, np.full(count, fit.life.shape), rng=rng)
    penalty = small_sample_penalty(data, fit, 0.0)
    height, middle = penalised_peak(fit, penalty).log_likelihood, fit.peak.log_shape
    lowest, highest = (
        shape_limit(fit.ages, middle, middle + side, fit.log_shape_error, height - _NEGLIGIBLE, penalty)
        for side in (-_WIDEST_LOG_FACTOR, _WIDEST_LOG_FACTOR)
    )
    edges = np.linspace(lowest, highest, _GRID_POINTS + 1)
    heights = np.array([profile_at(fit.ages, point, penalty).log_likelihood for point in (edges[1:] + edges[:-1]) / 2])
    shares = np.append(0.0, np.exp(heights - heights.max()).cumsum())
    return draw_scales(data, np.exp(np.interp(_strata(count, rng), shares / shares[-1], edges)), rng=rng)


def draw_scales(data: LifeData, shapes: FloatArray, *, rng: np.random.Generator) -> list[Weibull]:
    """Given the shape, the failures to be expected over the observed ages are gamma distributed."""
    expected = special.gammaincinv(max(data.failure_count, 1), _strata(shapes.size, rng))
    return [life_expecting(data, shape, failures) for shape, failures in zip(shapes, expected, strict=True)]


def life_expecting(data: LifeData, shape: float, failures: float) -> Weibull:
    """The life of that shape under which the observed ages would bring that many failures on average."""
    log_factor = (section_at(data.log_ages, math.log(shape)).log_exposure - math.log(failures)) / shape
    log_factor = min(max(log_factor, -_WIDEST_LOG_SCALE_FACTOR), _WIDEST_LOG_SCALE_FACTOR)
    return Weibull(shape=float(shape), scale=data.log_ages.oldest * math.exp(log_factor))


def _strata(count: int, rng: np.random.Generator) -> FloatArray:
    return (rng.permutation(count) + 0.5) / count
