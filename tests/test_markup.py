"""Markup, template syntax, a formula and an address, in every text field, come out everywhere as the same text."""

import csv
import io
import json
import re
import zipfile
from datetime import timedelta
from html import escape

import pytest
from django.apps import apps
from django.core.files.base import ContentFile
from django.db import models
from django.urls import reverse
from procrastinate.contrib.django.models import ProcrastinateJob
from pypdf import PdfReader
from weasyprint import URLFetcher

from estimation.inputs.report import Facility
from estimation.inputs.validation import read_inputs
from estimation.library.tables import CORE_TABLES, TABLES
from estimation.site.declarations import Declared, prompts
from factors import editions
from factors.drafts import Workspace
from factors.editions import library_of
from factors.exchange import exporting, uploads
from factors.models import MODELS
from reporting.accounts import invitations, tasks
from reporting.accounts.models import User
from reporting.documents.record import Declaration
from reporting.facilities.models import FacilityChange
from reporting.inventory.models import Listing
from reporting.overview import reminders
from reporting.reports import evidence, history
from reporting.reports.models import Comment, Explanation, Material, Reason, Rollover, Source
from reporting.reports.starting import loading
from reporting.submissions import workflow
from reporting.submissions.models import Action
from reporting.submissions.tasks import make_pdf
from reporting.wizard import links
from tests import reports
from tests.pages import signed_in
from tests.reporting.inventory.files import load
from tests.test_access import it, routes  # noqa: F401

MARK = """=1"' zz=1></style><a href=//example.invalid>{{zz}}{%zz%}{0}%s&lt; http://example.invalid"""
# The mark as a tag, as an attribute, as a link, escaped twice, and with its template syntax run.
ACTIVE = re.compile(
    r"""<a href=//ex|["'] zz=1|(href|src)=["'](http:)?//example\.invalid|&amp;lt;/style|d&gt;\{%zz""", re.I
)

# Text columns that hold no free text: codes, keys, hashes, and what is checked to be a number or an address.
CODED = """
    key digest ending stamp heading subject value anzsic postcode business_number substance destination filename to
    likely fuel equipment process device technique group finding basis source year emitted transferred number report
    jurisdiction plain_name plain_words password token_hash email public_contact_email technical_contact_email
    public_contact_phone technical_contact_phone code cas categories voc molar_mass standing category measure limit
    density density_range energy_content energy_content_range voc_percent sulfur_percent industry fuels
    forms_emissions includes_fuel covers defaults unit controlled rating applies_to default_removal mandatory a b c
    min_k max_k anzsic_1993 substances techniques processes Change.table Change.identity Submission.text
    burner condensable document_id ducted if_unsure kind measured_with original_unit original_value passes_fine_dust
    size total_particulate
"""
# Beside a few columns of words, these hold only codes and constants.
REFERENCE_TABLES = {model for name, model in MODELS.items() if TABLES[name] not in CORE_TABLES}


def text_columns():
    for model in apps.get_models():
        for field in model._meta.fields if model.__module__.startswith(("reporting", "factors")) else ():
            is_text = isinstance(field, models.CharField | models.TextField) and not field.choices
            if model in REFERENCE_TABLES and field.name not in ("name", "document", "caution", "note"):
                continue
            if is_text and {field.name, f"{model.__name__}.{field.name}"}.isdisjoint(CODED.split()):
                yield model, field.name


def text_prompts(model=Declared):
    """A `material` is another row's key, and a draft's facility comes from its own columns."""
    for name, prompt in prompts(model).items():
        if (
            prompt.takes is str
            and not prompt.names_rows
            and name not in ("material", "materials", "note", "cas", "formula")
            and model is not Facility
        ):
            yield model, name
    for subclass in model.__subclasses__():
        yield from text_prompts(subclass)


def marked_in(value):
    if isinstance(value, Declared):
        for name, inner in value:
            if inner == MARK:
                yield from ((model, name) for model in type(value).__mro__)
            yield from marked_in(inner)
    for item in value if isinstance(value, list) else ():
        yield from marked_in(item)


