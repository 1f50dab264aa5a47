"""A product's listed ingredients, as a material's `contents`."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import chain

from estimation.core.chemistry import ELEMENTS
from estimation.core.codes import NOT_LISTED, TOTAL_VOC
from estimation.core.quantities import Quantity
from estimation.core.units import PERCENT
from estimation.library import Library
from estimation.readers.ingredients.clues import STRENGTH
from estimation.readers.ingredients.meanings import Match, Meaning, Row
from estimation.site.materials import AMMONIUM_HYDROXIDE_CAS, PRINTED_SHARE

# Sold in water, so that a product of this name is not pure.
_SOLUTIONS = frozenset(
    ["formaldehyde", "glutaraldehyde", "hydrochloric-acid", "nitric-acid", "phosphoric-acid", "sulfuric-acid"]
)
_HYDROCARBONS = frozenset(["benzene", "cumene", "cyclohexane", "ethylbenzene", "n-hexane", "toluene", "xylenes"])
_HYDROCARBON_NAME = re.compile(r"benzene|naphthalene|mesitylene|toluene|(?:pent|hex|hept|oct|non|dec)ane\b", re.I)
SHARED_WITH_PARTS = ("share", "density", "formula")
_NEARLY_PURE = Decimal("0.9")
_LONGEST_NAME = 200


@dataclass(frozen=True)
class ListedIngredient:
    """An ingredient as a list or a sheet gives it. It has no `meaning` until someone has said what it is."""

    match: Match
    meaning: Meaning | None
    share: str

    @property
    def substance(self) -> str:
        return self.meaning.substances[0] if self.meaning else ""

    @property
    def is_solution(self) -> bool:
        return self.substance in _SOLUTIONS or self.row.get("cas") == AMMONIUM_HYDROXIDE_CAS

    @property
    def row(self) -> Row:
        given = {"name": self.match.name, "cas": self.match.cas, "share": self.share}
        return (self.meaning.rows[0] if self.meaning else {}) | {field: text for field, text in given.items() if text}


def contents_of(ingredients: Sequence[ListedIngredient], product: str, library: Library) -> tuple[list[Row], list[str]]:
    """The rows, and remarks on whatever was not taken just as it was listed."""
    remarks: list[str] = []
    rows = [row_of(ingredient, product, remarks) for ingredient in ingredients]
    _mark_constituents(rows, library, remarks)
    parts = [new_parts(row, listed.meaning, rows, library) for row, listed in zip(rows, ingredients, strict=True)]
    return [*rows, *chain(*parts)], remarks


def row_of(ingredient: ListedIngredient, product: str, remarks: list[str]) -> Row:
    """With any strength that its name gives, or its product's if it is a solution."""
    name = ingredient.match.name
    own = STRENGTH.search(name)
    found = own or (STRENGTH.search(product) if ingredient.is_solution else None)
    stated, share = _read(found[1] if found else ""), _read(ingredient.share)
    if not stated:
        return ingredient.row
    if ingredient.substance in ELEMENTS and stated.value < _NEARLY_PURE:
        remarks.append(f"The {stated.text} in “{name}” may be its metal’s share or its compound’s, so it was not used.")
    elif not share:
        return replace(ingredient, share=stated.text).row
    elif ingredient.substance in ("", NOT_LISTED) or _overlap(share, stated):
        pass
    elif (share.value >= _NEARLY_PURE or (own and name != product)) and _is_percentage(stated):
        remarks.append(f"“{name}” is taken as a solution of {stated.text}.")
        return ingredient.row | {"strength": stated.text}
    else:
        remarks.append(f"The name says {stated.text}, but the share is {share.text}. The share was used.")
    return ingredient.row


def new_parts(row: Row, meaning: Meaning | None, listed: Iterable[Row], library: Library) -> list[Row]:
    """The rows for a compound's second metal, and for those of a profile's VOCs that are not listed already."""
    named = {other.get("substance") for other in listed} & library.named_vocs
    shared = {field: row[field] for field in SHARED_WITH_PARTS if field in row}
    return [
        part | shared | {"name": _part_name(part, row, library), "within": True}
        for part in (meaning.rows[1:] if meaning else ())
        if part["substance"] not in named
    ]


def parts_of(row: Row, rows: Iterable[Row], library: Library) -> list[Row]:
    """Those of a material's rows that `new_parts` made for this one."""
    return [
        part
        for part in rows
        if part.get("within")
        and part.get("substance") in library.substances
        and part.get("name") == _part_name(part, row, library)
    ]


def _part_name(part: Row, whole: Row, library: Library) -> str:
    return f"{library.substances[part['substance']].short_name} in {whole.get('name', '')}"[:_LONGEST_NAME]


def _mark_constituents(rows: list[Row], library: Library, remarks: list[str]) -> None:
    """Where the VOCs cannot all fit, the hydrocarbons that are listed beside a blend must be parts of it."""
    vocs = library.expand([TOTAL_VOC])
    shares = [(row, _read(row.get("share", ""))) for row in rows if row.get("substance") in vocs]
    least = sorted(((s.ends[0], row) for row, s in shares if s and _is_percentage(s)), key=lambda pair: -pair[0])
    if sum(share for share, _ in least) <= 1 or (blend := least[0][1])["substance"] not in (TOTAL_VOC, "xylenes"):
        return
    for _, row in least[1:]:
        is_named_so = row["substance"] == TOTAL_VOC and _HYDROCARBON_NAME.search(row.get("name", ""))
        if row["substance"] in _HYDROCARBONS or is_named_so:
            row["within"] = True
            remarks.append(
                f"The shares come to over 100%, so {row.get('name')} is taken as a part of {blend.get('name')}."
            )


def _read(text: str) -> Quantity | None:
    with suppress(ValueError):
        return PRINTED_SHARE.read(text)
    return None


def _is_percentage(share: Quantity) -> bool:
    return share.unit is PERCENT


def _overlap(one: Quantity, other: Quantity) -> bool:
    """To within a point, since a name rounds a strength."""
    margin = Decimal("0.01")
    return one.ends[0] - margin <= other.ends[1] and other.ends[0] - margin <= one.ends[1]
