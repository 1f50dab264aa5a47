import re
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, ValidationInfo, field_validator

from estimation.core import kinds
from estimation.core.codes import PM10, PM25
from estimation.core.figures import Citation, Figure
from estimation.core.quantities import Quantity
from estimation.core.units import Unit, unit
from estimation.library.formulas import VARIABLES, Formula, formula
from estimation.library.tables._base import NameOf, RowCells, Standing, TableRow

NEGLIGIBLE, NO_DATA = "negligible", "ND"
_NUMBER = r"[-+]?[0-9., ]+([eE][-+]?[0-9]+)?"


def _factor_value(text: str) -> str:
    if word := {NEGLIGIBLE: NEGLIGIBLE, "nd": NO_DATA}.get(text.lower()):
        return word
    if re.fullmatch(_NUMBER, text):
        return str(kinds.NUMBER.read(text).value)
    if not formula(text).variables:
        try:
            formula(text).evaluate({})
        except ArithmeticError:
            raise ValueError(f"“{text}” does not come to a number that a factor can be.") from None
    return text


@lru_cache(maxsize=256)
def _factor_unit(text: str) -> str:
    if unit(text).measure not in kinds.FACTOR.measures:
        raise ValueError(f"“{text}” is the wrong kind of unit. Give {kinds.FACTOR.noun}, such as kg/t or kg/GJ.")
    return unit(text).symbol


class Factor(TableRow):
    table_name = "factors"
    about = "How much of a substance a process emits, for each unit of its activity."
    summary = ("rating",)
    hints = {
        "value": f"A number, “negligible”, “ND” for no data, or a formula in any of {', '.join(VARIABLES)}.",
        "unit": "A mass for each unit of the process’s activity or fuel, such as kg/t, kg/kL or kg/GJ.",
        "condensable": "The part of a PM10 or PM2.5 factor that passes a dust device, in the same unit.",
        "total_particulate": "Yes, if a figure for all particulate stands in for PM10.",
        "table": "Such as “Table 3”.",
        "document_id": "The number or name of the figure there, if it has one.",
        "original_value": "As published, if the factor was converted from it. A change to the factor alone clears it.",
        "caution": "Any doubt about the figure. A reporter who uses it gets this as a warning.",
    }
    references = {"process": "processes", "substance": "substances"}
    constants = ("value", "condensable")
    identified_by = ("process", "substance")
    later_columns = ("condensable", "total_particulate", "document_id", "original_value", "original_unit")

    process: str
    substance: str
    value: Annotated[str, AfterValidator(_factor_value)]
    unit: Annotated[str, AfterValidator(_factor_unit)]
    condensable: kinds.Number | None = None  # The part of the value that a dust device passes, in the same unit.
    total_particulate: bool | None = None
    controlled: bool
    rating: Annotated[Literal["A", "B", "C", "D", "E", "U"], BeforeValidator(str.upper)]
    document: str
    table: str
    document_id: str = ""
    original_value: str = ""
    original_unit: str = ""
    standing: Standing
    note: str = ""
    caution: str = ""

    @cached_property
    def formula(self) -> Formula | None:
        return None if self.value == NO_DATA else formula("0" if self.value == NEGLIGIBLE else self.value)

    @field_validator("condensable")
    @classmethod
    def _is_a_part(cls, part: Quantity, info: ValidationInfo) -> Quantity:
        if info.data.get("substance") not in (None, PM10, PM25):
            raise ValueError("Only PM10 and PM2.5 have a condensable part.")
        if re.fullmatch(_NUMBER, whole := info.data.get("value", "")) and part.value > Decimal(whole):
            raise ValueError("This is a part of the factor, so it cannot be more.")
        return part

    @property
    def is_for_total_particulate(self) -> bool:
        """The first edition has no column for this, and says so in the note."""
        return "total particulate" in self.note.lower() if self.total_particulate is None else self.total_particulate

    @property
    def is_outside_npi_manuals(self) -> bool:
        return self.standing not in ("npi", "derived")

    @property
    def _original(self) -> str:
        if not self.original_value or (self.original_value, self.original_unit) == (self.value, self.unit):
            return ""
        place = f" ({self.document_id})" if self.document_id else ""
        return f"Published as {self.original_value.replace('*', '×')} {self.original_unit}{place}."

    @cached_property
    def per(self) -> Unit:
        """The unit of activity that the factor is for."""
        per = unit(self.unit).per
        assert per is not None
        return per

    @cached_property
    def citation(self) -> Citation:
        return Citation(self.document, self.table, self.rating, self.standing, ("factors", self.identity))

    @cached_property
    def fixed(self) -> Figure | None:
        """The factor itself, unless it depends on the site or has no data."""
        return self.given({}) if self.formula and not self.formula.variables else None

    def given(self, variables: dict[str, Figure]) -> Figure:
        assert self.formula is not None
        result = self.formula.evaluate(variables)
        figure = result.read_as(self.unit) if result.operator or result.name else Figure(result.value, unit(self.unit))
        negligible = "Published as negligible, which counts as zero." if self.value == NEGLIGIBLE else ""
        return figure.named("Emission factor", self.citation, negligible or self._original, self.note, self.caution)

    @classmethod
    def title_in(cls, cells: RowCells, name_of: NameOf) -> str:
        return f"{name_of('substances', cells['substance'])} from {name_of('processes', cells['process'])}"
