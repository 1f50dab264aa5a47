from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from estimation.core import kinds
from estimation.core.quantities import LARGEST, QuantityKind

SHARE = QuantityKind("a share", ("%", "g/kg", "g/L", "%v/v"), ranges=True, most=1)
LIMIT = QuantityKind("a rate", ("t/h",), bounds="<≥")


@pytest.mark.parametrize(
    "text",
    [
        "12500 t",
        "12,500 t",
        "12 500 t",
        "12\N{NO-BREAK SPACE}500 t",
        "12\N{THIN SPACE}500 t",
        "1.25e4 t",
        "1.25E+04 t",
        "12500t",
        " +12500.00 t ",
        "12.5 kt",
        "12,500,000 kg",
    ],
)
def test_a_number_is_read_however_it_is_grouped(text):
    assert kinds.MASS.read(text).to("t").value == 12500


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "a blank is not zero"),
        ("   ", "a blank is not zero"),
        ("1,25 t", "could mean 1.25 or 125"),
        ("0,125 t", "could mean 0.125"),
        ("1.250,5 t", "is not a number"),
        ("12 50 t", "is not a number"),
        ("1.2.3 t", "is not a number"),
        ("10³ t", "plain digits"),
        ("1½ t", "plain digits"),
        ("about 5 t", "does not start with a number"),
        ("NaN t", "does not start with a number"),
        ("-5 t", "is negative"),
        ("−5 t", "is negative"),
        ("5", "needs a unit"),
        (5, "needs a unit"),
        (True, "Write a mass"),
        ("5 MJ", "wrong kind of unit"),
        ("5 tons", "“tons” is not a known unit"),
        ("5 t/yr", "total for the period"),
        ("5-10 t", "is a range"),
        ("<5 t", "only a limit"),
        ("1e16 t", "out of range"),
        ("1" * 70 + " t", "too long"),
    ],
)
def test_a_bad_quantity_is_refused_with_its_cause(text, message):
    with pytest.raises(ValueError, match=message):
        kinds.MASS.read(text)


@pytest.mark.parametrize("text", ["60-80 %", "60 – 80%", "60%-80%", "60 to 80 per cent", "600-800 g/kg"])
def test_a_range_means_its_mid_point(text):
    assert SHARE.read(text).to("").value == Decimal("0.7")


@pytest.mark.parametrize("text", ["100.1 %", "90-110 %", "1001 g/kg", "1000001 ppm", "101 %v/v"])
def test_a_share_over_all_of_it_is_refused(text):
    with pytest.raises(ValueError, match="is over 100%"):
        SHARE.read(text)


def test_a_range_must_run_upwards():
    with pytest.raises(ValueError, match="runs backwards"):
        SHARE.read("80-60 %")


@pytest.mark.parametrize(("text", "bound"), [("<1 t/h", "<"), ("< 1 t/h", "<"), (">=1 t/h", "≥"), (">1 t/h", "≥")])
def test_a_limit_keeps_its_direction(text, bound):
    assert (LIMIT.read(text).bound, LIMIT.read(text).value) == (bound, 1)


def test_a_density_cannot_be_zero():
    with pytest.raises(ValueError, match="more than zero"):
        kinds.DENSITY.read("0 kg/L")


PIECES = st.sampled_from([*"0159.,e-+<>%/ ^°³", "to", " per ", "t", "kg", "m3", "Nm3", "kW", "h", "ppm", "degC", "v/v"])


@given(st.text() | st.lists(PIECES, max_size=10).map("".join), st.sampled_from([kinds.ANY_RATE, kinds.MASS, SHARE]))
def test_any_text_gives_a_sound_quantity_or_a_sentence(text, kind):
    try:
        quantity = kind.read(text)
    except ValueError as refusal:
        assert type(refusal) is ValueError and str(refusal).endswith((".", "?"))  # noqa: PT017, PT018
    else:
        assert 0 <= quantity.value <= LARGEST
        assert quantity.unit.measure in kind.measures
