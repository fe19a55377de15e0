"""Decoding and splitting. The reference for quoting is the standard library's csv module."""

import csv
import io

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.files import column, problems, read, refusal, warnings
from windram.errors import LimitError
from windram.ingest import rows
from windram.ingest.formats import decoding
from windram.ingest.formats.archives import plain_file
from windram.ingest.formats.delimited import text_grids
from windram.ingest.layout import table as table_module

HEAD = "turbine,start,end,message\n"
TIMES = "2024-01-01 00:00,2024-01-01 01:00"


def log(*messages):
    return HEAD + "".join(f"T1,{TIMES},{message}\n" for message in messages)


@given(st.lists(st.lists(st.text('a,"\n ', max_size=6), min_size=2, max_size=4), max_size=6), st.integers(1, 40))
def test_cells_and_lines_match_the_csv_module_wherever_the_pieces_end(table, piece_characters):
    written = io.StringIO()
    writer = csv.writer(written, lineterminator="\n")
    expected = []
    for row in table:
        expected.append((written.getvalue().count("\n") + 1, row))
        writer.writerow(row)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(decoding, "PIECE_CHARACTERS", piece_characters)
        [grid] = text_grids(decoding.open_text(plain_file(written.getvalue().encode()), None), "comma")
        assert [row for block, _ in grid.blocks() for row in block.rows()] == expected


def test_a_problem_has_its_true_line_after_titles_gaps_and_quoted_line_breaks():
    file = read("Title\r\n\r\n" + log('"one\r\ntwo\nthree"') + "\n\nT1,soon,,x\n" + f"T2,{TIMES},y\n")
    assert problems(file) == [(9, "start", "bad_time")]
    assert file.problems[0].value == "soon"
    assert (column(file, "line"), column(file, "message")) == ([4, 10], ["one\ntwo\nthree", "y"])


@pytest.mark.parametrize("stray", ['"never closed', 'a 5" pipe', '"Big" fault', '"'])
def test_a_stray_quote_is_text_and_swallows_no_row(stray):
    assert column(read(log(stray, "next", '"quoted, well"')), "message") == [stray, "next", "quoted, well"]


def test_two_stray_quotes_that_enclose_rows_are_pointed_out():
    assert warnings(read(log('"opens', "lost", 'pipe of 5"')))["rows_inside_quotes"].startswith("Line 2:")


def test_ragged_rows():
    file = read(log("a,b", "a,,") + f"T1,{TIMES}\nT1,2024-01-01 00:00\n")
    assert problems(file) == [(2, None, "too_many_fields"), (5, "end", "too_few_fields")]
    assert column(file, "line") == [3, 4]
    assert warnings(file)["short_rows"].startswith("Line 4:")


def test_totals_and_notes_are_skipped_and_listed_but_a_turbine_may_be_called_total():
    file = read(log("a") + f"# checked\nTotal 1,{TIMES},b\nGrand total,,,2\n")
    assert (column(file, "turbine"), file.reading.skipped_lines, file.rows_read) == (["T1", "Total 1"], [3, 5], 2)
    assert "lines_skipped" in warnings(file)


@pytest.mark.parametrize(
    ("encoding", "word"), [("cp1251", "Редуктор"), ("gbk", "齿轮箱故障"), ("cp932", "増速機の故障")]
)
def test_another_script_is_refused_until_its_encoding_is_named(encoding, word):
    content = log(word).encode(encoding)
    assert refusal(content).pointer == "/encoding"
    assert column(read(content, encoding=encoding), "message") == [word]


def test_one_cp1252_byte_in_utf8_spoils_nothing():
    file = read(log("Générateur", "caf?").encode().replace(b"?", b"\xe9"))
    assert column(file, "message") == ["Générateur", "café"]
    assert "encoding_guessed" in warnings(file)


def test_invisible_characters_are_dropped():
    assert column(read(log("\x1b[31mred\x1b[0m", "end\x00\x00", "a\u00a0b\u200b")), "message") == ["red", "end", "a b"]


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (b"", "empty_file"),
        (b"\xef\xbb\xbf \n\n", "empty_file"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "unsupported_file"),
        (b"%PDF-1.7", "unsupported_file"),
        (log("a").encode("utf-16")[:-1], "unknown_encoding"),
        (b'{"turbine": "T1"}', "missing_columns"),
        (b"x" * 2**22, "limit_exceeded"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_table_is_refused(content, code):
    assert refusal(content).code == code


def test_headings_alone_are_an_empty_import():
    file = read(HEAD)
    assert (file.rows_read, file.coverage.height, list(warnings(file))) == (0, 0, ["no_rows"])


def test_headings_far_down_need_their_line():
    content = "note\n" * 100 + log("a")
    assert "header_line" in refusal(content).detail
    assert column(read(content, header_line=101), "line") == [102]


def test_rows_past_the_limit_are_refused(monkeypatch):
    monkeypatch.setattr(table_module, "MAX_ROWS", 2)
    assert read(log("a", "b")).rows_read == 2
    assert refusal(log("a", "b", "c")).code == "limit_exceeded"


def test_the_first_problems_are_listed_and_all_are_counted(monkeypatch):
    monkeypatch.setattr(rows, "MAX_PROBLEMS", 2)
    file = read(HEAD + f"T1,bad,,\n,{TIMES},\n" * 3)
    assert (file.rows_rejected, [line for line, *_ in problems(file)]) == (6, [2, 3])


def test_a_file_of_many_pieces_keeps_every_row_and_line(monkeypatch):
    monkeypatch.setattr(decoding, "PIECE_CHARACTERS", 500)
    file = read(log(*(f'"{number}\nmore"' for number in range(100))))
    assert file.records["line"].equals(pl.Series("line", range(2, 202, 2)))
    assert column(file, "message")[-1] == "99\nmore"


def test_text_counts_toward_its_limit_once_however_often_it_repeats(monkeypatch):
    def logbook(descriptions):
        return "turbine,component,date,description\n" + "".join(f"T1,fan,2024-01-01,{text}\n" for text in descriptions)

    monkeypatch.setattr(table_module, "MAX_DISTINCT_TEXT_MIB", 3)
    texts = [f"{number:04}" + "x" * 8188 for number in range(385)]
    assert read(logbook(texts[:383] * 2), "failures").rows_read == 766
    with pytest.raises(LimitError, match="3 MiB of text"):
        read(logbook(texts), "failures")
