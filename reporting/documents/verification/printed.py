"""Checking the totals that a PDF prints against its record. It reads the pages' text, and not how they look."""

import re
from collections.abc import Iterator, Sequence
from contextlib import closing
from typing import Any, NamedTuple

from estimation.calculation.totals import Total
from estimation.core import display
from reporting.documents.parts.summary import is_only_transferred
from reporting.documents.pdf.glyphs import drawable
from reporting.documents.pdf.signing import signing_page
from reporting.documents.record import FIRST_METHOD, Record
from reporting.documents.words import WAITING, codes

_MARGIN = 44  # Points. The running header and footer are within this of a page's edge.
_PAGE_NUMBER = r"(?:\s+[0-9]+(?!\S))?"
_NUMBER = re.compile(r"[−0-9][-0-9,.e]*")
_HYPHENS = {0x2: "-", 0xFFFE: "-"}  # How PDFium gives one that ends a line.


class PrintedRow(NamedTuple):
    name: str
    cells: str
    after: str = ""  # A pattern for what may follow the cells.


class PrintedTable(NamedTuple):
    title: str
    heading: str  # A pattern for its row of headings, which each of its pages repeats.
    rows: Sequence[PrintedRow]
    ending: str  # A pattern for how the text after it starts.


class _Page(NamedTuple):
    """A page's text within its margins, and how high each character stands."""

    text: str
    heights: list[float]
    is_annotated: bool

    def below(self, start: int) -> "_Page":
        """Blank out what stands higher than the text before `start` but comes after it, as a list's bullets do."""
        top = self.heights[start - 1]
        later = (" " if self.heights[n] > top else self.text[n] for n in range(start, len(self.text)))
        return self._replace(text=self.text[:start] + "".join(later))


def check_printed(content: bytes, record: Record) -> tuple[dict[str, int], list[str]]:
    """How many rows were checked in each table, by its title, and the faults."""
    import pypdfium2

    checked: dict[str, int] = {}
    faults: list[str] = []
    try:
        with closing(pypdfium2.PdfDocument(content)) as document:
            texts = [page.get_textpage().get_text_range() for page in document]
            for table in _tables(record, has_summary=record.method > FIRST_METHOD or "Category Emitted" in texts[0]):
                pages = [_read(document[n]) for n, text in enumerate(texts) if re.search(table.heading, text)]
                faults += _faults(table, pages)
                checked[table.title] = len(table.rows)
    except pypdfium2.PdfiumError:
        faults.append("The PDF is damaged, so the figures that it prints cannot be checked.")
    return checked, faults


def _tables(record: Record, has_summary: bool) -> Iterator[PrintedTable]:
    """A PDF of the first release has no summary, and does not mark a transfer as partial."""
    if has_summary and (page := signing_page(record)).rows:
        rows = [PrintedRow(name, " ".join(cells)) for name, cells in page.rows]
        yield PrintedTable("summary", _loosely(" ".join(page.heading)), rows, "Rounded")
    if record.totals:
        heading = _loosely("Air, point kg Air, fugitive kg Water kg Land kg Technique") + r"(?:\s*Working\s*page)?"
        key = "– means|0 was|Negligible is|Not estimated substances|Waiting figures|Partial figures|Techniques:"
        yield PrintedTable("table of emissions", heading, [_emission(total) for total in record.totals], key)
    if record.outcome.transfers:
        rows = [
            PrintedRow(
                each.substance_name
                + " Partial" * (has_summary and record.outcome.substances[each.substance].is_partial),
                f"{each.destination} {'Mandatory' if each.mandatory else 'Voluntary'} "
                f"{display.number(each.kg)} kg {codes(each.techniques)}",
            )
            for each in record.outcome.transfers
        ]
        heading = _loosely("Substance Destination Reporting Amount Technique")
        yield PrintedTable("table of transfers", heading, rows, f"{WAITING}|Use and fuel")


def _emission(total: Total) -> PrintedRow:
    if total.waits_for:
        figures = WAITING
    elif is_only_transferred(total):
        figures = "Transfers only"
    elif total.has_figure:
        figures = " ".join(cell.text or "–" for cell in total.cells)
    else:
        figures = "Not estimated" + ", and no reason given" * (not total.reason and not total.not_estimated)
    cells = f"{codes(total.categories)} {figures} {codes(total.techniques)}"
    return PrintedRow(total.name + " Partial" * total.is_partial, cells, _PAGE_NUMBER)


def _faults(table: PrintedTable, pages: Sequence[_Page]) -> Iterator[str]:
    """The rows must follow one another, with nothing between them, after them or over them."""
    bodies = []
    for whole in pages:
        if heading := re.search(table.heading, whole.text):
            page = whole.below(heading.end())
            ending = re.compile(table.ending).search(page.text, heading.end())
            start, end = heading.end(), ending.start() if ending else len(page.text)
            bodies.append(page.text[start:end])
            if page.is_annotated or _is_overprinted(page, start, end):
                yield f"Something has been added to a page of the PDF's {table.title}, and may hide its figures."
    text, position, is_in_step = " ".join(bodies), 0, True
    for row in table.rows:
        pattern = rf"{_loosely(row.name)}\s*{_loosely(row.cells)}(?!\S){row.after}"
        if found := re.compile(pattern).search(text, position):
            if is_in_step:
                yield from _extra(text[position : found.start()], table)
            position = found.end()
        else:
            said = " ".join(row.cells.split())
            yield f"{row.name}: the PDF's {table.title} does not print what the record has, which is “{said}”."
        is_in_step = bool(found)
    if is_in_step:
        yield from _extra(text[position:], table)


def _extra(text: str, table: PrintedTable) -> Iterator[str]:
    if words := text.split():
        yield f"The PDF's {table.title} prints something that the record lacks: “{' '.join(words[:20])}”."


def _is_overprinted(page: _Page, start: int, end: int) -> bool:
    """Whether other text stands among these rows, as it does when one figure is covered by another."""
    ink = [(start <= n < end, height) for n, height in enumerate(page.heights) if not page.text[n].isspace()]
    rows = [height for is_row, height in ink if is_row]
    top, bottom = max(rows, default=0), min(rows, default=0)
    return any(bottom <= height <= top for is_row, height in ink if not is_row)


def _read(page: Any) -> _Page:
    from pypdfium2 import raw

    characters, top = page.get_textpage(), page.get_height()
    text, heights = [], []
    for index in range(characters.count_chars()):
        character = chr(raw.FPDFText_GetUnicode(characters, index)).translate(_HYPHENS)
        _, lower, _, upper = characters.get_charbox(index)
        if character.isspace() or _MARGIN < (lower + upper) / 2 < top - _MARGIN:
            text.append(character)
            heights.append((lower + upper) / 2)
    kinds = set()
    for index in range(raw.FPDFPage_GetAnnotCount(page)):
        kinds.add(raw.FPDFAnnot_GetSubtype(annotation := raw.FPDFPage_GetAnnot(page, index)))
        raw.FPDFPage_CloseAnnot(annotation)
    harmless = {raw.FPDF_ANNOT_LINK, raw.FPDF_ANNOT_HIGHLIGHT, raw.FPDF_ANNOT_TEXT, raw.FPDF_ANNOT_POPUP}
    return _Page("".join(text), heights, bool(kinds - harmless))


def _loosely(text: str) -> str:
    """A pattern for text in which a line may have broken anywhere, but within a number."""
    words = drawable(text).split()
    return r"\s*".join(
        rf"{re.escape(word)}(?![0-9,.])" if _NUMBER.fullmatch(word) else r"\s*".join(map(re.escape, word))
        for word in words
    )
