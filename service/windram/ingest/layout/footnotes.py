"""Tells the totals and footnotes of a turbine list from its turbines, which need nothing but a name."""

import polars as pl

from windram.ingest.cells import translate
from windram.ingest.layout.header import Header
from windram.ingest.layout.heading_words import meanings

TOTAL = (
    r"(?:grand |sub-? ?|zwischen|gesamt|end)?(?:totals?|totale|totales|totais|totaux|sum|summe|gesamt|insgesamt|soma|"
    r"suma|somme|average|count|i ?alt|samlet|ergebnis|anzahl|antal|sous-total)"
)

_ENDS_IN_TOTAL = r"(?i)\s(?:sub-?)?(?:total|gesamt|i alt|summe):?$"
_NOTE_START = (
    r"(?i)^(?:[*†¹²³©]|\(?\d\d?\) |(?:notes?|notas?|nb|n\.b\.|source|quelle|fuente|fonte|kilde|stand|hinweis|anm\w*|"
    r"remarques?|bemærkning\w*|obs\w*|updated|exported|printed)\s*\d?[:.])"
)
_ENDS_IN_A_NUMBER = r"\b\p{L}*\d{1,3}\p{L}?$"
_LEAST_WORDS_IN_A_NOTE = 4


def list_asides(header: Header, cells: pl.DataFrame) -> pl.Series:
    """The rows that give no date or model, and whose name reads like a total, a sentence or a heading."""
    names = cells[str(header.fields["name"].places[-1])].fill_null("")
    dates, models, ratings = (
        _filled(header, cells, fields, pattern)
        for fields, pattern in (
            (("commissioned_at", "decommissioned_at"), r"^\S{0,10} ?\d"),
            (("model",), r"^\S+(?: \S+){0,2}$"),
            (("rating_mw", "rating_kw"), r"^\d"),
        )
    )
    described = dates | models | ratings
    words = names.str.count_matches(r"\S+")
    usual = words.filter(described if described.any() else names != "").quantile(0.5, "lower") or 0
    is_sentence = (words >= _LEAST_WORDS_IN_A_NOTE) & (words >= usual + 2) & ~names.str.contains(_ENDS_IN_A_NUMBER)
    # Among rows that all say more than their name, one that does not and is named unlike them.
    numbered = names.str.contains(r"\d")
    is_longer = (words > (words.filter(described).max() or 0)) & ~names.str.contains(_ENDS_IN_A_NUMBER)
    is_unnumbered = ~numbered & bool(described.any() and numbered.filter(dates if dates.any() else described).all())
    is_unlike = (is_longer | is_unnumbered) & (names.str.count_matches(r"\p{L}{2,}") > 1) & bool(described.any())
    is_note = (is_sentence | is_unlike | names.str.contains(_NOTE_START)) & ~(dates | ratings)
    is_total = (names.str.contains(_ENDS_IN_TOTAL) | names.str.contains(r"(?i)^\d+ (?:wind ?)?turbines$")) & ~dates
    if (ratings & ~numbered).sum() == 1:
        is_total |= _is_sum(header, cells) & (names != "") & ~(dates | models | numbered)
    # A register may repeat its headings in a second language.
    is_heading = translate(names.zip_with(~numbered, names.clear(len(names))), _is_heading, pl.Boolean)
    return is_note | is_total | (is_heading.fill_null(False) & ~(dates | ratings))


def _filled(header: Header, cells: pl.DataFrame, fields: tuple[str, ...], pattern: str) -> pl.Series:
    filled = pl.repeat(False, cells.height, eager=True)
    for name, found in header.fields.items():
        if name in fields:
            filled |= cells[str(found.places[0])].str.contains(pattern).fill_null(False)
    return filled


def _is_sum(header: Header, cells: pl.DataFrame) -> pl.Series:
    """The rows whose rating is that of all the others together, whatever the language of their label."""
    found = header.fields.get("rating_kw") or header.fields.get("rating_mw")
    if found is None:
        return pl.repeat(False, cells.height, eager=True)
    ratings = cells[str(found.places[0])].str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)
    return ((2 * ratings - ratings.sum()).abs() < 1e-6).fill_null(False) & (ratings.count() > 2)


def _is_heading(name: str) -> bool:
    words = meanings(name)
    return "turbine" in words and len(words) > 1 and words <= {"turbine", "name", "id", "number"}
