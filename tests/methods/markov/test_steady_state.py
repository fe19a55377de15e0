import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from pytest import approx

from tests.support.chains import birth_death, chain_of, exact_probabilities, random_rates
from windram.errors import InvalidInputError
from windram.methods.markov.chain import Chain, MarkovState, MarkovTransition, chain_from_transitions
from windram.methods.markov.pareto import ParetoReduction
from windram.methods.markov.steady_state import steady_state

SEEDS = st.integers(0, 10**6)
CONDITIONS = st.text("ugd", max_size=10).map(lambda letters: "ud" + letters)
# s0 passes on to the pair s1 and s2, or through s4 to the absorbing s3; nothing reaches s5.
FORKED = [
    [0, 1, 0, 0, 3, 0],
    [0, 0, 2, 0, 0, 0],
    [0, 6, 0, 0, 0, 0],
    [0, 0, 0, 0, 0, 0],
    [5, 0, 0, 1, 0, 0],
    [0, 0, 0, 0, 0, 0],
]


def probabilities(result):
    return np.array([state.probability for state in result.states])


def codes(result):
    return {warning.code for warning in result.warnings}


def test_two_states_follow_the_closed_form():
    result = steady_state(chain_of([[0, 0.01], [0.5, 0]], "ud"))
    assert (result.availability, result.unavailability) == approx((50 / 51, 1 / 51))
    assert (result.failure_rate, result.repair_rate, result.failure_frequency) == approx((0.01, 0.5, 1 / 102))
    assert (result.mean_up_time, result.mean_down_time, result.states[1].cycle_time) == approx((100, 2, 102))
    assert (result.attack_first, result.warnings, result.transitions) == (["s1"], [], None)
    assert (result.conditions[1].probability, result.conditions[1].mean_duration) == (0, None)


def test_a_condition_counts_only_jumps_across_its_boundary():
    ring = chain_of(np.roll(np.diag([1, 1 / 2, 1 / 3, 1 / 4]), 1, axis=1), "ugdd")
    down = steady_state(ring).conditions[2]
    assert (down.probability, down.frequency, down.mean_duration) == approx((0.7, 0.1, 7))
    assert steady_state(ring).mean_up_time == approx(3)
    assert steady_state(ring, degraded_counts_as="down").mean_down_time == approx(9)


def test_a_tiny_unavailability_keeps_its_digits():
    result = steady_state(chain_of(birth_death([1e-9] * 3, [1] * 3), "uuud"))
    assert_allclose([result.unavailability, result.mean_up_time, result.mean_down_time], [1e-27, 1e27, 1], rtol=1e-8)


@given(SEEDS, CONDITIONS, st.floats(1e-30, 1e30))
def test_order_and_unit_change_nothing(seed, conditions, unit):
    chain = chain_of(random_rates(seed, len(conditions), decades=12), conditions)
    order = np.random.default_rng(seed).permutation(len(conditions))
    result = steady_state(chain)
    other = steady_state(Chain([chain.states[at] for at in order], chain.rates[np.ix_(order, order)] * unit))
    assert probabilities(result).sum() == approx(1, abs=1e-14)
    assert_allclose(probabilities(result) @ chain.rates, [state.frequency for state in result.states], rtol=1e-12)
    assert_allclose(probabilities(other), probabilities(result)[order], rtol=1e-12)
    assert_allclose(other.failure_rate, result.failure_rate * unit, rtol=1e-12)


@pytest.mark.parametrize(("rates", "conditions"), [(random_rates(1, 6), "uugddd"), (FORKED, "uuddgu")])
def test_the_gain_is_that_of_solving_again_with_a_state_halved(rates, conditions):
    result = steady_state(chain_of(rates, conditions), initial_state="s0")
    for index, state in enumerate(result.states):
        halved = np.array(rates, dtype=float)
        halved[index] *= 2
        again = steady_state(chain_of(halved, conditions), initial_state="s0")
        assert state.availability_gain_if_halved == approx(again.availability - result.availability, abs=1e-14)


def test_several_closed_classes_need_a_start():
    with pytest.raises(InvalidInputError, match="'s1', 's3', 's5'") as refusal:
        steady_state(chain_of(FORKED, "uuddgu"))
    assert refusal.value.code == "steady_state_not_unique"


@pytest.mark.parametrize("start", range(6))
def test_the_long_run_from_each_start_is_the_limit_of_the_exponential(start):
    result = steady_state(chain_of(FORKED, "uuddgu"), initial_state=f"s{start}")
    assert_allclose(probabilities(result), exact_probabilities(FORKED, start, 1e4), rtol=1e-13, atol=1e-100)
    assert ("several_endings" in codes(result)) == (start in (0, 4))


def test_a_rare_ending_keeps_its_digits():
    # The gambler's ruin.
    rates = birth_death([0] + [1] * 39, [1000] * 39 + [0])
    result = steady_state(chain_of(rates, "u" * 40 + "d"), initial_state="s1")
    assert_allclose(result.unavailability, 999 / (1000**40 - 1), rtol=1e-12)


def test_an_absorbing_failure_gives_nulls_and_says_why():
    result = steady_state(chain_of([[0, 1], [0, 0]], "ud"))
    assert (result.availability, result.failure_rate, result.repair_rate, result.mean_down_time) == (0, None, 0, None)
    assert (result.states[0].mean_duration, result.states[1].mean_duration) == (1, None)
    assert codes(result) == {"absorbing_states", "transient_states"}


def test_one_state():
    result = steady_state(chain_of([[0]], "u"))
    assert (result.availability, result.failure_rate, codes(result)) == (1, 0, {"no_down_states"})


def test_pareto_keeps_the_most_visited_the_longest_and_the_pinned():
    rates = np.zeros((7, 7))
    rates[0, 1:], rates[1:, 0] = [5, 0.1, 0.2, 0.3, 0.4, 0.5], [1000, 0.01, 50, 60, 70, 80]
    pareto = ParetoReduction(most_visits=2, most_time=1, pinned_states=["s4"])
    result = steady_state(chain_of(rates, "udddddg"), pareto=pareto)
    assert [state.name for state in result.states] == ["s0", "s1", "s2", "s4", "s6", "other down"]
    assert result.states[-1].merged_states == ["s3", "s5"]


@given(SEEDS, CONDITIONS, st.integers(0, 3))
def test_the_reduced_chain_gives_the_same_answers_as_the_whole(seed, conditions, kept):
    chain = chain_of(random_rates(seed, len(conditions), decades=6), conditions)
    whole, reduced = steady_state(chain), steady_state(chain, pareto=ParetoReduction(most_visits=kept, most_time=1))
    states = [MarkovState(name=state.name, condition=state.condition) for state in reduced.states]
    again = steady_state(chain_from_transitions(states, [MarkovTransition(**vars(t)) for t in reduced.transitions]))
    assert_allclose([again.availability, again.failure_rate], [whole.availability, whole.failure_rate], rtol=1e-12)
    for field in ("probability", "frequency", "availability_gain_if_halved"):
        assert_allclose(*([getattr(state, field) for state in r.states] for r in (reduced, again)), rtol=1e-11)


def test_a_merged_state_takes_no_name_that_is_in_use():
    chain = chain_of(random_rates(0, 3), "udd")
    chain = Chain([MarkovState(name="other down", condition="up"), *chain.states[1:]], chain.rates)
    result = steady_state(chain, pareto=ParetoReduction(most_visits=0, most_time=0))
    assert [state.name for state in result.states] == ["other down", "other down 2"]
