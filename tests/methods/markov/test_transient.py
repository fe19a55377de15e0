import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from pytest import approx
from scipy.stats import binom, poisson

from tests.support.chains import birth_death, chain_of, exact_probabilities, exact_stationary, random_rates
from windram.errors import LimitError
from windram.methods.markov import evolution
from windram.methods.markov.evolution import evolve
from windram.methods.markov.pareto import ParetoReduction
from windram.methods.markov.transient import transient


def column(result, field):
    return np.array([getattr(point, field) for point in result.points])


def codes(result):
    return {warning.code for warning in result.warnings}


@pytest.mark.parametrize(("failure", "repair"), [(0.033, 0.92), (1e-12, 1e6), (1e-150, 1e100), (5, 1e-9)])
def test_two_states_follow_the_closed_form_at_any_time(failure, repair):
    times = np.array([1e100, 0, 1e-20, 1e-3, 1, 30, 30, 1e6, 1e13])
    result = transient(chain_of([[0, failure], [repair, 0]], "ud"), times)
    total = failure + repair
    assert_allclose(column(result, "time"), times)
    assert_allclose(column(result, "unavailability"), -failure / total * np.expm1(-total * times), rtol=1e-12)
    assert_allclose(column(result, "availability"), (repair + failure * np.exp(-total * times)) / total, rtol=1e-12)
    assert_allclose(column(result, "reliability"), np.exp(-failure * times), rtol=1e-11)
    assert_allclose(column(result, "unreliability"), -np.expm1(-failure * times), rtol=1e-12)
    assert_allclose(result.mean_time_to_first_failure, 1 / failure, rtol=1e-14)
    assert_allclose(result.long_run_availability, repair / total, rtol=1e-14)


