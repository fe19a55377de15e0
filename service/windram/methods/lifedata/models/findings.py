"""What each chosen model means, in a sentence or two for an engineer."""

import numpy as np

from windram.methods.lifedata.data import LifeData
from windram.methods.lifedata.region import plausible_region
from windram.methods.lifedata.weibull import fit_weibull
from windram.methods.lives import Competing, DelayedWeibull, Exponential, Life, Lognormal, Mixture, Weibull
from windram.methods.wording import rounded

# Below this share of the survivors, a defect has run its course.
_UNLIKELY = 0.05


def weibull(life: Weibull, data: LifeData, unit: str) -> str:
    lower, upper = plausible_region(data, fit_weibull(data)).shape_bounds
    trend = "wear out" if life.shape > 1 else "fail less often as they age"
    if lower <= 1 <= upper:
        trend = f"may {trend}, but a constant failure rate is not ruled out"
    return f"These parts {trend} (Weibull shape {rounded(life.shape)}). {_spread(life, data, unit)}"


def exponential(life: Exponential, data: LifeData, unit: str) -> str:
    return (
        "The data show no change of the failure rate with age: these parts fail about once in "
        f"{rounded(life.mean)} {unit} of service."
    )


def lognormal(life: Lognormal, data: LifeData, unit: str) -> str:
    return f"The lives of these parts are lognormal, with a long tail. {_spread(life, data, unit)}"


def defective_fraction(life: Mixture, data: LifeData, unit: str) -> str:
    (defective,) = life.populations
    defect = (
        f"About {_percent(defective.share)} of these parts had a defect that strikes at around "
        f"{_median(defective.life)} {unit}"
    )
    left = _share_of_survivors(life, data)
    survivors = "the survivors are unlikely to" if left < _UNLIKELY else f"{_percent(left)} of the survivors may yet"
    return f"{defect}, and {survivors} have it. The data do not show how long sound parts last."


def mixture(life: Mixture, data: LifeData, unit: str) -> str:
    weak, strong = life.populations
    ages = (_median(population.life) for population in life.populations)
    if float(strong.life.quantile(0.5)) < 1.5 * float(weak.life.quantile(0.5)):
        narrow = max(life.populations, key=lambda one: float(one.life.quantile(0.25) / one.life.quantile(0.75)))
        return (
            f"There seem to be two kinds of part: about {_percent(narrow.share)} fail close to "
            f"{_median(narrow.life)} {unit}, and the lives of the rest spread widely."
        )
    return (
        f"There are two kinds of part: about {_percent(weak.share)} typically last {next(ages)} {unit}, and the rest "
        f"{next(ages)}."
    )


def competing(life: Competing, data: LifeData, unit: str) -> str:
    shallow, steep = (Weibull.model_validate(mode) for mode in life.modes)
    first = "early failures" if shallow.shape < 0.8 else "random failures" if shallow.shape < 1.25 else "slow wear"
    second = "wear-out" if steep.shape > 1.25 else "a steadier mode"
    ages = np.sort(np.geomspace(data.log_ages.first_failed_by, data.log_ages.oldest, 200))
    overtaken = ages[steep.hazard(ages) > shallow.hazard(ages)]
    when = f", which takes over from about {rounded(overtaken[0])} {unit}" if overtaken.size else ""
    return f"These parts fail in two ways: by {first}, and by {second}{when}."


def delayed_weibull(life: DelayedWeibull, data: LifeData, unit: str) -> str:
    return f"These parts hardly fail before about {rounded(life.delay)} {unit}. {_spread(life, data, unit)}"


def _spread(life: Life, data: LifeData, unit: str) -> str:
    """Only within the ages observed."""
    oldest = data.log_ages.oldest
    if (failed := float(life.failure_probability(oldest))) < 0.5:
        return f"About {_percent(failed)} fail by {rounded(oldest)} {unit}, the oldest age observed."
    return f"A tenth fail by about {rounded(float(life.quantile(0.1)))} {unit}, and half by {_median(life)}."


def _share_of_survivors(life: Mixture, data: LifeData) -> float:
    """Of the first population."""
    working = np.isinf(data.failed_by)
    if not working.any():
        return 0.0
    return float(np.average(life.shares_among_survivors(data.last_working[working])[:, 0], weights=data.count[working]))


def _median(life: Life) -> str:
    return rounded(float(life.quantile(0.5)))


def _percent(share: float) -> str:
    return f"{rounded(100 * share, 2 if share < 0.99 else 4)}%"
