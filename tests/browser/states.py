"""The pages that `test_access.routes` does not reach as things stand, and those that change with what they hold."""

from datetime import date
from io import BytesIO
from unittest import mock
from urllib.parse import urlsplit

import openpyxl
from allauth.account.forms import default_token_generator
from allauth.account.utils import user_pk_to_url_str
from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from allauth.mfa.totp.internal.auth import TOTP, generate_totp_secret
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client, override_settings
from django.urls import reverse

from estimation.assessment import METHOD_VERSION
from estimation.readers.data_request import COLUMNS, THIS_YEAR
from estimation.techniques import TECHNIQUES
from factors.drafts import Workspace
from factors.exchange import exporting
from reporting.accounts import first_account, invitations, recovery
from reporting.accounts.models import Organisation
from reporting.catalogue.models import WaitingSheet
from reporting.catalogue.tasks import read_waiting_sheet
from reporting.facilities.models import FacilityChange
from reporting.impact.models import Preview
from reporting.impact.tasks import run_preview, start_preview
from reporting.reports import evidence, quick_check
from reporting.reports.models import Report, Rollover
from reporting.reports.sources import source_kinds
from reporting.reports.starting.rollover import roll_forward
from reporting.submissions import workflow
from reporting.submissions.models import Action
from reporting.uploads import data_request
from reporting.wizard.views.signing import draft_pdf
from tests import reports
from tests.browser.tour import undone
from tests.estimation.readers.sds.printing import sheet
from tests.factors import library
from tests.test_access import routes


def open_everything(tour, it, user):
    tour.open_routes(routes(it))
    _errors(tour, it)
    _draft(tour, it)
    _links(tour, it)
    _second_step(tour, it.people["manager"])
    next_year = _later_versions(tour, it, user)
    _new_edition(tour, next_year)


def read_sheet(report):
    """The address of the page that confirms a safety data sheet."""
    file = evidence.keep(sheet("Toluene     108-88-3     30-60 %\nZinc oxide  1314-13-2    <5 %", "Density:  0.9 kg/L"))
    waiting = WaitingSheet.objects.create(report=report, name="wash.pdf", file=file)
    read_waiting_sheet(waiting.pk)
    return reverse("catalogue:sheet", args=[report.pk, waiting.pk])


def returned_request(report, client):
    """The address of the page that checks a data request, whose last figure is filled in."""
    book = openpyxl.load_workbook(BytesIO(data_request.workbook(reports.draft_of(report))))
    book.active.cell(book.active.max_row, COLUMNS.index(THIS_YEAR) + 1, 123)
    book.save(file := BytesIO())
    sent = SimpleUploadedFile("request.xlsx", file.getvalue())
    return client.post(reverse("uploads:request", args=[report.pk]), {"file": sent}).url


def _errors(tour, it):
    tour.open("preparer", reverse("wizard:tasks", args=[0]))
    tour.keep(tour.clients["certifier"].post(reports.url(it.report, "fuel")))
    expired = Client(enforce_csrf_checks=True, headers={"Origin": "http://testserver"})
    tour.keep(expired.post(reverse("account_login"), {"login": "a@example.com", "password": "typed"}), "expired")
    signing_in = (lapsed := Client()).post(reverse("change_name"), {"name": "Typed"}).url
    answers = {"login": it.people["preparer"].email, "password": reports.PASSWORD}
    tour.keep(lapsed.post(signing_in, answers, follow=True))


def _draft(tour, it):
    report, source = it.report, it.source.key
    Report.objects.update(quick_check={quick_check.BURNS_FUEL: True})
    tour.open("preparer", reports.url(report, "quick-limits"))
    with mock.patch.object(draft_pdf, "LONGEST_AT_ONCE", 0):
        tour.open("preparer", reports.url(report, "pdf"))
    for technique in TECHNIQUES if tour.is_thorough else ["stack-test", "fixed-roof-tank"]:
        query = {"source": source, "technique": technique, "substance": "toluene"}
        tour.open("preparer", reports.url(report, "estimate", "new", **query), technique)
    for kind in source_kinds.kinds(reports.draft_of(report).library) if tour.is_thorough else ():
        tour.open("preparer", reports.url(report, "kind", kind), kind)
    tour.open("preparer", reports.url(report, "statement", source=source, substance="toluene"), "of a cell")
    tour.open("preparer", read_sheet(report), "that was read")
    tour.open("preparer", returned_request(report, tour.clients["preparer"]), "of a data request")
    table = SimpleUploadedFile("results.csv", b"Date,Volume (ML),Total nitrogen (mg/L)\n1/8/2025,20,35\n")
    sent = tour.clients["preparer"].post(reverse("uploads:wastewater", args=[report.pk, source]), {"file": table})
    tour.open("preparer", sent.url, "of wastewater")
    tour.keep(tour.clients["preparer"].post(reverse("api:tokens"), {"name": "Another"}, follow=True), "made")


