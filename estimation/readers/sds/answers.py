"""A sheet's printed values, as a material's answers. What could be read two ways is left blank, for the reporter."""

import re
from contextlib import suppress
from decimal import Decimal
from typing import Any

from estimation.core.quantities import THE_REST
from estimation.readers.sds.sheet import PrintedIngredient, Property, SafetyDataSheet
from estimation.site.materials import PRINTED_SHARE

_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d{1,2}(?!\d))|(?<=\b0),(?=\d)")
_NUMBER = r"\d+(?:\.\d+)?"
_TEMPERATURE = re.compile(
    r"(?:@|\bat\b)?\s*\(?-?[\d.]+\s*(?:°|º|deg\w*)\s*[CF]\b\)?|\(?\b(?:water|h2o)\s*=\s*1[.0]*\)?", re.I
)
_DENSITY_UNITS = {
    "kg/L": r"\bg(?:ms?|rams?)?\s*/\s*(?:cm\s*[3³]|cc|ml)|kg\s*/\s*(?:l|dm[3³])",
    "kg/m3": r"kg\s*/\s*m[3³]|\bg\s*/\s*l",
}


def answers_of(sheet: SafetyDataSheet) -> dict[str, Any]:
    contents = [
        _given(name=(row.name or "")[:200], cas=row.cas or "", share=share_of(row)) for row in sheet.ingredients
    ]
    return _given(name=(sheet.product or "")[:200], density=density_of(sheet.density)) | {"contents": contents}


def share_of(ingredient: PrintedIngredient) -> str:
    text = _DECIMAL_COMMA.sub(".", ingredient.share or "")
    if re.search(r"\d,\d", text) and "ppm" not in text:
        return ""
    if re.search(r"w\s*/\s*v", text, re.IGNORECASE):  # Grams in each 100 mL.
        figures = re.sub(r"[%()]|w\s*/\s*v", "", text, flags=re.IGNORECASE).strip()
        return _readable(re.sub(_NUMBER, lambda figure: f"{Decimal(figure[0]).scaleb(1):f}", figures) + " g/L")
    text = re.sub(
        r"[%()*]|\b[wv]\s*/\s*[wv]\b|\b(?:wt|vol|by weight|by volume)\b\.?", "", text, flags=re.IGNORECASE
    ).strip()
    if re.fullmatch(r"(?:balance )?to 100[.0]*", text, re.IGNORECASE):
        return THE_REST
    if spread := re.fullmatch(rf"({_NUMBER}) ?± ?({_NUMBER})", text):
        middle, half = map(Decimal, spread.groups())
        text = f"{middle - half}-{middle + half}"
    if re.search(r"\d$", text):
        text += " %v/v" if ingredient.by_volume else " %"
    return _readable(text.replace("Kg", "kg").replace("g/l", "g/L"))


def density_of(printed: Property | None) -> str:
    """A relative density is taken against water at 1 kg/L. With no unit, it is the bare number."""
    if not printed:
        return ""
    text = _TEMPERATURE.sub(" ", _DECIMAL_COMMA.sub(".", printed.text))
    text = re.sub(r"\([\d. ]+lbs?\.? ?/ ?gal\w*\.?\)", "", text)  # The same again, in US units.
    figures = re.findall(r"(?<![a-z\d.])\d[\d.,]*", text)
    if (
        len(figures) != 1
        or not re.fullmatch(_NUMBER, figures[0])
        or re.search(r"[<>≤≥]|lb|pound", f"{text} {printed.label}", re.I)
    ):
        return ""
    for place in (text, printed.label):
        if unit := next((unit for unit, pattern in _DENSITY_UNITS.items() if re.search(pattern, place, re.I)), ""):
            return f"{figures[0]} {unit}"
    is_relative = re.search("relative|specific", printed.label, re.IGNORECASE) and Decimal(figures[0]) < 25
    return f"{figures[0]} kg/L" if is_relative else figures[0]


def _readable(share: str) -> str:
    with suppress(ValueError):
        return PRINTED_SHARE.read(share).text
    return ""


def _given(**answers: str) -> dict[str, Any]:
    return {name: answer for name, answer in answers.items() if answer}
