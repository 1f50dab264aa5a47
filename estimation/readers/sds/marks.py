"""CAS numbers and shares, picked out of a section's lines. What is left of each line is text."""

import re
from dataclasses import dataclass, field

from stdnum import casrn

from estimation.readers.sds.layout import Box, TextLine, joined

CAS = re.compile(r"(?<![\d])(?<!\d[-–.,])(?:[1-9]\d{1,6}|0\d{4,9}) ?[-–−] ?\d\d ?[-–−] ?\d(?!\d|[-–]\d|[.,]\d+ ?%)")
CAS_LABEL = r"(?i:\(?\bC\.?A\.?S\b\.?(?:[- ]?(?:registry |reg\. )?(?:numbers?|n[or°º]\b\.?|RN|#))?(?:\(s\))?[ .:#)]*)"
VOLUME = re.compile(r"v ?/ ?v|\bvol(?:ume)?\b", re.IGNORECASE)
OTHER_UNIT = r"(?:ppm|[mµμ]?g ?/ ?(?:kg|l|ml|litre)\b)"

_NUMBER = r"(?:\d{1,4}(?:[.,]\d+)?|\.\d+)"
_SIGN = (
    r"(?:[<>] ?(?:/ ?|or )?=?|=[<>]?|[≤≥≦≧~≈]|ca\.?|approx(?:\.|imately)?|about|(?:less|more|greater) than"
    r"|up to|to|max\.?|min\.?)"
)
_BASIS = r"(?:\(? ?(?:[wv] ?/ ?[wv]|(?:by )?(?:weight|wt|mass|volume|vol))\.? ?\)?)"
_UNIT = rf"(?:{_BASIS}?[ -]?%(?: ?{_BASIS})?|{_BASIS}|{OTHER_UNIT}|percent)"
_AMOUNT = rf"(?:{_SIGN} ?)?{_NUMBER}(?: ?{_UNIT})?"
_BETWEEN = r"(?:[-–—−~±+]|\+/-|to|(?:<=?|≤) ?[xc] ?%?(?= ?[<≤])|(?=[<≤]))"
_RANGE = rf"{_AMOUNT}(?: ?{_BETWEEN} ?{_AMOUNT})?(?: ?(?:max|min)\.?|\+)?"
_REST = r"(?:bal(?:ance|\.)?|remainder|rest|q\.? ?s\.?)(?: to 100 ?%?)?|traces?"
_SHARE = re.compile(rf"\(?({_RANGE}|{_REST})\)?(?: ?(?:\*+|†|\[\d\]|Trade Secret ?\*?))?", re.IGNORECASE)
_LEADING_SHARE = re.compile(rf"{_RANGE}(?<=%)(?= [^-–<\d]| \d[-,])", re.IGNORECASE)
_TRAILING_SHARE = re.compile(rf"(?<= )\(?{_RANGE}(?<=%)\)?\**$", re.IGNORECASE)
_SHARE_BEFORE_WORD = re.compile(rf"(?i:{_RANGE})(?= [A-Z](?:[a-z]|HS|\d{{3}}))")
_SHARE_AFTER_NAME = re.compile(rf"(?<=: ){_RANGE}(?<=%)(?= [^-–<\d])", re.IGNORECASE)
_SHARE_LABEL = (
    r"(?:concentration|content|proportion|percent(?:age)?|weight|amount|%)"
    r"(?:\W{0,3}(?:range|fraction|percent|by|weight|wt|w/w|v/v|volume|in))*[ %()\[\]]*"
)
_LABELLED_SHARE = re.compile(rf"\b({_SHARE_LABEL}): ?(.+)", re.IGNORECASE)
SHARE_LABEL = re.compile(rf"\W*?{_SHARE_LABEL}:?", re.IGNORECASE)
_PART_OF_SHARE = re.compile(r"(?:[-–—~<>≤≥=%\d., ]|to|\(?[wv]/[wv]\)?)+")
_CAS_WITH_LABEL = re.compile(rf"({CAS_LABEL})?[\[(]?({CAS.pattern})[\])]?[.*,;/]*", re.IGNORECASE)
_BROKEN_CAS = re.compile(r"(?<![-\d])\d{2,7}-(?:\d\d?-?)?$")
_WITHHELD_CAS = re.compile(
    rf"{CAS_LABEL}(?:-+|n/?a|none|not \w+|proprietary|trade(?: secret)?|mixture|confidential)", re.IGNORECASE
)
_REGISTRATION = re.compile(r"\b01-\d{10}-\d\d(?:-\w{4})? ")
_DIGIT = re.compile(r"\d")


@dataclass(eq=False)
class Mark:
    """A CAS number or a share. Its value is None where the sheet withholds it or misprints it."""

    value: str | None
    box: Box
    line: "MarkedLine"
    label: str = ""


@dataclass(eq=False)
class MarkedLine:
    page: int
    middle: float  # Down the whole section, as if its pages were one.
    height: float
    text: str
    cells: list[Box]
    texts: list[Box] = field(default_factory=list)
    cas_numbers: list[Mark] = field(default_factory=list)
    shares: list[Mark] = field(default_factory=list)

    def is_level_with(self, other: "MarkedLine") -> bool:
        return abs(self.middle - other.middle) < 0.75 * min(self.height, other.height)


