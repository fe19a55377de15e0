"""Chains to test on, and their answers in many digits."""

import mpmath
import numpy as np

from windram.methods.markov.chain import Chain, MarkovState

CONDITIONS = {"u": "up", "g": "degraded", "d": "down"}


def chain_of(rates, conditions):
    """`conditions` has a letter for each state: u, g (degraded) or d. The states are named s0, s1 and so on."""
    states = [MarkovState(name=f"s{index}", condition=CONDITIONS[letter]) for index, letter in enumerate(conditions)]
    return Chain(states, np.array(rates, dtype=float))


def random_rates(seed, size, decades=2, density=0.3):
    """A ring in random order keeps the chain irreducible."""
    rng = np.random.default_rng(seed)
    links = rng.random((size, size)) < density
    ring = rng.permutation(size)
    links[ring, np.roll(ring, 1)] = True
    np.fill_diagonal(links, False)
    return links * 10 ** rng.uniform(-decades, 0, (size, size))


def birth_death(births, deaths):
    return np.diag(np.asarray(births, dtype=float), 1) + np.diag(np.asarray(deaths, dtype=float), -1)


def generator_of(rates):
    return np.asarray(rates) - np.diag(np.sum(rates, axis=1))


def exact_generator(rates):
    generator = mpmath.matrix(np.asarray(rates, dtype=float).tolist())
    for state in range(generator.rows):
        generator[state, state] = -sum(generator[state, :])
    return generator


@mpmath.workdps(300)
def exact_stationary(rates):
    equations = exact_generator(rates).T
    equations[0, :] = mpmath.ones(1, len(rates))
    return np.array([float(value) for value in mpmath.lu_solve(equations, mpmath.eye(len(rates))[:, 0])])


@mpmath.workdps(120)
def exact_probabilities(rates, start, time):
    return np.array([float(value) for value in mpmath.expm(exact_generator(rates) * mpmath.mpf(time))[start, :]])
