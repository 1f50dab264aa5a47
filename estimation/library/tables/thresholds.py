from typing import Annotated

from pydantic import ValidationInfo, field_validator

from estimation.core.quantities import Quantity, QuantityKind
from estimation.library.tables._base import NameOf, RowCells, TableRow
from estimation.library.tables.substances import CATEGORIES, Category

# What a threshold may measure, besides the amount of a named substance, and the kind of unit that it takes.
MEASURES = {
    "use": "mass",
    "voc_storage_capacity": "mass",
    "fuel_burnt": "mass",
    "peak_fuel_rate": "mass/time",
    "electricity": "energy",
    "max_power": "energy/time",
}
MEASURE_NAMES = {
    "use": "Use of a substance in the year",
    "voc_storage_capacity": "Capacity to store VOCs",
    "fuel_burnt": "Fuel burnt in the year",
    "peak_fuel_rate": "Most fuel burnt in one hour",
    "electricity": "Electricity used in the year",
    "max_power": "Maximum power rating",
}


class Threshold(TableRow):
    table_name = "thresholds"
    about = "A facility that reaches a limit must report the substances of its category."
    summary = ("limit",)
    hints = {"limit": "With its unit, such as 400 t or 20 MW."}
    references = {"measure": "substances"}
    words = {"category": CATEGORIES, "measure": MEASURE_NAMES}
    recorded_whole = True
    identified_by = ("category", "measure")

    category: Category
    measure: str
    limit: Annotated[Quantity, QuantityKind("a limit", ("t", "t/h", "MWh", "MW"), zero=False)]
    document: str

    @field_validator("limit")
    @classmethod
    def _suits_its_measure(cls, limit: Quantity, info: ValidationInfo) -> Quantity:
        if (measure := info.data.get("measure")) and limit.unit.measure != MEASURES.get(measure, "mass"):
            raise ValueError(f"“{limit.text}” is in the wrong kind of unit for {measure}.")
        return limit

    @classmethod
    def title_in(cls, cells: RowCells, name_of: NameOf) -> str:
        measured = MEASURE_NAMES.get(cells["measure"]) or name_of("substances", cells["measure"])
        return f"Category {cells['category']}: {measured}"
