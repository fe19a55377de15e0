"""What a chart is, before it has a size and a format. Nothing here imports matplotlib."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import TYPE_CHECKING

from windram.charts.labels import number
from windram.model import Caveat
from windram.schemas.basis import Basis

if TYPE_CHECKING:
    from windram.charts.canvas import Canvas


@dataclass(frozen=True)
class Chart:
    title: str
    subtitle: str
    footnote: str
    draw: Callable[["Canvas"], None]


def empty_chart(title: str, reason: str, footnote: str) -> Chart:
    return Chart(title, "", footnote, lambda canvas: canvas.say(reason))


def titled(title: str, basis: Basis | None) -> str:
    return f"{title}: {basis.component}" if basis and basis.component else title


def footnote_of(basis: Basis | None, warnings: Sequence[Caveat]) -> str:
    """A picture travels without its JSON, so it names its data and its doubts itself."""
    parts = []
    if basis:
        since = f"{basis.start:%Y-%m-%d} " if basis.start else "up "
        last_day = basis.end - timedelta(microseconds=1)
        fleet = f"Synthetic fleet {basis.fleet}" if basis.synthetic else f"Fleet {basis.fleet}"
        observed = f"{counted(basis.turbines, 'turbine')}, {number(basis.turbine_years)} turbine-years known"
        parts.append(f"{fleet}, {since}to {last_day:%Y-%m-%d} UTC: {observed}.")
    if warnings:
        codes = dict.fromkeys(warning.code.replace("_", " ") for warning in warnings)
        parts.append(f"Warnings: {', '.join(codes)}.")
    return " ".join(parts)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
