"""A record as a tagged PDF/A-3b, which carries the record's own text as an attachment."""

import gc
import re
import unicodedata
from functools import cache
from typing import Any

from django.template import Context, Engine

from estimation.core.codes import RATINGS, STANDINGS
from reporting import folders
from reporting.documents.pdf.glyphs import drawable
from reporting.documents.record import Record
from reporting.documents.steps import STANDING_WORDS

ATTACHMENT = "record.json"

_LONGEST_HEADER = 50
_MANY_PAGES = 30


def render(record: Record, *, public: bool = False) -> bytes:
    """The same record gives the same bytes, for the same fonts and libraries. A `public` copy has no attachment."""
    from weasyprint import CSS, HTML, Attachment, URLFetcher

    fetcher = URLFetcher(allowed_protocols=["data"])
    elements, parts, page = (
        CSS(string=(folders.STATIC / f"documents/{name}.css").read_text("utf-8"), url_fetcher=fetcher)
        for name in ("elements", "parts", "print")
    )
    document = HTML(string=html(record, public=public), url_fetcher=fetcher)
    document._ua_stylesheets = lambda *_: [elements]  # There is no public way. If this one goes, only speed is lost.
    attachment = Attachment(
        string=record.sealed().encode(),
        name=ATTACHMENT,
        description="The record that this document shows",
        relationship="Source",
        created=record.made_at,
        modified=record.made_at,
        url_fetcher=fetcher,
    )
    content: bytes = document.write_pdf(
        stylesheets=[parts, page],
        attachments=[] if public else [attachment],
        pdf_variant="pdf/a-3b",
        pdf_tags=True,
        pdf_identifier=record.digest.encode(),
        finisher=_forget_layout,
    )
    return content


def html(record: Record, *, public: bool = False) -> str:
    name = " ".join(drawable(record.facility.name).split())
    context = {
        "record": record,
        "in_print": True,
        "newline": "\n",
        "header_name": name if len(name) <= _LONGEST_HEADER else f"{name[:_LONGEST_HEADER]}…",
        "attachment": ATTACHMENT,
        "ratings": RATINGS,
        "standings": {word: STANDINGS[standing] for standing, word in STANDING_WORDS.items() if word},
    }
    template = _engine().get_template("documents/public.html" if public else "documents/report.html")
    return drawable(template.render(Context(context, use_l10n=False, use_tz=False)))


def filename(record: Record, *, public: bool = False) -> str:
    """Only lower-case ASCII letters, digits and hyphens, so it needs no quoting in a header."""
    unaccented = unicodedata.normalize("NFKD", record.facility.name).encode("ascii", "ignore").decode()
    facility = "-".join(re.findall("[a-z0-9]+", unaccented.lower()))[:60].rstrip("-")
    kind = "npi-below-thresholds" if record.is_below_thresholds else "npi-report"
    state = "draft" if record.is_draft else f"v{record.version}"
    return "-".join(filter(None, [kind, facility, record.period.end.isoformat(), state, "public" * public])) + ".pdf"


def _forget_layout(document: Any, _: object) -> None:
    """The pages have been drawn, so writing a long file can have their memory."""
    if len(document.pages) > _MANY_PAGES:
        document.pages.clear()
        gc.collect()


@cache
def _engine() -> Engine:
    """An engine of its own, so that a PDF can be made with no settings, apps or database."""
    libraries = {name: f"reporting.documents.templatetags.{name}" for name in ("documents", "figures")}
    return Engine(dirs=[str(folders.TEMPLATES)], libraries=libraries)
