"""The lives that the records allow, against plain importance sampling from the stated priors."""

import numpy as np
import pytest
from scipy import special, stats

from tests.support.plans import failures_under, fleet_of, items_of, options, part
from windram.fleet.plan.lives.sampler import sample_posterior
from windram.fleet.plan.planner import make_plan

RUN_TO_FAILURE = {"strategies": ["run_to_failure"]}


def test_the_sampler_finds_both_peaks_and_the_evidence():
    def log_likelihood(points):
        peaks = [np.log(share) + stats.norm(at, 0.05).logpdf(points).sum(axis=1) for share, at in ((0.3, -1), (0.7, 1))]
        return np.logaddexp(*peaks)

    sample = sample_posterior(log_likelihood, 2, 3000, np.random.default_rng(0))
    assert sample.log_evidence == pytest.approx(2 * stats.norm(0, np.hypot(1, 0.05)).logpdf(1), abs=0.15)
    assert np.mean(sample.points[:, 0] > 0) == pytest.approx(0.7, abs=0.05)


@pytest.mark.long
@pytest.mark.parametrize(("defective", "days"), [(0, 2500), (8, 1000), (8, 1800)])
def test_risks_and_odds_are_those_of_the_posterior(defective, days):
    sound = (2.5, 4400)
    lives = {f"T{number}": ((4, 900) if number < defective else sound, sound) for number in range(20)}
    records = fleet_of(dict.fromkeys(lives, 0), failures_under(lives, days, seed=3), until=days)
    plan = make_plan(records, options(**RUN_TO_FAILURE))

    normal = np.random.default_rng(0).standard_normal((6, 400_000))
    spare = stats.weibull_min(1.8 * np.exp(0.5 * normal[0]), scale=7300 * np.exp(normal[1]))
    defect = stats.weibull_min(2 * np.exp(0.6 * normal[2]), scale=900 * np.exp(0.9 * normal[3]))
    has_defect, shortens = normal[5] < special.ndtri(0.25), defect.kwds["scale"] < spare.kwds["scale"]
    share = special.ndtr(0.9 * normal[4]) * has_defect

    def original(figure, age):
        return share * getattr(defect, figure)(age) + (1 - share) * getattr(spare, figure)(age)

    failed = records.failure_records.partition_by("turbine")
    weights = np.where(has_defect, shortens / shortens.mean(), 1) * original("sf", days) ** (20 - len(failed))
    for rows in failed:
        times = [(time - records.observed_from).total_seconds() / 86_400 for time in rows["occurred_at"]]
        weights *= original("pdf", times[0]) * spare.sf(days - times[-1])
        weights *= np.prod([spare.pdf(gap) for gap in np.diff(times)], axis=0)
    kept = weights > 0
    risks = 1 - original("sf", days + 365)[kept] / original("sf", days)[kept]
    survivor = min(lives.keys() - set(records.failure_records["turbine"]))
    assert items_of(plan)[survivor].failure_probability == pytest.approx(
        np.average(risks, weights=weights[kept]), rel=0.08
    )
    assert plan.components[0].explanations.serial_defect == pytest.approx(
        np.average(has_defect, weights=weights), abs=0.05
    )


@pytest.mark.usefixtures("few_draws")
def test_with_no_failure_the_prior_that_you_set_moves_the_risk_but_orders_no_work():
    records = fleet_of(dict.fromkeys("ABC", 0))
    usual, gloomy = (make_plan(records, options(part(prior=prior))) for prior in (None, {"shape": 3, "scale": 1500}))
    assert 0 < 2 * usual.other_parts[0].failure_probability < gloomy.other_parts[0].failure_probability
    assert (gloomy.work_list, gloomy.policy.name) == ([], "run_to_failure")
    assert "which jobs were replacements" in usual.summary
