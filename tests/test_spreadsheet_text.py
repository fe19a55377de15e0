import polars as pl
from hypothesis import given
from hypothesis import strategies as st

from windram.spreadsheet_text import guard_formula, guard_formulas, unguard_formulas


@given(st.text("'=+-@\t\r\n a1\u00a0\x1f", max_size=5))
def test_guarded_text_starts_no_formula_and_comes_back_exactly(text):
    guarded = guard_formula(text)
    assert not guarded.lstrip(" \n").startswith(("=", "+", "-", "@"))
    assert not guarded.startswith(("\t", "\r"))
    assert pl.select(guard_formulas(pl.lit(text))).item() == guarded
    assert pl.select(unguard_formulas(pl.lit(guarded))).item() == text
