"""The sections of a sheet, found by their titles, since older sheets number them differently."""

import re
from collections.abc import Iterator
from itertools import islice, takewhile

import pypdfium2

from estimation.readers.sds.layout import PdfPage, TextLine
from estimation.readers.sds.marks import CAS

MOST_PAGES = 30  # Section 9 has come by then.
LONGEST_SECTION = 6  # Pages.
DILUTED = re.compile(r"\b(?:during use|use dilution|as diluted)\W*$", re.IGNORECASE)

_NUMBER = (
    r"(?:(?:section|part|chapter)\W{0,3}(?:\d\d?|[ivx]{1,4}\b|[a-z]{3,5}\b)|\d\d?(?:\.0)?|[ivx]{1,4}\b|[a-p]\.)\W{0,5}"
)
_TITLES = (
    r"first\W{0,3}aid|hazards?(?:\W?s\W)?\s*(?:identif|info|summ|data)|health\s+(?:hazard|effect)|fire|physical|accident"
    r"|handling|exposure\s+control|stability|reactivity|toxicolog|emergency|identification\s+of\s+(?:the\s+)?hazard"
)
_COMPOSITION = re.compile(
    rf"\W*(?:(?:{_NUMBER}){{1,2}}(?:(?:product|chemical|hazardous|information\s+on|data\s+on)\W+){{0,2}}"
    r"(?:composition|ingredient|components)|composition\W+(?:and\W+)?(?:information|ingredient|data)"
    r"|(?:composition|ingredients)$)",
    re.IGNORECASE,
)
_OLDER_COMPOSITION = re.compile(r"\W*hazardous (?:ingredients|components)$", re.IGNORECASE)  # Now a subheading.
_AFTER_COMPOSITION = re.compile(
    rf"\W*(?:{_NUMBER}(?:{_TITLES})|(?:4\.1\W*)?(?:description\s+of\s+)?first\W{{0,3}}aid|section\W*4\W*$"
    r"|hazards?\s+identification$|physical\s+data$)",
    re.IGNORECASE,
)
_PROPERTIES = re.compile(
    rf"\W*(?:{_NUMBER}physical|(?:9\.1\W*)?(?:information\s+on\s+basic\s+)?physical\W+(?:and\W+)?chemical\s+prop)",
    re.IGNORECASE,
)
_AFTER_PROPERTIES = re.compile(
    rf"\W*(?:{_NUMBER}(?:chemical\s+)?(?:stability|reactivity|fire|toxicolog)|stability\W+(?:and\W+)?reactivity)",
    re.IGNORECASE,
)
# These look in a page's text, in lower case, for a sign that its lines may hold a title.
_MAY_HOLD_COMPOSITION = re.compile(r"composition(?<!decomposition)|ingredient|components")
_MAY_HOLD_PROPERTIES = re.compile(r"physical\W+(?:(?:and\W+)?chemical\s+(?:prop|char|data)|prop|data|char)")
_TITLE = re.compile(r"safety\s+data\s*sheet|\bm?sds\b")
_SAFETY_ADVICE = re.compile(r"first\W{0,3}aid")

_PAGE_NUMBER = re.compile(r"\bpage\W*(?:n\W+)?\d|(?:^| )\d\d? ?(?:/|of) ?\d\d?$|\bcont(?:d|inued)\b", re.IGNORECASE)
_CAS = re.compile(rf"{CAS.pattern}|\bCAS\b")


def _is_title_again(text: str) -> bool:
    return bool(_COMPOSITION.match(text)) and not DILUTED.search(text)


class OpenPdf:
    """Opens each page once, and only when it is asked for."""

    def __init__(self, pdf: pypdfium2.PdfDocument):
        self._pdf = pdf
        self._opened: list[PdfPage] = []

    def pages(self, first: int = 1) -> Iterator[PdfPage]:
        for number in range(first, min(len(self._pdf), MOST_PAGES) + 1):
            while len(self._opened) < number:
                self._opened.append(PdfPage(self._pdf, len(self._opened) + 1))
            yield self._opened[number - 1]

    def is_titled(self) -> bool:
        return any(_TITLE.search(page.text) for page in self._opened[:2])

    def gives_first_aid(self) -> bool:
        return any(_SAFETY_ADVICE.search(page.text) for page in self.pages())

    def composition(self) -> list[TextLine]:
        """Its title comes first."""
        return self._composition(_COMPOSITION) or self._composition(_OLDER_COMPOSITION)

    def _composition(self, title: re.Pattern[str]) -> list[TextLine]:
        """A list of contents, in which the next title follows at once, is passed over."""
        empty: list[TextLine] = []
        for page in self.pages():
            if empty and page.number > empty[0].page + 2:
                break
            if _MAY_HOLD_COMPOSITION.search(page.text):
                for index, line in enumerate(page.lines):
                    if title.match(line.text):
                        if lines := self._section(page, index, _AFTER_COMPOSITION):
                            return [line, *(other for other in lines if not _is_title_again(other.text))]
                        empty = empty or [line]
        return empty

    def properties(self) -> list[TextLine]:
        for page in self.pages():
            if _MAY_HOLD_PROPERTIES.search(page.text):
                for index, line in enumerate(page.lines):
                    if _PROPERTIES.match(line.text) and (lines := self._section(page, index, _AFTER_PROPERTIES)):
                        return lines
        return []

    def _section(self, start: PdfPage, title: int, end: re.Pattern[str]) -> list[TextLine]:
        found: list[TextLine] = []
        for page in self.pages(start.number):
            lines = page.lines[title + 1 :] if page is start else page.lines
            inside = list(takewhile(lambda line: not end.match(line.text), lines))
            ends_here = len(inside) < len(lines)
            if page is not start:
                inside = inside[self._margin(inside, [page.number - 1] if page.number > 2 else [1, 3]) :]
            if not ends_here:
                inside = inside[: len(inside) - self._margin(inside[::-1], [page.number + 1])]
            found += inside
            if ends_here or page.number - start.number + 1 >= LONGEST_SECTION:
                break
        return found

    def _margin(self, lines: list[TextLine], beside: list[int]) -> int:
        """How many of the first lines are a header or footer: they number the page, or a page beside it has them."""

        def is_repeated(line: TextLine) -> bool:
            if _CAS.search(line.text):
                return False
            others = (other for number in beside for other in islice(self.pages(number), 1))
            return bool(_PAGE_NUMBER.search(line.text)) or any(
                abs(twin.middle - line.middle) < 2 and twin.text == line.text
                for other in others
                if line.words[0].text.lower() in other.text
                for twin in other.lines
            )

        return len(list(takewhile(is_repeated, lines)))
