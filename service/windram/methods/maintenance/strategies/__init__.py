"""The registry. A new strategy is one module here and one line in `_Strategies`."""

from typing import Annotated, Any, get_args

from pydantic import Field

from windram.methods.maintenance.strategies.age_replacement import AgeReplacement
from windram.methods.maintenance.strategies.base import Strategy, strategy_name
from windram.methods.maintenance.strategies.batched_corrective import BatchedCorrective
from windram.methods.maintenance.strategies.block_imperfect import BlockImperfect
from windram.methods.maintenance.strategies.block_replacement import BlockReplacement
from windram.methods.maintenance.strategies.opportunistic import Opportunistic
from windram.methods.maintenance.strategies.opportunistic_grouped import OpportunisticGrouped
from windram.methods.maintenance.strategies.opportunistic_imperfect import OpportunisticImperfect
from windram.methods.maintenance.strategies.opportunistic_two_level import OpportunisticTwoLevel
from windram.methods.maintenance.strategies.opportunistic_with_deadline import OpportunisticWithDeadline
from windram.methods.maintenance.strategies.run_to_failure import RunToFailure

# From the simplest on: a tie goes to the earlier.
_Strategies = (
    RunToFailure
    | BatchedCorrective
    | AgeReplacement
    | BlockReplacement
    | BlockImperfect
    | Opportunistic
    | OpportunisticImperfect
    | OpportunisticTwoLevel
    | OpportunisticGrouped
    | OpportunisticWithDeadline
)

Policy = Annotated[_Strategies, Field(discriminator="name")]
STRATEGIES: dict[str, type[Strategy]] = {strategy_name(strategy): strategy for strategy in get_args(_Strategies)}


def policy_of(name: str, parameters: dict[str, Any]) -> Strategy:
    return STRATEGIES[name].of(**parameters)
