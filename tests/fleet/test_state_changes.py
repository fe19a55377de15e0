import numpy as np
import polars as pl
import pytest
from numpy.testing import assert_allclose

from windram.errors import LimitError
from windram.fleet.state_changes import count_state_changes
from windram.methods.markov.estimate import estimate_chain


def segments(conditions, codes, hours):
    ends = np.cumsum(hours)
    return pl.DataFrame(
        {"condition": conditions, "code": codes, "hours": hours, "started_at": [0.0, *ends[:-1]], "ended_at": ends}
    ).with_columns(turbine=pl.lit("T1"), category=pl.lit("forced_outage"), message=pl.col("code") + "!")


def test_a_simulated_log_with_gaps_gives_back_its_rates():
    rates, rng = np.array([[0, 0.02, 0.004], [1, 0, 0.25], [0.1, 0.05, 0]]), np.random.default_rng(0)
    exits, path = rates.sum(axis=1), [0]
    for draw in rng.random(60_000):
        path.append(int(np.searchsorted(rates[path[-1]].cumsum(), draw * exits[path[-1]])))
    # The gaps follow the clock, so they fall without regard to the state.
    jumps = rng.exponential(1 / exits[path]).cumsum()
    ends = np.union1d(jumps, np.arange(20, jumps[-1], 20))
    states, in_gap = np.array(path)[np.searchsorted(jumps, ends)], np.ceil(ends / 20) % 5 == 0
    conditions = np.where(in_gap, "unknown", np.array(["up", "degraded", "down"])[states])
    chain, _ = estimate_chain(
        *count_state_changes([segments(conditions, states.astype(str), np.diff(ends, prepend=0))])
    )
    assert [state.name for state in chain.states] == ["0", "1", "2"]
    assert_allclose(chain.rates, rates, rtol=0.05)


def test_states_get_names_of_their_own():
    long = "x" * 300
    log = segments(["up", "down", "down", "down", "down"], ["7", "7", None, long + "a", long + "b"], [5.0, 4, 3, 2, 1])
    states, _ = count_state_changes([log])
    assert [(state.name, state.message) for state in states[:3]] == [
        ("7 (up)", "7!"),
        ("7 (down)", "7!"),
        ("forced_outage", None),
    ]
    assert len({state.name for state in estimate_chain(*count_state_changes([log]))[0].states}) == 5


def test_too_many_codes_are_refused_and_categories_still_work():
    log = segments(["down"] * 2001, [str(code) for code in range(2001)], [1.0] * 2001)
    with pytest.raises(LimitError, match="states_by"):
        count_state_changes([log])
    assert [state.time for state in count_state_changes([log], states_by="category")[0]] == [2001]


def test_groups_of_turbines_add_up_with_no_jump_between_them():
    first, second = (
        segments(["up", "down"], ["0", "9"], [6.0, 1]),
        segments(["up", "up", "down"], ["0", "0", "9"], [1.0, 1, 3]),
    )
    states, jumps = count_state_changes([first, second.clear(), second])
    assert [state.time for state in states] == [8, 4]
    assert [(jump.from_state, jump.count, jump.mean_stay_before) for jump in jumps] == [("0", 2, 4)]
