"""The service's terms and warnings, reworded for people who do not know its API. The page and the report share them."""

import re

WORK_ACTIONS = {
    "replace": "Replace on a planned trip",
    "replace_on_next_trip": "Replace with the next crew",
    "overhaul": "Overhaul on a planned trip",
    "overhaul_on_next_trip": "Overhaul with the next crew",
    "run_to_failure": "Leave in service",
}
CATEGORIES = {
    "forced_outage": "Forced outage",
    "scheduled_maintenance": "Scheduled maintenance",
    "planned_corrective_action": "Planned corrective work",
    "suspended": "Suspended work",
    "technical_standby": "Technical standby",
    "out_of_environmental_specification": "Weather",
    "out_of_electrical_specification": "Grid",
    "requested_shutdown": "Requested shutdown",
    "force_majeure": "Force majeure",
    "full_performance": "Full performance",
    "partial_performance": "Partial performance",
    "ready_standby": "Ready standby",
    "information_unavailable": "No information",
}
# For a field's name in backticks. Any other loses its underscores.
TERMS = {
    "observed_from": "start of observation",
    "observed_until": "end of observation",
    "as_of": "the plan's start",
    "commissioned_at": "commissioning date",
    "decommissioned_at": "date of retirement",
    "retires_at": "date of retirement",
    "occurred_at": "time of failure",
    "restored_at": "time of return to service",
    "started_at": "start",
    "ended_at": "end",
    "date_order": "the order of dates",
    "decimal_mark": "the decimal mark",
    "time_zone": "the time zone",
    "encoding": "the encoding",
    "sheet": "the sheet",
    "external_id": "order number",
    "fixed_shape": "known Weibull shape",
    "component_counts": "the number of parts in the settings",
    "mobilisation_cost": "cost of a trip",
    "max_parts_per_trip": "limit of parts on a trip",
    "annual_preventive_budget": "preventive budget",
    "price_per_mwh": "price of energy",
    "downtime_hours": "downtime",
    "downtime_cost_rate": "the cost of a day stopped",
    "capacity_factor": "the capacity factor",
}
# Phrases that no swap of terms would mend. A test holds each to a message that still exists.
REWORDINGS = {
    "The fleet has no `observed_from`, so its failure records": "The logbook has no stated start, so its records",
    ": set `observed_from`.": ".",
    "set the fleet's `observed_until` to when the logbook ends": "say when the logbook ends",
    " Clear it, or set `as_of`.": "",
    " Clear it, or set `end`.": "",
    "post them all to the fleet's `turbines`, with their `commissioned_at`": "add them, with their commissioning dates",
    "Parts in service before the fleet's `observed_from`": "Parts in service before the logbook begins",
    "give those records the `action` `replacement`; otherwise use /rates/trend": "mark those records as replacements",
    " Give their codes a `category` in the import's `mapping`.": "",
    "import it with `start` and `end`": "import it again and say so",
    "; the fleet's `events?open=true` lists those with none": "",
    " Post the span for which the events are complete to the fleet's `coverage`.": "",
    " Add them to `components`.": "",
    " Post the date to the fleet's `turbines`.": "",
    "Import one, post `coverage` for events that were posted, or": "Import one, or",
    "choose another `start` and `end`": "choose another period",
    " See `problems`.": "",
    " See `unread_cells`.": "",
    " See `date_order`.": "",
    " See `component`.": "",
    " in `problems`": " below",
    " `reading.files` says why.": "",
    "Give it `action` or `ignore` in `mapping.codes`": "Say above what its code means",
    "Give it `planned` or `ignore` in `mapping.codes`": "Say above what its code means",
    "Fill it in, map it by a rule, or set `component` or `read_remarks`": "Fill it in, or name one in the options",
    "If it is not, set `end`": "If it is not, say so in the options",
    "Set `start` and `end`": "Give its days in the options",
    "Set `decimal_mark` to `point` or `comma`": "Choose which",
    "move `observed_from` and `observed_until`": "widen the observed period",
    "MTTR is that": "time to repair is that",
    "No gate calls": "No check calls",
    "Give `degraded_lost_fraction` to price them": "To price them, say how much output they lose",
    " If you know better, give a `life`, a `fixed_shape` or a `prior`.": "",
    " Take it from the component's life fit, give it as `life` with `always_use_given`, and see whether the plan "
    "changes.": "",
    "Check that it is in `time_unit`": "Check its unit of time",
    "by the records, not for `turbines`": "by the records",
    "Give `retires_at`, or each turbine's `decommissioned_at`": "Give the farm's date, or each turbine's own",
    "Move the fleet's `observed_until` forward": "Say that the logbook is complete until later",
    "lasted until `as_of`": "lasted until the plan's start",
    "Import it with `kind=production`": "Import it",
    "Import the rest, or set `start` and `end`": "Import the rest, or choose another period",
    ": try the upper bounds of /rates/estimate in `components` too": "",
    " To leave them out, list their categories in `excused_categories`.": "",
    " If they are repeated trips, count them as one with `merge_minutes`.": "",
    " Set `always_use_given` to insist on yours.": "",
}
# A sentence that sends the reader to a route.
ROUTE_ADVICE = re.compile(
    r"(?:^|(?<=\.) )(?:[^.]|\.(?=\S))*?(?:`(?:GET|PUT|POST) |[ `]/(?:weibull|life|rates|markov|maintenance|system)/)"
    r"(?:[^.]|\.(?=\S))*\."
)
_FIELD = re.compile(r"`(?:[a-z_\[\]]+\.)*([a-z_]+)`")


def sentences(text: str) -> list[str]:
    return re.split(r"(?<=\.) (?=[A-Z])", text)


def plainly(message: str) -> str:
    """A message without the names of fields and routes. `static/ui/notes.js` does the same on the page."""
    for phrase, words in REWORDINGS.items():
        message = message.replace(phrase, words)
    message = ROUTE_ADVICE.sub("", message).strip() or message
    return _FIELD.sub(lambda field: TERMS.get(field[1], field[1].replace("_", " ")), message)
