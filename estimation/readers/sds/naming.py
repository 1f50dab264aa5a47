"""Each ingredient's name, which may wrap above and below the line that has its share."""

import re
from dataclasses import dataclass
from itertools import pairwise

from estimation.readers.sds.columns import Headings, Holds
from estimation.readers.sds.layout import Box
from estimation.readers.sds.marks import CAS_LABEL, SHARE_LABEL, Mark, MarkedLine

HAZARD = re.compile(
    r"\b(?:EU)?H ?[2-4]\d\d|\bGHS ?0\d|\b(?:Flam|Irrit|Tox|Sens|Corr|Dam|Carc|Muta|Repr|Press|Ox)\.|\bSTOT\b"
    r"|\bAquatic (?:Acute|Chronic)|\bCategory \d|^Classification|^Not classified"
)
_IDENTIFIER = re.compile(
    rf"(?:{CAS_LABEL}$|\(?(?:EC|EEC|EINECS|ELINCS|INDEX|Index|REACH|Reach|RRN|RTECS)\b|ACGIH|OSHA|Reg(?:\."
    rf"|istration)|\d{{3}}-\d{{3}}-\d|01-\d{{4}})"
)
_NO_NAME = re.compile(
    r"(?:not (?:available|applicable|listed|assigned|required|set|established)|none|n/a|mixtures?|substances?"
    r"|proprietary"
    r"|trade|secret|trade secret|confidential|various|(?:non.?)?hazardous(?: components)?|impurities|total)\W*$"
    r"|notes?\b|legend|\*|see |\d\.\d\W"
    r"|synonyms?|(?:molecular|chemical) (?:formula|weight|character|family)|formula\b|.*:$",
    re.IGNORECASE,
)
_NAME_LABEL = re.compile(
    r"\W*(?:(?:chemical|substance|ingredient|component|common) (?:name|identity)|name|ingredient"
    r"|component)(?: \d+)?(?: ?: ?|$)",
    re.IGNORECASE,
)
_SENTENCE = re.compile(r"\b(?:is|are|has|have|been|the|this|these|which|may|see)\b(?:.* ){3}", re.IGNORECASE)
_LETTERS = re.compile(r"[^\W\d_]{2}")
_NEXT_LINE = 1.8  # Of the text's height. A name does not run on over a wider gap.
_LONGEST_NAME = 300


@dataclass(eq=False)
class PiecedIngredient:
    """An ingredient as it is being pieced together."""

    share: Mark | None = None
    cas: Mark | None = None
    name: str = ""

    @property
    def number(self) -> str | None:
        return self.cas.value if self.cas else None

    @property
    def lines(self) -> list[MarkedLine]:
        return [mark.line for mark in (self.share, self.cas) if mark]

    @property
    def top(self) -> MarkedLine:
        return min(self.lines, key=lambda line: line.middle)


def is_name(text: str) -> bool:
    return bool(_LETTERS.search(text)) and not (
        HAZARD.search(text)
        or _IDENTIFIER.match(text)
        or _NO_NAME.match(text)
        or _SENTENCE.search(text)
        or SHARE_LABEL.fullmatch(text)
    )


def name_listings(listings: list[PiecedIngredient], headings: Headings | None, lines: list[MarkedLine]) -> None:
    if not listings:
        return
    if headings:
        _name_rows(listings, _name_cells(listings, headings, lines))
    else:
        _name_blocks(listings, lines)


def _name_cells(listings: list[PiecedIngredient], headings: Headings, lines: list[MarkedLine]) -> dict[MarkedLine, Box]:
    """The text in the names' column. With no heading for names, that is the first column with words in it."""
    if headings.has(Holds.NAME):
        names = min(
            (column for column in headings.columns if column.holds is Holds.NAME), key=lambda column: column.box.left
        )
    else:
        first = next((cell for listing in listings for cell in listing.top.texts if is_name(cell.text)), None)
        names = headings.over(first) if first else headings.columns[0]
    marked = {line for listing in listings for line in listing.lines}
    texts = [
        (line, cell)
        for line in lines
        for cell in line.texts
        if is_name(cell.text) and (line in marked or not (headings.is_crossed_by(cell) and cell.text.count(" ") > 5))
    ]
    # A short name under a centred heading may be nearer to the next heading, but it starts where the others do.
    starts = {round(cell.left) for _, cell in texts if names in (headings.over(cell), headings.over(cell.part(0, 15)))}
    return {line: cell for line, cell in reversed(texts) if round(cell.left) in starts}


