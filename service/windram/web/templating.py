"""The templates, and how they write figures. `static/core/format.js` writes them alike on the page."""

from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from windram.web.wording import plainly

NONE = "–"


def number(value: float | None, digits: int = 0) -> str:
    return NONE if value is None else f"{value:z,.{digits}f}"


def amount(value: float | None) -> str:
    """With a decimal where the figure is small."""
    return number(value, 1 if value is not None and abs(value) < 100 else 0)


def money(value: float | None) -> str:
    """Three digits, since a forecast holds no more, and costs may be in any size of unit."""
    if value is None:
        return NONE
    return number(float(f"{value:.3g}")) if abs(value) >= 100 else f"{value:z.3g}"


def percent(share: float | None, digits: int = 0) -> str:
    """What is not certain never shows as 0% or 100%."""
    if share is None:
        return NONE
    step = 10**-digits
    if 0 < 100 * share < step / 2:
        return f"<{number(step, digits)}%"
    if 100 - step / 2 <= 100 * share < 100:
        return f">{number(100 - step, digits)}%"
    return f"{number(100 * share, digits)}%"


def counted(size: int, noun: str) -> str:
    return f"{size:,} {noun}{'s' * (size != 1)}"


def duration(days: float) -> str:
    return counted(round(days), "day") if days < 365 else f"{amount(days / 365)} years"


@cache
def template(name: str) -> Template:
    """Everything that it is given is escaped, so users' text stays text."""
    templates = Environment(
        loader=PackageLoader("windram.web"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    for write in (number, amount, money, percent, counted, duration, plainly):
        templates.filters[write.__name__] = write
    return templates.get_template(name)
