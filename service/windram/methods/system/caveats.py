"""What is doubtful about a risk assessment."""

from collections.abc import Iterator, Sequence

import numpy as np

from windram.methods.system.compiled import DEEPEST
from windram.methods.system.components import RiskComponent
from windram.methods.system.counts import RESOLVED
from windram.methods.system.importance import Importance
from windram.methods.system.results import TotalDistribution
from windram.methods.system.system import System
from windram.model import Caveat

_NOTABLE_SHARE = 0.05
_MOST_NAMES = 5


def listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_NAMES:,} more" if len(names) > _MOST_NAMES else ""
    return ", ".join(names[:_MOST_NAMES]) + more


def model_caveats(components: Sequence[RiskComponent], system: System, horizon_years: float) -> Iterator[Caveat]:
    rated = np.array([component.failures_per_year is not None for component in components])
    counted, expected = system.expected_failures[rated].sum(), system.parts[rated] @ system.hazards[rated]
    if counted < (1 - _NOTABLE_SHARE) * expected:
        yield Caveat(
            code="repeat_failures_ignored",
            message=f"Each part fails once at most here, which counts {counted:.4g} failures where the rates give "
            f"{expected:.4g}. Set `repeat_failures` if a part goes back into service within the horizon.",
        )
    aging = [
        component.name
        for component, probability in zip(components, system.probabilities, strict=True)
        if component.life and not component.life.has_constant_hazard and probability > _NOTABLE_SHARE
    ]
    if system.repeats and aging:
        yield Caveat(
            code="repeats_at_same_age",
            message=f"After a failure these go on at the age that they had: {listed(aging)}. If a worn part is "
            "replaced by a new one instead, the risk lies between this answer and that without `repeat_failures`.",
        )
    certain = [
        component.name
        for component, hazard in zip(components, system.hazards, strict=True)
        if component.life and hazard > 20
    ]
    if certain:
        yield Caveat(
            code="life_exhausted",
            message=f"By their lives these are all but certain to fail: {listed(certain)}. Check that `life` and "
            "`age` are in `time_unit`, which is hours unless you set it.",
        )
    if horizon_years != 1 and any(component.probability is not None for component in components):
        yield Caveat(
            code="probability_not_scaled",
            message="A `probability` is taken for the whole horizon. For one that holds per year, give "
            "`failures_per_year` = −ln(1 − probability).",
        )
    if system.deep.floor > DEEPEST:
        yield Caveat(
            code="far_tail_cut",
            message=f"With these settings, probabilities below {RESOLVED:g} may be too small, or 0. Read them as "
            "negligible and no more.",
        )


def total_caveats(
    field: str, components: Sequence[RiskComponent], total: TotalDistribution, importance: Importance
) -> Iterator[Caveat]:
    failing = [component for component in components if component.failures_per_year != 0 and component.probability != 0]
    if missing := [component.name for component in failing if getattr(component, field) is None]:
        yield Caveat(
            code="amount_missing",
            message=f"`{field}` is counted as 0 for {listed(missing)}, so its total is too low. Give it, or give 0.",
        )
    figures = [(row.probability, row.bounds) for row in total.exceedance]
    figures += [(row.value, row.bounds) for row in total.quantiles]
    if any((bounds.upper or 0) - (bounds.lower or 0) > figure / 10 for figure, bounds in figures):
        yield Caveat(
            code="wide_bounds",
            message=f"The grid leaves a probability or quantile of `{field}` open by more than a tenth. Use its "
            "`bounds`, or round the amounts to a common step for an exact answer.",
        )
    if not importance.exact:
        yield Caveat(
            code="importance_on_grid",
            message=f"The importance by `{field}` comes from a grid, so ratios that nearly agree may be ranked the "
            "wrong way. Round the amounts to a common step for exact ratios.",
        )
    if importance.probability is not None and not 0 < importance.probability < 0.9999:
        yield Caveat(
            code="importance_threshold_uninformative",
            message=f"`importance_thresholds.{field}` is {'all but always' if importance.probability else 'never'} "
            "reached, so it tells the components apart poorly or not at all. Try one of the `quantiles`.",
        )
