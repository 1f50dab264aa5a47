from collections.abc import Set
from typing import Annotated

from pydantic import AfterValidator

from estimation.library.tables._base import RowCells, TableRow


def _four_digits(code: str) -> str:
    if not (len(code) == 4 and code.isascii() and code.isdecimal()):
        raise ValueError("An ANZSIC class is four digits, with any leading zero.")
    return code


class AnzsicClass(TableRow):
    table_name = "anzsic-classes"
    about = "The classes of industry that a facility picks from: ANZSIC 2006, from the Australian Bureau of Statistics."
    summary = ("code",)

    code: Annotated[str, AfterValidator(_four_digits)]
    name: str

    @classmethod
    def is_recorded(cls, cells: RowCells, answers: Set[str]) -> bool:
        return False  # No figure depends on it.
