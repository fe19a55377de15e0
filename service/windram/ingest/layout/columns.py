"""Decides which columns hold which fields: by the caller's mapping, the remembered one, then the known headings."""

import re
from collections import Counter
from dataclasses import dataclass
from typing import Literal

from windram.errors import InvalidInputError
from windram.ingest.cells import word_key
from windram.ingest.layout.known_headings import CHOICES, STAND_INS, Choice
from windram.schemas.import_options import ImportField, ImportKind, ImportMapping

# A unit, a format or a zone after the name. Thousands of a currency are not dropped: that would change the amounts.
_REMARK = re.compile(
    r"(?![(\[][^)\]]*(?:000|\b[kmt] ?(?:eur|usd|gbp|[€$£])))[(\[][^(\[]*[)\]]\s*$"
    r"|[\s_](?:(?:utc|gmt)(?:[+-][\d:]+)?|local(?: time)?|eur|usd|gbp)\s*$",
    re.IGNORECASE,
)
_MAX_HEADING_CHARACTERS = 200


@dataclass(frozen=True)
class Found:
    """The columns of one field, by their place in the row."""

    places: list[int]
    source: Literal["recognised", "mapping", "remembered"]
    stand_in: int | None = None

    @property
    def all_places(self) -> list[int]:
        return self.places if self.stand_in is None else [*self.places, self.stand_in]


class Headings:
    """A row taken as headings. One that repeats is numbered, as `Description (2)`, so that a mapping can name it."""

    def __init__(self, cells: list[str]) -> None:
        seen: Counter[str] = Counter()
        self.names: list[str] = []
        for cell in cells:
            name = cell.strip()[:_MAX_HEADING_CHARACTERS]
            seen[name] += 1
            self.names.append(f"{name} ({seen[name]})" if name and seen[name] > 1 else name)
        self.named = [name for name in self.names if name]
        self.repeated = {name for name, count in seen.items() if name and count > 1}
        self._by_key: dict[str, int] = {}
        for keys in (map(word_key, self.names), (word_key(_REMARK.sub("", name)) for name in self.names)):
            for place, key in enumerate(keys):
                if key:
                    self._by_key.setdefault(key, place)

    def place(self, heading: str) -> int | None:
        return self.names.index(heading) if heading in self.names else self._by_key.get(word_key(heading))

    def listed(self) -> str:
        return ", ".join(repr(name[:60]) for name in self.named[:40])

    def find_fields(
        self, kind: ImportKind, given: ImportMapping, remembered: ImportMapping
    ) -> dict[ImportField, Found]:
        """A mapping of headings that this row lacks is passed over: it may be remembered from another source."""
        found = self._mapped(remembered, "remembered")
        chosen = self._mapped(given, "mapping")
        taken = {place for columns in chosen.values() for place in columns.places}
        found = {field: columns for field, columns in found.items() if taken.isdisjoint(columns.places)} | chosen
        taken = {place for columns in found.values() for place in columns.places}
        free = {key: place for key, place in self._by_key.items() if place not in taken}
        for field, choices in CHOICES[kind].items():
            if field in found or field in given.columns:
                continue
            keys = next(
                (choice.keys for choice in choices if choice.keys[0] in free and self._usable(choice, free)), None
            )
            if keys:
                found[field] = Found([free[key] for key in keys], "recognised", free.get(STAND_INS.get(keys[0], "")))
                free = {key: place for key, place in free.items() if place not in found[field].places}
        return {field: found[field] for field in CHOICES[kind] if field in found and found[field].places}

    def _usable(self, choice: Choice, free: dict[str, int]) -> bool:
        return all(key in free for key in choice.keys) and (not choice.beside or choice.beside in self._by_key)

    def _mapped(self, mapping: ImportMapping, source: Literal["mapping", "remembered"]) -> dict[ImportField, Found]:
        found = {}
        for field, headings in mapping.columns.items():
            places = [self.place(heading) for heading in as_list(headings)]
            if None not in places:
                found[field] = Found([place for place in places if place is not None], source)
        return found

    def require(self, mapping: ImportMapping) -> None:
        """Refuses a mapping that names a column which is not here."""
        named = {f"columns/{field}": as_list(headings) for field, headings in mapping.columns.items()}
        named |= {f"codes/{index}/column": [rule.column] for index, rule in enumerate(mapping.codes) if rule.column}
        for path, headings in named.items():
            for heading in headings:
                if self.place(heading) is None:
                    detail = f"The file has no column {heading!r}. Its headings are {self.listed()}."
                    raise InvalidInputError("unknown_column", detail, pointer=f"/mapping/{path}", choices=self.named)


def as_list(headings: str | list[str]) -> list[str]:
    return [headings] if isinstance(headings, str) else headings