def _links(tour, it):
    manager = it.people["manager"]
    with mock.patch.object(first_account, "is_needed", return_value=True):
        tour.open("stranger", first_account.link())
    with override_settings(SENDS_MAIL=True):
        tour.open("stranger", reverse("account_reset_password"), "by mail")
    key = [user_pk_to_url_str(manager), default_token_generator.make_token(manager)]
    tour.open("stranger", reverse("account_reset_password_from_key", args=key))
    tour.open("stranger", urlsplit(recovery.link(manager)).path)
    tour.open("stranger", urlsplit(invitations.issue(it.invitation, manager)).path)
    tour.open("operator", reverse("people"))
    with undone(tour.clients["manager"]):
        manager.memberships.create(organisation=Organisation.objects.create(name="A client"), roles=["preparer"])
        tour.open("manager", reverse("catalogue:organisations"), "of two")
    invited = {"email": "another@example.com", "roles": "preparer"}
    tour.keep(tour.clients["manager"].post(reverse("invite_member", args=[it.organisation.pk]), invited), "done")


def _second_step(tour, manager):
    tour.clients["manager"].post(reverse("account_reauthenticate"), {"password": reports.PASSWORD})
    tour.open("manager", reverse("mfa_activate_totp"))
    TOTP.activate(manager, generate_totp_secret())
    RecoveryCodes.activate(manager)
    for name in ("index", "deactivate_totp", "view_recovery_codes", "generate_recovery_codes"):
        tour.open("manager", reverse(f"mfa_{name}"), "once on")
    with undone(stranger := tour.clients["stranger"]):
        stranger.post(reverse("account_login"), {"login": manager.email, "password": reports.PASSWORD})
        tour.open("stranger", reverse("mfa_authenticate"))


def _later_versions(tour, it, user):
    Rollover.objects.all().delete()
    report = reports.made_ready(it.report)
    tour.open("certifier", reports.url(report, "declare"), "ready")
    second = workflow.certify(report, user, reports.DECLARATION)
    tour.open("preparer", second.get_absolute_url(), "waiting")
    for name in ("submission", "compare"):
        tour.open("regulator", reverse(f"review:{name}", args=[second.pk]), "waiting")
    tour.open("regulator", reverse("review:queue"), "waiting")
    workflow.review(second, Action.ACCEPT, it.people["regulator"])
    _remedies(tour, second, user, it.people["regulator"])
    tour.open("preparer", reverse("submissions:amend", args=[report.pk]))

    next_year = report.facility.reports.create(edition=report.edition, start=date(2026, 7, 1), end=date(2027, 6, 30))
    roll_forward(report, next_year)
    tour.open("preparer", reports.url(next_year, "new-year"), "a year on")
    return next_year


def _remedies(tour, accepted, user, regulator):
    def open_page(role, name):
        tour.open(role, reverse(name, args=[accepted.pk]), "being mended")

    with undone(tour.clients["regulator"]):
        differences = [["Toluene, air", "1 kg", "waiting for an answer"]]
        accepted.rechecks.create(method=METHOD_VERSION, differences=differences, errors=["Which stream is it?"])
        tour.open("preparer", accepted.get_absolute_url(), "corrected")
        FacilityChange.objects.record(accepted.report.facility, "Reopened.", user)
        tour.open("regulator", reverse("review:changes"), "with one")
        open_page("certifier", "submissions:ask-to-void")
        workflow.amend(accepted.report, user, "A bill was missed.")
        open_page("preparer", "submissions:cancel-amendment")
        workflow.remedy(accepted, Action.ASK_TO_VOID, user, "It is for the wrong year.")
        open_page("certifier", "submissions:drop-request")
        open_page("regulator", "review:decline-to-void")
        third = reports.submitted(accepted.report, user)
        tour.open("certifier", reverse("submissions:withdraw", args=[third.pk]))
        workflow.remedy(third, Action.VOID, regulator, "It is for the wrong year.")
        open_page("preparer", "submissions:reuse")
        mistake = reports.new_report(accepted.report.facility.organisation).facility
        tour.open("manager", reverse("facilities:delete", args=[mistake.pk]))
    accepted.report.refresh_from_db()


def _new_edition(tour, report):
    fuels = exporting.csv_file(Workspace().cells, "fuels").replace(b"Natural gas", b"Town gas")
    table = {"upload": SimpleUploadedFile("fuels.csv", fuels), "keeps_other_rows": "on"}
    tour.open("library admin", tour.clients["library admin"].post(reverse("admin:library_upload"), table).url)
    library.change("factors", "boiler-gas co", value="99")
    start_preview()
    tour.open("library admin", reverse("impact:preview"), "running")
    run_preview(Preview.objects.get().pk)
    for name in ("impact:preview", "admin:library_discard", "admin:library_compare", "admin:index"):
        tour.open("library admin", reverse(name), "with a draft")
    library.publish_draft()
    tour.open("library admin", reverse("admin:library_withdraw", args=[report.edition_id]), "with another")
    tour.open("preparer", reverse("impact:move", args=[report.pk]))
