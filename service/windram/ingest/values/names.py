"""Names and codes: one spelling for one thing."""

import re
import unicodedata
from collections.abc import Sequence
from decimal import Decimal

import polars as pl

from windram.fleet.names import name_key
from windram.ingest.cells import first_given, translate
from windram.ingest.known_fleet import KnownFleet
from windram.ingest.rows import MAX_NAME_CHARACTERS, Rows
from windram.schemas.import_options import ImportField

# A whole number as a program prints a float: 12.0, 12,00 or 1.2E+01. Three zeros may be thousands.
_AS_FLOAT = re.compile(r"-?\d{1,15}[.,](?:00?|0{4,})|-?\d(?:\.\d{1,20})?[eE]\+[01]\d")
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:[,' ]\d{3})+")


def plain_label(text: str) -> str:
    """Full-width characters as plain ones, single spaces, and whole numbers as bare digits."""
    text = " ".join(re.sub("[！-～]+", lambda wide: unicodedata.normalize("NFKC", wide[0]), text).split())
    if _AS_FLOAT.fullmatch(text) and (number := Decimal(text.replace(",", "."))) == int(number):
        return str(int(number))
    return re.sub(r"\D", "", text) if _GROUPED.fullmatch(text) else text


def read_labels(rows: Rows, field: ImportField) -> pl.Series:
    text = rows.text(field)
    rows.reject(
        text.str.len_chars() > MAX_NAME_CHARACTERS, field, "too_long", f"Longer than {MAX_NAME_CHARACTERS} characters."
    )
    if rows.header.verbatim:
        return rows.if_read(field, text)
    rows.reject_errors(text, field)
    return translate(
        rows.if_read(field, text), lambda value: ":".join(map(plain_label, value[:MAX_NAME_CHARACTERS].split(":")))
    )


def read_names(
    rows: Rows, field: ImportField, *, ruled: pl.Series | None = None, default: str | None = None, known: Sequence[str]
) -> pl.Series:
    """What a rule says, else the cell, else the default; spelt as the fleet has it, else as the file mostly does."""
    labels = read_labels(rows, field)
    names = first_given(labels if ruled is None else ruled, labels, default)
    if rows.header.verbatim:
        return names
    counts = pl.DataFrame({"name": names}).drop_nulls().group_by("name", maintain_order=True).len()
    spellings: dict[str, str] = {}
    commonest_first = counts.sort(
        pl.col("name").str.ends_with("."), "len", descending=[False, True], maintain_order=True
    )
    in_file = commonest_first["name"].to_list()
    for name in [*known, *in_file]:
        spellings.setdefault(name_key(name), name)
    exact = set(known)
    changed = {name: kept for name in in_file if name not in exact and (kept := spellings[name_key(name)]) != name}
    if not changed:
        return names
    pairs = ", ".join(f"{name!r} as {kept!r}" for name, kept in list(changed.items())[:8])
    rows.warn("names_unified", f"{len(changed):,} spellings of `{field}` were taken for a name in use: {pairs}.")
    return names.replace(changed)


def spelt_as_known(name: str, known: Sequence[str]) -> str:
    return name if name in known else next((other for other in known if name_key(other) == name_key(name)), name)


def default_turbine(rows: Rows) -> str | None:
    return rows.options.turbine or rows.header.stated.get("turbine", "")[:MAX_NAME_CHARACTERS] or None


def read_turbine_names(rows: Rows, ruled: pl.DataFrame, fleet: KnownFleet) -> pl.Series:
    # Above a table that names turbines itself, `Turbine: all` describes a filter.
    default = rows.options.turbine if rows.has("turbine") else default_turbine(rows)
    names = read_names(rows, "turbine", ruled=ruled["turbine"], default=default, known=fleet.turbines)
    rows.require(names, "turbine")
    return names
