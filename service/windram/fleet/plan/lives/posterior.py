"""Which lives a component's records allow, under weak priors. Ages are in years.

Three explanations compete: one Weibull life; a scale for each turbine model, with a common shape; and a serial defect
in a share of the original parts. Each is weighted by its prior probability times its evidence.
"""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from windram.fleet.plan.lives.sampler import resample, sample_posterior
from windram.methods.chunks import chunk_function
from windram.model import FloatArray, Input

Explanation = Literal["one_life", "life_by_model", "serial_defect"]

# The priors are a judgement that suits major components. A spread is the standard deviation of a logarithm.
PRIOR_PROBABILITIES: dict[Explanation, float] = {"one_life": 0.6, "life_by_model": 0.2, "serial_defect": 0.2}
USUAL_SHAPE, SHAPE_SPREAD = 1.8, 0.5
USUAL_SCALE_YEARS, SCALE_SPREAD = 20.0, 1.0
MODEL_RATIO_SPREAD = 0.8
DEFECT_SHAPE, DEFECT_SHAPE_SPREAD = 2.0, 0.6
# 900 days, where the usual scale is 20 years.
DEFECT_SCALE_SHARE, DEFECT_SCALE_SPREAD = 900 / 365 / USUAL_SCALE_YEARS, 0.9
DEFECT_SHARE_PROBIT_SPREAD = 0.9
_SHORTENING_SHARE = special.ndtr(-math.log(DEFECT_SCALE_SHARE) / math.hypot(SCALE_SPREAD, DEFECT_SCALE_SPREAD))

DRAWS = 200
_SAMPLED_POINTS = 1200
# Lives that differ by less than one such step in the root of their age are counted together.
_AGE_STEPS = 64


class LifeCount(NamedTuple):
    """Like lives. `entry_years` is the age at which they came under observation."""

    model: int
    original: bool
    failed: bool
    entry_years: float
    age_years: float
    lives: float


class PosteriorTask(Input):
    counts: list[LifeCount]
    models: int
    shape: float
    scale_years: float
    # Then one life is the only explanation.
    shape_is_known: bool


class Draws(Input):
    """Equally probable lives. Without a defect, its share is zero. `probabilities` are those of the explanations."""

    explanations: list[Explanation]
    shapes: list[float]
    # By draw and turbine model.
    scales_years: list[list[float]]
    defect_shares: list[float]
    defect_shapes: list[float]
    defect_scales_years: list[float]
    probabilities: dict[Explanation, float]


def count_lives(
    models: ArrayLike, original: ArrayLike, failed: ArrayLike, entry_years: FloatArray, age_years: FloatArray
) -> list[LifeCount]:
    """Counts like lives together at their geometric mean age, so that a large fleet takes no longer than a small."""
    if not age_years.size:
        return []
    ages = np.stack([entry_years, age_years])
    # Rounded up, so that only lives seen from new have the step zero.
    steps = np.ceil(_AGE_STEPS * np.sqrt(ages / age_years.max()))
    kinds, kind_of, sizes = np.unique(
        np.vstack([models, original, failed, steps]), axis=1, return_inverse=True, return_counts=True
    )
    with np.errstate(divide="ignore"):
        entries, ends = (np.exp(np.bincount(kind_of.ravel(), np.log(row)) / sizes).tolist() for row in ages)
    return [
        LifeCount(int(kind[0]), bool(kind[1]), bool(kind[2]), min(entry, end), end, float(size))
        for kind, entry, end, size in zip(kinds.T, entries, ends, sizes, strict=True)
    ]


@dataclass(frozen=True)
class _Parameters:
    """A row for each point of the sample."""

    shape: FloatArray
    # A column for each turbine model.
    log_scales: FloatArray
    defect_share: FloatArray
    defect_shape: FloatArray
    defect_log_scale: FloatArray


class _Lives:
    """The columns of some `LifeCount`s."""

    def __init__(self, counts: list[LifeCount]) -> None:
        models, _, failed, entries, ages, self.counts = np.array(counts, dtype=np.float64).reshape(-1, 6).T
        self.models, self.failed, self.late = models.astype(np.intp), failed > 0, entries > 0
        self.log_ages, self.log_entries = np.log(ages), np.log(entries[self.late])

    def under(self, shape: FloatArray, log_scales: FloatArray) -> tuple[FloatArray, FloatArray]:
        """By point: ln of each life's density or reliability at its end, and ln of the reliability at late entries."""
        log_scale = log_scales[:, self.models]
        log_hazards = shape * (self.log_ages - log_scale)
        at_end = -np.exp(log_hazards)
        at_end[:, self.failed] += np.log(shape) + log_hazards[:, self.failed] - self.log_ages[self.failed]
        return at_end, -np.exp(shape * (self.log_entries - log_scale[:, self.late]))

    def log_likelihood(self, at_end: FloatArray, at_entry: FloatArray) -> FloatArray:
        return np.asarray((at_end * self.counts).sum(axis=1) - (at_entry * self.counts[self.late]).sum(axis=1))


