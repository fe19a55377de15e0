"""Mixtures, competing modes and the delayed Weibull, against scipy's distributions and plain quadrature."""

import math

import numpy as np
import pytest
from pydantic import TypeAdapter, ValidationError
from scipy import integrate, stats

from windram.methods.lives import (
    Competing,
    DelayedWeibull,
    Exponential,
    Life,
    Lognormal,
    Mixture,
    Population,
    Weibull,
)


def mixture(*pairs):
    return Mixture(populations=[Population(share=share, life=life) for share, life in pairs])


def weibull_sf(age, shape, scale):
    return stats.weibull_min.sf(age, shape, scale=scale)


DEFECT = mixture((0.3, Weibull(shape=3, scale=800)))
LIVES = {
    "defect": (DEFECT, lambda t: 0.7 + 0.3 * weibull_sf(t, 3, 800)),
    "two defects": (
        mixture((0.2, Weibull(shape=3, scale=300)), (0.5, Exponential(mean=2000))),
        lambda t: 0.3 + 0.2 * weibull_sf(t, 3, 300) + 0.5 * np.exp(-t / 2000),
    ),
    "mixture": (
        mixture((0.15, Weibull(shape=5, scale=600)), (0.85, Lognormal(median=4000, sigma=0.3))),
        lambda t: 0.15 * weibull_sf(t, 5, 600) + 0.85 * stats.lognorm.sf(t, 0.3, scale=4000),
    ),
    "bathtub": (
        Competing(modes=[Weibull(shape=0.6, scale=30000), Weibull(shape=5, scale=3000)]),
        lambda t: weibull_sf(t, 0.6, 30000) * weibull_sf(t, 5, 3000),
    ),
    "delayed": (DelayedWeibull(shape=1.5, scale=900, delay=400), lambda t: weibull_sf(t - 400, 1.5, 900)),
}
AGES = np.array([450.0, 700, 1500, 2000])


@pytest.mark.parametrize(("life", "survival"), LIVES.values(), ids=LIVES)
def test_every_figure_follows_from_the_survival_function(life, survival):
    assert life.reliability(AGES) == pytest.approx(survival(AGES), rel=1e-12)
    slope = (survival(AGES - 0.01) - survival(AGES + 0.01)) / 0.02
    assert life.hazard(AGES) == pytest.approx(slope / survival(AGES), rel=1e-4)
    areas = [integrate.quad(survival, 0, age, points=[400], epsrel=1e-11)[0] for age in AGES]
    assert life.restricted_mean(AGES) == pytest.approx(areas, rel=1e-9)
    assert life.failure_probability(100, age=AGES) == pytest.approx(1 - survival(AGES + 100) / survival(AGES), rel=1e-7)
    assert life.quantile(1 - survival(AGES)) == pytest.approx(AGES, rel=1e-8)
    assert float(life.quantile(1 - survival(700.0))) == pytest.approx(700)
    mean = integrate.quad(survival, 0, 1e5, points=[400, 3000, 9000], limit=200)[0] if life.ends else math.inf
    assert life.mean_life == pytest.approx(mean, rel=1e-7)
    assert float(life.restricted_mean(math.inf)) == pytest.approx(life.mean_life)
    assert life.never_failing_share == pytest.approx(survival(1e9))
    assert life.age_at_cumulative_hazard(math.inf) == math.inf
    assert (life.cumulative_hazard(0), life.restricted_mean(0)) == (0, 0)


@pytest.mark.parametrize("shapes", [(0.1, 50), (0.5, 0.6), (2, 2), (30, 80)])
def test_the_inverse_keeps_its_digits_in_both_tails(shapes):
    first, second = Weibull(shape=shapes[0], scale=10), Weibull(shape=shapes[1], scale=1e4)
    levels = np.geomspace(1e-20, 700, 200).reshape(2, -1)
    for life in (mixture((0.4, first), (0.6, second)), Competing(modes=[first, second])):
        assert life.cumulative_hazard(life.age_at_cumulative_hazard(levels)) == pytest.approx(levels, rel=1e-10, abs=0)
        assert life.age_at_cumulative_hazard(0) == 0


def test_modes_of_one_shape_make_a_weibull():
    for shape in (0.2, 1, 40):
        both = Competing(modes=[Weibull(shape=shape, scale=5)] * 2)
        assert both.mean_life == pytest.approx(5 * 2 ** (-1 / shape) * math.gamma(1 + 1 / shape), rel=1e-10)


def test_a_part_that_has_outlived_a_defect_keeps_its_small_risk():
    expected = 0.3 * (weibull_sf(3500, 3, 800) - weibull_sf(3600, 3, 800)) / 0.7
    assert float(DEFECT.failure_probability(100, age=3500)) == pytest.approx(expected, rel=1e-9, abs=0)
    assert DEFECT.quantile(0.31) == math.inf


def test_shares_that_miss_one_by_round_off_end():
    assert mixture(*[(0.1, Exponential(mean=1))] * 10).ends
    assert not mixture(*[(0.333, Exponential(mean=1))] * 3).ends


PLAIN = {"distribution": "exponential", "mean": 1}


@pytest.mark.parametrize(
    ("life", "cause"),
    [
        ({"distribution": "mixture", "populations": [{"share": 0.6, "life": PLAIN}] * 2}, "add up to 1.2"),
        ({"distribution": "mixture", "populations": [{"share": 0.01, "life": PLAIN}] * 11}, "at most 10"),
        ({"distribution": "mixture", "populations": [{"share": 1, "life": DEFECT.model_dump()}]}, "cannot be nested"),
        ({"distribution": "competing", "modes": [PLAIN, DEFECT.model_dump()]}, "cannot be nested"),
        ({"distribution": "competing", "modes": []}, "at least 1"),
    ],
)
def test_impossible_lives_are_refused(life, cause):
    with pytest.raises(ValidationError, match=cause):
        TypeAdapter(Life).validate_python(life)
