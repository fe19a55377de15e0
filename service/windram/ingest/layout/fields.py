"""The fields of each kind of file, and which meanings a heading must have to name each.

A form lists meanings from `heading_words.py`. `a|b` is either, and `a?` may be left out. After `&` comes a meaning
that another heading of the file must have. A form that starts with `!` counts only if the cells bear it out. A field
takes its first form that a column fits, and fields choose in the order given here.
"""

from dataclasses import dataclass

from windram.ingest.layout.samples import Content
from windram.schemas.import_options import ImportField, ImportKind


@dataclass(frozen=True)
class Form:
    needed: list[list[str]]
    allowed: list[str]
    beside: str
    needs_cells: bool

    def rank(self, meanings: frozenset[str]) -> tuple[int, ...] | None:
        """None unless the form accounts for every known word. Of its alternatives, the earlier ranks first."""
        if not all(meanings.intersection(options) for options in self.needed):
            return None
        order = [*(option for options in self.needed for option in options), *self.allowed]
        known = [meaning for meaning in meanings if not meaning.startswith("?")]
        return tuple(sorted(map(order.index, known))) if set(known) <= set(order) else None


@dataclass(frozen=True)
class FieldForms:
    # What most of its cells should be.
    contents: tuple[Content, ...]
    forms: list[Form]
    # Whether a heading may also have a word that is not known, as in `Vestas turbine ID`, if the cells fit.
    loose: bool


def _form(text: str) -> Form:
    words, _, beside = text.removeprefix("!").partition("&")
    needed = [word.split("|") for word in words.split() if not word.endswith("?")]
    allowed = [option for word in words.split() if word.endswith("?") for option in word[:-1].split("|")]
    return Form(needed, allowed, beside.strip(), text.startswith("!"))


def _field(contents: tuple[Content, ...], *forms: str, loose: bool = False) -> FieldForms:
    return FieldForms(contents, list(map(_form, forms)), loose)


def _time(*forms: str, loose: bool = False) -> FieldForms:
    parts = (form.partition("&") for form in forms)
    timed = (f"{words} date|time?{mark}{beside}" for words, mark, beside in parts)
    return _field(("moments", "clocks"), *timed, loose=loose)


_LABEL = "name|id|number|code?"
_TURBINE = (f"turbine {_LABEL} asset|unit?", f"asset {_LABEL}")
_OF_EVENT = "event|alarm|failure|breakdown|stop|status|notification|message|duration|actual?"
_OF_FAILURE = "failure|breakdown|stop"
_OF_WORK = "work|order|maintenance|repair|action|event?"
_LENGTH = "failure|breakdown|stop|event|alarm|status|total|actual|repair?"
_WORK_TYPE = "order|work|maintenance|pm|notification type|class|category code|name|description|text?"


def _duration(unit: str) -> FieldForms:
    forms = (f"duration {unit} {_LENGTH} time?", f"{_OF_FAILURE} {unit} time|total?")
    return _field(("numbers", "lengths"), *forms)


_DURATIONS: dict[ImportField, FieldForms] = {
    "duration_hours": _duration("hours"),
    "duration_minutes": _duration("minutes"),
    "duration_seconds": _duration("seconds"),
    "duration_days": _duration("days"),
    "duration": _field(("lengths", "numbers"), f"duration {_LENGTH} time?"),
}