def _name_rows(listings: list[PiecedIngredient], cells: dict[MarkedLine, Box]) -> None:
    owned: dict[PiecedIngredient, list[MarkedLine]] = {listing: [] for listing in listings}
    anchors = [(line, listing) for listing in listings for line in listing.lines]
    free: list[MarkedLine] = []
    for line in sorted(cells, key=lambda line: line.middle):
        anchor, listing = min(anchors, key=lambda pair: abs(pair[0].middle - line.middle))
        (owned[listing] if line.is_level_with(anchor) else free).append(line)
    stand_above = not owned[listings[0]] and any(line.middle < listings[0].top.middle for line in free)

    for upper, lower in pairwise([None, *listings, None]):
        start = (owned[upper] or [upper.top])[-1] if upper else None
        end = (owned[lower] or [lower.top])[0] if lower else None
        between = [
            line for line in free if (not start or line.middle > start.middle) and (not end or line.middle < end.middle)
        ]
        if not (upper and start) or (lower and stand_above and not owned[lower]):
            cut = 0
        elif not (lower and end and owned[upper] and owned[lower]):
            cut = len(between)
        else:
            cut = _cut([start, *between, end], cells)
        if upper and start:
            owned[upper] += _run(start, between[:cut], may_leap=not owned[upper])
        if lower and end:
            owned[lower] += _run(end, between[cut:][::-1], may_leap=not owned[lower])
            owned[lower].sort(key=lambda line: line.middle)
    for listing, own in owned.items():
        listing.name = _spelt([cells[line].text for line in own])


def _cut(lines: list[MarkedLine], cells: dict[MarkedLine, Box]) -> int:
    """How many of the lines between two rows are the upper one's: those before the widest gap, or else all."""
    gaps = [below.middle - above.middle for above, below in pairwise(lines)]
    cut = max(at for at, gap in enumerate(gaps) if gap >= 0.93 * max(gaps))
    runs_on = cells[lines[-1]].text[0].isupper() or cells[lines[-1]].text[0].isdigit()
    runs_on &= cells[lines[cut + 1]].text[0].islower() or cells[lines[cut]].text.endswith(("-", ","))
    return len(gaps) - 1 if runs_on else cut


def _run(start: MarkedLine, lines: list[MarkedLine], *, may_leap: bool = False) -> list[MarkedLine]:
    """Those of the lines that follow on from the start without a gap."""
    run: list[MarkedLine] = []
    for before, line in pairwise([start, *lines]):
        if abs(line.middle - before.middle) > _NEXT_LINE * line.height and (run or not may_leap):
            break
        run.append(line)
    return run


def _name_blocks(listings: list[PiecedIngredient], lines: list[MarkedLine]) -> None:
    """In a list, the name has a label, or is beside the share or the CAS number, or heads their block."""
    places = {line: at for at, line in enumerate(lines)}
    start = 0
    for listing, following in pairwise([*listings, None]):
        assert listing
        first, last = places[listing.top], max(places[line] for line in listing.lines)
        end = places[following.top] if following else len(lines)
        labelled = [name for line in lines[start : last + 1] if (name := _labelled_name(line))]
        beside = [(line, cell) for line in listing.lines for cell in line.texts if is_name(cell.text)]
        if labelled:
            listing.name = labelled[0]
        elif beside:
            line, cell = beside[0]
            parts = [cell.text.partition(" ; ")[0]]
            for below in _run(line, lines[places[line] + 1 : end]):
                rest = [other for other in below.texts if abs(other.left - cell.left) < 2 and is_name(other.text)]
                if not rest or ":" in rest[0].text or below.cas_numbers:
                    break
                parts.append(rest[0].text)
            listing.name = _spelt(parts)
        elif len(listings) > 1 or listing.share:
            alone = [line.text.partition(" ; ")[0] for line in lines[start:first] if len(line.cells) == 1]
            listing.name = _spelt([text for text in alone if is_name(text) and ":" not in text][-1:])
        start = last + 1


def _labelled_name(line: MarkedLine) -> str:
    if not line.texts or not (label := _NAME_LABEL.match(line.texts[0].text)):
        return ""
    values = (text.strip(": ") for text in (line.texts[0].text[label.end() :], *(cell.text for cell in line.texts[1:])))
    return next((value for value in values if is_name(value)), "")


def _spelt(parts: list[str]) -> str:
    name = "".join(part if part.endswith("-") and not part.endswith(" -") else f"{part} " for part in parts)
    return name.rstrip("( ").strip(" *·•;:,")[:_LONGEST_NAME]
