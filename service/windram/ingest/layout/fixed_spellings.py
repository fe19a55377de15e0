"""The exact spellings that the first release knew. This list is closed: new headings go into `heading_words.py`.

A file that these spellings suffice for keeps the columns that they gave it, since with another turbine, part or time
its stored records would not be found again. They also mark the columns whose faults may refuse a file or a row: a
column that is found by its words must not turn away what was once accepted without it.

A spelling is in lower case, without spaces, accents or punctuation. `a+b` is one value in two columns, and `a&b`
counts only if the file also has `b`.
"""

from typing import Literal, NamedTuple

from windram.fleet.records import EVENTS, FAILURE_RECORDS, TURBINES
from windram.ingest.cells import word_key
from windram.schemas.import_options import ImportField, ImportKind

Source = Literal["greenbyte", "sap_pm", "maximo", "windram", "plain"]


class Choice(NamedTuple):
    keys: list[str]
    beside: str


def _choice(text: str) -> Choice:
    keys, _, beside = text.partition("&")
    return Choice(keys.split("+"), beside)


def _moment(words: str) -> str:
    """The ways to head the time of each word: a date beside a time of day, or both in one column."""
    forms = "{0}date+{0}time date{0}+time{0} {0} timestamp{0} {0}timestamp {0}datetime datetime{0} {0}at {0}on"
    return " ".join(f"{forms} {{0}}date date{{0}} {{0}}time time{{0}}".format(word) for word in words.split())


_TURBINE = (
    "turbine turbinename turbineid turbineno turbinenr turbinenum turbinenumber windturbine windturbinenumber "
    "windturbineid windturbinename wtg wtgid wtgname wtgno wtgnumber wt wec wea"
)
_ASSET = "asset assetname assetid station stationid unitid device machine"
_COMPONENT = "component componentname subsystem subassembly assembly part"
_UNNAMED_TIME = "timestamp datetime dateandtime date+hour+minute+second date+hour+minute date+time date+hour date time"
_LENGTH = "duration downtime outageduration stopduration"
_UNITS: dict[ImportField, str] = {
    "duration_hours": "hours h hr hrs inhours",
    "duration_minutes": "minutes min mins inminutes",
    "duration_seconds": "seconds s sec secs inseconds",
}
_DURATIONS = {
    field: " ".join(word + unit for word in _LENGTH.split() for unit in units.split())
    for field, units in _UNITS.items()
}

_CHOICES: dict[ImportKind, dict[ImportField, str]] = {
    "events": {
        "turbine": f"{_TURBINE} {_ASSET} unit",
        "started_at": f"{_moment('started start begin from eventstart stopstart')} timeon detected {_UNNAMED_TIME}",
        "ended_at": f"{_moment('ended end finish to until eventend stopend cleared reset')} timeoff "
        "stopdate+stoptime stoptime stop",
        **_DURATIONS,
        "duration": _LENGTH,
        "state_change": "statechange",
        "code": "code eventcode statuscode statecode alarmcode faultcode errorcode stopcode alarmid alarmnumber "
        "state+substate mainstatus+substatus",
        "condition": "condition status state turbinestatus turbinestate operatingstate operatingstatus eventtype type",
        "stop_category": "stopcat stopcategory isstop stopped",
        "fault_flag": "faultmsg faultflag isfault",
        "service_flag": "serviceflag service&faultmsg",
        "message": "message description text statustext alarmtext eventtext event alarm reason cause",
        "category": "ieccategory iec category",
        "component": _COMPONENT,
    },
    "failures": {
        "turbine": f"{_TURBINE} functionalloc functionallocation functlocation location&failureclass {_ASSET} "
        "location assetnum unit",
        "component": f"{_COMPONENT} failurecode failureclass equipment assetnum system",
        "position": "position",
        "occurred_at": "malfunctstart+startmalfnt malfunctstart malfunctionstart "
        f"{_moment('occurred failure failed fault')} dateoffailure timeoffailure reportdate "
        f"{_moment('start started reported')} {_UNNAMED_TIME}",
        "restored_at": "malfunctend+malfunctionend malfunctend malfunctionend actfinish actualfinish "
        f"{_moment('restored repaired end ended finish finished completed')}",
        **_DURATIONS,
        "duration_hours": f"{_DURATIONS['duration_hours']} breakdowndur breakdownduration",
        "duration": _LENGTH,
        "action": "action actiontaken actiontype",
        "planned": "planned isplanned scheduled worktype maintenancetype",
        "cost": "cost totalcost totalactcosts acttotalcost actualtotalcost actualcost repaircost costs",
        "external_id": "externalid notification wonum workorder workorderid workordernumber workorderno order",
        "description": "description remarks remark comment comments notes note shorttext text details",
    },
    "turbines": {
        "name": f"turbinename name {_TURBINE} title {_ASSET} unit",
        "commissioned_at": f"{_moment('commissioned commissioning installed installation')} commercialoperationsdate "
        "commercialoperationdate cod inservicedate",
        "decommissioned_at": _moment("decommissioned decommissioning retired"),
        "rating_kw": "ratingkw ratedpowerkw powerkw capacitykw nominalpowerkw kw",
        "rating_mw": "ratingmw ratedpowermw powermw capacitymw nominalpowermw mw "
        "rating ratedpower nominalpower capacity power",
        "model": "model turbinemodel turbinetype type",
    },
}
CHOICES = {
    kind: {field: [_choice(choice) for choice in choices.split()] for field, choices in fields.items()}
    for kind, fields in _CHOICES.items()
}

# Under these, an action or a work type is told by the cells.
TYPE_SPELLINGS = {"type", "eventtype", "recordtype", "ordertype", "worktype", "maintenancetype", "kind", "category"}
SITE_SPELLINGS = {"site", "sitename", "siteid", "windfarm", "farm", "windpark", "park"}

# Where a row leaves the first column empty, the second stands in.
STAND_INS = {"notification": "order", "failurecode": "assetnum"}

_EXPORTS = {"events": EVENTS, "failures": FAILURE_RECORDS, "turbines": TURBINES}
_SIGNS: dict[Source, set[str]] = {
    "greenbyte": {"timestampstart"},
    "sap_pm": {"functionalloc", "malfunctstart"},
    "maximo": {"wonum", "assetnum", "reportdate"},
}


def source_of(headings: list[str], kind: ImportKind) -> Source:
    if set(_EXPORTS[kind]) <= set(headings):
        return "windram"
    keys = set(map(word_key, headings))
    return next((source for source, signs in _SIGNS.items() if signs & keys), "plain")
