"""Every kind of job that a worker can run."""

from typing import Any

from windram.analyses import imports, maintenance, plan
from windram.analyses.job import JobKind

_KINDS: tuple[JobKind[Any], ...] = (
    imports.IMPORT,
    maintenance.EVALUATE,
    maintenance.OPTIMIZE,
    maintenance.SCHEDULE,
    plan.PLAN,
)
JOB_KINDS = {kind.name: kind for kind in _KINDS}
