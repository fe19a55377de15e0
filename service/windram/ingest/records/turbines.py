"""Reads turbine lists."""

import polars as pl

from windram.fleet.records import TURBINES
from windram.ingest.cells import first_given
from windram.ingest.known_fleet import KnownFleet
from windram.ingest.rows import Rows
from windram.ingest.values.names import read_labels, read_names
from windram.ingest.values.numbers import read_numbers
from windram.ingest.values.side_values import check_names_shared_by_sites
from windram.ingest.values.times import read_times
from windram.ingest.values.zones import Zone
from windram.schemas.import_options import ImportField

# No turbine comes near it, so a larger rating is in kilowatts.
_LARGEST_RATING_MW = 50


def read_turbines(rows: Rows, fleet: KnownFleet, zone: Zone) -> pl.DataFrame:
    names = read_names(rows, "name", known=fleet.turbines)
    rows.require(names, "name")
    check_names_shared_by_sites(rows, "name", names)
    start, end = (times.earliest for times in read_times(rows, ["commissioned_at", "decommissioned_at"], zone))
    rows.reject(end <= start, "decommissioned_at", "ends_before_start", "Decommissioning must follow commissioning.")
    rating_mw = first_given(_rating_mw(rows, "rating_mw"), _rating_mw(rows, "rating_kw"))
    return rows.records(
        TURBINES, [names, start, rows.if_read("decommissioned_at", end), rating_mw, read_labels(rows, "model")]
    )


def _rating_mw(rows: Rows, field: ImportField) -> pl.Series:
    text = rows.text(field)
    unit = text.str.extract(r"(?i)([km])w$").str.to_lowercase()
    number = read_numbers(rows, field, text.str.replace(r"(?i)[km]w$", ""), lone_mark_is_decimal=field == "rating_mw")
    rows.reject(number == 0, field, "bad_number", "A rating must be above zero.")
    if rows.header.verbatim:
        return rows.if_read(field, number)
    if field == "rating_kw":
        in_kw = unit.ne_missing("m") | (number > _LARGEST_RATING_MW)
    else:
        # 2,050 kW was read as 2.05, which is its rating in MW.
        in_kw = (number > _LARGEST_RATING_MW) | (unit.eq_missing("k") & ~text.str.contains(r"^\d\d?[.,]\d{3}\D"))
        rows.warn_of(in_kw & unit.is_null(), "rating_in_kw", "the rating is too large for MW, and was read as kW.")
    rating_mw = (number / 1000).round(9).zip_with(in_kw.fill_null(False), number)
    rows.reject(rating_mw > _LARGEST_RATING_MW, field, "bad_number", f"No turbine has over {_LARGEST_RATING_MW} MW.")
    return rows.if_read(field, rating_mw)
