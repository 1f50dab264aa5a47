"""A cross-tab says what each column is in the rows around its heading. This gathers that into the heading."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from estimation.core.quantities import QuantityKind
from estimation.readers.laboratory.samples import PARTS
from estimation.readers.tables import cells, guesses
from estimation.readers.tables.sheets import MOST_COLUMNS, Sheet, SheetRow

ANALYTE = r"analytes?|parameters?|determinands?|compounds?|substance|chem(?:ical)? ?name|characteristic ?name"
IN_WATER = {"ppm": "mg/L", "ppb": "ug/L"}
HEADED = QuantityKind("a concentration", ("mg/L", *IN_WATER))

_ABOUT_SAMPLE = r"sample\w*|date|id|type|location|site|point|reference|description"
_BESIDE_THE_POINT = r"order|depth|analysed|analysis|extract\w*|prepared|received|report\w*|issued|volume|flow"
_USUAL = re.compile(r"reg|normal|primary|water|results?|-+", re.IGNORECASE)
_ONE_RESULT = r"^(?:results?|value|concentration)\b(?! ?(?:\d|unit|type))"
_MOST_ABOVE = 15  # Rows.


def with_whole_heading(sheet: Sheet) -> Sheet:
    heading = guesses.likely_heading(sheet)
    if not heading:
        return sheet
    at = sheet.rows.index(heading)
    analyte = next((n for n, cell in enumerate(heading.cells) if guesses.says(cell, ANALYTE)), None)
    if analyte is None:
        return _analytes_across(sheet, at)
    is_long = sum(guesses.says(cell, _ONE_RESULT) for cell in heading.cells) == 1
    return sheet if is_long else _samples_across(sheet, at, analyte)


def _analytes_across(sheet: Sheet, at: int) -> Sheet:
    """An analyte's name and its unit may both be above the heading, or its unit alone."""
    heading, above = sheet.rows[at], sheet.rows[max(at - _MOST_ABOVE, 0) : at]
    names = list(heading.cells)
    for column in range(max((len(row.cells) for row in above), default=0)):
        texts = [text for row in above if (text := row.cell(column)) and not cells.is_number(text)]
        if units := [n for n, text in enumerate(texts) if " " not in text and guesses.unit_in(text, HEADED)]:
            name = heading.cell(column) or "".join(texts[: units[0]][-1:])
            if name and not guesses.unit_in(name, HEADED):
                names += [""] * (column + 1 - len(names))
                names[column] = f"{name} ({texts[units[0]]})"
    return replace(sheet, rows=[*sheet.rows[:at], SheetRow(heading.number, tuple(names)), *sheet.rows[at + 1 :]])


def _samples_across(sheet: Sheet, at: int, analyte: int) -> Sheet:
    """A later block has samples of its own under the same heading, so its columns are moved to the right."""
    heading, rows = sheet.rows[at], sheet.rows
    starts = [
        n for n in range(at, len(rows)) if rows[n].cell(analyte) == heading.cell(analyte) and rows[n].own(analyte)
    ]
    tops = [_top_of(rows, start, analyte) for start in starts]
    tops = tops if tops[0] < at else starts  # Later blocks are laid out as the first is.
    first = _first_sample(heading, analyte)
    names, body = list((*heading.cells, *[""] * first)[:first]), []
    for top, start, end in zip(tops, starts, [*tops[1:], len(rows)], strict=True):
        under = [row for row in rows[start + 1 : end] if _is_about_samples(row, analyte, first)]
        results = [row for row in rows[start + 1 : end] if row not in under]
        about = [row for row in (*rows[top:start], *under) if _label(row, first) is not None]
        width = max(len(row.cells) for row in (*about, rows[start]))
        own = [_name(column, rows[start], about, results) for column in range(first, width)]
        is_again = not about and rows[start].cells == heading.cells
        shift = 0 if is_again else len(names) - first
        names += [] if is_again and start != at else own
        if len(names) > MOST_COLUMNS:
            return sheet
        body += [
            SheetRow(row.number, (*row.cells[:first], *[""] * shift, *row.cells[first:])) if row.cells[first:] else row
            for row in results
        ]
    return replace(sheet, rows=[*rows[:at], SheetRow(heading.number, _each_different(names)), *body])


def _first_sample(heading: SheetRow, analyte: int) -> int:
    """The first column after those that describe the analyte."""
    describes = rf"{ANALYTE}|cas\w*|units?|uom|method|lor|pql|eql|lod|limit"
    return next(
        (n for n in range(analyte, len(heading.cells)) if not guesses.says(heading.cell(n), describes)),
        len(heading.cells),
    )


def _top_of(rows: Sequence[SheetRow], start: int, analyte: int) -> int:
    """Where the rows that describe a block's samples begin."""
    top = start
    while top and start - top < _MOST_ABOVE:
        row = rows[top - 1]
        is_labelled = any(cell.endswith(":") for cell in row.cells) or guesses.says(row.cell(analyte), _ABOUT_SAMPLE)
        if row.cell(analyte) and not is_labelled:
            break
        top -= 1
    return top


def _is_about_samples(row: SheetRow, analyte: int, first: int) -> bool:
    label = row.cell(analyte)
    is_labelled = guesses.says(
        label, r"^(?:date \w+|(?:lab |client )?sampl\w+ (?:date|type|id|no|name|point)|type of sample|date$)"
    )
    return (
        (is_labelled or not row.own(analyte))
        and any(row.cells[first:])
        and (is_labelled or all(map(cells.is_date, filter(None, row.cells[first:]))))
    )


def _label(row: SheetRow, first: int) -> str | None:
    """None if the row is a title, or says nothing that tells samples apart."""
    labels = [cell for cell in row.cells[: first + 1] if cell.endswith(":")] or list(filter(None, row.cells[:first]))
    label = "".join(labels[-1:])
    is_telling = not label or (guesses.says(label, _ABOUT_SAMPLE) and not guesses.says(label, _BESIDE_THE_POINT))
    return label if is_telling and any(row.cells[first:]) else None


def _name(column: int, heading: SheetRow, about: list[SheetRow], results: list[SheetRow]) -> str:
    parts = [heading.cell(column), *(row.cell(column) for row in about)]
    telling = [part for part in dict.fromkeys(parts) if part and not _USUAL.fullmatch(part) and not part.endswith(":")]
    if not any(row.cell(column) for row in results) or not telling:
        return heading.cell(column)
    is_quality = any(guesses.says(row.cell(0), "^qc") for row in about)
    return PARTS.join(["QC"] * is_quality + telling)[:400]


def _each_different(names: list[str]) -> tuple[str, ...]:
    counts, seen = Counter(names), Counter[str]()

    def numbered(name: str) -> str:
        seen[name] += 1
        return f"{name} ({seen[name]})" if name and counts[name] > 1 else name

    return tuple(map(numbered, names))
