"""The choices that turn a status log into stops, outages and failures."""

from datetime import timedelta
from typing import Annotated, Literal, get_args

from pydantic import Field

from windram.fleet.records import Category
from windram.model import Input

MAX_MERGE_MINUTES = 10_080

StopCategory = Literal["uncategorised", Category]
# From the lowest priority to the highest.
CATEGORIES: tuple[StopCategory, ...] = get_args(StopCategory)
Categories = Annotated[list[StopCategory], Field(max_length=len(CATEGORIES))]


class StopRules(Input):
    """How overlapping, unfinished and repeated stops are counted."""

    merge_minutes: Annotated[float, Field(ge=0, le=MAX_MERGE_MINUTES)] = 0
    """Stops at most this many minutes apart count as one outage. The time between them stays up."""
    open_stops: Literal["ongoing", "while_covered", "ignored"] = "ongoing"
    """An event with no end lasts until the end of observation, or of the covered span it began in, or is left out.

    Only with `ongoing` does a change of state hold across a gap in the coverage.
    """
    category_priority: Categories = []
    """Categories that win where stops overlap, the strongest first. The rest follow in their usual order."""
    failure_categories: Categories = ["forced_outage", "uncategorised"]
    """The stops that count as failures."""

    @property
    def merge_gap(self) -> timedelta:
        return timedelta(minutes=self.merge_minutes)

    @property
    def lead_in(self) -> timedelta:
        """How far to look before a window, to tell whether its first stop continues an earlier outage."""
        return self.merge_gap + timedelta(microseconds=1)

    @property
    def priorities(self) -> list[int]:
        """For each of `CATEGORIES`; the greatest wins."""
        strongest_first = list(dict.fromkeys([*self.category_priority, *reversed(CATEGORIES)]))
        return [len(CATEGORIES) - 1 - strongest_first.index(category) for category in CATEGORIES]
