"""The four mechanisms to which every strategy's policies come down."""

from typing import Annotated

from pydantic import Field

from windram.methods.maintenance.rules.age import AgeRule
from windram.methods.maintenance.rules.batch import BatchRule
from windram.methods.maintenance.rules.block import BlockRule
from windram.methods.maintenance.rules.opportunity import OpportunityRule

__all__ = ["AgeRule", "AnyRule", "BatchRule", "BlockRule", "OpportunityRule"]

AnyRule = Annotated[AgeRule | BatchRule | BlockRule | OpportunityRule, Field(discriminator="rule")]
