"""The headings of a table of ingredients, which tell a share from an exposure limit or any other number."""

import re
from dataclasses import dataclass
from enum import Enum, auto

from estimation.readers.sds.layout import Box
from estimation.readers.sds.marks import CAS_LABEL, MarkedLine


class Holds(Enum):
    NAME = auto()
    CAS = auto()
    SHARE = auto()
    OTHER = auto()


_SHARE = re.compile(
    r"%|percent|\bconc(?:\b|en)|proportion|\bcontents?\b|\bweight\b|\bw ?t\b|w/w|v/v|\bamount|\bquantity|\bqty"
    r"|\brange\b",
    re.IGNORECASE,
)
_NO_SHARE = re.compile(
    r"limit|specific conc|\bSCL|molecular|mol\. |\bL[CD] ?50|exposure|\bTWA|\bTLV|\bPEL\b|\bVOC", re.IGNORECASE
)
_NAME = re.compile(
    r"name|ingredient|component|chemical|substance|material|constituent|description|nomenclature|composition",
    re.IGNORECASE,
)
_NO_NAME = re.compile(r"classif|^common name|^synonym|formula", re.IGNORECASE)
_CAS = re.compile(rf"{CAS_LABEL}|\bCASRN|identifier|ident\. ", re.IGNORECASE)
_FIGURE = re.compile(r"\d ?%")
_LONGEST_HEADING = 9  # Words.


@dataclass
class PrintedColumn:
    box: Box
    holds: Holds


@dataclass
class Headings:
    columns: list[PrintedColumn]
    lines: list[MarkedLine]

    def has(self, holds: Holds) -> bool:
        return any(column.holds is holds for column in self.columns)

    def over(self, cell: Box) -> PrintedColumn:
        return max(self.columns, key=lambda column: column.box.overlap(cell))

    def is_crossed_by(self, cell: Box) -> bool:
        """As a sentence does, which belongs to no column."""
        return sum(column.box.overlap(cell) > cell.height for column in self.columns) > 1


def headings_at(lines: list[MarkedLine], index: int) -> Headings | None:
    """The headings that include this line, if it has the heading of a column of shares or of CAS numbers."""
    line = lines[index]
    if not _may_be_headings(line) or not {Holds.SHARE, Holds.CAS} & {_holds(cell.text) for cell in line.cells}:
        return None
    block = [line]
    for other in reversed(lines[max(index - 2, 0) : index]):
        if block[0].middle - other.middle > 1.4 * line.height or not _may_be_headings(other):
            break
        if len(other.cells) > 1 or other.is_level_with(block[0]):
            block.insert(0, other)
    for other in lines[index + 1 : index + 5]:
        if other.middle - block[-1].middle > 1.6 * line.height or not _may_be_headings(other):
            break
        if not other.is_level_with(block[-1]) and not _continues_headings(other, block):
            break
        block.append(other)
    boxes = _stacked([line, *(other for other in block if other is not line)])
    headings = Headings([PrintedColumn(box, _holds(box.text)) for box in boxes], block)
    kinds = {column.holds for column in headings.columns}
    is_table = len(kinds - {Holds.OTHER}) > 1 or (Holds.SHARE in kinds and len(boxes) > 2)
    return headings if is_table else None


def _stacked(lines: list[MarkedLine]) -> list[Box]:
    """Each heading with the parts that it wraps into. One that spans several columns is left out."""
    boxes: list[Box] = []
    for part in (part for line in lines for cell in line.cells for part in _parted(cell)):
        above = [at for at, box in enumerate(boxes) if box.overlap(part) > 0]
        if not above:
            boxes.append(part)
        elif len(above) == 1:
            box = boxes[above[0]]
            left, right = min(box.left, part.left), max(box.right, part.right)
            boxes[above[0]] = box._replace(text=f"{box.text} {part.text}", left=left, right=right)
    return boxes


def _may_be_headings(line: MarkedLine) -> bool:
    return not (line.cas_numbers or line.shares or _FIGURE.search(line.text)) and all(
        cell.text.count(" ") < _LONGEST_HEADING and not cell.text.startswith(":") for cell in line.cells
    )


def _continues_headings(line: MarkedLine, block: list[MarkedLine]) -> bool:
    """A line that begins under the first heading may instead be the first ingredient's name."""
    first, second, *_ = [*sorted((cell for other in block for cell in other.cells), key=lambda cell: cell.left), None]
    if second and line.cells[0].left >= first.right:
        return True
    return _holds(line.cells[0].text) is not Holds.OTHER


def _parted(cell: Box) -> list[Box]:
    """Headings may be only a space apart, as in "Name CAS No. %"."""
    if not (cas := re.search(CAS_LABEL, cell.text)) or not _SHARE.search(cell.text):
        return [cell]
    return [
        part for span in ((0, cas.start()), cas.span(), (cas.end(), len(cell.text))) if (part := cell.part(*span)).text
    ]


def _holds(heading: str) -> Holds:
    if _SHARE.search(heading):
        return Holds.OTHER if _NO_SHARE.search(heading) else Holds.SHARE
    if (
        _NAME.search(heading)
        and not _NO_NAME.search(heading)
        and not re.search("abstract|identifier", heading, re.IGNORECASE)
    ):
        return Holds.NAME
    return Holds.CAS if _CAS.search(heading) else Holds.OTHER