@pytest.mark.parametrize("sparse", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_every_state_of_a_stiff_chain_has_the_digits_of_mpmath(seed, sparse, monkeypatch):
    monkeypatch.setattr(evolution, "_is_sparse", lambda rates: sparse)
    rates, times = random_rates(seed, 6, decades=18, density=0.2), np.array([1e-3, 90.7, 1.3e5, 7.7e9, 3.1e14, 2e19])
    exact = [exact_probabilities(rates, 0, time) for time in times]
    assert_allclose(evolve(rates, 0, times), exact, rtol=1e-11)


def test_a_plateau_is_not_taken_for_the_long_run():
    rates = birth_death([1, 1e-30, 1], [1, 1e-30, 1])
    crossed = evolve(rates, 0, np.array([1e3, 1e30, 1e40]))[:, 2:].sum(axis=1)
    assert_allclose(crossed, [(1e3 - 0.5) * 0.5e-30, -np.expm1(-1) / 2, 0.5], rtol=1e-11)


@pytest.mark.parametrize("times", [[0.01, 3, 40], [0.01, 3, 400], [3, 1e9]])
def test_a_large_farm_is_binomial(times):
    size, failure, repair, times = 400, 0.002, 0.5, np.array(times)
    rates = birth_death(failure * np.arange(size, 0, -1), repair * np.arange(1, size + 1))
    stopped = -failure / (failure + repair) * np.expm1(-(failure + repair) * times)
    exact = binom.pmf(np.arange(size + 1), size, stopped[:, None])
    assert_allclose(evolve(rates, 0, times), exact, rtol=1e-9, atol=1e-250)


def test_two_thousand_stages_of_wear_are_poisson():
    result = transient(chain_of(np.eye(2000, k=1), "u" * 1999 + "d"), [1000, 2000, 3000], initial_state="s0")
    assert_allclose(column(result, "reliability"), poisson.cdf(1998, [1000, 2000, 3000]), rtol=1e-9)
    assert_allclose(column(result, "unreliability"), poisson.sf(1998, [1000, 2000, 3000]), rtol=1e-9)
    assert result.mean_time_to_first_failure == approx(1999)


def test_a_redundant_pair_with_fast_repair():
    failure, repair = 1e-9, 10.0
    chain = chain_of(birth_death([2 * failure, failure], [repair, repair]), "ugd")
    result = transient(chain, [1e18, 5e20])
    assert_allclose(result.mean_time_to_first_failure, (3 * failure + repair) / (2 * failure**2), rtol=1e-14)
    with mpmath.workdps(80):
        slow, fast = sorted(mpmath.eig(mpmath.matrix([[2, -2], [-(10**10), 10**10 + 1]]) / 10**9)[0], key=abs)
        exact = [float(fast * mpmath.exp(-slow * time) / (fast - slow)) for time in (1e18, 5e20)]
    assert_allclose(column(result, "reliability"), exact, rtol=1e-11)
    assert transient(chain, [], degraded_counts_as="down").mean_time_to_first_failure == approx(0.5 / failure)


@given(st.integers(0, 10**6), st.text("ugd", max_size=6), st.floats(1e-20, 1e20))
def test_invariants(seed, more_conditions, unit):
    conditions, times = "ud" + more_conditions, np.array([0, 0.1, 10, 1e3, 1e6, 1e9, 1e60])
    rates = random_rates(seed, len(conditions), decades=8)
    result = transient(chain_of(rates, conditions), times)
    rows, reliability = column(result, "state_probabilities"), column(result, "reliability")
    assert_allclose(rows.sum(axis=1), 1, rtol=1e-14)
    assert_allclose(rows[-1], exact_stationary(rates), rtol=1e-11)
    assert (np.diff(reliability) <= 1e-15).all()
    assert (reliability <= column(result, "availability") + 1e-13).all()
    scaled = transient(chain_of(rates * unit, conditions), times / unit)
    assert_allclose(column(scaled, "state_probabilities"), rows, rtol=1e-10, atol=1e-250)


def test_a_machine_that_may_never_fail_has_no_mean_time():
    chain = chain_of([[0, 1, 3], [0, 0, 0], [0, 0, 0]], "ugd")
    result = transient(chain, [1e9])
    assert (result.mean_time_to_first_failure, codes(result)) == (None, {"may_never_fail"})
    assert (result.points[0].reliability, result.long_run_availability) == approx((0.25, 0.25))


def test_a_safe_state_that_comes_only_after_a_failure_does_not_count():
    result = transient(chain_of([[0, 0, 4], [0, 0, 0], [0, 1, 0]], "uud"), [])
    assert (result.mean_time_to_first_failure, codes(result)) == (0.25, {"initial_state_assumed"})


def test_a_mean_time_beyond_floats_is_null():
    result = transient(chain_of(birth_death([1e-90] * 5, [1] * 5), "uggggd"), [1])
    assert (result.mean_time_to_first_failure, codes(result)) == (None, {"failure_too_rare"})


def test_starting_down():
    result = transient(chain_of([[0, 0], [2, 0]], "ud"), [0, 1], initial_state="s1")
    assert_allclose(column(result, "availability"), [0, -np.expm1(-2)])
    assert (result.mean_time_to_first_failure, result.points[1].reliability, codes(result)) == (0, 0, {"starts_down"})


def test_pareto_adds_up_the_whole_chain_and_keeps_the_start():
    chain = chain_of(random_rates(2, 6), "uuuddd")
    whole = transient(chain, [5], initial_state="s1").points[0].state_probabilities
    result = transient(chain, [5], initial_state="s1", pareto=ParetoReduction(most_visits=0, most_time=0))
    assert [state.name for state in result.states] == ["s1", "other up", "other down"]
    assert result.points[0].state_probabilities == approx([whole[1], whole[0] + whole[2], sum(whole[3:])])


@pytest.mark.parametrize("times", [[1e90], [1.0] * 501])
def test_too_much_work_is_refused(times):
    with pytest.raises(LimitError):
        transient(chain_of(birth_death([1] * 1999, [1] * 1999), "u" * 1999 + "d"), times)
