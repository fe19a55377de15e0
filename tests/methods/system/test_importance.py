"""Importance, against a full run for each component left out."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from tests.support.system import assess, codes, enumerated, on_whole_numbers, priced, reaching
from windram.schemas.system import TWELVE_SUBASSEMBLIES

CHANCES = st.sampled_from([0, 1e-20, 1e-6, 0.02, 0.1, 0.35, 0.9, 1])
AMOUNTS = st.sampled_from([0, 0.1, 0.2, 0.3, 0.7, 5, 12.5, 1234.56789])


@given(st.lists(st.tuples(CHANCES, AMOUNTS), min_size=1, max_size=6), AMOUNTS, AMOUNTS)
@settings(max_examples=80)
def test_agrees_with_enumeration_without_each(parts, one, other):
    probabilities, amounts = zip(*parts, strict=True)
    threshold = round(one + other, 6)
    risk = assess(priced(probabilities, amounts), importance_thresholds={"cost": threshold}, quantile_levels=[])
    for index, row in enumerate(risk.importance):
        without = [0 if place == index else p for place, p in enumerate(probabilities)]
        for ratio, weights, at in ((row.cost_ratio, amounts, threshold), (row.failures_ratio, [1] * len(parts), 1)):
            whole, rest = (reaching(enumerated(chances, weights), at) for chances in (probabilities, without))
            assert ratio == (pytest.approx(whole / rest, rel=1e-9) if rest else None)


@pytest.mark.parametrize("threshold", [900, 9000])
def test_a_row_is_removed_from_the_whole_farm(threshold):
    rng = np.random.default_rng(1)
    probabilities, amounts = rng.uniform(0.001, 0.03, 17), rng.integers(5, 90, 17)
    rows = [row | {"count": 3} for row in priced(probabilities, amounts)]
    risk = assess(rows, turbines=10, importance_thresholds={"cost": threshold})
    counts = [stats.binom.pmf(range(31), 30, p) for p in probabilities]
    whole = on_whole_numbers(counts, amounts)[threshold:].sum()
    rests = [on_whole_numbers([*counts[:i], [1], *counts[i + 1 :]], amounts)[threshold:].sum() for i in range(17)]
    assert [row.cost_ratio for row in risk.importance] == pytest.approx(whole / np.array(rests), rel=1e-9)
    assert [row.cost_rank for row in risk.importance] == list(stats.rankdata(rests))


def test_a_grid_comes_close_to_the_exact_ratios():
    rng = np.random.default_rng(2)
    probabilities, amounts = rng.uniform(0.01, 0.1, 30), rng.integers(100, 9000, 30)
    question = {"turbines": 10, "importance_thresholds": {"cost": 90_000.5}}
    exact = assess(priced(probabilities, amounts), **question)
    rough = assess(priced(probabilities, amounts + rng.uniform(0, 1e-5, 30)), **question)
    assert ("importance_on_grid" in codes(exact), "importance_on_grid" in codes(rough)) == (False, True)
    assert [row.cost_ratio for row in rough.importance] == pytest.approx(
        [row.cost_ratio for row in exact.importance], rel=1e-4
    )


def test_equals_share_a_rank_and_the_indispensable_comes_first():
    risk = assess(priced([0.1, 0.2, 0.2, 0.3], [100, 5, 5, 0]), importance_thresholds={"cost": 105})
    assert [row.cost_rank for row in risk.importance] == [1, 2, 2, 4]
    assert [row.cost_ratio for row in risk.importance] == [None, pytest.approx(1.8), pytest.approx(1.8), 1]
    assert [(row.downtime_ratio, row.downtime_rank) for row in risk.importance] == [(None, None)] * 4


@pytest.mark.parametrize("correlation", [0, 0.01])
def test_a_farm_that_is_sure_to_fail_still_ranks_its_components(correlation):
    rows = priced([0.2, 0.4, 0.3], [1, 1, 1])
    risk = assess(rows, turbines=300, correlation=correlation, importance_thresholds={"cost": 1})
    assert [row.failures_rank for row in risk.importance] == [3, 1, 2]
    assert "importance_threshold_uninformative" in codes(risk)


def test_reproduces_the_rank_correlations_of_mensah_and_duenas_osorio():
    question = dict(TWELVE_SUBASSEMBLIES)
    rows = assess(question.pop("components"), **question).importance
    ranks = np.array([(row.failures_rank, row.downtime_rank, row.cost_rank) for row in rows]).T
    assert list(ranks[0]) == [2, 4, 3, 8, 5, 7, 6, 9, 11, 10, 12, 1]
    taus = [stats.kendalltau(ranks[one], ranks[other]).statistic for one, other in ((0, 1), (0, 2), (1, 2))]
    assert taus == pytest.approx([0.73, 0.64, 0.61], abs=0.005)
    assert rows[0].failures_ratio == pytest.approx(math.expm1(-1.845) / math.expm1(-1.525))
