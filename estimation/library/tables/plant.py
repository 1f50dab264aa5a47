"""The factors of the equations for tanks, loading, leaks and dust."""

from dataclasses import replace
from typing import Annotated, ClassVar

from estimation.core import kinds
from estimation.core.figures import Citation
from estimation.core.quantities import Quantity
from estimation.library.tables._base import Standing, TableRow

Span = Annotated[Quantity, replace(kinds.NUMBER, ranges=True)]
_CAUTION = "Reporters who use the row are warned with this."
_POUND_MOLES = "In pound-moles and miles an hour, as AP-42 prints it."
_TESTED = "The range that the equation was fitted on, such as 1.8-25.2. Reporters outside it are warned."


class _Cited(TableRow):
    """A row with a `document` and a `standing`, which each table lists after its own columns."""

    unrecorded: ClassVar[tuple[str, ...]] = ("note",)

    @property
    def citation(self) -> Citation:
        cells = dict(self)
        return Citation(cells["document"], standing=cells["standing"], row=(self.table_name, self.identity))


class TankPaint(_Cited):
    table_name = "tank-paints"
    about = "The share of sunlight that a tank's surface absorbs, by its colour and condition."
    summary = ("new", "average", "aged")

    code: str
    name: str
    new: kinds.Proportion
    average: kinds.Proportion
    aged: kinds.Proportion
    document: str
    standing: Standing
    note: str = ""


class RimSeal(_Cited):
    table_name = "tank-rim-seals"
    about = "A floating roof's rim seal loses KRa + KRb × wind^n for each foot of the tank's diameter, in a year."
    summary = ("still", "windy", "exponent")
    hints = {"still": _POUND_MOLES}
    constants = ("still", "windy", "exponent")

    code: str
    name: str
    still: kinds.Number
    windy: kinds.Number
    exponent: kinds.Number
    document: str
    standing: Standing
    note: str = ""


class DeckFitting(_Cited):
    table_name = "tank-deck-fittings"
    about = "Each fitting on a floating roof loses KFa + KFb × (0.7 × wind)^m in a year. The list is not complete."
    summary = ("still", "windy", "exponent")
    hints = {"fitting": "Its code.", "still": _POUND_MOLES}
    constants = ("still", "windy", "exponent")
    identified_by = ("fitting",)

    fitting: str
    name: str
    still: kinds.Number
    windy: kinds.Number
    exponent: kinds.Number
    document: str
    standing: Standing
    note: str = ""


class FillingMethod(_Cited):
    table_name = "filling-methods"
    about = "How near to saturation the vapour is that filling pushes out."
    summary = ("saturation",)
    constants = ("saturation",)

    code: str
    name: str
    saturation: kinds.Number
    document: str
    standing: Standing


class LeakFactor(_Cited):
    table_name = "leak-factors"
    about = "The average leak from one valve, seal or flange in a chemical plant."
    summary = ("rate",)
    hints = {"rate": "With its unit, such as 0.00403 kg/h. If blank, each site gives its own.", "caution": _CAUTION}

    code: str
    name: str
    rate: kinds.MassRate | None = None
    document: str
    standing: Standing
    caution: str = ""


class DustEquation(_Cited):
    table_name = "dust-equations"
    about = "The constants of the equations for PM10 from roads, material handling and stockpiles."
    summary = ("k", "a", "b")
    hints = {"equation": "For readers. Changing it does not change the calculation.", "silt": _TESTED}
    constants = ("k", "a", "b")
    recorded_with = ("road-dust", "material-handling", "stockpile")
    unrecorded = ("equation", "note")

    code: str
    name: str
    equation: str = ""
    k: kinds.Number
    a: kinds.Number | None = None
    b: kinds.Number | None = None
    silt: Span | None = None
    silt_loading: Span | None = None
    moisture: Span | None = None
    vehicle_mass: Span | None = None
    wind: Span | None = None
    document: str
    standing: Standing
    note: str = ""
