"""How new rows meet stored records. Frames in, frames out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import polars as pl

from windram.store.records.kinds import EVENTS, IS_NOTICE, RecordKind


@dataclass(frozen=True)
class Changes:
    added: pl.DataFrame
    # The records that differ, as they were and as they become, in the same order.
    before: pl.DataFrame
    after: pl.DataFrame
    # The ids of stored events that keep their end, although a row gave an earlier one.
    kept_longer: pl.DataFrame


def keys(columns: Sequence[str | pl.Expr]) -> list[pl.Expr]:
    return [(pl.col(key) if isinstance(key, str) else key).alias(f"key_{place}") for place, key in enumerate(columns)]


def collapse(kind: RecordKind, rows: pl.DataFrame) -> tuple[pl.DataFrame, pl.Series]:
    """One row for each record of a batch, where its last row stood; and the `line` of repeats that disagree."""
    identity = keys(["job"] if "job" in rows.columns else kind.identity)
    # Equal rows have equal hashes, so most of a batch need not be grouped at all.
    suspect = rows.select(identity).hash_rows().is_duplicated()
    if not suspect.any():
        return rows, rows["line"].clear()
    values = {name: pl.col(name).drop_nulls().last() for name in kind.fields}
    if kind is EVENTS:
        # Overlaps are merged, so the longest report of an event stands.
        values[kind.end] = pl.col(kind.end).max()
    values = _consistent(kind, values, lambda name: pl.col(name).last())
    disagree = pl.any_horizontal(pl.col(name).drop_nulls().n_unique() > 1 for name in _telling_fields(kind))
    rows = rows.with_row_index("place")
    groups = rows.with_columns(identity).filter(suspect).group_by(r"^key_\d+$")
    merged = groups.agg(pl.last(*{"place", "line", "job"}.intersection(rows.columns)), **values, disagree=disagree)
    collapsed = pl.concat([rows.filter(~suspect), merged.select(rows.columns)]).sort("place").drop("place")
    return collapsed, merged.filter("disagree")["line"]


def number_jobs(kind: RecordKind, rows: pl.DataFrame) -> pl.Series:
    """The same number for the rows that are one failure record, among rows that have a `file` and a `digest`.

    Within a file, those are the rows that share an id or all their cells. Each file meets the earlier ones as it would
    meet them in the store.
    """
    rows = rows.with_columns(
        copy=pl.struct("file", "external_id", pl.when(pl.col("external_id").is_null()).then("digest"))
        .rank("dense")
        .cast(pl.Int64)
    )
    known, numbers = kind.schema.to_frame(), []
    for file in rows.partition_by("file", maintain_order=True):
        jobs = file.unique("copy", keep="last", maintain_order=True)
        near = known.filter(pl.any_horizontal(pl.col(name).is_in(jobs[name].implode()) for name in kind.looked_up_by))
        jobs = jobs.with_columns(id=identify(kind, jobs, near, of_file=True).fill_null(jobs["copy"]))
        numbers.append(file["copy"].replace_strict(jobs["copy"], jobs["id"]))
        changes = overlay(kind, near, jobs, None)
        known = pl.concat([without(known, changes.after), changes.after, changes.added])
    return pl.concat(numbers).alias("job")


def identify(kind: RecordKind, rows: pl.DataFrame, stored: pl.DataFrame, *, of_file: bool) -> pl.Series:
    """For each row the id of the stored record that it is, or null. No record is taken twice."""
    ids = pl.repeat(None, rows.height, dtype=pl.Int64, eager=True).alias("id")
    rows, stored = rows.with_row_index("place"), stored.sort("id")
    for match in kind.matches:
        if rows.is_empty() or stored.is_empty():
            break
        if match.files_only and not of_file:
            continue
        ours = _ranked(rows.filter(match.new), match.on, "place")
        theirs = _ranked(stored.filter(match.stored), match.on, "id")
        pairs = ours.join(theirs, on=ours.columns[1:], nulls_equal=True)
        ids.scatter(pairs["place"], pairs["id"])
        rows, stored = rows.join(pairs, "place", "anti", maintain_order="left"), without(stored, pairs)
    return ids


def _ranked(rows: pl.DataFrame, on: Sequence[str | pl.Expr], label: str) -> pl.DataFrame:
    """Rows that share their keys pair off first with first, second with second."""
    keyed = rows.select(label, *keys(on))
    if not keyed.drop(label).hash_rows().is_duplicated().any():
        return keyed.with_columns(rank=pl.lit(0, pl.Int64))
    return keyed.with_columns(rank=pl.int_range(pl.len()).over(keyed.columns[1:]))


def overlay(kind: RecordKind, stored: pl.DataFrame, rows: pl.DataFrame, import_id: int | None) -> Changes:
    """Lay rows over the stored records with their ids. A null keeps the stored value, so nothing is reopened."""
    source = pl.lit(import_id, pl.Int64).alias("import_id")
    defaults = [pl.col(name).fill_null(value) for name, value in kind.defaults.items()]
    added = without(rows, stored).with_columns(source, *defaults).select(kind.schema.names())

    both = stored.join(rows.select("id", *kind.fields), "id", suffix="_new")
    merged = {name: pl.coalesce(f"{name}_new", name) for name in kind.fields}
    if kind is EVENTS and import_id is not None:
        # An export may cut an event off at its own end, so files give the same in any order only if the longest stands.
        merged[kind.end] = pl.max_horizontal(f"{kind.end}_new", kind.end)
        # An older export, in which the stop had no end yet, does not make it a notice again.
        said_less = pl.col("id").is_in(rows.filter(IS_NOTICE)["id"].implode()) & (pl.col(kind.end) > pl.col(kind.start))
        merged["condition"] = pl.when(said_less).then("condition").otherwise(merged["condition"])
    merged = _consistent(kind, merged, lambda name: pl.col(f"{name}_new"))
    kept_longer = both.filter(merged[kind.end] > pl.col(f"{kind.end}_new")).select("id")
    both = both.filter(pl.any_horizontal(value.ne_missing(pl.col(name)) for name, value in merged.items()))
    return Changes(added, both.select(kind.schema.names()), both.select("id", source, **merged), kept_longer)


def _consistent(kind: RecordKind, merged: dict[str, pl.Expr], newest: Callable[[str], pl.Expr]) -> dict[str, pl.Expr]:
    """Values taken from several rows may not fit together. An end before its start gives way to the newest row's."""
    backwards = merged[kind.end] < merged[kind.start]
    span = {name: pl.when(backwards).then(newest(name)).otherwise(merged[name]) for name in (kind.start, kind.end)}
    if kind is EVENTS:
        # Some logs show an event that is still open as a change of state.
        span["state_change"] = merged["state_change"] & merged[kind.end].is_null()
    return merged | span


def _telling_fields(kind: RecordKind) -> list[str]:
    return [name for name in kind.fields if name != "state_change"]


def overwritten(kind: RecordKind, changes: Changes) -> pl.DataFrame:
    """The changed records in which one value took the place of another."""
    before, after = changes.before, changes.after
    return after.filter(pl.any_horizontal(before[name] != after[name] for name in _telling_fields(kind)))


def erased(kind: RecordKind, changes: Changes) -> pl.DataFrame:
    """The changed records that lost a time, since it no longer fitted the other."""
    before, after = changes.before, changes.after
    return after.filter(
        pl.any_horizontal(before[name].is_not_null() & after[name].is_null() for name in (kind.start, kind.end))
    )


def without(rows: pl.DataFrame, others: pl.DataFrame) -> pl.DataFrame:
    return rows if others.is_empty() else rows.join(others.select("id"), "id", "anti", maintain_order="left")


def among(rows: pl.DataFrame, others: pl.DataFrame) -> pl.DataFrame:
    return rows.join(others.select("id"), "id", "semi", maintain_order="left")
