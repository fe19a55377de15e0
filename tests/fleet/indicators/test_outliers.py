import numpy as np
import pytest
from scipy import stats

from tests.support.fleet_records import fleet, turbine
from tests.support.records import at, failure
from windram.fleet.calendar import Calendar
from windram.fleet.failures import recorded_failures
from windram.fleet.indicators.failure_rates import FailureTally
from windram.fleet.indicators.grouping import Grouping
from windram.fleet.indicators.outliers import compare_with_fleet, outlier_rows

YEARS = np.full((40, 24), 1 / 12)


def flagged(counts, years=YEARS):
    return compare_with_fleet(counts.astype(float), years)["p_value"].to_numpy() <= 0.05 / len(counts)


def test_p_values_are_binomial_and_adjusted_by_holm():
    counts = {"T1": 2, "T2": 19, "T3": 0, "T4": 14, "T5": 1}
    turbines = [turbine(name, 300 if name == "T4" else 0) for name in counts]
    failures = [failure(400 + hour, turbine=name) for name, count in counts.items() for hour in range(count)]
    log = recorded_failures(fleet(turbines=turbines, failures=failures, observed=(0, 600)))
    tally = FailureTally.of(
        log, log.observed.clear(), Grouping(["turbine", "month"], Calendar.over(at(0), at(600), "UTC"))
    )
    rows = outlier_rows(tally)

    exact = {
        name: stats.binomtest(count, 36, (0.5 if name == "T4" else 1) / 4.5, alternative="greater").pvalue
        for name, count in counts.items()
    }
    assert {row.turbine: row.p_value for row in rows} == pytest.approx(exact)
    first, second = sorted(exact.values())[:2]
    assert [row.adjusted_p_value for row in rows] == pytest.approx([5 * first, max(5 * first, 4 * second), 1, 1, 1])
    assert {row.turbine: row.expected_failures for row in rows if row.significant} == pytest.approx({"T2": 8, "T4": 4})


@pytest.mark.parametrize(("per_month", "cluster"), [(0.02, 1), (2, 1), (1, 4)])
def test_like_turbines_are_rarely_accused_even_if_failures_cluster(per_month, cluster):
    rng = np.random.default_rng(1)
    episodes = rng.poisson(per_month, (400, *YEARS.shape))
    fleets = episodes + rng.poisson(episodes * (cluster - 1))
    assert np.mean([flagged(counts).any() for counts in fleets]) <= 0.07


def test_a_turbine_that_fails_three_times_as_often_is_found():
    rates = np.ones(YEARS.shape)
    rates[6] = 3
    assert np.flatnonzero(flagged(np.random.default_rng(2).poisson(rates))).tolist() == [6]


def test_a_turbine_seen_only_in_a_bad_season_is_not_blamed_for_it():
    years = YEARS.copy()
    years[0, 3:] = 0
    rates = np.where(np.arange(24) < 3, 120, 6) * years
    assert not flagged(np.random.default_rng(3).poisson(rates), years).any()
