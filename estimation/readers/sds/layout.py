"""A PDF's pages as lines of cells, in the order that a person reads them, whatever order they were drawn in."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import pypdfium2
from pypdfium2 import raw

CELL_GAP = 0.65  # Of the text's height. A space is narrower, even in a typewriter's font.

_LINE_END_HYPHEN = "\ufffe"  # PDFium gives this, and joins the two lines.
_WORD = re.compile(rf"[^\s\0{_LINE_END_HYPHEN}]+{_LINE_END_HYPHEN}?|{_LINE_END_HYPHEN}")
# Symbol fonts keep their signs in the private use area.
_PLAIN = str.maketrans(
    "\ufffe\x02\xad‐‑\uf02d\uf0a3\uf0b3\uf0b1\uf0b0\uf03c\uf03e\uf025\uf020＜＞％：", "------≤≥±°<>% <>%:"
)


class Box(NamedTuple):
    """A word, or a cell of several. It is measured in points, rightwards and downwards."""

    text: str
    left: float
    right: float
    middle: float
    height: float

    def overlap(self, other: "Box") -> float:
        """The width that they share. It is negative by the gap between them."""
        return min(self.right, other.right) - max(self.left, other.left)

    def part(self, start: int, end: int) -> "Box":
        """Some of its characters, placed as if all were equally wide."""
        width = (self.right - self.left) / len(self.text)
        return self._replace(
            text=self.text[start:end].strip(), left=self.left + start * width, right=self.left + end * width
        )


def joined(words: list[Box]) -> Box:
    first = words[0]
    return Box(" ".join([word.text for word in words]), first.left, words[-1].right, first.middle, first.height)


@dataclass
class TextLine:
    page: int
    middle: float
    words: list[Box]

    @cached_property
    def text(self) -> str:
        return " ".join([word.text for word in self.words])

    @cached_property
    def runs(self) -> list[list[Box]]:
        """The words of each cell."""
        runs = [[self.words[0]]]
        for before, word in zip(self.words, self.words[1:], strict=False):
            if word.left - before.right > CELL_GAP * max(word.height, before.height):
                runs.append([])
            runs[-1].append(word)
        return runs

    @cached_property
    def cells(self) -> list[Box]:
        return [joined(run) for run in self.runs]

    @property
    def height(self) -> float:
        return self.words[0].height


class PdfPage:
    """Its `text`, in lower case, is cheap, and tells whether its `lines` are worth working out."""

    def __init__(self, document: pypdfium2.PdfDocument, number: int):
        self.number = number
        self._page = document[number - 1]
        self._characters = self._page.get_textpage()
        self._printed: str = self._characters.get_text_range(errors="replace")
        self.text = self._printed.lower()

    @cached_property
    def lines(self) -> list[TextLine]:
        lines: list[TextLine] = []
        for word in sorted(self._words(), key=lambda word: word.middle):
            if lines and word.middle - lines[-1].middle < 0.4 * min(word.height, lines[-1].height):
                lines[-1].words.append(word)
            else:
                lines.append(TextLine(self.number, word.middle, [word]))
        for line in lines:
            line.words = _without_overprints(line.words)
        return lines

    def has_picture(self) -> bool:
        return any(self._page.get_objects([raw.FPDF_PAGEOBJ_IMAGE]))

    def _words(self) -> Iterator[Box]:
        """Only a word's first and last characters are measured, since each costs a call to PDFium."""
        text, handle, turn = self._printed, self._characters.raw, self._page.get_rotation()
        if len(text) != (count := self._characters.count_chars()):  # It lacks control characters, which have places.
            codes = (raw.FPDFText_GetUnicode(handle, index) for index in range(count))
            text = "".join(chr(code) if code < 0xD800 or 0xE000 <= code <= 0x10FFFF else "\ufffd" for code in codes)
            text = text.replace("\x02", _LINE_END_HYPHEN)
        plain, box, measure = text.translate(_PLAIN), raw.FS_RECTF(), raw.FPDFText_GetLooseCharBox

        def edges(index: int) -> tuple[float, float, float, float]:
            measure(handle, index, box)
            if not turn:
                return box.left, box.right, -box.top, -box.bottom
            if turn == 90:
                return box.bottom, box.top, box.left, box.right
            if turn == 180:
                return -box.right, -box.left, box.bottom, box.top
            return -box.top, -box.bottom, -box.right, -box.left

        for word in _WORD.finditer(text):
            start, end = word.span()
            left, right, top, bottom = edges(start)
            if end - start > 1:
                _, right, last_top, _ = edges(end - 1)
                if abs(last_top - top) > bottom - top:  # A watermark, or a note up the margin.
                    continue
            # Word for Mac writes a hyphen as three, and typewritten tables are ruled with bars.
            if bottom > top and (spelt := plain[start:end].replace("---", "-").strip(" _|")):
                yield Box(spelt, left, right, (top + bottom) / 2, bottom - top)


def _without_overprints(words: list[Box]) -> list[Box]:
    """From left to right. Some programs make text bold by printing it twice."""
    kept: list[Box] = []
    for word in sorted(words, key=lambda word: word.left):
        if not (kept and kept[-1].text == word.text and word.left - kept[-1].left < 1):
            kept.append(word)
    return kept
