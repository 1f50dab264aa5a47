"""The things that an ingredient can be, and how sure a match is."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import Enum, auto
from typing import Any, Self

from estimation.core import display, kinds
from estimation.core.chemistry import ELEMENTS, element_shares, share_of_element
from estimation.core.codes import METALS, NOT_LISTED, TOTAL_VOC
from estimation.library import Library

Row = dict[str, Any]  # An ingredient, as a report file has it.

GENERAL = {NOT_LISTED: "Not an NPI substance, and not a VOC", TOTAL_VOC: "A VOC that counts only toward Total VOC"}
NOT_IN_TABLES = (
    "The library’s tables lack it, and they are not complete. It is a VOC if it is organic, with a vapour pressure "
    "over 0.01 kPa at 20 °C."
)


class Certainty(Enum):
    FOUND = auto()  # The library names it, so nobody is asked.
    CONFIRMED = auto()  # Someone has said what it is, in another material.
    SUGGESTED = auto()
    ASKED = auto()


@dataclass(frozen=True)
class Meaning:
    """`rows` lack a name and a share. Any after the first are parts of it: a second metal, or a profile's VOCs."""

    label: str
    rows: tuple[Row, ...]
    variant: str = ""  # Tells apart two meanings with the same substances.

    @classmethod
    def of(cls, substances: Iterable[str], library: Library, formula: str | None = None, **first: str) -> Self:
        rows = [{"substance": code} | _formula_for(code, formula) for code in substances]
        label = " + ".join(
            GENERAL.get(row["substance"]) or library.substances[row["substance"]].short_name for row in rows
        )
        metals = [(ELEMENTS[row["substance"]], row["formula"]) for row in rows if "formula" in row]
        shares = ", ".join(f"{element_shares(formula)[metal]}% {metal}" for metal, formula in metals)
        return cls(f"{label} ({formula}: {shares})" if shares else label, (rows[0] | first, *rows[1:]))

    @property
    def substances(self) -> list[str]:
        return [row["substance"] for row in self.rows]

    @property
    def code(self) -> str:
        """What a form posts for it."""
        return "+".join(self.substances) + self.variant

    @property
    def lacks_metal_share(self) -> bool:
        return any(
            row["substance"] in METALS and row.keys().isdisjoint(["formula", "element_share"]) for row in self.rows
        )

    def with_metal_share(self, typed: str) -> Self:
        """Given the compound's formula, or its metal's percentage. Raises `ValueError`."""
        metals = [code for code in self.substances if code in ELEMENTS]
        if typed[:1].isdecimal():
            if len(metals) > 1:
                raise ValueError(f"It holds {display.series(map(ELEMENTS.__getitem__, metals))}, so give its formula.")
            given = {"element_share": kinds.PERCENTAGE.read(typed if "%" in typed else f"{typed} %").text}
        else:
            for code in metals:
                share_of_element(code, typed)
            given = {"formula": typed}
        return replace(self, rows=tuple(row | given if row["substance"] in metals else row for row in self.rows))


def _formula_for(substance: str, formula: str | None) -> Row:
    shares: Mapping[str, Decimal] = element_shares(formula) if formula else {}
    return {"formula": formula} if ELEMENTS.get(substance) in shares else {}


@dataclass(frozen=True)
class Match:
    """`meanings` are the likely ones, best first, and `reason` says why. Those with one `key` are one ingredient."""

    certainty: Certainty
    meanings: tuple[Meaning, ...] = ()
    reason: str = ""
    name: str = ""
    cas: str = ""
    key: str = ""

    @property
    def is_found(self) -> bool:
        return self.certainty is Certainty.FOUND

    @property
    def suggested(self) -> Meaning | None:
        return None if self.certainty is Certainty.ASKED else self.meanings[0]

    @property
    def substances(self) -> set[str]:
        return {code for meaning in self.meanings for code in meaning.substances}

    def meaning(self, code: str, library: Library) -> Meaning | None:
        """The one that was chosen from `choices`."""
        if likely := next((meaning for meaning in self.meanings if meaning.code == code), None):
            return likely
        return Meaning.of([code], library) if code in GENERAL or code in library.substances else None

    def choices(self, library: Library) -> list[tuple[str, Any]]:
        """For a list: the likely meanings, and then every other. A group is its heading and its own choices."""
        likely = {meaning.code: meaning.label for meaning in reversed(self.meanings)}
        others = {code: name for code, name in library.substance_names.items() if code not in (*likely, *GENERAL)}
        groups = [
            ("Perhaps" if self.certainty is Certainty.ASKED else "Suggested", list(likely.items())[::-1]),
            ("Not named by the NPI", [choice for choice in GENERAL.items() if choice[0] not in likely]),
            ("A compound of", [choice for choice in others.items() if "compounds" in choice[1]]),
            ("Another name for", [choice for choice in others.items() if "compounds" not in choice[1]]),
        ]
        return [group for group in groups if group[1]]
