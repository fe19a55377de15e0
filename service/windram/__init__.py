"""Reliability figures and maintenance plans for wind fleets.

    fleet = windram.read_fleet("turbines.csv", "work-orders.csv", read_remarks=True)
    plan = windram.plan(fleet, "costs.json")
    plan.save_work_list("work-list.csv")

Each function takes the fields of an HTTP route and returns that route's result. A name is loaded when it is first
used, so this import costs nothing.
"""

import importlib
from typing import TYPE_CHECKING, Any

__version__ = "0.2.0"

if TYPE_CHECKING:
    from windram.errors import WindramError
    from windram.library.computations import (
        analyse_trend,
        estimate_rates,
        evaluate_decision,
        evaluate_maintenance,
        fit_life,
        fit_weibull,
        markov_steady_state,
        markov_transient,
        optimize_maintenance,
        plan,
        schedule_maintenance,
        system_risk,
    )
    from windram.library.fleet import Fleet, read_fleet
    from windram.library.reports import availability, category_hours, energy, failure_rates, outliers, pareto
    from windram.methods.lives import Competing, DelayedWeibull, Exponential, Lognormal, Mixture, Population, Weibull

__all__ = [
    "Competing",
    "DelayedWeibull",
    "Exponential",
    "Fleet",
    "Lognormal",
    "Mixture",
    "Population",
    "Weibull",
    "WindramError",
    "analyse_trend",
    "availability",
    "category_hours",
    "energy",
    "estimate_rates",
    "evaluate_decision",
    "evaluate_maintenance",
    "failure_rates",
    "fit_life",
    "fit_weibull",
    "markov_steady_state",
    "markov_transient",
    "optimize_maintenance",
    "outliers",
    "pareto",
    "plan",
    "read_fleet",
    "schedule_maintenance",
    "system_risk",
]

# Where those names live, the quickest to load first.
_MODULES = ("errors", "methods.lives", "library.fleet", "library.computations", "library.reports")


def __getattr__(name: str) -> Any:
    if name in __all__:
        for module in (importlib.import_module(f"windram.{path}") for path in _MODULES):
            if hasattr(module, name):
                return globals().setdefault(name, getattr(module, name))
    raise AttributeError(f"module 'windram' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
