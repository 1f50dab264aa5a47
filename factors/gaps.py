"""Work to do: rows that no one has confirmed, and factors that the library lacks."""

from dataclasses import dataclass

from estimation.library import Cells
from estimation.library.tables import NO_DATA, RowCells
from factors.cells import by_identity
from factors.wording import DOUBTFUL

_CATEGORY_2 = {"2a", "2b"}


@dataclass(frozen=True)
class MissingFactor:
    substance: RowCells
    is_published_as_no_data: bool


def doubtful_rows(cells: Cells) -> dict[tuple[str, str], list[RowCells]]:
    """By table and standing."""
    found: dict[tuple[str, str], list[RowCells]] = {}
    for table, rows in cells.items():
        for row in rows:
            if (standing := row.get("standing", "").lower()) in DOUBTFUL:
                found.setdefault((table, standing), []).append(row)
    return found


def gaps(cells: Cells) -> list[tuple[RowCells, list[MissingFactor]]]:
    """Each kind of equipment, with the Category 2 substances for which it gives no figure."""
    factors = by_identity("factors", cells)
    expected = [row for row in cells["substances"] if _CATEGORY_2.intersection(row["categories"].split())]
    found = []
    for equipment in (row for row in cells["processes"] if row["fuels"]):
        published = ((substance, factors.get(f"{equipment['code']} {substance['code']}")) for substance in expected)
        lacking = [
            MissingFactor(s, bool(factor))
            for s, factor in published
            if not factor or factor["value"].upper() == NO_DATA
        ]
        if lacking:
            found.append((equipment, lacking))
    return found