def marked(lines: list[TextLine]) -> list[MarkedLine]:
    found: list[MarkedLine] = []
    for before, line in zip([None, *lines], lines, strict=False):
        step = line.middle - before.middle if before and before.page == line.page else 1.5 * line.height
        middle = (found[-1].middle if found else 0) + step
        found.append(MarkedLine(line.page, middle, line.height, line.text, _spread_shares_joined(line.cells)))
    for index, current in enumerate(found):
        below = [
            other
            for other in found[index + 1 : index + 6]
            if other.page == current.page and other.middle - current.middle < 3 * current.height
        ]
        current.cells = [_unwrapped(cell, below) for cell in current.cells]
        for cell in current.cells:
            _sort_cell(cell, current)
    return found


def _spread_shares_joined(cells: list[Box]) -> list[Box]:
    """Some tables give a range's signs and numbers a column each."""
    cells = list(cells)
    for start in range(len(cells)):
        end = start
        while end < min(len(cells), start + 6) and _PART_OF_SHARE.fullmatch(cells[end].text):
            if end > start and -cells[end].overlap(cells[end - 1]) > 3.5 * cells[end].height:
                break
            end += 1
        for stop in range(end, start + 1, -1):
            whole = joined(parts := cells[start:stop])
            if (
                _SHARE.fullmatch(whole.text)
                and not all(_SHARE.fullmatch(part.text) for part in parts)
                and not CAS.search(whole.text)
            ):
                cells[start:stop] = [whole]
                break
    return cells


def _unwrapped(cell: Box, below: list[MarkedLine]) -> Box:
    """A CAS number or a share that runs on to the lines below is made whole, and they lose their part of it."""
    broken = _BROKEN_CAS.search(cell.text)
    if not (broken or (_PART_OF_SHARE.fullmatch(cell.text) and _DIGIT.search(cell.text))):
        return cell
    for line in below:
        rest = next((other for other in line.cells if other.overlap(cell) > 0), None)
        if rest is None:
            continue
        end, _, after = rest.text.partition(" ")
        if broken and CAS.fullmatch(broken[0] + end) and casrn.is_valid(broken[0] + end):
            line.cells = [
                rest._replace(text=after) if other is rest else other
                for other in line.cells
                if after or other is not rest
            ]
            return cell._replace(text=cell.text + end)
        runs_on = cell.text.endswith((*"-–—~<≤=,", "to")) or rest.text.startswith((*"-–—~%(", "w/w", "v/v"))
        if not (runs_on and _PART_OF_SHARE.fullmatch(rest.text)) or (rest.text in "-–" and _SHARE.fullmatch(cell.text)):
            break
        line.cells.remove(rest)
        cell = cell._replace(text=f"{cell.text} {rest.text}")
    return cell


def _sort_cell(cell: Box, line: MarkedLine) -> None:
    text = cell.text
    if not text:
        return
    before = " ".join(other.text for other in line.texts if other.text != ":")
    if _WITHHELD_CAS.fullmatch(f"{before} {text}".strip()):
        line.cas_numbers.append(Mark(None, cell, line, "CAS"))
    elif not _DIGIT.search(text) and not _SHARE.fullmatch(text):
        line.texts.append(cell)
    elif found := _CAS_WITH_LABEL.search(text):
        _sort_cell(cell.part(0, found.start()), line)
        number = re.sub(r" ?[-–−] ?", "-", found[2]).lstrip("0")
        label = found[1] or ("CAS" if re.search(f"{CAS_LABEL}$", before) else "")
        line.cas_numbers.append(Mark(number if casrn.is_valid(number) else None, cell.part(*found.span()), line, label))
        _sort_cell(cell.part(found.end(), len(text)), line)
    elif found := _SHARE.fullmatch(text.removeprefix(":").strip()):
        share = found[1].removesuffix(")") if found[1].count(")") > found[1].count("(") else found[1]
        line.shares.append(Mark(share.strip(), cell, line, before if SHARE_LABEL.fullmatch(before) else ""))
    elif (found := _LABELLED_SHARE.search(text)) and (labelled := _SHARE.fullmatch(found[2])):
        _sort_cell(cell.part(0, found.start()), line)
        line.shares.append(Mark(labelled[1], cell.part(*found.span(2)), line, found[1]))
    elif found := _REGISTRATION.search(text):
        line.texts += [cell.part(0, found.end()), cell.part(found.end(), len(text))]
    else:
        line.texts.append(cell)


def crowded_shares(line: MarkedLine) -> list[Mark]:
    """What may be a share, set so far right in its column that it touches the next one's text."""
    found = ((cell, _SHARE_BEFORE_WORD.match(cell.text)) for cell in line.texts)
    return [Mark(share[0], cell.part(*share.span()), line) for cell, share in found if share]


def split_shares(line: MarkedLine) -> None:
    """In a list with no columns, a percentage may open or close the same cell as the name."""
    for index, cell in enumerate(line.texts):
        if "%" in cell.text and (
            found := _LEADING_SHARE.match(cell.text)
            or _TRAILING_SHARE.search(cell.text)
            or _SHARE_AFTER_NAME.search(cell.text)
        ):
            line.texts[index] = (
                cell.part(0, len(cell.text[: found.start()].rstrip(": ")))
                if found.start()
                else cell.part(found.end(), len(cell.text))
            )
            line.shares.append(Mark(found[0].strip("(*)"), cell.part(*found.span()), line))
            return
