"""The liquids whose vapour can be worked out, and what petroleum liquids typically hold."""

from collections.abc import Set
from typing import Annotated, Self

from pydantic import BeforeValidator, model_validator

from estimation.core import kinds
from estimation.core.problems import Invalid
from estimation.library.tables._base import NameOf, RowCells, Signed, Standing, TableRow

_VOC = "Yes, if it has a carbon chain or ring and a vapour pressure over 0.01 kPa at 20 °C, and is not excluded."
_FROM_A_MIXTURE = (
    "air-displacement",
    "equipment-leaks",
    "fixed-roof-tank",
    "floating-roof-tank",
    "line-purge",
    "loading",
    "vessel-heating",
)


class Liquid(TableRow):
    table_name = "liquids"
    about = (
        "Pure liquids, for the vapour over a mixture: log10(p / Pa) = a − b / (T / K + c). An ingredient is found by "
        "its CAS number, or else as the first row with its substance."
    )
    summary = ("cas", "substance")
    hints = {
        "aliases": "Separated by semicolons.",
        "voc": _VOC,
        "density": "With its unit, such as 868 kg/m3.",
        "a": "In log10(p / Pa) = a − b / (T / K + c).",
        "guide": "Yes, if its curve may carry an ingredient's own vapour pressure to other temperatures.",
        "caution": "Reporters who use the row are warned with this.",
    }
    references = {"substance": "substances"}
    constants = ("molar_mass", "a", "b", "c")
    unrecorded = ("aliases", "note")

    code: str
    name: str
    aliases: Annotated[tuple[str, ...], BeforeValidator(lambda text: [a.strip() for a in text.split(";")])] = ()
    cas: str = ""
    substance: str = ""
    voc: bool
    molar_mass: kinds.MolarMass
    density: kinds.LiquidDensity | None = None
    a: Signed
    b: Signed
    c: Signed
    min_k: kinds.Number
    max_k: kinds.Number
    guide: bool = False
    document: str
    standing: Standing
    caution: str = ""
    note: str = ""

    @model_validator(mode="after")
    def _has_a_range(self) -> Self:
        if self.min_k.reaches(self.max_k):
            raise Invalid("max_k", "This must be above the lowest temperature.")
        return self

    @classmethod
    def is_recorded(cls, cells: RowCells, answers: Set[str]) -> bool:
        if cells["code"] in answers or (cells.get("cas") or None) in answers:
            return True
        is_implied = bool(cells.get("guide")) or (cells.get("substance") or None) in answers
        return is_implied and not answers.isdisjoint(_FROM_A_MIXTURE)


class PetroleumLiquid(TableRow):
    table_name = "petroleum-liquids"
    about = "Fuels that are taken whole, as one ingredient: ln(p / psia) = a − b / (T / °R)."
    summary = ("vapour_molar_mass", "density")
    hints = {"voc": _VOC, "density": "With its unit, such as 671 kg/m3.", "a": "In ln(p / psia) = a − b / (T / °R)."}
    constants = ("molar_mass", "vapour_molar_mass", "a", "b")
    unrecorded = ("note",)

    code: str
    name: str
    voc: bool
    molar_mass: kinds.MolarMass
    vapour_molar_mass: kinds.MolarMass
    density: kinds.LiquidDensity
    a: Signed
    b: Signed
    document: str
    standing: Standing
    note: str = ""


class ProfileShare(TableRow):
    table_name = "liquid-profiles"
    about = (
        "The NPI substances in US petrol, diesel and solvents, by mass of the liquid. A profile is a starting point "
        "for a material's ingredients, which the reporter confirms."
    )
    summary = ("share",)
    hints = {"profile": "The same on each of its rows.", "share": "Such as 1.34 %."}
    references = {"substance": "substances"}
    identified_by = ("profile", "substance")

    profile: str
    substance: str
    name: str
    share: kinds.Percentage
    document: str
    standing: Standing

    @classmethod
    def title_in(cls, cells: RowCells, name_of: NameOf) -> str:
        return f"{name_of('substances', cells['substance'])} in {cells.get('name') or cells['profile']}"

    @classmethod
    def is_recorded(cls, cells: RowCells, answers: Set[str]) -> bool:
        """A profile's shares are copied into the material, so no calculation reads them here."""
        return False
