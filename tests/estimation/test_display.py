from decimal import Decimal

import pytest

from estimation import display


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
