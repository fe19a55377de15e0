"""When two spellings name one thing."""

import re
import unicodedata
from collections.abc import Collection, Iterable

_TYPOGRAPHIC = str.maketrans("‐–—−‘’", "----''")
_LOOSE_SPACE = re.compile(r"(?<![\d\s_])[\s_]++|[\s_]++(?!\d)")


def name_key(name: str) -> str:
    """The same for names that differ in case, spacing, a final period, or the zeros that a spreadsheet drops."""
    key = _LOOSE_SPACE.sub("", unicodedata.normalize("NFKC", name).casefold().translate(_TYPOGRAPHIC))
    key = key.removesuffix(".")
    return key.lstrip("0") or "0" if key.isdigit() else key or name


def split_names(given: Iterable[str], known: Collection[str]) -> list[str]:
    """The names in lists such as `T1,T3`. A text that is itself a known name stays whole, commas and all."""
    names: list[str] = []
    for text in given:
        parts = [text] if text in known else [part if part in known else part.strip() for part in text.split(",")]
        names += [part for part in parts if part] or [text]
    return list(dict.fromkeys(names))
