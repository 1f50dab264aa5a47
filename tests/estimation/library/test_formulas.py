from contextlib import suppress
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from estimation.core.figures import constant
from estimation.core.quantities import LARGEST
from estimation.library.formulas import formula

VALUES = {"sulfur_percent": constant("1.5"), "load_factor": constant("0.5")}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1.165 * sulfur_percent + 0.4083", "2.1558"),
        ("0.1 + 0.2", "0.3"),
        ("2 * sulfur_percent ^ 2", "4.5"),
        ("(1 - load_factor) / 4", "0.125"),
        ("3 * 10 ^ -2", "0.03"),
    ],
)
def test_a_formula_is_worked_in_decimals(text, value):
    assert formula(text).evaluate(VALUES).value == Decimal(value)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text", ["", "2 *", "abs(1)", "load_factor.real", "'1'", "True", "1 < 2", "5 % 2", "1j", "1\0", "\ud800", "1or 2"]
)
def test_only_arithmetic_is_a_formula(text):
    with pytest.raises(ValueError, match="is not a number"):
        formula(text)


def test_an_unknown_variable_is_named():
    with pytest.raises(ValueError, match="“ash” is not a variable"):
        formula("2 * ash")


@pytest.mark.parametrize("text", ["1 / (load_factor - 0.5)", "1 - sulfur_percent", "9 ^ 9 ^ 9", "1e900 * load_factor"])
def test_a_result_that_no_factor_can_be_is_no_answer(text):
    with pytest.raises(ArithmeticError):
        formula(text).evaluate(VALUES)


PIECES = st.sampled_from([*"0 1 9 .5 1e99 + - * / ^ ( )".split(), *VALUES])  # noqa: SIM905


@given(st.text() | st.lists(PIECES, max_size=9).map(" ".join))
def test_any_text_gives_a_sound_factor_or_a_sentence(text):
    try:
        read = formula(text)
    except ValueError as refusal:
        assert type(refusal) is ValueError and str(refusal).endswith(".")  # noqa: PT017, PT018
    else:
        with suppress(ArithmeticError):
            assert 0 <= read.evaluate(VALUES).value <= LARGEST