class _Model:
    """One explanation, as a function of standard normal coordinates."""

    def __init__(self, task: PosteriorTask, explanation: Explanation) -> None:
        self.task, self.explanation = task, explanation
        self.dimensions = {"one_life": 2, "life_by_model": 1 + task.models, "serial_defect": 5}[explanation]
        has_defect = explanation == "serial_defect"
        self.suspect = _Lives([count for count in task.counts if has_defect and count.original])
        self.sound = _Lives([count for count in task.counts if not (has_defect and count.original)])

    def parameters(self, points: FloatArray) -> _Parameters:
        task, first = self.task, points[:, :1]
        shape = task.shape * np.exp(first * (0.0 if task.shape_is_known else SHAPE_SPREAD))
        if self.explanation == "life_by_model":
            covariance = SCALE_SPREAD**2 + MODEL_RATIO_SPREAD**2 / 2 * np.eye(task.models)
            offsets = points[:, 1:] @ np.linalg.cholesky(covariance).T
        else:
            offsets = np.repeat(SCALE_SPREAD * points[:, 1:2], task.models, axis=1)
        log_scales = math.log(task.scale_years) + offsets
        if self.explanation != "serial_defect":
            return _Parameters(shape, log_scales, np.zeros_like(first), np.ones_like(first), np.zeros_like(first))
        return _Parameters(
            shape,
            log_scales,
            special.ndtr(DEFECT_SHARE_PROBIT_SPREAD * points[:, 2:3]),
            DEFECT_SHAPE * np.exp(DEFECT_SHAPE_SPREAD * points[:, 3:4]),
            math.log(DEFECT_SCALE_SHARE * task.scale_years) + DEFECT_SCALE_SPREAD * points[:, 4:5],
        )

    def log_likelihood(self, points: FloatArray) -> FloatArray:
        drawn = self.parameters(points)
        total = self.sound.log_likelihood(*self.sound.under(drawn.shape, drawn.log_scales))
        if self.explanation == "serial_defect":
            # A defect shortens a life. The prior's weight on the rest moves to those that do.
            shortens = drawn.defect_log_scale[:, 0] < drawn.log_scales[:, 0]
            total = np.where(shortens, total - math.log(_SHORTENING_SHARE), -np.inf)
        if not self.suspect.counts.size:
            return total
        sound = self.suspect.under(drawn.shape, drawn.log_scales)
        defective = self.suspect.under(drawn.defect_shape, np.repeat(drawn.defect_log_scale, self.task.models, axis=1))
        mixed = (
            np.logaddexp(np.log1p(-drawn.defect_share) + without, np.log(drawn.defect_share) + with_defect)
            for without, with_defect in zip(sound, defective, strict=True)
        )
        return total + self.suspect.log_likelihood(*mixed)


def _prior_probabilities(task: PosteriorTask) -> dict[Explanation, float]:
    if task.shape_is_known:
        return {"one_life": 1.0}
    # Only their ratios count, so an explanation that cannot apply leaves the odds between the others as they are.
    return {name: prior for name, prior in PRIOR_PROBABILITIES.items() if name != "life_by_model" or task.models > 1}


def _spanning(model: _Model, points: FloatArray, count: int) -> FloatArray:
    """Points evenly spaced in the risk of the coming year, so that a few give the mean risk of all."""
    ahead = [
        lives._replace(entry_years=lives.age_years, age_years=lives.age_years + 1)
        for lives in model.task.counts
        if not lives.failed
    ]
    with np.errstate(all="ignore"):
        survival = _Model(model.task.model_copy(update={"counts": ahead}), model.explanation).log_likelihood(points)
    places = (np.arange(count) + 0.5) * len(points) / max(count, 1)
    return points[np.argsort(survival)[places.astype(np.intp)]]


@chunk_function
def draw_lives(task: PosteriorTask) -> Draws:
    """The seed is fixed: what the records say must not hang on the request's."""
    rng, priors = np.random.default_rng(0), _prior_probabilities(task)
    models = [_Model(task, explanation) for explanation in priors]
    samples = [sample_posterior(model.log_likelihood, model.dimensions, _SAMPLED_POINTS, rng) for model in models]
    probabilities = special.softmax(np.log(list(priors.values())) + [sample.log_evidence for sample in samples])
    sizes = np.bincount(resample(probabilities, DRAWS, rng), minlength=len(models))
    drawn = [
        model.parameters(_spanning(model, sample.points, size))
        for model, sample, size in zip(models, samples, sizes, strict=True)
    ]
    return Draws(
        explanations=[name for name, size in zip(priors, sizes, strict=True) for _ in range(size)],
        shapes=np.concatenate([one.shape[:, 0] for one in drawn]).tolist(),
        scales_years=np.exp(np.concatenate([one.log_scales for one in drawn])).tolist(),
        defect_shares=np.concatenate([one.defect_share[:, 0] for one in drawn]).tolist(),
        defect_shapes=np.concatenate([one.defect_shape[:, 0] for one in drawn]).tolist(),
        defect_scales_years=np.exp(np.concatenate([one.defect_log_scale[:, 0] for one in drawn])).tolist(),
        probabilities=dict(zip(priors, probabilities.tolist(), strict=True)),
    )
