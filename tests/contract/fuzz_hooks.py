"""Aims generated requests at a fleet that has records: at a random id nearly all would end as 404."""

import schemathesis


@schemathesis.hook
def before_call(_context, case, _arguments):
    path = case.path_parameters or {}
    if "fleet" in path:
        # Replacing or deleting the fleet itself would leave the other operations nothing to read.
        path["fleet"] = "scratch" if case.path == "/fleets/{fleet}" else "demo"
    if isinstance(case.body, dict) and isinstance(source := case.body.get("from_fleet"), dict) and "fleet" in source:
        source["fleet"] = "demo"
