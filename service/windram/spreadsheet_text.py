"""Keeps exported text from running as a formula, in a way that an import can undo exactly."""

import re

import polars as pl

# Apostrophes already in front get one more, so that removing one always gives the original.
_FORMULA = r"^('*[ \t\r\n]*[=+\-@]|'*[\t\r])"
_GUARDED = r"^'('*[ \t\r\n]*[=+\-@]|'*[\t\r])"


def guard_formula(text: str) -> str:
    return f"'{text}" if re.match(_FORMULA, text) else text


def guard_formulas(column: pl.Expr) -> pl.Expr:
    return column.str.replace(_FORMULA, "'${1}")


def unguard_formulas(column: pl.Expr) -> pl.Expr:
    return column.str.replace(_GUARDED, "${1}")
