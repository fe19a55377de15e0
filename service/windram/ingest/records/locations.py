"""A maintenance system names a place within a turbine, such as `NR-WTG01-GBX`. Each would pass for a turbine."""

import polars as pl

from windram.ingest.cells import blank_where, distinct
from windram.ingest.known_fleet import KnownFleet
from windram.ingest.questions import ask
from windram.ingest.rows import Rows
from windram.schemas.import_options import MAX_PATTERN_RULES, CodeRule, ImportMapping
from windram.schemas.import_reading import QuestionChoice

_WITHIN_A_TURBINE = r"(?i)^((?:[^*]*?[-_./ =])??(?:WTG?|WE[AC]|WKA|AE?G|T)[-_ ]?\d{1,3})([-_./ =]+)\p{L}"


def ask_of_locations(rows: Rows, turbines: pl.Series, ruled: pl.Series, fleet: KnownFleet) -> None:
    found = rows.header.fields.get("turbine")
    if found is None or found.source != "recognised":
        return
    names = blank_where(turbines, ruled.is_not_null() | turbines.is_in(list(fleet.turbines)) | ~rows.accepted)
    places = pl.Series(distinct(names), dtype=pl.String)
    split = places.str.extract_groups(_WITHIN_A_TURBINE).struct.unnest().with_columns(place=places).drop_nulls()
    # A name such as `T01 North` is a turbine's own, unless others begin alike.
    starts = pl.col("1")
    is_known = starts.is_in([*fleet.turbines, *distinct(turbines)])
    if not split.select((starts.is_duplicated() | is_known).any()).item():
        return
    heading, beginnings = rows.heading("turbine") or "", split.select("1", "2").unique(maintain_order=True)
    if beginnings.height > MAX_PATTERN_RULES - sum("*" in rule.value for rule in fleet.mapping.codes):
        return
    rules = [CodeRule(column=heading, value=f"{name}{mark}*", turbine=name) for name, mark in beginnings.iter_rows()]
    choices = [
        QuestionChoice(label="They are places within turbines", suggested=True, mapping=ImportMapping(codes=rules)),
        QuestionChoice(label="Each is a turbine", mapping=ImportMapping(columns={"turbine": heading})),
    ]
    question = f"Is {split['place'][0]!r} in column {heading!r} a place within the turbine {split['1'][0]!r}?"
    assumed = "Each such name was taken as a turbine of its own. Undo a stored import before you answer"
    ask(rows, "turbine_locations", heading, question, assumed, names.is_in(split["place"].implode()), choices)
