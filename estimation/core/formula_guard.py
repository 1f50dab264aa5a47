"""A spreadsheet runs a CSV cell that starts like a formula, quoted or not, unless an apostrophe comes first."""

import re

_LIKE_A_FORMULA = re.compile(r"['\s]*[-=+@－＝＋＠]")
_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?")


def guarded(cell: str) -> str:
    """The cell as it is safe to write. `unguarded` gives it back."""
    return f"'{cell}" if _LIKE_A_FORMULA.match(cell) and not _NUMBER.fullmatch(cell) else cell


def unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _LIKE_A_FORMULA.match(cell) else cell