def marked_report():
    bill = {"start": "2024-07-01", "end": "2025-05-30", "amount": "30000 GJ", "meter": MARK}
    rate, hours = {"rate": "1 kg/h"}, {"hours": "100 h"}
    tests = [{"parameter": n, **rate} for n in (1, 2)]
    estimates = [
        {"technique": "stack-test", "tested": MARK, "runs": [rate], **hours},
        {"technique": "own-factor", "factor": "1 kg/t", "amount": "5 t", "citation": MARK, "approval": MARK},
        {"technique": "predictive", "tests": tests, "periods": [{"parameter": 1, **hours}], "approval": MARK},
        {"technique": "worked-elsewhere", "amount": "1 kg", "code": 2, "basis": MARK, "approval": MARK},
    ]
    source = {
        "key": "boiler",
        "name": MARK,
        "note": MARK,
        "fuels": [
            {"fuel": "natural-gas", "equipment": "boiler-gas", "bills": [bill], "read_from": MARK, "uncovered": "idle"}
        ],
        "activities": [{"process": "malt-kiln", "amount": "100 t"}],
        "controls": [{"device": "cyclone"}],
        "estimates": [{"substance": "nox", "note": MARK, "adds": True, **estimate} for estimate in estimates],
    }
    valves = {"component": "valve-gas", "count": 1, "factor": "0.001 kg/h", "citation": MARK}
    source["estimates"].append({"technique": "equipment-leaks", "material": "thinner", "components": [valves], **hours})
    source["not_estimated"] = [{"substance": "benzene", "reason": MARK}]
    contents = [{"name": MARK, "substance": "toluene", "share": "100 %"}]
    return {
        "format": 1,
        "facility": {"name": MARK},
        "period": {"start": "2024-07-01", "end": "2025-06-30"},
        "energy": {"peak_fuel_rate": "<1 t/h", "electricity": "5000 MWh", "max_power": "2 MW"},
        "materials": [{"key": "thinner", "name": MARK, "amount": "20 t", "contents": contents}],
        "sources": [source],
        "unestimated": [{"substance": "toluene", "reason": MARK}],
        "reduction_activities": MARK,
        "agency_consent": MARK,
    }


