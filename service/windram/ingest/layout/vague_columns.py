"""Headings such as `Type`, which say too little: the column's words decide which field it holds."""

from collections.abc import Callable
from dataclasses import replace

import polars as pl

from windram.ingest import vocabulary
from windram.ingest.cells import translate
from windram.ingest.layout.columns import Found
from windram.ingest.layout.header import Header
from windram.ingest.layout.known_headings import CHOICES
from windram.schemas.import_options import ImportField, ImportKind, ImportMapping

_SORTS = "type eventtype recordtype ordertype worktype maintenancetype kind category"


def _is_flag(text: str) -> bool:
    return vocabulary.flag(text) is not None


def _is_action(text: str) -> bool:
    return vocabulary.action(text) is not None


def _is_work_type(text: str) -> bool:
    # Under such a heading, `1` is a code rather than a yes.
    return vocabulary.planned(text) is not None and not _is_flag(text)


_CANDIDATES: dict[ImportKind, list[tuple[ImportField, str, Callable[[str], bool]]]] = {
    "events": [("stop_category", "stop down isdown", _is_flag)],
    "failures": [("action", _SORTS, _is_action), ("planned", _SORTS, _is_work_type)],
    "turbines": [],
}


def vague_places(header: Header, kind: ImportKind) -> set[int]:
    return {place for _, headings, _ in _CANDIDATES[kind] for place in _places(header, headings)}


def settle_vague_columns(header: Header, cells: pl.DataFrame, kind: ImportKind, mapping: ImportMapping) -> Header:
    """A field that has no column takes one in which most cells are its words. A mapping has the last word."""
    fields = dict(header.fields)
    for field, headings, is_word in _CANDIDATES[kind]:
        if field in fields or field in mapping.columns:
            continue
        for place in _places(header, headings):
            words = translate(cells[str(place)], is_word, pl.Boolean)
            if 2 * words.sum() > words.count():
                fields = {name: found for name, found in fields.items() if place not in found.places}
                fields[field] = Found([place], "recognised")
                break
    return replace(header, fields={field: fields[field] for field in CHOICES[kind] if field in fields})


def _places(header: Header, headings: str) -> list[int]:
    mapped = {place for found in header.fields.values() if found.source != "recognised" for place in found.places}
    places = map(header.headings.place, headings.split())
    return [place for place in places if place is not None and place not in mapped]
