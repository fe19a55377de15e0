"""What an answer from stored records stood on."""

from datetime import datetime

from windram.fleet.failures import Source
from windram.model import Output


class Basis(Output):
    """The stored data behind a result."""

    fleet: str
    """Id of the fleet."""
    synthetic: bool
    """Whether its records are made up."""
    updated_at: datetime
    """When its settings or records had last changed."""
    source: Source
    """The kind of record that was read."""
    component: str | None
    """The component; null for all."""
    start: datetime | None
    """Start of the window; null where each turbine counts from its commissioning."""
    end: datetime
    """End of the window, exclusive."""
    turbines: int
    """Number of turbines chosen."""
    turbine_years: float
    """Time observed, in turbine-years of 365 days, without the time of which nothing is known."""
    records: int
    """Number of events, or of failure records, that bear on the window."""
    failures: int
    """Number of failures counted."""
    suspensions: int | None = None
    """Number of lives that ended without a failure or still go on; null unless lives were counted."""
    late_entries: int | None = None
    """Number of lives that began before the window; null unless lives were counted."""
    unknown_hours: float | None = None
    """Time in service with no information, in turbine-hours; null unless events were read."""
