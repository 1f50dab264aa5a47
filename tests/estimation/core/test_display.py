from decimal import Decimal

import pytest

from estimation.core import display


@pytest.mark.parametrize(
    ("value", "text"),
    [
        ("0", "0"),
        ("1414.91986", "1,414.92"),
        ("72100278.2", "72,100,278"),
        ("0.0001686", "0.0001686"),
        ("5.98e-8", "5.98e-8"),
        ("-5", "−5"),
    ],
)
def test_a_figure_keeps_six_digits_and_a_trace_is_never_zero(value, text):
    assert display.number(Decimal(value)) == text


def test_a_long_list_of_names_is_cut_short():
    assert display.series("abc") == "a, b and c"
    assert display.series("abcdefgh") == "a, b, c, d, e and 3 others"


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("120000 GJ", "120,000 GJ"),
        ("1234.5678 m3 for 8000h", "1,234.5678 m³ for 8,000h"),
        ("12,500 t", "12,500 t"),
        ("12500e3 t", "12500e3 t"),
        ("0.00012345 t", "0.00012345 t"),
    ],
)
def test_typed_text_is_grouped_and_never_rounded(text, shown):
    assert display.typed(text) == shown


@pytest.mark.parametrize(
    ("value", "limit", "text"),
    [
        ("8.49141", None, "8.49 t"),
        ("18342", None, "18,300 t"),
        ("399.96", "400", "399.96 t"),
        ("400.2", "400", "400.2 t"),
    ],
)
def test_a_summary_has_three_figures_unless_more_keep_it_on_its_side_of_a_limit(value, limit, text):
    assert display.summary(Decimal(value), "t", limit and Decimal(limit)) == text
