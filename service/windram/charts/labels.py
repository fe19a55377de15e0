"""Numbers and users' text, as a chart writes them."""

import math
import re
import unicodedata

_LONGEST_TEXT = 400
# Control and format characters, surrogates, private and unassigned ones: XML forbids some, and others reorder a line.
_UNPRINTABLE = ("Cc", "Cf", "Cs", "Co", "Cn")
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def plain(text: str) -> str:
    """One line of visible characters."""
    characters, marks = [], 0
    for character in re.sub(r"\s+", " ", text[:_LONGEST_TEXT]):
        category = unicodedata.category(character)
        if category not in _UNPRINTABLE:
            # A pile of accents would climb into the lines above.
            marks = marks + 1 if category.startswith("M") else 0
            characters.append(character if marks <= 3 else "")
    return "".join(characters).strip()


def number(value: float, digits: int = 3) -> str:
    """To so many significant digits, but with every digit before the point."""
    if value == 0 or 1e-4 <= abs(value) < 1e9:
        decimals = max(digits - 1 - math.floor(math.log10(abs(value) or 1)), 0)
        text = f"{value:,.{decimals}f}"
        return (text.rstrip("0").rstrip(".") if decimals else text).replace("-", "−")
    mantissa, _, exponent = f"{value:.{digits - 1}e}".partition("e")
    mantissa = mantissa.rstrip("0").rstrip(".").replace("-", "−")
    return f"{'' if mantissa == '1' else mantissa + '×'}10{str(int(exponent or 0)).translate(_SUPERSCRIPTS)}"


def tick(value: float, _position: float | None = None) -> str:
    for size, suffix in ((1e6, "M"), (1e5, "k")):
        if size <= abs(value) < 1e12:
            return number(value / (1e6 if suffix == "M" else 1e3), 10) + suffix
    return number(value, 12)


def percent(fraction: float) -> str:
    """Never rounds up to 100%: the digits after the nines are what matters."""
    nines = math.floor(-math.log10(1 - fraction)) if 0.9 <= fraction < 1 else 0
    return f"{number(100 * fraction, min(nines + 2, 15) if nines > 1 else 3)}%"


def words(name: str) -> str:
    """For our own names, never a user's."""
    return name.replace("_", " ").capitalize()
