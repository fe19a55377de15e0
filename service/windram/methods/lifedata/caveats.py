"""What an engineer should know before acting on a fitted life."""

import math
from collections.abc import Iterator

from windram.methods.lifedata.data import LifeData
from windram.methods.lifedata.groups import SIGNIFICANCE, Groups
from windram.methods.lifedata.region import Region
from windram.methods.lifedata.results import AlternativeFit, GoodnessOfFit, GroupTest
from windram.methods.lifedata.weibull import WeibullFit
from windram.methods.lifedata.weibull_likelihood import GREATEST_LOG_SHAPE, LEAST_LOG_SHAPE
from windram.methods.wording import name_some
from windram.model import Caveat

FEW_FAILURES = 10
# A lead in AICc that makes one distribution about seven times as likely as the other.
CLEAR_AICC_LEAD = 4.0
LEAST_OBSERVED_FRACTION = 0.2
CLOSE_LOG_LIKELIHOOD = 2.0

NO_FAILURES = Caveat(
    code="no_failures",
    message="No unit has failed, so there is no estimate, only one-sided lower bounds. They rest on `fixed_shape`: "
    "try the least and the greatest shape that you think possible.",
)
NO_SUSPENSIONS = Caveat(
    code="no_suspensions",
    message="Every unit in the data failed. If others are still working, or were removed before they failed, add "
    "them as suspensions: without them the life comes out too short, often several times.",
)
RESTS_ON_FEW_FAILURES = Caveat(
    code="few_failures",
    message=f"The fit rests on fewer than {FEW_FAILURES} failures. Go by the bounds, not by the estimate.",
)


def misfit_caveats(
    fit: WeibullFit, goodness: GoodnessOfFit | None, group_test: GroupTest | None, groups: Groups
) -> Iterator[Caveat]:
    """The signs that one Weibull life does not describe these parts."""
    if group_test and group_test.p_value < SIGNIFICANCE:
        yield Caveat(
            code="groups_differ",
            message=f"The groups {name_some(list(groups))} do not share one life ({p_value_text(group_test.p_value)}), "
            "so this fit describes none of them. Fit each alone, or use /life/fit, which gives a life for each.",
        )
    if goodness and goodness.p_value < SIGNIFICANCE:
        which, advice = (
            ("of this shape ", "Try it without the fixed shape, or use") if fit.shape_is_fixed else ("", "Use")
        )
        yield Caveat(
            code="poor_fit",
            message=f"The failures do not fall over the ages as a Weibull life {which}expects "
            f"({p_value_text(goodness.p_value)}), so these figures and their bounds may mislead. {advice} /life/fit, "
            "which looks for a serial defect, two populations, competing modes and a failure-free time.",
        )


def p_value_text(p_value: float) -> str:
    return "p < 0.001" if p_value < 0.001 else f"p = {p_value:.2g}"


def fit_caveats(
    data: LifeData, fit: WeibullFit, region: Region, alternatives: list[AlternativeFit]
) -> Iterator[Caveat]:
    if data.suspension_count == 0:
        yield NO_SUSPENSIONS
    if data.failure_count < FEW_FAILURES:
        yield RESTS_ON_FEW_FAILURES
    if not fit.shape_is_fixed:
        yield from _shape_caveats(fit, region)
    observed = -math.expm1(-math.exp(min(region.levels[0], 10.0)))
    if observed < LEAST_OBSERVED_FRACTION:
        yield Caveat(
            code="extrapolated",
            message=f"The data end at age {fit.ages.oldest:.6g}, by which {100 * observed:.2g}% of parts fail. The "
            "scale, the mean life and all else beyond that age assume that no other kind of failure sets in.",
        )
    if better := better_distribution(alternatives):
        name, lead = better
        yield Caveat(
            code="other_distribution_fits_better",
            message=f"The {name} life fits better, by {lead:.3g} in AICc. Look at the "
            "probability plot, and see whether your decision changes with that life, which is among the alternatives.",
        )


def better_distribution(alternatives: list[AlternativeFit]) -> tuple[str, float] | None:
    """The one that clearly beats the Weibull life, and its lead in AICc."""
    best, weibull = alternatives[0], next(row for row in alternatives if row.name == "weibull")
    lead = 0.0 if best.aicc is None or weibull.aicc is None else weibull.aicc - best.aicc
    return (best.name, lead) if lead > CLEAR_AICC_LEAD else None


def _shape_caveats(fit: WeibullFit, region: Region) -> Iterator[Caveat]:
    lower, upper = region.shape_bounds
    if upper < 1:
        yield Caveat(
            code="early_failures",
            message="The shape lies below 1: young parts fail more often than old ones, so preventive replacement "
            "would add failures. Look to manufacture and installation.",
        )
    if lower == 0 or upper == math.inf:
        yield Caveat(
            code="shape_unbounded",
            message="The data leave the shape without a limit on one side. Give a `fixed_shape`, or add units "
            "observed over other ages.",
        )
    peaks = [rival for rival in fit.rivals if LEAST_LOG_SHAPE < rival.log_shape < GREATEST_LOG_SHAPE]
    if peaks and peaks[0].log_likelihood > fit.log_likelihood - CLOSE_LOG_LIKELIHOOD:
        yield Caveat(
            code="several_maxima",
            message=f"A shape of {math.exp(peaks[0].log_shape):.3g} fits nearly as well. Give a `fixed_shape`, or "
            "add exact ages at failure.",
        )
