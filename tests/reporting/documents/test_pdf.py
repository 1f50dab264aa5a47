import hashlib
import logging
import re
import threading
from dataclasses import replace
from decimal import Decimal
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path
from unittest.mock import patch

import pytest
from django.contrib.staticfiles import finders
from django.utils.text import slugify

from estimation.core import display
from estimation.core.problems import Refusal
from estimation.results.changes import YearlyChange
from factors.shipped import shipped_library
from reporting.documents import pdf
from reporting.documents.pdf import glyphs
from reporting.documents.record import Record
from reporting.documents.steps import steps_of
from reporting.documents.verification import verify
from tests import worked_cases
from tests.reporting.documents.printed import Printed, shown_steps

BELOW = "basic-malt-below-thresholds"


@pytest.fixture(scope="module")
def draft(make_record):
    return Printed(make_record("basic-overlap"))


@pytest.fixture
def server(tmp_path):
    """A local web server, which lists the paths that it is asked for."""

    class Handler(SimpleHTTPRequestHandler):
        def log_request(self, *_):
            server.asked.append(self.path)

    with HTTPServer(("127.0.0.1", 0), partial(Handler, directory=tmp_path)) as server:
        server.asked, server.url = [], f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.shutdown()


@pytest.mark.parametrize(
    "text",
    [
        "11 substances are reportable, under Categories 1, 1a and 2a.",
        "Carbon monoxide 2a 836.59 672 – – 4",
        "Ethanol 1 – 10,485.5 – – 1",
        "Nitric acid 1 0 – – –",
        "Hydrochloric acid 2a Not estimated",
        "Ethanol Off-site sewerage Mandatory 600 kg 1",
        "Nitric acid 12,000 kg",
        "All fuel and waste burnt 400.436 t",
        "0.436 t over",
        "Did you have a spill? No",
        "19,000 GJ × 0.03541 kg/GJ",
        "Emission factor: NPI Combustion engines manual v3.0 (2008), Table 25; rating E.",
        "No emission. All of it is neutralised before discharge.",
        "Explanation: The supplier has no figures.",
        "Version 2, declared 14 August 2026",
        "Declared by Facility certifier",
        "14 August 2026 at 09:30 (UTC+10:00)",
        "This document does not lodge the report with the NPI.",
        "Commonwealth of Australia",
        "Second edition",
    ],
)
def test_report_holds(signed, text):
    assert signed.holds(text)


def test_the_first_page_is_enough_to_sign_from(signed):
    for text in [
        "Category 2a: Fuel and waste burnt, 400.4 t (limit 400 t).",
        "Ethanol 1 10,500 600",
        "Reportable, but not estimated: Hydrochloric acid.",
        "not been checked against an official source: the list of substances and their categories",
        "Declared by Facility certifier",
    ]:
        assert text in signed.pages[0]
    assert re.search(r"Oxides of Nitrogen 2a [\d,]+ – Weak", signed.pages[0])
    assert "Facility name" not in signed.pages[0]


def test_the_first_page_holds_a_site_of_many_substances_with_last_years_figures(make_record):
    def change(data):
        codes = [code for code, each in shipped_library().substances.items() if "1" in each.categories][:45]
        data["materials"] = [{"key": f"m-{c}", "amount": "30 t", "contents": [{"substance": c}]} for c in codes]
        losses = [{"substance": c, "technique": "total-loss", "amount": "1234.5 kg", "to": "water"} for c in codes]
        data["sources"].append({"key": "drain", "estimates": losses})

    changes = [YearlyChange("ammonia", "Ammonia", "emitted", Decimal(1000), Decimal("1234.5"), [])]
    record = make_record("site-malt", change, signed=True, compared_with="2024–25", changes=changes)
    opening = pdf.html(record).partition('<div class="overleaf">')[0]
    with patch.object(pdf, "html", return_value=opening):
        (page,) = Printed(record).pages
    assert re.search(r"Ammonia \(total\) 1 [\d,]+ 1,000 Up 23% – –", page)
    assert "more substances are in the table of emissions" in page
    assert "Declared by" in page


def test_a_confirmed_library_is_not_called_unconfirmed(signed):
    tables = {name: [row | {"standing": "npi"} for row in rows] for name, rows in signed.record.library.items()}
    assert "Unconfirmed library data" not in pdf.html(signed.record.model_copy(update={"library": tables}))


def test_a_public_copy_has_only_the_fields_that_are_declared_public(make_record):
    contacts = {"public_contact": "Front desk", "technical_contact": "Site chemist"}
    record = make_record(BELOW, lambda data: data["facility"].update(contacts))
    relabelled = replace(record.facility, details=[("Who to ask", answer) for _, answer in record.facility.details])
    public = pdf.html(record.model_copy(update={"facility": relabelled}), public=True)
    assert ("Front desk" in public, "Site chemist" in public) == (True, False)


