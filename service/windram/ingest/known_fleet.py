"""What a fleet brings to the reading of a file."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from windram.schemas.import_options import ImportMapping


@dataclass(frozen=True)
class KnownFleet:
    """Names in a file that differ from these only in case or spacing take their spelling."""

    time_zone: str = "UTC"
    mapping: ImportMapping = field(default_factory=ImportMapping)
    turbines: Sequence[str] = ()
    components: Sequence[str] = ()
