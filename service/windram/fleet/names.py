"""When two spellings name one thing."""

import re
import unicodedata

_TYPOGRAPHIC = str.maketrans("‐–—−‘’", "----''")
_LOOSE_SPACE = re.compile(r"(?<![\d\s_])[\s_]++|[\s_]++(?!\d)")


def name_key(name: str) -> str:
    """The same for names that differ in case, spacing, a final period, or the zeros that a spreadsheet drops."""
    key = _LOOSE_SPACE.sub("", unicodedata.normalize("NFKC", name).casefold().translate(_TYPOGRAPHIC))
    key = key.removesuffix(".")
    return key.lstrip("0") or "0" if key.isdigit() else key or name
