from estimation.core import kinds
from estimation.library.tables._base import NameOf, RowCells, Signed, TableRow


class VapourPressure(TableRow):
    """log10(p / Pa) = a - b / (T / K + c), between two temperatures."""

    table_name = "vapour-pressure"
    about = (
        "Constants for log10(p / Pa) = a − b / (T / K + c). "
        "The shipped ones are from Poling et al. and Landolt-Börnstein, with m-xylene standing for xylenes."
    )
    summary = ("min_k", "max_k")
    hints = {"a": "In log10(p / Pa) = a − b / (T / K + c)."}
    references = {"substance": "substances"}
    constants = ("a", "b", "c")
    recorded_whole = True
    identified_by = ("substance",)

    substance: str
    a: Signed
    b: Signed
    c: Signed
    min_k: kinds.Number
    max_k: kinds.Number

    @classmethod
    def title_in(cls, cells: RowCells, name_of: NameOf) -> str:
        return f"Vapour pressure of {name_of('substances', cells['substance'])}"
