from functools import cached_property
from io import BytesIO

from pypdf import PdfReader

from reporting.documents import pdf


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
