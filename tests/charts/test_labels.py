import pytest

from windram.charts.labels import number, percent, plain, tick


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0, "0"),
        (100, "100"),
        (1234.5678, "1,235"),
        (0.012345, "0.0123"),
        (-2.5, "−2.5"),
        (1e-7, "10⁻⁷"),
        (2.5e30, "2.5×10³⁰"),
    ],
)
def test_number(value, text):
    assert number(value) == text


def test_ticks_are_short_and_free_of_round_off():
    assert [tick(value) for value in (0.1 + 0.2, 50_000, 250_000, 1.5e6, 99.9995)] == [
        "0.3",
        "50,000",
        "250k",
        "1.5M",
        "99.9995",
    ]


def test_a_share_below_one_never_reads_as_all():
    assert [percent(share) for share in (1, 0.999988, 0.9987, 0.965413, 0)] == [
        "100%",
        "99.9988%",
        "99.87%",
        "96.5%",
        "0%",
    ]


def test_text_becomes_one_visible_line():
    assert plain(" a\r\n\tb\x01\x7f\u202e\ud800\uffff $c$ <é> 风机") == "a b $c$ <é> 风机"
    assert plain("e" + "\u0301" * 50) == "e" + "\u0301" * 3
