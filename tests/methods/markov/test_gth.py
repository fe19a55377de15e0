import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support.chains import birth_death, exact_generator, exact_stationary, generator_of, random_rates
from windram.methods.markov import gth
from windram.methods.markov.gth import accrued_until_exit, stationary


@pytest.fixture(params=[3, 64])
def any_block(request, monkeypatch):
    """Small blocks take a chain that mpmath can solve through the BLAS path."""
    monkeypatch.setattr(gth, "_BLOCK", request.param)


@pytest.mark.parametrize("seed", range(6))
def test_every_state_of_a_stiff_chain_has_the_digits_of_mpmath(seed, any_block):
    rates = random_rates(seed, 17, decades=40, density=0.1)
    assert_allclose(stationary(rates), exact_stationary(rates), rtol=1e-13)


@pytest.mark.parametrize("seed", range(3))
def test_time_to_leave_through_a_tiny_leak_has_the_digits_of_mpmath(seed, any_block):
    rates, leaks = random_rates(seed, 12, decades=12), np.eye(12)[4] * 1e-25
    with mpmath.workdps(200):
        exact = mpmath.lu_solve(mpmath.diag(leaks.tolist()) - exact_generator(rates), mpmath.ones(12, 1))
    found = accrued_until_exit(rates, leaks, np.ones((12, 1)))
    assert_allclose(found[:, 0], [float(value) for value in exact], rtol=1e-13)


@pytest.mark.parametrize("shuffled", [False, True])
@pytest.mark.parametrize(
    "births",
    [[1e-3] * 1999, [1e3] * 599, [1e-3] * 300 + [1e3] * 300, [1e3] * 300 + [1e-3] * 300],
    ids=["falling", "rising", "two wells", "one peak"],
)
def test_a_long_birth_and_death_chain_outruns_the_range_of_floats(births, shuffled):
    weights = [mpmath.mpf(1)]
    for birth in births:
        weights.append(weights[-1] * birth)
    total = sum(weights)
    exact = np.array([float(weight / total) for weight in weights])
    order = np.random.default_rng(0).permutation(exact.size) if shuffled else np.arange(exact.size)
    found = stationary(birth_death(births, np.ones(len(births)))[np.ix_(order, order)])
    assert_allclose(found, exact[order], rtol=1e-11, atol=1e-305)


def test_independent_machines_multiply():
    failure_rates, generator, exact = 10.0 ** -np.arange(1, 10), np.zeros((1, 1)), np.ones(1)
    for rate in failure_rates:
        generator = np.kron(generator, np.eye(2)) + np.kron(np.eye(exact.size), generator_of([[0, rate], [2, 0]]))
        exact = np.kron(exact, np.array([2, rate]) / (2 + rate))
    assert exact.min() < 1e-47
    assert_allclose(stationary(generator.clip(min=0)), exact, rtol=1e-12)


def test_rates_at_both_ends_of_their_range():
    assert_allclose(stationary(birth_death([1e-200, 1e100], [1e100, 1e-200])), [0.5, 5e-301, 0.5], rtol=1e-12)
