"""First guesses at where a table's heading is and what its columns hold. Someone confirms them before they count."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import cached_property
from itertools import islice

from estimation.core.quantities import QuantityKind
from estimation.core.units import unit
from estimation.readers.tables import cells
from estimation.readers.tables.choices import is_toa5, lettered_table, toa5_table
from estimation.readers.tables.sheets import TITLE_ROWS, Sheet, SheetRow, Table

MOST_OFFERED = 200  # Columns.
_SAMPLE = 100
_HEADINGS = re.compile(
    r"\b(date|time|timestamp|hour|from|to|start|end|period|usage|consumption|quantity|qty|amount|volume|litres|units?|"
    r"meter|flow|temp\w*|status|rate|mass|product|material|item|description|cas|analyte|parameter|compound|results?|lor|"
    r"sample|location|month|days|limit)\b"
)
_MONEY = re.compile(
    r"\$|\b(cost|charges?|price|gst|aud|dollars?|cents|tariff|due|paid|balance|fee|spend|cpl|gross amount|net amount)\b"
)
_LABELS = re.compile(
    r"#|\b(invoice|docket|account|order|ref\w*|no|number|id|record|code|days|reading|mirn|nmi|batch)\b"
)
_SCALED = re.compile(r"(?<![\w,.])000s?\b|[x×] ?1,?000\b|\b1,?000'?s\b|\b(?:thousand|million)s?\b", re.IGNORECASE)
_NORMAL = re.compile(r",? ?(?:at |@ ?)?\b(?:normali[sz]ed|[ns]tp)\b", re.IGNORECASE)


def words(heading: str) -> str:
    """`StackTemp_Avg` as `stack temp avg`."""
    return re.sub(r"[\s_.]+", " ", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", heading[:200])).casefold()


def says(heading: str, pattern: str) -> bool:
    """Whether a heading has one of these words."""
    return bool(re.search(rf"\b(?:{pattern})\b", words(heading)))


def reason_against(heading: str, reasons: Mapping[str, str]) -> str:
    """The first reason whose words a heading has."""
    return next((reason for reason, pattern in reasons.items() if says(heading, pattern)), "")


def is_money(heading: str) -> bool:
    return bool(_MONEY.search(words(heading)))


def likely_sheets(sheets: Sequence[Sheet]) -> list[Sheet]:
    """Those whose headings are the most like a table's, the longest first."""
    sheets = [sheet for sheet in sheets if not says(sheet.name, r"^elec\w*$|q[ac]|qaqc|quality control")] or sheets
    scores = [min(_heading_words(likely_heading(sheet)), 2) for sheet in sheets]
    most = max(scores)
    best = (sheet for sheet, score in zip(sheets, scores, strict=True) if score == most)
    return sorted(best, key=lambda sheet: -len(sheet.rows))


def likely_heading(sheet: Sheet) -> SheetRow | None:
    """A row of names about as wide as the table, with the most words that headings use. Pasted rows may have none."""
    if is_toa5(sheet):
        return sheet.rows[1]
    usual = Counter(map(_width, sheet.rows[:_SAMPLE])).most_common(1)[0][0]
    wide = [row for row in sheet.rows[:TITLE_ROWS] if _is_wide(row, usual)]
    named = [row for row in wide if _heading_words(row) > 1 or not any(map(_is_value, row.cells))]
    best = max(named, key=lambda row: (_heading_words(row), _width(row)), default=None)
    return best if best and (_heading_words(best) or best is wide[0]) else None


def table_under(sheet: Sheet, heading: SheetRow | None) -> Table:
    return toa5_table(sheet) if is_toa5(sheet) else sheet.under(heading) if heading else lettered_table(sheet)


def usual_spelling(symbol: str) -> str:
    """Of a unit, as stock systems and laboratories abbreviate it or put it in capitals."""
    symbol = re.sub(r"(?<=g) ?-?[NP](?=/)|^[aA](?=m3/)|^(?:deg ?|°)(?=K$)", "", symbol)  # mg N/L, Am3/s and degK.
    return re.sub(r"(?i)^(?:lts?|ltrs?|lit)\.?$", "L", symbol).replace("MG/", "mg/")


def unit_in(text: str, kind: QuantityKind) -> str:
    """The unit that a heading names, in brackets or among its last words, if it is of this kind."""
    text = re.sub(r"(?i),? (?:dry|actual)\b", "", unicodedata.normalize("NFKC", text[:200]))
    if _NORMAL.search(text) and any("Nm3/" in symbol or "/Nm3" in symbol for symbol in kind.units):
        text = re.sub(r"\bm3(?=/)|(?<=/)m3", "Nm3", _NORMAL.sub("", text))
    parts = re.split(r"[\s_,]+", text)
    for candidate in (*re.findall(r"[(\[]([^)\]]+)", text), text, " ".join(parts[-2:]), *reversed(parts)):
        with suppress(ValueError):
            found = unit(usual_spelling(candidate.removeprefix("in ")))
            if found.measure in kind.measures and found.symbol != "mL":  # More likely megalitres in the wrong case.
                return found.symbol
    return ""


