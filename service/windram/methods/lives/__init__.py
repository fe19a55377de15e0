"""Life distributions behind one interface, so that no method need ask what kind it has.

A new life is a subclass of `BaseLife`, and its name in `Life`.
"""

from typing import Annotated

from pydantic import Field

from windram.methods.lives.compound import MAX_CONSTITUENTS, Competing, Mixture, Population
from windram.methods.lives.single import DelayedWeibull, Exponential, Lognormal, PlainLife, Weibull

__all__ = [
    "MAX_CONSTITUENTS",
    "Competing",
    "DelayedWeibull",
    "Exponential",
    "Life",
    "Lognormal",
    "Mixture",
    "PlainLife",
    "Population",
    "Weibull",
]

Life = Annotated[
    Weibull | Exponential | Lognormal | Mixture | Competing | DelayedWeibull, Field(discriminator="distribution")
]
