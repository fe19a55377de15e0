"""Applies the rules of a mapping to rows, and lays a new mapping over the remembered one."""

import unicodedata

import polars as pl
from pydantic import ValidationError

from windram.errors import LimitError
from windram.ingest.cells import distinct, word_key
from windram.ingest.rows import Rows
from windram.ingest.values.names import plain_label
from windram.schemas.import_options import MAX_CODE_RULES, MAX_PATTERN_RULES, CodeRule, ImportField, ImportMapping

_TEXT_EFFECTS = ("condition", "category", "component", "position", "turbine", "action")
_EFFECTS = {effect: pl.String() for effect in _TEXT_EFFECTS} | dict.fromkeys(
    ("planned", "cancelled", "ignore"), pl.Boolean()
)
# Where a rule looks when it names no column.
_EVENT_CODES: list[ImportField] = ["code", "condition", "stop_category"]
_FAILURE_CODES: list[ImportField] = ["component", "action", "planned"]


def merge(given: ImportMapping, remembered: ImportMapping) -> ImportMapping:
    """A new rule takes the place of one for the same column and value."""
    renewed = set(map(_subject, given.codes))
    kept = [rule for rule in remembered.codes if _subject(rule) not in renewed]
    try:
        return ImportMapping(columns=remembered.columns | given.columns, codes=given.codes + kept)
    except ValidationError:
        limits = f"{MAX_CODE_RULES:,} rules, {MAX_PATTERN_RULES} of them patterns"
        detail = f"A fleet remembers at most {limits}. Replace its mapping with a shorter one."
        raise LimitError(detail, pointer="/mapping/codes") from None


def apply_rules(rows: Rows, rules: list[CodeRule], *, given_count: int) -> pl.DataFrame:
    """For each row, what the rules say of it; null where they are silent. The caller's own rules come first."""
    ranked = sorted(range(len(rules)), key=lambda index: "*" in rules[index].value)
    effects = pl.DataFrame([rules[index].model_dump(include=set(_EFFECTS)) for index in ranked], schema=_EFFECTS)
    by_column: dict[str | None, dict[int, CodeRule]] = {}
    for rank, index in enumerate(ranked):
        by_column.setdefault(rules[index].column, {})[rank] = rules[index]

    best = {effect: rows.constant(None, pl.Int32) for effect in _EFFECTS if effects[effect].count()}
    matched: set[int] = set()
    for column, column_rules in by_column.items():
        for cells in _looked_at(rows, column):
            cells = cells.fill_null("")
            ranks, used = _best_ranks(distinct(cells), column_rules, list(best))
            matched |= {ranked[rank] for rank in used}
            ranks = pl.DataFrame({"value": cells}).join(ranks, "value", "left", maintain_order="left")
            best = {effect: pl.select(pl.min_horizontal(best[effect], ranks[effect])).to_series() for effect in best}

    _report_use(rows, rules, matched, given_count)
    silent = {effect: rows.no_text if effect in _TEXT_EFFECTS else rows.constant(None) for effect in _EFFECTS}
    return pl.DataFrame(silent | {effect: effects[effect].gather(ranks) for effect, ranks in best.items()})


def _subject(rule: CodeRule) -> tuple[str, str]:
    return word_key(rule.column or ""), _key(rule.value)


def _key(value: str) -> str:
    return ":".join(map(plain_label, unicodedata.normalize("NFC", value).split(":"))).casefold()


def _looked_at(rows: Rows, column: str | None) -> list[pl.Series]:
    if column is not None:
        place = rows.header.headings.place(column)
        return [] if place is None else [rows.cells[str(place)]]
    fields = [field for field in (_EVENT_CODES if rows.has("started_at") else _FAILURE_CODES) if rows.has(field)]
    # A rule for a state also holds for all its substates.
    leading = [rows.parts(field)[0] for field in fields if len(rows.parts(field)) > 1]
    return [*map(rows.text, fields), *leading]


def _best_ranks(values: list[str], rules: dict[int, CodeRule], effects: list[str]) -> tuple[pl.DataFrame, set[int]]:
    """For each value and effect, the rank of the first rule that matches and sets it; and the ranks that match."""
    keys = pl.Series([_key(value) for value in values], dtype=pl.String)
    places: dict[str, list[int]] = {}
    for place, key in enumerate(keys):
        places.setdefault(key, []).append(place)
    best = {effect: pl.repeat(None, len(values), dtype=pl.Int32, eager=True) for effect in effects}
    used = set()
    for rank, rule in reversed(rules.items()):
        key = _key(rule.value)
        if "*" in key:
            pattern = ".*".join(map(pl.escape_regex, key.split("*")))
            hits = keys.str.contains(f"(?s)^{pattern}$").arg_true()
        else:
            hits = pl.Series(places.get(key, []), dtype=pl.UInt32)
        if len(hits):
            used.add(rank)
            for effect in effects:
                if getattr(rule, effect) is not None:
                    best[effect].scatter(hits, rank)
    return pl.DataFrame({"value": pl.Series(values, dtype=pl.String), **best}), used


def _report_use(rows: Rows, rules: list[CodeRule], matched: set[int], given_count: int) -> None:
    if unused := [repr(rules[index].value) for index in range(given_count) if index not in matched]:
        message = f"{len(unused):,} rules match no row, among them {', '.join(unused[:8])}. Check value and `column`."
        rows.warn("unused_rules", message)
    if remembered := [repr(rules[index].value) for index in sorted(matched) if index >= given_count]:
        message = f"{len(remembered):,} rules from earlier imports match rows, among them {', '.join(remembered[:8])}."
        rows.warn("remembered_rules", message)
