from dataclasses import replace
from typing import Annotated

from pydantic import ValidationInfo, field_validator

from estimation.core import kinds
from estimation.core.quantities import Quantity
from estimation.library.tables._base import TableRow

_RANGE = "The span of other published values, such as {}. Reporters are warned if it decides a threshold."


class Fuel(TableRow):
    table_name = "fuels"
    about = "Defaults for turning a bill's volume or energy into mass. A note says where one is in doubt."
    summary = ("density", "energy_content")
    hints = {
        "density": "With its unit, such as 0.755 kg/m3.",
        "density_range": _RANGE.format("0.69-0.76 kg/m3"),
        "energy_content": "With its unit, such as 51.4 MJ/kg.",
        "energy_content_range": _RANGE.format("44-56 MJ/kg"),
        "voc_percent": "A blank counts as none.",
    }

    code: str
    name: str
    form_group: str = ""
    density: kinds.Density | None = None
    density_range: Annotated[Quantity, replace(kinds.DENSITY, ranges=True)] | None = None
    energy_content: kinds.EnergyContent | None = None
    energy_content_range: Annotated[Quantity, replace(kinds.ENERGY_CONTENT, ranges=True)] | None = None
    voc_percent: kinds.PercentNumber | None = None
    sulfur_percent: kinds.PercentNumber | None = None
    document: str = ""
    note: str = ""

    @field_validator("density_range", "energy_content_range")
    @classmethod
    def _suits_its_default(cls, span: Quantity, info: ValidationInfo) -> Quantity:
        default = info.data.get(str(info.field_name).removesuffix("_range"))
        if default and span.unit.measure != default.unit.measure:
            raise ValueError(f"“{span.text}” must be in the same kind of unit as “{default.text}”.")
        return span
