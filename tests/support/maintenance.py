"""Farms and shortcuts for the tests of the maintenance methods."""

from tests.support.jobs import InlineJob
from windram.analyses.maintenance import run_evaluation, run_optimisation
from windram.schemas.maintenance import EvaluateRequest, OptimizeRequest


def weibull(shape, scale):
    return {"distribution": "weibull", "shape": shape, "scale": scale}


def exponential(mean):
    return {"distribution": "exponential", "mean": mean}


def lognormal(median, sigma):
    return {"distribution": "lognormal", "median": median, "sigma": sigma}


def mixture(*shares_and_lives):
    populations = [{"share": share, "life": life} for share, life in shares_and_lives]
    return {"distribution": "mixture", "populations": populations}


def competing(*modes):
    return {"distribution": "competing", "modes": list(modes)}


def delayed(shape, scale, delay):
    return {"distribution": "delayed_weibull", "shape": shape, "scale": scale, "delay": delay}


def part(name, life, failure_cost, preventive_cost=None, count=1):
    priced = {} if preventive_cost is None else {"preventive_cost": preventive_cost}
    return {"name": name, "life": life, "failure_cost": failure_cost, "count": count} | priced


def farm_of(*components, **fields):
    return {"time_unit": "days", "turbines": 1, "components": list(components)} | fields


# Every life family, a count, and two parts that only bring trips.
MIXED_FARM = farm_of(
    part("blade", weibull(3, 1000), 900, 150, count=2),
    part("gearbox", lognormal(700, 0.4), 1500, 300),
    part("sensor", exponential(2500), 40),
    part("cable", weibull(0.8, 4000), 100),
    turbines=4,
    mobilisation_cost=400,
    access_cost=90,
    downtime_cost_rate=12,
)
MIXED_POLICIES = {
    "run_to_failure": {},
    "batched_corrective": {"failures": 3},
    "age_replacement": {"ages": {"blade": 700, "gearbox": 550}},
    "block_replacement": {"interval": 800},
    "block_imperfect": {"interval": 350, "age_reduction": 0.6},
    "opportunistic": {"threshold": 0.5},
    "opportunistic_imperfect": {"threshold": 0.4, "age_reduction": 0.5},
    "opportunistic_two_level": {"lower_threshold": 0.3, "upper_threshold": 0.55, "age_reduction": 0.4},
    "opportunistic_grouped": {"visit_ages": {"blade": 600}, "companion_ages": {"blade": 250, "gearbox": 200}},
    "opportunistic_with_deadline": {
        "visit_ages": {"blade": 500, "gearbox": 400},
        "companion_ages": {"blade": 300, "gearbox": 200},
        "longest_wait": 70,
    },
}


def optimised(farm, **options):
    return run_optimisation(OptimizeRequest.model_validate(farm | options), InlineJob())


def evaluated(farm, *policies, **options):
    listed = [{"name": name, "parameters": parameters} for name, parameters in policies]
    return run_evaluation(EvaluateRequest.model_validate(farm | options | {"policies": listed}), InlineJob())


def priced(farm, name, parameters, **options):
    return evaluated(farm, (name, parameters), **options).strategies[0]


def rows_of(result):
    return {row.name: row for row in result.strategies}


def codes_of(result):
    return [warning.code for warning in result.warnings]