def test_sections_are_bookmarked_in_order(signed):
    assert signed.bookmarks == [
        "Summary",
        "Declaration",
        "Facility",
        "Claim of confidentiality",
        "Contents",
        "Emissions",
        "Transfers",
        "Use and fuel",
        "Thresholds",
        "Emission reduction activities",
        "Where did it go?",
        "Diagram of the site",
        "Materials, sources and controls",
        "Calculations",
        "Assumptions, gaps and warnings",
        "Methods from outside the NPI’s manuals",
        "About this record",
    ]
    assert "Carbon monoxide" in [entry.title for part in signed.reader.outline if type(part) is list for entry in part]


def test_contents_and_emissions_link_to_the_pages_that_they_name(signed):
    reader = signed.reader
    page_of = {name: reader.get_destination_page_number(to) + 1 for name, to in reader.named_destinations.items()}
    assert {link["/Dest"] for page in reader.pages for link in page.annotations or []} == set(page_of)
    for title in signed.bookmarks[signed.bookmarks.index("Contents") + 1 :]:
        assert re.search(rf"{re.escape(title)}[ .]+{page_of[slugify(title)]} ", signed.pages[1])
    assert signed.holds(f"Carbon monoxide 2a 836.59 672 – – 4 {page_of['working-co']} ")
    assert signed.holds(f"Ethanol 1 – 10,485.5 – – 1 {page_of['working-ethanol']} ")
    assert "Ethanol from Panning room" in signed.pages[page_of["working-ethanol"] - 1]


def test_pages_are_numbered_and_repeat_their_table_headings(signed):
    for number, page in enumerate(signed.pages, 1):
        assert f"Page {number} of {len(signed.pages)}" in page
        assert "Confidentiality claimed" in page
        assert "= step" not in page or "Step Working Result" in page


def test_it_is_tagged_and_claims_pdf_a_3b(signed):
    root = signed.reader.root_object
    assert root["/MarkInfo"]["/Marked"].value
    assert root["/Lang"] == "en-AU"
    assert re.search(rb'part="3"[^>]*conformance="B"', root["/Metadata"].get_data())

    def tags(element):
        if hasattr(element, "keys") and "/S" in element:
            yield element["/S"]
            yield from (tag for child in element.get("/K", []) for tag in tags(child.get_object()))

    assert {"/H1", "/H2", "/Table", "/TH", "/TD"} <= set(tags(root["/StructTreeRoot"]["/K"][0].get_object()))


def test_attachment_has_the_printed_hash(signed):
    (attached,) = signed.reader.attachments[pdf.ATTACHMENT]
    opening = f'{{"sha256":"{signed.record.digest}","record":'.encode()
    text = attached.removeprefix(opening).removesuffix(b"}")
    assert hashlib.sha256(text).hexdigest() == signed.record.digest
    assert signed.holds(signed.record.digest)
    assert Record.read(text.decode()) == signed.record


def test_only_a_draft_is_marked_on_every_page(signed, draft):
    assert len(draft.pages) > 1
    assert all("DRAFT" in page for page in draft.pages)
    assert "draft" not in signed.text.lower()


def test_draft_opens_with_its_errors_and_unexplained_warnings(draft):
    assert "“Still to be put right” lists 1 error and 1 unexplained warning" in draft.pages[0]
    assert draft.holds(f"Error. {draft.record.errors[0].message}")
    assert draft.holds(f"Unexplained warning. {draft.record.unexplained[0].message}")


@pytest.mark.parametrize("case", worked_cases.ASSESSED)
def test_every_step_and_total_is_shown(make_record, case):
    record = make_record(case)
    page, outcome = pdf.html(record), record.outcome
    steps = [*(step for account in outcome.accounts for step in steps_of(account)), *outcome.threshold_working]
    assert shown_steps(page) == {step.number: step.result for step in steps}
    assert all(f">{display.number(transfer.kg)} kg</td>" in page for transfer in outcome.transfers)
    assert all(f">{cell.text}</" in page for total in record.totals for cell in total.cells if cell.text)


def test_site_under_every_threshold_gets_a_short_record(make_record, caplog):
    with caplog.at_level(logging.WARNING):
        printed = Printed(make_record(BELOW, signed=True))
    assert [entry.message for entry in caplog.records if entry.name == "weasyprint"] == []
    assert len(printed.pages) <= 2
    assert "Emissions" not in printed.bookmarks
    for text in ["need not report", "14 August 2026", "7 t under", "its limit of 5 kg", "30,000 t × 0.6 kg/t"]:
        assert printed.holds(text)
    assert pdf.render(Record.read(printed.record.canonical())) == printed.content