def as_csv(*rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode()


def marked_edition(admin):
    """Only the rows that the report uses, since a page of the library would be slow with the mark in every cell."""
    used = {"nox", "toluene", "natural-gas", "boiler-gas", "malt-kiln", "cyclone", "malt", "2a", "off-site-sewerage"}
    columns = set(text_columns())
    cells = {
        table: [
            row | {name: MARK for name in row if (MODELS[table], name) in columns}
            if used.intersection(row.values()) or (row is rows[0] and MODELS[table] in REFERENCE_TABLES)
            else row
            for row in rows
        ]
        for table, rows in Workspace().cells.items()
    }
    cells["substances"] = [
        row | {"name": f"{row['name']} {row['code']}"} if row["name"] == MARK else row for row in cells["substances"]
    ]
    Workspace().save(cells, admin)
    draft = Workspace().draft
    draft.name = draft.note = MARK
    draft.publish(admin)
    return draft


@pytest.fixture
def marked(it, user, regulator, library_admin, monkeypatch, settings):  # noqa: F811
    """All that `it` has, with the mark in it. The report is returned, accepted and then opened for amendment."""
    monkeypatch.undo()
    settings.SENDS_MAIL, settings.SITE_URL = True, "https://npi.example.com"
    FacilityChange.objects.record(it.report.facility, MARK, user)
    for model, name in text_columns():
        if model._meta.app_label in ("accounts", "api", "catalogue", "facilities"):
            model.objects.update(**{name: MARK})
    for row in (user, regulator, library_admin, it.organisation, it.invitation):
        row.refresh_from_db()
    invitations.issue(it.invitation, user)

    first, report = it.report.edition, it.report
    report.refresh_from_db()
    report.edition, report.confidentiality_claim = marked_edition(library_admin), MARK
    editions.withdraw(first, because=MARK, by=library_admin)
    Workspace().save(Workspace().without_row("fuels", "explosives"), library_admin)
    for model in (Source, Material, Reason):
        model.objects.filter(report=report).delete()
    it.inputs = read_inputs(marked_report(), library_of(report.edition_id))
    with history.recording(reports.Draft(report), user):
        loading.load(it.inputs, report)
    draft = reports.draft_of(report)
    it.source, it.rows = next(iter(draft.sources)), {part: next(iter(rows)).key for part, rows in draft.tables.items()}
    it.file = evidence.attach(MARK, b"A test", it.source)
    reports.made_ready(report)
    Reason.objects.update(reason=MARK)
    Explanation.objects.update(text=MARK)
    Comment.objects.update(about=MARK, author=MARK, text=MARK, answer=MARK, answered_by=MARK)

    Rollover.objects.all().delete()
    workflow.certify(report, user, Declaration(MARK, MARK, user.email, "It is true."))
    workflow.review(report.submissions.latest(), Action.RETURN, regulator, MARK)
    it.submission = workflow.certify(report, user, Declaration(MARK, MARK, user.email, "It is true."))
    workflow.review(it.submission, Action.ACCEPT, regulator, MARK)
    workflow.amend(report, user, MARK)
    reminders.send_due(report.end + timedelta(days=365 + 85))

    names = ["facility_name", "registered_business_name", "street_address", "suburb", "main_activities"]
    heading = ["facility_id", "primary_anzsic_class_code", "substance_name", "air_total_emission_kg", *names]
    rows = [[n, "1161", substance, 5, *[MARK] * 5] for n, substance in enumerate(["Benzene", MARK], 1)]
    it.load = load(as_csv(heading, *rows), name=MARK)
    it.upload.name = it.report_upload.name = MARK
    for upload, content in (
        (it.upload, as_csv([MARK, "Amount"], [MARK, "5 t"], [f"Total {MARK}"])),
        (it.report_upload, json.dumps(marked_report()).encode()),
    ):
        upload.pieces.all().delete()
        upload.keep(ContentFile(content))
    it.library_upload = uploads.store(
        [(MARK, exporting.csv_file(library_of(report.edition_id).cells, "fuels"))], keeps_other_rows=False
    )
    return it


def addresses(it):  # noqa: F811
    """Each route, as one of those who may use it, and then the pages that a route's one example does not reach."""
    for name, allowed, arguments in routes(it):
        people = sorted(allowed & it.people.keys(), key=["regulator", "preparer", "operator", *it.people].index)
        if people and not name.endswith("_add"):
            yield people[0], reverse(name, args=arguments)
    draft = reports.draft_of(it.report)
    yield from (("preparer", links.row_page(draft, "estimates", row.key)) for row in draft.estimates)
    yield "preparer", reverse("submissions:show", args=[it.submission.pk])
    yield "preparer", reverse("facilities:add", query={"q": "example invalid"})
    yield "preparer", reverse("facilities:add", query={"listed": Listing.objects.first().number})
    yield "operator", reverse("admin:library_import", args=[it.library_upload.pk])
    yield "operator", reverse("admin:factors_fuel_change", args=["natural-gas"])


def faults_in_pdf(content):
    reader = PdfReader(io.BytesIO(content))
    if "".join(MARK.split()) not in "".join(reader.pages[0].extract_text().split()):
        yield "the mark is not in it"
    for page in reader.pages:
        yield from ("a link" for note in page.get("/Annots", []) if "/A" in note.get_object())


def faults_in_workbook(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        text = "".join(archive.read(name).decode() for name in archive.namelist() if name.endswith((".xml", ".rels")))
    if escape(MARK, quote=False) not in text:
        yield "the mark is not in it"
    yield from re.findall(r'<f>[^<]*zz|Target="[^"]*example\.invalid|<a href', text)


def faults_in_csv(content):
    cells = [cell for row in csv.reader(io.StringIO(content.decode("utf-8-sig"))) for cell in row]
    return [cell for cell in cells if "zz=1" in cell and cell.startswith("=")]


def faults_in_page(content):
    text = content.decode()
    return [text[max(found.start() - 80, 0) : found.end()] for found in ACTIVE.finditer(text)][:1]


FAULTS = {"pdf": faults_in_pdf, "sheet": faults_in_workbook, "csv": faults_in_csv, "html": faults_in_page}


def test_what_is_typed_stays_text(marked, monkeypatch, mailoutbox):
    assert not [
        (model, name)
        for model, name in text_columns()
        if not model.objects.filter(**{f"{name}__contains": MARK}).exists()
    ]
    assert not set(text_prompts()) - set(marked_in(marked.inputs))

    fetched, fetch = [], URLFetcher.fetch
    monkeypatch.setattr(
        URLFetcher,
        "fetch",
        lambda self, url, *rest: fetch(self, url, *rest) if url.startswith("data:") else fetched.append(url),
    )
    make_pdf(marked.submission.pk)
    clients = {role: signed_in(User.objects.get(pk=person.pk)) for role, person in marked.people.items()}
    faults, showing = [], []
    for person, address in addresses(marked):
        response = clients[person].get(address)
        content, kind = response.getvalue(), re.split("[/.]", response["Content-Type"].partition(";")[0])[-1]
        faults += [(address, fault) for fault in FAULTS.get(kind, lambda _: [])(content)]
        name = response.get("Content-Disposition", "")
        faults += [(address, name)] * bool(re.search(r"[<>\r\n]", name) and "attachment" not in name)
        showing += [kind] * (kind != "html" or escape(MARK) in content.decode())
    assert not faults
    assert not fetched
    assert showing.count("html") > 100
    assert (showing.count("pdf"), showing.count("sheet")) == (3, 3)

    for job in ProcrastinateJob.objects.filter(task_name__endswith="send_mail"):
        assert tasks._send(**job.args) is None
    assert len({re.sub(r"\d", "", mail.subject) for mail in mailoutbox if MARK in mail.subject}) >= 6
    for mail in mailoutbox:
        assert MARK in mail.body
        assert mail.message().get_content_type() == "text/plain"
