"""Numbers as people type them."""

import pytest

from navsw.model import ALPHA, SIDE, ParameterError, shortcut_range
from navsw.numerals import read_number

Q = shortcut_range(2, 1024)
MILLIONS = [
    "1e6",
    "1E6",
    "1e+6",
    "1e 6",
    "10^6",
    "10**6",
    "10⁶",
    "1 × 10⁶",
    "1 000 000",
    "1\u202f000\u202f000",
]
MILLIONS += ["1,000,000", "1.000.000", "1_000_000", "1'000'000", "1000000.0", "１０００００００e-1"]


@pytest.mark.parametrize("text", MILLIONS)
def test_every_way_to_write_a_million(text):
    assert read_number(text, SIDE) == 10**6


@pytest.mark.parametrize("text", ["0,5", " 0.5 ", ".5", ",5", "+0.5", "5e-1", "1/2", "2^-1", "2⁻¹", "0,500"])
def test_every_way_to_write_a_half(text):
    assert read_number(text, Q) == 0.5


def test_large_sides_keep_every_digit():
    assert read_number("2^20", SIDE) == 2**20
    assert read_number("2^99", SIDE) == 2**99
    assert read_number("1e30", SIDE) == 10**30


def test_a_comma_before_three_digits_is_ambiguous_only_where_both_readings_fit():
    assert read_number("1,000", SIDE) == 1000
    assert read_number("1,250", ALPHA) == 1.25
    with pytest.raises(ParameterError, match=r"q = '1,000' is ambiguous \(write 1 or 1000\).*from 0 to"):
        read_number("1,000", Q)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        *[
            (text, "cannot be read")
            for text in ("", "nan", "inf", "10^10^10", "1e99999", "1/0", "0x10", "<b>")
        ],
        *[(text, "is out of range") for text in ("7", "-100", "1e31", "9^9999")],
        ("100.5", "is not whole"),
        ("9" * 100, "is too long"),
    ],
)
def test_a_refusal_names_the_parameter_the_cause_and_the_range(text, reason):
    with pytest.raises(ParameterError, match=f"^L = .* {reason}: L must be a whole number from 8 to 10³⁰"):
        read_number(text, SIDE)