class ColumnPicker:
    """Hands out a table's columns by name, each at most once."""

    def __init__(self, table: Table):
        self.table = table
        self._all: dict[str, int] = {}
        for at, name in enumerate(table.heading.cells):
            if name:
                self._all.setdefault(name, at)
        self.free = dict(islice(self._all.items(), MOST_OFFERED))

    def take(self, pattern: str = "", fits: Callable[[str], object] = bool) -> str:
        """The first free column whose heading has one of these words, and that fits."""
        name = next(iter(self.matching(pattern, fits)), "")
        self.free.pop(name, None)
        return name

    def sole(self, *patterns: str, fits: Callable[[str], object] = bool) -> str:
        """The one column that the first telling pattern picks out. Nothing if two are as likely as each other."""
        names = self.matching(fits=fits)
        for pattern in patterns:
            names = self.matching(pattern, names.__contains__) or names
        return self.take(fits=names.__contains__) if len(names) == 1 else ""

    def matching(self, pattern: str = "", fits: Callable[[str], object] = bool) -> list[str]:
        return [name for name in self.free if (not pattern or says(name, pattern)) and fits(name)]

    def cells(self, name: str) -> list[str]:
        return [cell for row in self.table.rows[:_SAMPLE] if (cell := row.cell(self._all[name]))]

    def values(self, name: str) -> set[str]:
        """What the whole column holds, and not only its first rows."""
        return {row.cell(self._all[name]) for row in self.table.rows} - {""}

    def has_dates(self, name: str) -> bool:
        return _mostly(cells.is_date(cell) or bool(cells.month_in(cell)) for cell in self.cells(name))

    def has_words(self, name: str) -> bool:
        return _mostly(not _is_value(cell) for cell in self.cells(name))

    def has_numbers(self, name: str) -> bool:
        return _mostly(
            cells.is_number(cell.lstrip("<> ")) and not cells.is_date(cell)
            for cell in self.cells(name)
            if not cells.is_error(cell)
        )

    @staticmethod
    def are_numbers(texts: Iterable[str]) -> bool:
        return _mostly(cells.is_number(text) and not cells.is_date(text) for text in texts)

    def figures(self, name: str) -> list[Decimal]:
        """The numbers in its first rows, or none if any cannot be read."""
        numbers = cells.Numbers.found_in(self.cells(name), self.table.sheet.delimiter)
        try:
            return [numbers.split(cell)[0] for cell in self.cells(name) if cells.is_number(cell)]
        except ValueError:
            return []

    def is_full(self, name: str) -> bool:
        return all(row.cell(self._all[name]) for row in self.table.rows)

    def has_amounts(self, name: str) -> bool:
        """Numbers that are neither money nor labels."""
        is_label = _LABELS.search(words(name)) and not says(
            name, r"qty|quantity|usage|litres|(?:no|number) of (?!days)\w+"
        )
        return self.has_numbers(name) and not is_money(name) and not is_label

    def unit_of(self, name: str, kind: QuantityKind, *, own: bool = True) -> str:
        """From the heading, the row of units under it, or else the first cell's `own`. Thousands are not known."""
        if not name:
            return ""
        under = self.under_heading.cell(self._all[name])
        first = re.sub(r"^[^a-zA-Zµ%]*", "", "".join(self.cells(name)[:1])) if own else ""
        texts = name, "" if cells.is_number(under.lstrip("< ")) else under, first
        if _SCALED.search(name) or _SCALED.match(under.lstrip("('’")):
            return ""
        return next(filter(None, (unit_in(text, kind) for text in texts)), "")

    @cached_property
    def under_heading(self) -> SheetRow:
        heading = self.table.heading
        return next((row for row in self.table.sheet.rows[: TITLE_ROWS + 2] if row.number > heading.number), heading)


def _is_wide(row: SheetRow, usual: int) -> bool:
    """A cross-tab's heading may name only its first few columns."""
    return (_width(row) * 2 > usual and _width(row) > 1) or _heading_words(row) > 2


def _width(row: SheetRow) -> int:
    return sum(map(bool, row.cells))


def _heading_words(row: SheetRow | None) -> int:
    """A cell counts once, however often it is repeated, and “Sample 1” or “Sample date:” does not count."""
    names = {cell for cell in row.cells[:_SAMPLE] if len(cell) < 60 and not cell.endswith(":")} if row else set()
    return sum(bool(_HEADINGS.search(words(name))) for name in names if not name[-1:].isdigit())


def _is_value(cell: str) -> bool:
    return cells.is_date(cell) or bool(re.fullmatch(r"[-+<$\d.,: %]*\d[\d.,: %]*", cell[:60]))


def _mostly(answers: Iterable[bool]) -> bool:
    counts = Counter(answers)
    return counts[True] > 0 and counts[True] >= counts[False]
