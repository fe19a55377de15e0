"""Finds the headings of a file of production, and which columns hold whose readings."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, get_args

import polars as pl

from windram.errors import InvalidInputError
from windram.fleet.names import name_key
from windram.ingest.cells import tidy
from windram.ingest.formats.grid import MAX_COLUMNS
from windram.ingest.known_fleet import KnownFleet
from windram.ingest.layout.columns import Headings, as_list
from windram.ingest.layout.header import SEARCHED_ROWS, statement
from windram.ingest.production.headings import Heading, Quantity
from windram.ingest.production.tables import Table
from windram.schemas.import_options import ImportField, ImportMapping, PowerUnit, ReadOptions

QUANTITIES: tuple[Quantity, ...] = get_args(Quantity)
FIELDS: tuple[ImportField, ...] = ("turbine", "started_at", "ended_at", "duration_minutes", *QUANTITIES)

_EXPORT_HEADINGS = ["turbine", "started_at", "interval_minutes", "power_kw", "wind_speed", "potential_power_kw"]
_CLOCK = r"^(?:1899-12-3[01][ T])?\d\d?[:.h]\d\d|^0?[.,]\d+$|^\d{1,6}$"
_TIME = r"\d[-./]\w+[-./]\d"


@dataclass
class Layout:
    table: Table
    line: int
    headings: Headings
    # What the lines above the headings state, such as the turbine and the zone.
    stated: dict[str, str]
    # The places of each field's columns. In a file with a column for each turbine, the readings have many.
    places: dict[ImportField, list[int]] = field(default_factory=dict)
    sources: dict[ImportField, Literal["recognised", "mapping", "remembered"]] = field(default_factory=dict)
    # The turbine of each column of readings; empty unless the file has a column for each turbine.
    turbines: dict[int, str] = field(default_factory=dict)
    # Columns that might hold the power as well as the one that was taken.
    rivals: list[int] = field(default_factory=list)
    # The cells of the next row, which may hold units.
    next_row: list[str] = field(default_factory=list)

    def heading(self, place: int) -> Heading:
        return Heading.of(self.headings.names[place])

    def unit_below(self, place: int) -> PowerUnit | None:
        return Heading.of(f"({self.next_row[place].strip('[]() ')})").unit if place < len(self.next_row) else None

    @property
    def zone_places(self) -> list[int]:
        """The column that names each row's time zone, if there is one."""
        return [place for place in map(self.headings.place, ("timezone", "tz")) if place is not None][:1]

    @property
    def time_field(self) -> ImportField:
        return "started_at" if "started_at" in self.places else "ended_at"

    @property
    def missing(self) -> list[ImportField]:
        needed: list[ImportField] = [] if self.time_field in self.places else ["started_at"]
        return needed if "power" in self.places else [*needed, "power"]

    @property
    def source(self) -> Literal["greenbyte", "windram", "plain"]:
        return (
            "windram"
            if self.headings.names == _EXPORT_HEADINGS
            else "greenbyte"
            if "exported" in self.stated
            else "plain"
        )

    @property
    def readings(self) -> dict[str | None, dict[Quantity, int]]:
        """The place of each quantity, by turbine; under None where the rows name their turbine."""
        found: dict[str | None, dict[Quantity, int]] = {}
        for quantity in QUANTITIES:
            for place in self.places.get(quantity, []):
                found.setdefault(self.turbines.get(place), {})[quantity] = place
        return found


def find_layout(tables: list[Table], options: ReadOptions, given: ImportMapping, fleet: KnownFleet) -> Layout:
    """The first row that names a time and a power. Refuses a file that has none."""
    if stray := [name for name in given.columns if name not in FIELDS]:
        detail = f"A file of production has no field `{stray[0]}`. Its fields are {', '.join(FIELDS)}."
        raise InvalidInputError("unknown_field", detail, pointer=f"/mapping/columns/{stray[0]}")
    tried = []
    for table in tables:
        for layout in _candidates(table, options, given, fleet):
            if not layout.missing and all(layout.sources.get(name) for name in given.columns if given.columns[name]):
                layout.headings.require(given)
                return layout
            tried.append(layout)
    if not tried:
        raise InvalidInputError("empty_file", "The file holds no table. Export it again.")
    best = max(tried, key=lambda layout: (len(layout.places) - bool(layout.turbines), len(layout.headings.named)))
    best.headings.require(given)
    missing = " and ".join(f"`{name}`" for name in best.missing)
    raise InvalidInputError(
        "missing_columns",
        f"Read as production, the file has no column for {missing}. Line {best.line} has the headings "
        f'{best.headings.listed()}. Name the column in `mapping`, as {{"columns": {{"{best.missing[0]}": "its '
        'heading"}}, or set `header_line`.',
        pointer=f"/mapping/columns/{best.missing[0]}",
        choices=best.headings.named,
    )


