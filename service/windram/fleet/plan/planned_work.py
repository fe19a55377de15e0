"""What a plan decides, in the one form that a long-run policy and a remaining-life schedule both give."""

from dataclasses import dataclass

from windram.fleet.plan.results import CrewAction, WorkAction
from windram.methods.maintenance.remaining_life.results import HorizonRuns, Schedule
from windram.model import FloatArray


@dataclass(frozen=True)
class Job:
    """What is to be done with one installed part."""

    # What to do and why, in a sentence or two.
    instruction: str
    action: WorkAction = "run_to_failure"
    # From `as_of`, in `time_unit`.
    due_in: float | None = None
    # Whether it is in the work list.
    listed: bool = False
    if_crew_goes_today: CrewAction = "leave"
    preventive_cost: float | None = None
    worth: float | None = None
    in_backlog: bool = False


@dataclass(frozen=True)
class PlannedWork:
    """The jobs, and the futures that they lead to. Costs hold no repairs."""

    # These two by component and part. A risk is that of failing within the horizon if the part is left alone.
    jobs: list[list[Job]]
    risks: list[list[float]]
    # The components that ever get preventive work.
    maintained: set[str]
    planned: HorizonRuns
    run_to_failure: HorizonRuns
    # Expected, by year.
    yearly_costs: FloatArray
    yearly_run_to_failure_costs: FloatArray
    payback_year: int | None
    # By turbine in service, in `time_unit`; infinite in the long run.
    retires_in: FloatArray
    # Whether each job has a trip and a climb to itself.
    separate_trips: bool = False
    schedule: Schedule | None = None
    # That the schedule costs less than running to failure, over the lives that the records allow.
    saving_probability: float | None = None
