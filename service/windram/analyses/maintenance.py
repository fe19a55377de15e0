"""The maintenance jobs."""

from windram.analyses.job import JobContext, JobKind
from windram.methods.maintenance.evaluate import evaluate
from windram.methods.maintenance.optimise import optimise
from windram.methods.maintenance.remaining_life.results import Schedule
from windram.methods.maintenance.remaining_life.schedule import schedule_farm
from windram.methods.maintenance.results import Evaluation, Optimisation
from windram.schemas.maintenance import EvaluateRequest, OptimizeRequest, ScheduleRequest


def run_optimisation(request: OptimizeRequest, job: JobContext) -> Optimisation:
    return optimise(request, request, job)


def run_evaluation(request: EvaluateRequest, job: JobContext) -> Evaluation:
    return evaluate(request, request.policies, request, job)


def run_schedule(request: ScheduleRequest, job: JobContext) -> Schedule:
    return schedule_farm(request, job)


OPTIMIZE = JobKind("maintenance_optimize", OptimizeRequest, run_optimisation)
EVALUATE = JobKind("maintenance_evaluate", EvaluateRequest, run_evaluation)
SCHEDULE = JobKind("maintenance_schedule", ScheduleRequest, run_schedule)