def _candidates(table: Table, options: ReadOptions, given: ImportMapping, fleet: KnownFleet) -> Iterator[Layout]:
    head = table.grid.head.filter(pl.col("cells").list.join("").str.strip_chars() != "")
    last = options.header_line or (head["line"].head(SEARCHED_ROWS).last() if head.height else 0)
    stated: dict[str, str] = {}
    for line, raw in head.filter(pl.col("line") <= last).iter_rows():
        cells = tidy(pl.Series(raw[:MAX_COLUMNS], dtype=pl.String)).fill_null("").to_list()
        if options.header_line in (None, line) and len(cells) > 1:
            # Greenbyte writes its headings as the last line of its comments.
            layout = Layout(table, line, Headings([cells[0].lstrip("# "), *cells[1:]]), stated)
            _take_mapped(layout, given, ImportMapping() if layout.source == "windram" else fleet.mapping)
            below = head.filter(pl.col("line") > line)["cells"].head(SEARCHED_ROWS)
            layout.next_row = [cell for row in below.head(1) for cell in row]
            _recognise(layout, below, options, fleet)
            yield layout
        stated = stated | statement(" ".join(cells))


def _take_mapped(layout: Layout, given: ImportMapping, remembered: ImportMapping) -> None:
    for name, wanted in (remembered.columns | given.columns).items():
        places = [layout.headings.place(heading.lstrip("# ")) for heading in as_list(wanted)]
        if name in FIELDS and None not in places:
            layout.sources[name] = "mapping" if name in given.columns else "remembered"
            if places:
                layout.places[name] = [place for place in places if place is not None]


def _recognise(layout: Layout, below: pl.Series, options: ReadOptions, fleet: KnownFleet) -> None:
    """Fills in the fields that no mapping settles. `below` has the cells of the next rows."""
    taken = {place for places in layout.places.values() for place in places}
    free = {place: Heading.of(name) for place, name in enumerate(layout.headings.names) if place not in taken}

    def take(name: ImportField, places: list[int]) -> None:
        if places and name not in layout.sources:
            layout.places[name], layout.sources[name] = places, "recognised"
            for place in places:
                free.pop(place, None)

    def mostly(place: int, pattern: str) -> bool:
        return bool(2 * below.list.get(place, null_on_oob=True).str.contains(pattern).sum() > len(below))

    named = [place for place, heading in free.items() if heading.names_turbine]
    take(
        "turbine", sorted(named, key=lambda place: (free[place].words == ("id",), "name" not in free[place].words))[:1]
    )
    take("duration_minutes", [place for place, heading in free.items() if heading.text == "interval_minutes"])
    timed = [place for place, heading in free.items() if heading.is_time and not heading.quantity]
    for name in ("started_at", "ended_at"):
        places = [place for place in timed if place in free and free[place].marks_end == (name == "ended_at")]
        places.sort(key=lambda place: (not mostly(place, _TIME), "utc" not in free[place].words))
        clocks = [place for place in places[1:] if free[place].is_clock_alone and mostly(place, _CLOCK)]
        take(name, places[:1] + (clocks[:1] if places and free[places[0]].is_date_alone else []))
    # An index that was saved without a name.
    if layout.time_field not in layout.places and 0 in free and not mostly(0, "^$") and mostly(0, _TIME):
        is_heading = not any(letter.isdigit() for letter in free[0].text)
        take("started_at", [0] if is_heading else [])

    by_quantity = {
        quantity: sorted(
            (place for place in free if free[place].quantity == quantity), key=lambda place: free[place].doubt
        )
        for quantity in QUANTITIES
    }
    if len(layout.places.get("power", [])) > 1 or not (
        "turbine" in layout.places or "power" in layout.places or options.turbine or "turbine" in layout.stated
    ):
        _take_turbine_columns(layout, free, by_quantity, fleet)
    if not layout.turbines:
        powers = by_quantity["power"] if "power" not in layout.sources else []
        layout.rivals = [place for place in powers[1:] if free[place].doubt == free[powers[0]].doubt]
        for quantity, places in by_quantity.items():
            take(quantity, places[:1])


def _take_turbine_columns(
    layout: Layout, free: dict[int, Heading], by_quantity: dict[Quantity, list[int]], fleet: KnownFleet
) -> None:
    """Reads the headings as those of a file with a column for each turbine, if they name turbines."""
    known = set(map(name_key, fleet.turbines))

    def turbine_of(place: int) -> str:
        heading = layout.heading(place)
        name = heading.text if name_key(heading.text) in known or not heading.quantity else heading.turbine
        is_turbine = name_key(name) in known or (any(map(str.isdigit, name)) and not heading.is_of_site)
        return name if is_turbine else ""

    powers = layout.places.get("power") or [place for place in by_quantity["power"] if turbine_of(place)]
    if not powers:
        # With no other word in any heading, each is a turbine's name.
        bare = [place for place, heading in free.items() if not heading.quantity and not heading.is_time]
        powers = [] if by_quantity["power"] else [place for place in bare if turbine_of(place)]
    columns = {"power": powers, **{name: layout.places.get(name, by_quantity[name]) for name in QUANTITIES[1:]}}
    for quantity in QUANTITIES:
        first_of_each: dict[str, int] = {}
        for place in columns[quantity]:
            name = turbine_of(place) or (layout.headings.names[place] if quantity == "power" else "")
            if quantity == "power" or name in layout.turbines.values():
                first_of_each.setdefault(name, place)
        if first_of_each and (quantity in layout.places or quantity not in layout.sources):
            layout.places[quantity] = sorted(first_of_each.values())
            layout.sources.setdefault(quantity, "recognised")
            layout.turbines |= {place: name for name, place in first_of_each.items()}