def test_draft_does_not_say_that_a_site_need_not_report(make_record):
    assert "The facility need not report" not in pdf.html(make_record(BELOW))
    assert "It is not yet known" in pdf.html(make_record("basic-screening-incomplete"))


def test_defaults_are_given_for_every_element_that_is_not_inline(signed, draft):
    defaults = Path(finders.find("documents/elements.css")).read_text()
    html = re.sub("<svg.*?</svg>", "", pdf.html(signed.record) + pdf.html(draft.record))
    used = set(re.findall(r"<([a-z0-9]+)", html))
    assert used - set(re.findall(r"[a-z0-9]+(?=[ ,:])", defaults)) <= {"meta", "title", "span", "a", "b", "strong"}


def test_typed_text_stays_text_and_fetches_nothing(make_record, server):
    typed = f'<img src="{server.url}/a.png"> </td> {{{{ 7|add:7 }}}} {{% now "Y" %}} {{0}} &amp; -> Табак'

    def change(data):
        data["facility"] |= {"name": typed, "address": f'<link rel="attachment" href="{server.url}/b">'}
        data["sources"][0] |= {"name": typed, "note": typed}
        data["reduction_activities"] = f"<style>@import url({server.url}/c.css);</style>"

    printed = Printed(make_record(BELOW, change, statements=[(typed, typed)]))
    for text in [f"Facility name {typed}", f"Source: {typed} Note: {typed}", f"from {typed}", "<style>@import"]:
        assert printed.holds(text)
    assert server.asked == []
    assert not any("/Annots" in page for page in printed.reader.pages)


def test_fetcher_opens_no_address_or_file(make_record, server, tmp_path, monkeypatch):
    private = tmp_path / "private.txt"
    private.write_text("private")
    links = "".join(f'<link rel="attachment" href="{url}">' for url in [private.as_uri(), f"{server.url}/private.txt"])
    monkeypatch.setattr(pdf, "html", lambda record, public: f'{links}<img src="{server.url}/a.png">')
    assert list(Printed(make_record(BELOW)).reader.attachments) == [pdf.ATTACHMENT]
    assert server.asked == []


def test_sums_and_notes_may_be_taller_than_a_page(make_record):
    def change(data):
        sample = {"volume": "70 ML", "concentration": "50 mg/L"}
        estimate = {"substance": "total-nitrogen", "technique": "wastewater", "to": "water"}
        note = "\n".join(f"Line {number}." for number in range(100))
        estimates = [estimate | {"samples": [sample] * 2, "note": note}, *[estimate | {"samples": [sample]}] * 80]
        data["sources"] = [{"key": "drain", "estimates": estimates}]

    printed = Printed(make_record(BELOW, change))
    assert printed.holds("287,000 kg")
    assert printed.text.count("Line 99.") == 2


def test_a_public_copy_has_the_totals_and_nothing_that_they_were_worked_from(signed):
    public = Printed(signed.record, public=True)
    secrets = ["19,000", "12,000 kg", "400.436", "Steam boiler", "neutralised", "trade secret", "spill"]
    assert [secret for secret in secrets if secret not in signed.text] == []
    assert [secret for secret in secrets if secret in public.text] == []
    assert public.holds("Ethanol 1 – 10,485.5")
    assert all("Public copy" in page for page in public.pages)
    assert not public.reader.attachments
    with pytest.raises(Refusal, match="carries no record"):
        verify(public.content)


def test_character_with_no_glyph_is_spelt_out(monkeypatch):
    monkeypatch.setattr(glyphs, "_covered", lambda: {range(0x400, 0x500)})
    assert glyphs.drawable("Табак 烟\x1b\u202e\n") == "Табак [U+70DF]\n"


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Café & Sons", "npi-report-cafe-sons-2026-06-30-draft.pdf"),
        ('../a"\r\nb;', "npi-report-a-b-2026-06-30-draft.pdf"),
        ("烟草", "npi-report-2026-06-30-draft.pdf"),
        ("x" * 200, f"npi-report-{'x' * 60}-2026-06-30-draft.pdf"),
    ],
)
def test_filename_is_safe(make_record, name, expected):
    assert pdf.filename(make_record("site-coffee", lambda data: data["facility"].update(name=name))) == expected


def test_filename_tells_records_apart(make_record):
    record = make_record(BELOW, signed=True, version=3)
    assert pdf.filename(record) == "npi-below-thresholds-example-works-2026-06-30-v3.pdf"
