import re
from functools import cached_property
from html import unescape
from io import BytesIO

from pypdf import PdfReader

from reporting.documents import pdf


def shown_steps(html):
    """Each step's result in a PDF's HTML, by its number, whether it is in a row, a line or a table of like sources."""
    text = unescape(html).replace("\N{NO-BREAK SPACE}", " ")
    in_rows = re.findall(r'class="number">(\d+)</th><td>.*?</td><td class="result">(.*?)</td>', text, re.DOTALL)
    in_lines = re.findall(r"(?:^|>)\[(\d+)\] [^<\n]* = ([^<\n]+)", text, re.MULTILINE)
    in_grids = [(number, result) for result, number in re.findall(r"<td>([^<\[]+) \[(\d+)\]", text)]
    return {int(number): result.strip("()") for number, result in in_grids + in_lines + in_rows}


class Printed:
    """A record's PDF, as its reader finds it."""

    def __init__(self, record, *, public=False):
        self.record, self.content = record, pdf.render(record, public=public)
        self.reader = PdfReader(BytesIO(self.content))

    @cached_property
    def pages(self):
        return [" ".join(page.extract_text().split()) for page in self.reader.pages]

    @property
    def text(self):
        return " ".join(self.pages)

    @property
    def bookmarks(self):
        return [entry.title for entry in self.reader.outline if not isinstance(entry, list)]

    def holds(self, text):
        """Spaces are ignored, since a line may break anywhere."""
        return "".join(text.split()) in self.text.replace(" ", "")
