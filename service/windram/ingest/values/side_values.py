"""Reads the columns that fill no field, but change what the others mean."""

from typing import Literal

import polars as pl

from windram.errors import InvalidInputError
from windram.fleet.names import name_key
from windram.ingest.cells import distinct, translate
from windram.ingest.layout.fixed_spellings import SITE_SPELLINGS
from windram.ingest.layout.side_columns import Side, side_places
from windram.ingest.questions import ask
from windram.ingest.rows import Rows, name_values
from windram.schemas.import_options import ImportMapping
from windram.schemas.import_reading import QuestionChoice


def side_text(rows: Rows, side: Side) -> pl.Series:
    """The column's cells; all null where the file lacks it."""
    places = side_places(rows.header, side)
    return rows.column(places[0]) if places else rows.no_text


def stated_zone(rows: Rows) -> str | None:
    """The zone that a column gives for every row."""
    zones = distinct(side_text(rows, "zone"))
    if len(set(map(str.casefold, zones))) > 1:
        detail = (
            f"The rows name several time zones: {name_values(pl.Series(zones))}. If these are one place's winter "
            "and summer time, set `time_zone` to that place, such as Europe/Lisbon; otherwise split the file."
        )
        raise InvalidInputError("several_time_zones", detail, pointer="/time_zone")
    return zones[0] if zones else None


def check_names_shared_by_sites(rows: Rows, field: Literal["turbine", "name"], names: pl.Series) -> None:
    """Two farms' `T01` would become one turbine. A caller who maps the column has the last word."""
    if not rows.has(field) or rows.header.fields[field].source != "recognised":
        return
    for place in side_places(rows.header, "site"):
        pairs = pl.DataFrame({"name": names, "site": translate(rows.column(place), name_key)}).drop_nulls()
        shared = pairs.unique(maintain_order=True).filter(pl.col("name").is_duplicated())["name"]
        if shared.is_empty():
            continue
        site, turbine = rows.header.headings.names[place], rows.heading(field) or ""
        fact = f"The turbine {shared[0][:60]!r} stands at more than one site."
        if rows.header.headings.is_spelt(place, SITE_SPELLINGS) or rows.by_words(field):
            detail = (
                f"{fact} To keep them apart, map `{field}` to both {site!r} and {turbine!r}; if they are one, to the "
                "latter alone."
            )
            pointer, headings = f"/mapping/columns/{field}", rows.header.headings.named
            raise InvalidInputError("several_sites", detail, pointer=pointer, choices=headings)
        apart, one = ImportMapping(columns={field: [site, turbine]}), ImportMapping(columns={field: turbine})
        choices = [
            QuestionChoice(label="Each site has its own", suggested=True, mapping=apart),
            QuestionChoice(label="They are one", mapping=one),
        ]
        question, hanging = f"{fact} Are these different turbines?", names.is_in(shared.implode())
        ask(rows, "several_sites", site, question, "They were taken as one", hanging, choices)
        return
