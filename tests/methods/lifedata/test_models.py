"""The life models against plain likelihoods, a published fit and exact bounds."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

from tests.support.life_data import FANS, RUNNING, data_of, log_likelihood
from windram.methods.lifedata.data import LifeData
from windram.methods.lifedata.models.comparison import ComparisonOptions, compare_models
from windram.methods.lifedata.models.families import FAMILIES, Sample


def weibull(shape, scale):
    return lambda age: math.exp(-((max(age, 0) / scale) ** shape))


# Each model's reliability from its parameters, the true parameters, and a way to draw lives.
MODELS = {
    "defective_fraction": (
        lambda share, *life: lambda age: 1 - share + share * weibull(*life)(age),
        (0.4, 2.5, 0.8),
        lambda rng, n: np.where(rng.random(n) < 0.4, 0.8 * rng.weibull(2.5, n), np.inf),
    ),
    "mixture": (
        lambda share, *lives: lambda age: share * weibull(*lives[:2])(age) + (1 - share) * weibull(*lives[2:])(age),
        (0.35, 3, 0.7, 5, 3),
        lambda rng, n: np.where(rng.random(n) < 0.35, 0.7 * rng.weibull(3, n), 3 * rng.weibull(5, n)),
    ),
    "competing": (
        lambda *lives: lambda age: weibull(*lives[:2])(age) * weibull(*lives[2:])(age),
        (0.6, 8, 6, 3),
        lambda rng, n: np.minimum(8 * rng.weibull(0.6, n), 3 * rng.weibull(6, n)),
    ),
    "delayed_weibull": (
        lambda delay, *life: lambda age: weibull(*life)(age - delay),
        (1.2, 1.8, 1),
        lambda rng, n: 1.2 + rng.weibull(1.8, n),
    ),
}


def rows_of(name, units, *, untidy):
    """Untidy data enter late, are partly inspected, and have counts."""
    rng, rows = np.random.default_rng(3), []
    for life in MODELS[name][2](rng, units).tolist():
        entry, end = rng.uniform(0, 0.5) * (untidy and rng.random() < 0.5), rng.uniform(2.5, 4)
        ages = (end, RUNNING) if life > end else (life, life)
        if untidy and life <= end and rng.random() < 0.5:
            ages = (math.floor(life * 5) / 5, math.floor(life * 5 + 1) / 5)
        if life > entry:
            rows.append((*ages, entry, int(rng.integers(1, 3)) if untidy else 1))
    return rows


def plain_log_likelihood(rows, reliability):
    return log_likelihood(
        rows, reliability, lambda age: (reliability(age * 0.99999) - reliability(age * 1.00001)) / (2e-5 * age)
    )


@pytest.mark.parametrize(
    ("units", "untidy"), [(80, False), (80, True), pytest.param(1500, True, marks=pytest.mark.long)]
)
@pytest.mark.parametrize("name", MODELS)
def test_each_model_is_the_peak_that_nelder_mead_finds_from_the_truth(name, units, untidy):
    rows, (reliability_of, truth, _) = rows_of(name, units, untidy=untidy), MODELS[name]

    def depth(logs):
        try:
            return -plain_log_likelihood(rows, reliability_of(*np.exp(logs).tolist()))
        except ValueError:
            return math.inf

    found = optimize.minimize(depth, np.log(truth), method="Nelder-Mead", options={"xatol": 1e-3, "fatol": 1e-5})
    fit = FAMILIES[name].fit(Sample(data_of(rows)))
    assert fit.log_likelihood == pytest.approx(-found.fun, abs=1e-3)
    ages = [0.5, 1.5, 3]
    assert fit.life.reliability(ages) == pytest.approx([*map(reliability_of(*np.exp(found.x)), ages)], abs=1e-3)


def test_meekers_integrated_circuits():
    """Meeker, "Limited failure population life tests"."""
    hours = [0.1, 0.1, 0.15, 0.6, 0.8, 0.8, 1.2, 2.5, 3, 4, 4, 6, 10, 10, 12.5, 20, 20, 43, 43, 48, 48, 54, 74, 84]
    data = data_of([(age, age, 0, 1) for age in [*hours, 94, 168, 263, 593]] + [(1370, RUNNING, 0, 4128)])
    result = compare_models(data)
    (defective,) = result.life.populations
    published = (defective.share, math.log(defective.life.scale), 1 / defective.life.shape)
    assert published == pytest.approx((0.00674, 3.34, 2.02), rel=0.003)
    assert "0.67% of these parts had a defect" in result.summary and "unlikely" in result.summary


@pytest.mark.parametrize("name", MODELS)
def test_the_true_kind_is_chosen_and_the_weights_follow_aicc(name):
    data = data_of(rows_of(name, 400, untidy=False))
    result = compare_models(data, ComparisonOptions(at_times=[1.5], age=1.0))
    fitted = [row for row in result.models if row.life]
    odds = np.exp([(fitted[0].aicc - row.aicc) / 2 for row in fitted])
    assert result.model == name
    assert [row.weight for row in fitted] == pytest.approx(odds / odds.sum())
    (point,), (later,), truth = result.points, result.remaining_life.points, MODELS[name][0](*MODELS[name][1])
    assert point.reliability == pytest.approx(sum(row.weight * row.life.reliability(1.5) for row in fitted))
    assert later.reliability == pytest.approx(truth(2.5) / truth(1), abs=0.06)
    assert later.bounds.lower < later.reliability < later.bounds.upper


def test_bounds_of_a_constant_rate_are_near_the_exact_ones():
    (point,) = compare_models(LifeData.of(FANS), ComparisonOptions(models=["exponential"], at_times=[2000])).points
    exact = np.exp(-2000 * stats.gamma.ppf([0.975, 0.025], len(FANS)) / sum(FANS))
    assert [point.bounds.lower, point.bounds.upper] == pytest.approx(exact, abs=0.01)


def test_bounds_on_a_defect_that_has_run_its_course_are_near_the_binomial_ones():
    data = LifeData.of(800 * np.random.default_rng(0).weibull(3, 20), [9000] * 60)
    (point,) = compare_models(data, ComparisonOptions(at_times=[9000])).points
    assert [point.bounds.lower, point.bounds.upper] == pytest.approx(stats.beta.ppf([0.025, 0.975], 61, 21), abs=0.01)


def test_the_seed_moves_only_the_bounds():
    first, again, other = (
        compare_models(LifeData.of(FANS), ComparisonOptions(seed=seed, at_times=[5000])) for seed in (1, 1, 2)
    )
    assert first == again and first.points[0].bounds != other.points[0].bounds
    assert (first.models, first.points[0].reliability) == (other.models, other.points[0].reliability)


def test_no_corner_of_the_likelihood_wins():
    """A population could shrink onto the two equal ages, and a delay reach the first failure."""
    ages = [*(100 + 1000 * np.random.default_rng(1).weibull(0.6, 25)), 5000.0, 5000.0]
    rows = {row.name: row for row in compare_models(LifeData.of(ages)).models}
    assert rows["delayed_weibull"].life is None and "first failure" in rows["delayed_weibull"].reason
    assert all(life.shape < 30 for life in (rows["mixture"].life.constituents if rows["mixture"].life else ()))
    assert rows["delayed_weibull"].weight == 0


def test_without_failures_there_is_only_the_success_run_bound():
    result = compare_models(LifeData.of([], [100] * 59 + [10]), ComparisonOptions(at_times=[50, 200]))
    assert result.life is None and all(row.life is None and row.reason for row in result.models)
    assert [point.bounds.lower for point in result.points] == [pytest.approx(0.9505, abs=1e-4), 0]


def test_a_rate_that_is_constant_only_for_want_of_data_says_so():
    result = compare_models(LifeData.of([900], [100, 200, 300, 400]))
    assert result.model == "exponential" and "constant_rate_assumed" in [warning.code for warning in result.warnings]


def test_groups_of_different_ages_with_one_defect_do_not_differ():
    lives = MODELS["defective_fraction"][2](np.random.default_rng(2), 400).reshape(2, -1)
    young, old = (
        LifeData.of(own[own < end], [end] * (own >= end).sum()) for own, end in zip(lives, (1.2, 8), strict=True)
    )
    result = compare_models(young.joined(old), groups={"young": young, "old": old})
    assert result.group_test.p_value < 0.001 and not result.groups_differ
    assert [group.life for group in result.groups] == [result.life] * 2


@pytest.mark.long
@pytest.mark.parametrize("seed", range(200))
def test_any_data_get_a_sound_answer(seed):
    rng = np.random.default_rng(seed)
    draw = [
        lambda: rng.weibull(2),
        lambda: rng.integers(1, 4),
        lambda: 1 + 1e-9 * rng.random(),
        lambda: 10 ** rng.uniform(-90, 9),
    ]
    unit, kinds, rows = rng.choice([1, 1e-200, 1e90]), rng.dirichlet([0.6] * 4), []
    for _ in range(rng.choice([1, 2, 3, 6, 14, 30])):
        entry, start, end = sorted(unit * draw[seed % 4]() for _ in range(3))
        ages = [(end, end), (end, RUNNING), (start, end), (0, end)][rng.choice(4, p=kinds)]
        rows.append((*ages, entry * (seed % 3 == 0), rng.choice([1, 1, 1, 10 ** (seed % 13)])))
    groups = {"a": data_of(rows[::2]), "b": data_of(rows[1::2])} if len(rows) > 1 else None
    result = compare_models(data_of(rows), ComparisonOptions(at_times=[0, unit, 1e100], age=unit), groups=groups)
    assert all((row.life is None) == bool(row.reason) for row in result.models)
    for point in [*result.points, *result.remaining_life.points] if result.life else []:
        assert 0 <= point.bounds.lower <= point.reliability <= point.bounds.upper <= 1
