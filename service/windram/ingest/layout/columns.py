"""A row of headings, and the columns that a mapping or a fixed spelling names in it."""

import re
from collections import Counter
from dataclasses import dataclass
from typing import Literal

from windram.errors import InvalidInputError
from windram.ingest.cells import word_key
from windram.ingest.layout.fixed_spellings import CHOICES, STAND_INS, Choice
from windram.ingest.layout.heading_words import meanings
from windram.schemas.import_options import CodeRule, ImportField, ImportKind, ImportMapping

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
    # Found by its words and cells, so nothing in it may refuse the file or reject a row that can do without it.
    by_words: bool = False
    # Its heading also has a word that is not known.
    guessed: bool = False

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
        self.meanings = list(map(meanings, self.names))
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

    def mapped_fields(self, given: ImportMapping, remembered: ImportMapping) -> dict[ImportField, Found]:
        """A mapping of headings that this row lacks is passed over: it may be remembered from another source."""
        chosen = self._mapped(given, "mapping")
        taken = {place for columns in chosen.values() for place in columns.places}
        found = self._mapped(remembered, "remembered")
        return {field: columns for field, columns in found.items() if taken.isdisjoint(columns.places)} | chosen

    def spelt_fields(self, kind: ImportKind, mapped: dict[ImportField, Found]) -> dict[ImportField, Found]:
        """The other fields, as far as the fixed spellings give them."""
        found = {}
        taken = {place for columns in mapped.values() for place in columns.places}
        free = {key: place for key, place in self._by_key.items() if place not in taken}
        for field, choices in CHOICES[kind].items():
            usable = (choice.keys for choice in choices if choice.keys[0] in free and self._usable(choice, free))
            if field not in mapped and (keys := next(usable, None)):
                found[field] = Found([free[key] for key in keys], "recognised", free.get(STAND_INS.get(keys[0], "")))
                free = {key: place for key, place in free.items() if place not in found[field].places}
        return found

    def named_by(self, rules: list[CodeRule]) -> set[int]:
        places = map(self.place, {rule.column for rule in rules if rule.column})
        return {place for place in places if place is not None}

    def is_spelt(self, place: int, spellings: set[str]) -> bool:
        return any(self._by_key.get(spelling) == place for spelling in spellings)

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
