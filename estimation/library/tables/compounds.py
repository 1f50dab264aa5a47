from collections.abc import Set
from typing import Annotated

from pydantic import AfterValidator

from estimation.core.chemistry import checked_formula
from estimation.library.tables._base import RowCells, TableRow, Words

CHROMIUM = "chromium"  # In place of a substance, since a formula does not give the valence.


class Compound(TableRow):
    table_name = "compounds"
    about = (
        "Compounds that count toward a group, such as Zinc and compounds. They are only suggested, for a reporter to "
        "confirm. The shipped formulas are from the chemicals package, and their groups are model-labelled."
    )
    summary = ("cas", "formula", "substances")
    hints = {
        "formula": "As in ZnO or CuSO4.5H2O. Leave it blank if the compound has no fixed formula.",
        "other_cas": "Older or duplicate numbers for it, separated by spaces.",
    }
    references = {"substances": "substances"}
    words = {"substances": {CHROMIUM: "Chromium, whose valence is asked"}}
    identified_by = ("cas",)

    cas: str
    name: str
    formula: Annotated[str, AfterValidator(checked_formula)] | None = None
    substances: Words
    other_cas: Words = ()

    @classmethod
    def is_recorded(cls, cells: RowCells, answers: Set[str]) -> bool:
        return False  # A report holds the formula that was confirmed.
