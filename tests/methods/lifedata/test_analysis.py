"""The whole analysis: its verdicts, and that any valid input gets a sound answer or a refusal."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.life_data import FANS, RUNNING, data_of
from windram.errors import InvalidInputError
from windram.methods.lifedata.analysis import FitOptions, analyse_life
from windram.methods.lifedata.data import LifeData


def codes(analysis):
    return [warning.code for warning in analysis.warnings]


def quantiles(shape, count):
    return (-np.log1p(-(np.arange(count) + 0.5) / count)) ** (1 / shape)


@pytest.mark.parametrize(("shape", "count", "wear_out"), [(3, 10, True), (1.4, 10, False), (1.4, 60, True)])
def test_wear_out_is_judged_by_the_bounds(shape, count, wear_out):
    analysis = analyse_life(LifeData.of(quantiles(shape, count)))
    assert analysis.life.shape > 1
    assert analysis.wear_out is wear_out


def test_warns_of_what_is_doubtful():
    assert codes(analyse_life(LifeData.of(FANS))) == ["no_suspensions"]
    assert codes(analyse_life(LifeData.of(FANS, [10_200] * 50))) == ["extrapolated"]
    assert codes(analyse_life(LifeData.of(FANS[:5], [9000]))) == ["few_failures"]
    assert codes(analyse_life(LifeData.of(quantiles(0.5, 30), [1]))) == ["early_failures"]
    lognormal = np.random.default_rng(1).lognormal(sigma=0.5, size=200)
    assert codes(analyse_life(LifeData.of(lognormal, [1]))) == ["poor_fit", "other_distribution_fits_better"]


def test_a_part_that_does_not_age_has_its_whole_life_left():
    analysis = analyse_life(LifeData.of(FANS), FitOptions(fixed_shape=1, age=5e6, at_times=[0, 7056]))
    remaining = analysis.remaining_life
    assert (remaining.mean, remaining.median) == pytest.approx((7056, 7056 * np.log(2)))
    assert vars(remaining.mean_bounds) == pytest.approx(vars(analysis.bounds.mean_life))
    assert [point.reliability for point in remaining.points] == pytest.approx([1, np.exp(-1)])


any_age = st.one_of(
    st.integers(0, 6).map(float),
    st.floats(0, 1e100),
    st.floats(-30, 30).map(lambda power: 10**power),
    st.integers(0, 4).map(lambda step: 1 + step * 2.3e-16),
)


@st.composite
def any_rows(draw):
    ages = draw(st.sampled_from([any_age, st.integers(0, 9).map(float), st.floats(1, 100)]))
    late, inspected = draw(st.booleans()), draw(st.booleans())
    rows = []
    for _ in range(draw(st.integers(1, 7))):
        entry, last, failed = sorted(draw(st.tuples(ages, ages, ages)))
        failed = draw(st.sampled_from([last, RUNNING, failed if inspected else last])) or RUNNING
        rows.append((last, failed, entry * late, draw(st.sampled_from([1, 1, 2, 30, 10**6, 10**12]))))
    return rows


any_options = st.builds(
    FitOptions,
    confidence=st.sampled_from([0.5, 0.95, 0.999999]),
    bounds_method=st.sampled_from([None, "wald", "likelihood_ratio"]),
    at_times=st.lists(any_age, max_size=2),
    age=st.none() | any_age,
)
any_method = st.sampled_from(
    [{}, {}, {"small_sample_correction": True}, {"method": "rank_regression_x"}]
    + [{"fixed_shape": shape} for shape in (1e-3, 2.0, 1e6)]
)


@settings(max_examples=400)
@given(any_rows(), any_options, any_method)
def test_any_data_get_a_sound_answer_or_a_refusal(rows, options, method):
    if "method" in method:
        rows = [(*row[:3], min(row[3], 30)) for row in rows]
    try:
        analysis = analyse_life(data_of(rows), options.model_copy(update=method))
    except InvalidInputError:
        return
    json.dumps(analysis.model_dump(), allow_nan=False)
    figures = [(point.reliability, point.bounds) for point in analysis.points]
    if analysis.life:
        figures += [(analysis.life.shape, analysis.bounds.shape), (analysis.life.scale, analysis.bounds.scale)]
    for value, bounds in figures:
        if value is not None and bounds is not None:
            assert bounds.lower * (1 - 1e-12) <= value <= (bounds.upper or np.inf) * (1 + 1e-12)
    if not method and analysis.life:
        heights = {fit.name: fit.log_likelihood for fit in analysis.alternatives}
        assert heights["exponential"] is None or heights["weibull"] >= heights["exponential"] - 1e-9 * abs(
            heights["weibull"]
        )
