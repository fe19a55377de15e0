"""False alarms and power of `poor_fit` and `groups_differ`.

At the 5% level, on samples of known lives: 6,000 for a false-alarm rate (±0.6%), and 400 for a power.

Samples are observed in four ways: all to one age, suspended at random ages, entering late, and inspected about ten
times. False alarms come from three Weibull lives, of which nearly all, most or a tenth fail. A power is over all four
ways.
"""

from functools import reduce

import numpy as np

from benchmarks.harness import Row
from benchmarks.life_samples import DESIGNS, TRUTHS, Design
from windram.errors import InvalidInputError
from windram.methods.lifedata.data import LifeData
from windram.methods.lifedata.goodness_of_fit import goodness_of_fit
from windram.methods.lifedata.groups import SIGNIFICANCE, compare_groups
from windram.methods.lifedata.weibull import fit_weibull
from windram.methods.lives import Life, Weibull

MOST_FALSE_ALARMS = 0.06
WEIBULLS = (Weibull(shape=2.5, scale=1000), Weibull(shape=2.5, scale=3000), Weibull(shape=1.2, scale=20_000))
SIZES = (15, 50, 300)


def rejects(lives: list[Life], design: Design, units: int, rng: np.random.Generator) -> bool | None:
    """The fit of one life, or the likeness of several groups. None where there is no test."""
    groups = {str(index): design(life, units, rng) for index, life in enumerate(lives)}
    try:
        fit = fit_weibull(reduce(LifeData.joined, groups.values()))
    except InvalidInputError:
        return None
    test = goodness_of_fit(fit) if len(lives) == 1 else compare_groups(groups, fit)
    return test and test.p_value < SIGNIFICANCE


def rate(cases: list[list[Life]], designs: list[Design], units: int, samples: int) -> float:
    rng, each = np.random.default_rng(units), samples // (len(cases) * len(designs))
    verdicts = [rejects(lives, design, units, rng) for lives in cases for design in designs for _ in range(each)]
    return float(np.mean([verdict for verdict in verdicts if verdict is not None]))


def false_alarms(work: str, rates: list[float]) -> Row:
    measured = ", ".join(f"{one:.1%}" for one in rates)
    return Row(work, measured, f"at most {MOST_FALSE_ALARMS:.0%}", max(rates) <= MOST_FALSE_ALARMS)


def run() -> list[Row]:
    designs, singles = list(DESIGNS.values()), [[life] for life in WEIBULLS]
    rows = [
        false_alarms(f"false `poor_fit` in 15, 50, 300 units {way}", [rate(singles, [design], n, 6000) for n in SIZES])
        for way, design in DESIGNS.items()
    ]
    splits = [rate([lives * count for lives in singles], designs, n, 6000) for count, n in ((2, 10), (2, 60), (6, 10))]
    rows.append(false_alarms("false `groups_differ` in 2 × 10, 2 × 60, 6 × 10 units", splits))
    powers = {f"`poor_fit` on `{name}`": [life] for name, life in list(TRUTHS.items())[2:]}
    powers["`groups_differ` on scales of 3,000 and 4,000, each"] = [WEIBULLS[1], Weibull(shape=2.5, scale=4000)]
    for work, lives in powers.items():
        rows.append(
            Row(f"{work} in 50, 200 units", ", ".join(f"{rate([lives], designs, n, 400):.0%}" for n in (50, 200)))
        )
    return rows