FORMS: dict[ImportKind, dict[ImportField, FieldForms]] = {
    "events": {
        "turbine": _field(
            ("labels",),
            *_TURBINE,
            f"unit {_LABEL}",
            "plant number|id",
            f"!equipment|location functional? {_LABEL}",
            "!system name|id|number",
            loose=True,
        ),
        "started_at": _time(
            f"start {_OF_EVENT}",
            f"detected {_OF_EVENT}",
            f"!{_OF_FAILURE} &restored",
            "!event|alarm|failure|status|notification|message",
            "date time",
            "date",
            "time",
            "!reported",
            "!stop",
            loose=True,
        ),
        "ended_at": _time(f"end {_OF_EVENT}", f"restored {_OF_EVENT}", "!stop event|alarm?", "!completed|closed"),
        **_DURATIONS,
        "state_change": _field(("flags",)),
        "code": _field(
            ("labels",),
            "code event|alarm|failure|stop|status|message|notification? number|id?",
            "alarm|failure|status|message|notification number|id",
        ),
        "condition": _field(
            ("conditions",),
            "status turbine|operating|asset? name|text|description?",
            "!event|alarm|message|notification|status type|class|category|status",
            "!type|severity|class|category event|alarm?",
        ),
        "stop_category": _field(("flags",), "stop category", "!stop flag|turbine?"),
        "fault_flag": _field(("flags",), "failure flag", "!failure message"),
        "service_flag": _field(("flags",), "maintenance flag"),
        "message": _field(
            ("words",),
            "message|description|text event|alarm|failure|stop|status|notification|short|code?",
            "!event|alarm|failure|notification|status name?",
            "cause stop|failure|description|text?",
            "remark",
        ),
        "category": _field(("categories",), "iec category|class?", "!category|class stop|event|duration?"),
        "component": _field(("words",), "component|part name|main|failure?", "!system"),
    },
    "failures": {
        "turbine": _field(
            ("labels",),
            _TURBINE[0],
            f"functional location {_LABEL}",
            f"location {_LABEL} &failure",
            _TURBINE[1],
            f"!equipment {_LABEL} &component",
            f"location {_LABEL}",
            f"unit {_LABEL}",
            "plant number|id",
            f"!equipment {_LABEL}",
            loose=True,
        ),
        "component": _field(
            ("words",),
            "component main|failure|replaced? name|type|description|category|class|code|id?",
            "part failure|replaced? name|type|description|text|code?",
            "failure code|class",
            "system main|failure|sub? name?",
            "equipment type|class|category|description|name?",
            "!asset description|type|class",
            "equipment|asset number|id|code",
        ),
        "position": _field(("labels",), "position component|part?"),
        "occurred_at": _time(
            f"{_OF_FAILURE} start|detected duration?",
            "!failure|breakdown",
            "detected",
            "!stop &restored",
            f"reported {_OF_FAILURE}|order?",
            "!notification",
            f"actual start {_OF_WORK}",
            f"start {_OF_WORK}",
            "date|time event|actual?",
            f"basic start {_OF_WORK}",
            "!stop|order|work|maintenance|repair|replaced",
            # Some lists give only the day on which the work was done.
            f"!end|completed|restored|closed actual|basic? {_OF_WORK}",
            "!planned start",
            loose=True,
        ),
        "restored_at": _time(
            f"{_OF_FAILURE} end|restored duration?",
            "restored",
            f"actual end|completed {_OF_WORK}",
            f"end|completed {_OF_WORK}",
            "!repair",
            f"basic end {_OF_WORK}",
        ),
        **_DURATIONS,
        "action": _field(
            ("actions",),
            "action taken|type|code|maintenance|repair|unplanned?",
            "!type|category|work|maintenance|repair event|order|class?",
        ),
        "planned": _field(
            ("work_types", "flags"),
            "!preventive|planned|unplanned|pm work|maintenance|order|flag?",
            "preventive|planned unplanned?",
            _WORK_TYPE,
            "!type|category|class|maintenance|work event|action|failure|stop?",
        ),
        "cost": _field(
            ("numbers",),
            "cost total actual currency|order|work|repair?",
            "cost total|actual currency|order|work|repair|maintenance?",
            "cost currency|order|work|repair|maintenance|failure?",
            "!total currency",
        ),
        "external_id": _field(
            ("ids",),
            "!external id|number",
            "!notification number|id?",
            "!order number|id|code? maintenance|work?",
        ),
        "description": _field(
            ("words",),
            "description|text short|order|work|notification|failure|event|maintenance?",
            "remark order|work|failure?",
            "description|text long",
            "!order|work name",
            "!failure|message|cause",
        ),
    },
    "turbines": {
        "name": _field(
            ("labels",), "turbine name", "name", *_TURBINE, f"unit {_LABEL}", "id|serial number|turbine?", loose=True
        ),
        "commissioned_at": _time(
            "commissioned turbine|asset|unit?", "connected grid?", "!code", "installed", "!start operating?", loose=True
        ),
        "decommissioned_at": _time("decommissioned grid|turbine|asset|unit?", "!end operating?", loose=True),
        "rating_kw": _field(("numbers",), "kw rating|power|work|turbine|installed?"),
        "rating_mw": _field(("numbers",), "mw rating|power|work|turbine|installed?", "rating|power turbine?", "!work"),
        "model": _field(("labels",), "model turbine|asset|name|type?", "type turbine|asset|name?"),
    },
}
FIELDS: dict[ImportKind, list[ImportField]] = {kind: list(fields) for kind, fields in FORMS.items()}
REQUIRED: dict[ImportKind, list[ImportField]] = {
    "events": ["turbine", "started_at"],
    "failures": ["turbine", "component", "occurred_at"],
    "turbines": ["name"],
}
DURATIONS = list(_DURATIONS)
TIMES: list[ImportField] = ["started_at", "ended_at", "occurred_at", "restored_at"]
