"""The long-run strategies on mixtures, competing modes and failure-free times."""

import itertools
import random

import numpy as np
import pytest
from scipy import integrate, stats

from tests.support import plain_maintenance as plain
from tests.support.maintenance import (
    MIXED_FARM,
    MIXED_POLICIES,
    codes_of,
    competing,
    delayed,
    evaluated,
    farm_of,
    mixture,
    optimised,
    part,
    priced,
    weibull,
)
from windram.errors import InvalidInputError

COMPOUND_FARM = MIXED_FARM | {
    "components": [
        part("blade", mixture((0.2, weibull(4, 200)), (0.8, weibull(4, 1200))), 900, 150, count=2),
        part("gearbox", competing(weibull(0.6, 6000), weibull(5, 800)), 1500, 300),
        part("bearing", delayed(0.8, 600, 500), 700, 100),
    ]
}


@pytest.mark.long
@pytest.mark.parametrize("name", MIXED_POLICIES)
def test_every_strategy_matches_plain_counting(name):
    uniforms, start, length = itertools.repeat(random.Random(2).random), 8001, 30_000
    costs = [
        plain.simulate(
            plain.Parts(COMPOUND_FARM, uniforms), name, MIXED_POLICIES[name], start=start, until=start + length
        ).cost
        * 365
        / length
        for _ in range(12)
    ]
    found = priced(COMPOUND_FARM, name, MIXED_POLICIES[name], precision=0.005).annual_cost
    assert found == pytest.approx(np.mean(costs), abs=4 * stats.sem(costs) + 0.005 * found)


@pytest.mark.parametrize(("share", "hump"), [(0.15, "second"), (0.6, "first")])
def test_the_best_age_is_the_least_of_several_minima(share, hump):
    ages = np.linspace(0, 8000, 80_001)
    alive = share * np.exp(-((ages / 600) ** 8)) + (1 - share) * np.exp(-((ages / 4000) ** 4))
    rates = (30 * alive + 200 * (1 - alive))[1:] / integrate.cumulative_trapezoid(alive, ages)
    life = mixture((share, weibull(8, 600)), (1 - share, weibull(4, 4000)))
    (row,) = optimised(farm_of(part("gearbox", life, 200, 30)), strategies=["age_replacement"]).strategies
    assert (ages[rates.argmin()] < 600) == (hump == "first")
    assert row.parameters["ages"]["gearbox"] == pytest.approx(ages[1 + rates.argmin()], abs=0.2)
    assert row.cost_rate == pytest.approx(rates.min(), rel=1e-6)


@pytest.mark.parametrize("preventive_cost", [15, 19, 24])
def test_a_block_takes_the_best_interval_on_either_side_of_a_hump(preventive_cost):
    life = mixture((0.5, weibull(10, 300)), (0.5, weibull(6, 3000)))
    farm = farm_of(part("gearbox", life, 200, preventive_cost))
    (block,) = optimised(farm, strategies=["block_replacement"]).strategies
    tried = evaluated(farm, *(("block_replacement", {"interval": days}) for days in np.geomspace(150, 3000, 25)))
    assert block.cost_rate <= min(row.cost_rate for row in tried.strategies)


@pytest.mark.parametrize("shape", [0.5, 1])
def test_a_part_that_does_not_wear_after_its_delay_is_replaced_at_the_delay(shape):
    result = optimised(
        farm_of(part("seal", delayed(shape, 1000, 1500), 200, 30)), strategies=["age_replacement", "block_replacement"]
    )
    assert [row.cost_rate for row in result.strategies] == pytest.approx([30 / 1500] * 2, rel=1e-4)
    assert "optimum_on_edge" not in codes_of(result)


@pytest.mark.parametrize("life", [competing(weibull(0.1, 3e12), weibull(100, 3000)), delayed(0.2, 100, 1500)])
def test_the_tables_resolve_a_sudden_rise_beside_a_long_tail(life):
    farm = farm_of(part("seal", life, 200, 30))
    policy = {"visit_ages": {"seal": 1700}, "companion_ages": {}, "longest_wait": 1700}
    expected = priced(farm, "age_replacement", {"ages": {"seal": 3400}}).cost_rate
    assert priced(farm, "opportunistic_with_deadline", policy).cost_rate == pytest.approx(expected, rel=0.003)


@pytest.mark.parametrize("run", [optimised, lambda farm: evaluated(farm, ("run_to_failure", {}))])
def test_a_life_that_never_ends_has_no_long_run_cost(run):
    farm = farm_of(part("rotor", weibull(3, 900), 9, 1), part("gearbox", mixture((0.3, weibull(2, 900))), 9, 1))
    with pytest.raises(InvalidInputError, match=r"70% .* sound parts' life") as refusal:
        run(farm)
    assert (refusal.value.code, refusal.value.pointer) == ("life_never_ends", "/components/1/life")


def test_a_population_out_of_range_is_refused():
    with pytest.raises(ValueError, match="`shape` must lie between"):
        optimised(farm_of(part("gearbox", mixture((0.3, weibull(0.01, 900)), (0.7, weibull(3, 900))), 9, 1)))
