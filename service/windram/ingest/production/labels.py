"""Reads whose each row of production is, and its time, by the rules of every other import.

Each distinct text is read once, as a row of its own, and the outcome is then joined to all the rows that hold it.
"""

from dataclasses import dataclass

import polars as pl

from windram.errors import InvalidInputError
from windram.ingest.cells import tidy
from windram.ingest.known_fleet import KnownFleet
from windram.ingest.layout.columns import Found, Headings
from windram.ingest.layout.header import Header
from windram.ingest.layout.samples import Samples
from windram.ingest.production.body import Body
from windram.ingest.production.layout import Layout
from windram.ingest.rows import MAX_PROBLEMS, Rows
from windram.ingest.rules import apply_rules, merge
from windram.ingest.values.names import read_names
from windram.ingest.values.times import read_times
from windram.ingest.values.zones import file_zone
from windram.model import Caveat
from windram.schemas.import_options import DateOrder, ImportField, ImportMapping, ReadOptions
from windram.spreadsheet_text import unguard_formulas


@dataclass
class LabelReader:
    layout: Layout
    body: Body
    options: ReadOptions
    fleet: KnownFleet
    warnings: list[Caveat]
    time_zone: str = "UTC"
    date_order: DateOrder | None = None
    rows_ignored: int = 0

    def read_turbines(self, given: ImportMapping, file_stem: str | None) -> None:
        """Gives the body's rows a `turbine`. `file_stem` names it where nothing else does."""
        layout, places = self.layout, self.layout.places.get("turbine", [])
        default = self.options.turbine or (None if places else layout.stated.get("turbine"))
        if not (places or layout.turbines or default):
            default = self._named_by_file(file_stem)
        keys = [str(place) for place in places] or ["column"]
        distinct = self._distinct(keys)
        texts = [self._texts(distinct, place) for place in places] or [
            pl.Series([layout.turbines.get(place) for place in distinct["column"]], dtype=pl.String)
        ]
        headings = [layout.headings.names[place] for place in places] or ["turbine"]
        rows = self._rows(distinct, headings, texts, {"turbine": list(range(len(texts)))})
        rules = [rule.model_copy(update={"column": headings[-1]}) for rule in merge(given, self.fleet.mapping).codes]
        ruled = apply_rules(rows, rules, given_count=len(given.codes))
        names = read_names(rows, "turbine", ruled=ruled["turbine"], default=default, known=self.fleet.turbines)
        rows.require(names, "turbine")
        categories = pl.Enum(names.drop_nulls().unique(maintain_order=True))
        self._join(rows, distinct, keys, turbine=names.cast(categories), ignored=ruled["ignore"].fill_null(False))
        self.rows_ignored += int(self.body.rows["ignored"].sum())
        self.body.rows = self.body.rows.filter(~pl.col("ignored")).drop("ignored")

    def read_times(self, field: ImportField) -> None:
        """Gives the body's rows the field, in UTC."""
        layout, places = self.layout, self.layout.places[field]
        with_zone = [*places, *layout.zone_places]
        keys = [str(place) for place in with_zone]
        distinct = self._distinct(keys)
        headings = [layout.headings.names[place] for place in with_zone]
        texts = [self._texts(distinct, place) for place in with_zone]
        rows = self._rows(distinct, headings, texts, {"started_at": list(range(len(places)))})
        zone = file_zone(rows, self.fleet.time_zone)
        (times,) = read_times(rows, ["started_at"], zone)
        rows.require(times.earliest, "started_at")
        self.time_zone, self.date_order = zone.name, rows.date_order or self.date_order
        self._join(rows, distinct, keys, earliest=times.earliest, latest=times.latest)
        self.body.rows = _with_repeated_hour_settled(self.body.rows).rename({"earliest": field}).drop("latest")

    def _named_by_file(self, file_stem: str | None) -> str:
        if file_stem is None:
            raise InvalidInputError(
                "missing_columns",
                f"Read as production, the file has no column for `turbine`. Line {self.layout.line} has the headings "
                f"{self.layout.headings.listed()}. If all rows are of one turbine, set `turbine`. Otherwise name the "
                "column in `mapping`, or list under `power` the column of each turbine.",
                pointer="/mapping/columns/turbine",
                choices=self.layout.headings.named,
            )
        message = "Files of the zip name no turbine, so each was taken for the turbine that its file name gives."
        self.warnings.append(Caveat(code="turbine_from_file_name", message=message))
        return file_stem

    def _distinct(self, keys: list[str]) -> pl.DataFrame:
        return self.body.rows.select(*keys, "line").unique(keys, keep="first", maintain_order=True)

    def _texts(self, distinct: pl.DataFrame, place: int) -> pl.Series:
        texts = tidy(self.body.texts[place].gather(distinct[str(place)]))
        return pl.select(unguard_formulas(pl.lit(texts))).to_series()

    def _rows(
        self, distinct: pl.DataFrame, headings: list[str], texts: list[pl.Series], fields: dict[ImportField, list[int]]
    ) -> Rows:
        layout = self.layout
        found = {name: Found(places, "recognised") for name, places in fields.items()}
        verbatim = layout.source == "windram"
        header = Header(
            "production",
            layout.table.grid,
            layout.line,
            Headings(headings),
            Samples.none(),
            verbatim,
            "plain",
            found,
            layout.stated,
            [],
        )
        cells = pl.DataFrame({"line": distinct["line"]} | {str(place): text for place, text in enumerate(texts)})
        return Rows(header, cells, self.options, self.warnings)

    def _join(self, rows: Rows, distinct: pl.DataFrame, keys: list[str], **read: pl.Series) -> None:
        """Puts what was read of each distinct text in the place of its keys, and rejects the rows of a bad one."""
        body, distinct = self.body, distinct.with_columns(**read, first_line="line").drop("line")
        if not rows.accepted.all():
            rejected = body.rows.join(distinct.filter(~rows.accepted), keys, maintain_order="left")
            problems = {problem.line: problem for problem in rows.problems()}
            body.rows_rejected += rejected.height
            body.problems += (
                problems[first_line].model_copy(update={"line": line})
                for line, first_line in rejected.select("line", "first_line")
                .unique(maintain_order=True)
                .head(MAX_PROBLEMS)
                .rows()
                if first_line in problems
            )
        accepted = distinct.filter(rows.accepted).drop("first_line")
        body.rows = body.rows.join(accepted, keys, maintain_order="left").drop(key for key in keys if key != "column")


def _with_repeated_hour_settled(rows: pl.DataFrame) -> pl.DataFrame:
    """When the clocks go back, a turbine's second row for one reading of the clock is the later one."""
    is_open = rows["earliest"] != rows["latest"]
    if not is_open.any():
        return rows
    steps = rows["earliest"].diff().to_physical().sign().sum()
    is_first = (
        pl.struct("turbine", "earliest").is_first_distinct()
        if steps >= 0
        else pl.struct("turbine", "earliest").is_last_distinct()
    )
    settled = rows.filter(is_open).select(pl.when(is_first).then("earliest").otherwise("latest")).to_series()
    return rows.with_columns(rows["earliest"].scatter(is_open.arg_true(), settled))
