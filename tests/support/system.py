"""Plain references for system risk, which share no code with the methods."""

import itertools
import math
from collections import defaultdict
from fractions import Fraction

import numpy as np

from windram.methods.system.components import RiskComponent
from windram.methods.system.risk import RiskQuestion, assess_risk


def assess(rows, **question):
    components = [RiskComponent(**{"name": f"c{index}"} | row) for index, row in enumerate(rows)]
    return assess_risk(components, RiskQuestion(**question))


def priced(probabilities, costs):
    return [{"probability": float(p), "cost": float(cost)} for p, cost in zip(probabilities, costs, strict=True)]


def decimal(number):
    return Fraction(str(number))


def enumerated(probabilities, amounts):
    """{total: probability} over all 2^N outcomes, in exact decimal arithmetic."""
    outcomes = defaultdict(Fraction)
    parts = [((0, 1 - decimal(p)), (decimal(a), decimal(p))) for p, a in zip(probabilities, amounts, strict=True)]
    for outcome in itertools.product(*parts):
        outcomes[sum(amount for amount, _ in outcome)] += math.prod(chance for _, chance in outcome)
    return dict(sorted(outcomes.items()))


def reaching(outcomes, threshold):
    return float(sum(chance for total, chance in outcomes.items() if total >= decimal(threshold)))


def quantile_and_shortfall(outcomes, level):
    level, below, quantile, worst = decimal(level), 0, None, 0
    for total, chance in outcomes.items():
        below += chance
        if below >= level:
            quantile = total if quantile is None else quantile
            worst += total * min(chance, below - level)
    return float(quantile), float(worst / (1 - level))


def on_whole_numbers(count_pmfs, amounts):
    """P(total = k) for every whole k, by shifting and adding."""
    pmf = np.ones(1)
    for counts, amount in zip(count_pmfs, amounts, strict=True):
        grown = np.zeros(pmf.size + (len(counts) - 1) * amount)
        for failures, chance in enumerate(counts):
            grown[failures * amount : failures * amount + pmf.size] += chance * pmf
        pmf = grown
    return pmf


def codes(result):
    return [warning.code for warning in result.warnings]
