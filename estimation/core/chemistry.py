"""CAS numbers, and how much of a compound is the element that the NPI wants."""

import re
from decimal import Decimal
from functools import lru_cache

from stdnum import casrn

# The groups whose use counts the whole compound, and whose emissions count this element.
ELEMENTS = {
    "antimony": "Sb", "arsenic": "As", "beryllium": "Be", "boron": "B", "cadmium": "Cd", "chromium-iii": "Cr",
    "chromium-vi": "Cr", "cobalt": "Co", "copper": "Cu", "fluoride": "F", "lead": "Pb", "manganese": "Mn",
    "mercury": "Hg", "nickel": "Ni", "selenium": "Se", "zinc": "Zn",
}  # fmt: skip
LONGEST_FORMULA = 60

_CAS = re.compile(r"(?<![\d-])0*([1-9]\d{1,6}) ?[-‐‑–] ?(\d\d) ?[-‐‑–] ?(\d)(?![\d-])", re.ASCII)
_PLAIN = str.maketrans("₀₁₂₃₄₅₆₇₈₉·•*[]", "0123456789...()", " ")


def cas_in(text: str) -> str:
    """The first CAS number in a text, with no leading zeros. It is blank if none passes its check digit."""
    return next(filter(casrn.is_valid, ("-".join(parts) for parts in _CAS.findall(text))), "")


def without_cas(text: str) -> str:
    return re.sub(r"[(\[,]?\s*(?:CAS(?: No\.?)?:?)?\s*\0\s*[)\]]?", " ", _CAS.sub("\0", text))


def share_of_element(substance: str, formula: str) -> Decimal:
    """The percentage of a compound that is its group's element. Raises `ValueError` if it has none of that."""
    if (element := ELEMENTS[substance]) not in element_shares(formula):
        raise ValueError(f"“{formula}” has no {element}. Check its capitals: Co is cobalt, and CO is not.")
    return element_shares(formula)[element]


def checked_formula(formula: str) -> str:
    element_shares(formula)
    return formula


@lru_cache(maxsize=4096)
def element_shares(formula: str) -> dict[str, Decimal]:
    """Each element's percentage by mass, to two places. A point starts a hydrate's water, as in CuSO4.5H2O."""
    import molmass  # Most reports have no formula.

    refusal = ValueError(f"“{formula[:LONGEST_FORMULA]}” is not a formula. Write it as ZnO, Zn3(PO4)2 or CuSO4.5H2O.")
    plain = formula.translate(_PLAIN)
    if len(plain) > LONGEST_FORMULA or not re.fullmatch(r"[A-Z(][A-Za-z0-9().]*", plain):
        raise refusal
    if re.search(r"[A-Za-z)]0|\.0|\.\d+\.|\.\d*$", plain):  # A zero typed for an O, or a count with decimals.
        raise refusal
    try:
        parts = molmass.Formula(plain, parse_groups=False, parse_oligos=False).composition()
    except ValueError:
        raise refusal from None
    return {symbol: Decimal(f"{part.fraction * 100:.2f}") for symbol, part in parts.items()}
