"""How much work one request may ask for. Seconds are estimates for one core, made before any work is done."""

from windram.errors import LimitError
from windram.methods.maintenance.farm import Farm
from windram.methods.maintenance.long_run.trials import MAX_TRIAL_SECONDS
from windram.methods.maintenance.rules import AnyRule

MAX_POLICIES = 200
MAX_SIMULATED_PARTS = 1_000_000
MAX_WORK_SECONDS = 1800.0
# A single run must hold that many cycles of its slowest part, or it could not get past its start-up.
FEWEST_CYCLES = 20


def check_run_length(farm: Farm, rule: AnyRule, name: str, pointer: str) -> None:
    pace = rule.pace(farm)
    if pace and pace.parts > MAX_SIMULATED_PARTS:
        raise LimitError(f"`{name}` is simulated, for at most {MAX_SIMULATED_PARTS:,} parts in all.", pointer=pointer)
    if pace and FEWEST_CYCLES * pace.renewals_per_cycle * pace.seconds_per_renewal > MAX_TRIAL_SECONDS:
        raise LimitError(
            f"`{name}` has too many events to simulate for each life of its longest-lived part. Take fewer turbines or "
            "parts, let the longest-lived part run to failure, avoid very light or very frequent actions, or leave "
            "this strategy out.",
            pointer=pointer,
        )


def check_work(seconds: float) -> None:
    if seconds > MAX_WORK_SECONDS:
        raise LimitError(
            f"This would take about {seconds:.0f} s on one core, and the limit is {MAX_WORK_SECONDS:.0f} s. "
            "Ask for a coarser `precision`, or for fewer strategies, turbines or components.",
            pointer="/precision",
        )
