"""A small site with some of everything that can be stored, for scripts/store_fixtures.py."""

import json
import re
from datetime import date
from decimal import Decimal
from pathlib import Path

from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from allauth.mfa.totp.internal.auth import TOTP, generate_totp_secret
from django.apps import apps
from django.core.files.base import ContentFile
from django.urls import reverse

from estimation.inputs.validation import read_inputs
from estimation.readers.report_file import read_report
from estimation.results.outcome import outcome_of
from estimation.techniques import TECHNIQUES
from factors import editions
from factors.drafts import Workspace, locked
from factors.shipped import shipped_library
from reporting.accounts import invitations
from reporting.accounts.models import Invitation, Organisation, Policy, Role, User
from reporting.api.models import Token
from reporting.catalogue.models import Decision, OwnFactor, Product, WaitingSheet
from reporting.catalogue.tasks import read_waiting_sheet
from reporting.corrections.tasks import recheck
from reporting.documents import pdf
from reporting.exports import values
from reporting.facilities.models import FacilityChange
from reporting.impact.tasks import start_preview
from reporting.inventory.invented import add_peers
from reporting.overview import reminders, summaries
from reporting.reports import evidence, history
from reporting.reports.models import Estimate
from reporting.reports.starting.loading import load
from reporting.reports.starting.rollover import roll_forward
from reporting.submissions import workflow
from reporting.submissions.models import Action, Submission
from reporting.submissions.tasks import make_pdf
from reporting.uploads.models import Layout, Upload, UploadKind
from tests import reports, worked_cases
from tests.estimation.readers.sds.printing import sheet
from tests.pages import signed_in

# Between them they have bills, deliveries, a logger file and every technique.
CASES = [
    "site-chemical",
    "bills-gas",
    "bills-deliveries",
    "logger-day",
    "eet-balance-example-4",
    "eet-fuel-example-5",
    "eet-own-factor",
    "eet-predictive",
    "eet-purge-and-displacement",
    "eet-refrigerant",
    "eet-stack-three-runs",
    "eet-stream-balance",
    "plant-cooling-tower",
    "plant-handling",
    "plant-heating",
    "plant-leaks",
    "plant-loading-blend",
    "plant-outlet-loading",
    "plant-road-unsealed",
    "plant-stockpile",
    "plant-tank-ap42-example-1",
    "plant-tank-internal-floating",
]
EACH_SUBSTANCE = Path(__file__).parents[2] / "trials/fuzz/samples/each-substance.toml"
OUR_PACKAGES = ("reporting.", "factors.")
PASSING = {"factors.Upload", "inventory.Piece"}  # Rows that last only while a file is being taken in.


class Site:
    def __init__(self):
        self._add_people()
        self._add_submissions()
        self._add_editions()
        self._add_drafts()
        self._add_catalogue()

    def _add_people(self):
        self.organisation = Organisation.objects.create(name="Test organisation")
        User.objects.create_superuser("operator@example.com", reports.PASSWORD, name="Site operator")
        self.admin = User.objects.create_user("library@example.com", name="Library admin", is_library_admin=True)
        self.regulator = User.objects.create_user("regulator@example.com", name="Regulator", jurisdictions=["VIC"])
        self.user = User.objects.create_user("reporter@example.com", reports.PASSWORD, name="Facility reporter")
        self.user.memberships.create(organisation=self.organisation, roles=Role.values)
        self.two_step = generate_totp_secret()
        TOTP.activate(self.user, self.two_step)
        RecoveryCodes.activate(self.user)
        Policy.current().save()
        self.token = Token.objects.issue(self.user, "Group accounts")
        invitation = Invitation(email="engineer@example.com", organisation=self.organisation, roles=[Role.PREPARER])
        self.invitation = invitations.issue(invitation, self.user)
        self.client = signed_in(self.user)

    def _add_submissions(self):
        """Only the last has its PDFs, which are large. The jobs for the others wait."""
        self.accepted = report = reports.report_of_case(self.organisation, "eet-test-keeps-fugitives")
        test = Estimate.objects.filter(report=report).first()
        evidence.attach("Stack test.bin", bytes(range(256)), test.source, test)
        first = reports.submitted(report, self.user)
        text = "Is the test\tthis year’s?\n\\.\nSee C:\\Tests."  # With what a dump must escape.
        report.comments.create(version=1, substance="pm10", about="PM10", author=self.regulator.name, text=text)
        workflow.review(first, Action.RETURN, self.regulator)
        with history.recording(reports.draft_of(report), self.user):
            type(report).objects.filter(pk=report.pk).update(energy=report.energy | {"max_power": "3 MW"})
        second = reports.submitted(report, self.user)
        workflow.review(second, Action.ACCEPT, self.regulator)
        recheck(second)
        FacilityChange.objects.record(report.facility, "Reopened.", self.user)
        second.ticks.create(value=next(iter(values.sections(second.record).values()))[0].values[0].key)

        waiting = reports.report_of_case(self.organisation, "basic-exactly-400-t")
        reports.submitted(waiting, self.user)
        mistake = reports.submitted(reports.report_of_case(self.organisation, "basic-just-under-400-t"), self.user)
        workflow.remedy(mistake, Action.WITHDRAW, self.user, "It is for the wrong year.")
        small = reports.report_of_case(self.organisation, "basic-malt-below-thresholds")
        small.confidentiality_claim = "Our throughput would show our market share."
        small.save()
        claimed = reports.submitted(small, self.user)
        workflow.review(claimed, Action.START_REVIEW, self.regulator)
        make_pdf(submission_id=claimed.pk)

    def _add_editions(self):
        """A second edition, and the draft of a third. No report here uses the factor that they change."""

        def change_factor(value):
            with locked():
                workspace = Workspace()
                row = next(row for row in workspace.cells["factors"] if row["process"] == "malt-fabric-filter")
                workspace.save(workspace.with_row("factors", {**row, "value": value}), self.admin)
            return Workspace()

        second = change_factor("0.009")
        editions.publish(digest=second.digest, against=second.current.pk, name="Second", note="A test.", by=self.admin)
        change_factor("0.01")
        start_preview()

    def _add_drafts(self):
        self.draft = reports.new_report(self.organisation, ["chemical-products"], date(2025, 7, 1), date(2026, 6, 30))
        load(read_inputs(every_technique(), editions.library_of(self.draft.edition_id)), self.draft)
        reports.made_ready(self.draft)
        facility = self.accepted.facility
        year = {"start": date(2026, 7, 1), "end": date(2027, 6, 30)}
        roll_forward(self.accepted, facility.reports.create(edition=self.draft.edition, **year))
        facility.earlier_totals.create(year=2024, substance="pm10", emitted="500 kg")
        summaries.of_drafts([self.draft.pk], most=1)
        reminders.send_due(date(2026, 9, 25))
        add_peers(facility.anzsic, {"pm10": Decimal(500)})

        upload = Upload(facility=facility, made_by=self.user, kind=UploadKind.REPORT, name="report.toml")
        upload.keep(ContentFile(worked_cases.path("basic-kiln-layers").read_bytes()))
        Layout.objects.create(facility=facility, kind=UploadKind.BILLS, heading="0" * 16, answers={"amount": "Usage"})

    def _add_catalogue(self):
        file = evidence.keep(sheet("Toluene     108-88-3     30-60 %"))
        read_waiting_sheet(WaitingSheet.objects.create(report=self.draft, name="wash.pdf", file=file).pk)
        product = Product(organisation=self.organisation, sheet=file, sheet_name="wash.pdf")
        product.keep("Gun wash", {"contents": [{"substance": "toluene", "share": "30-60 %"}]}, self.user)
        Decision.objects.create(report=self.draft, stamp=product.stamp)
        factor = {"substance": "nox", "factor": "1 kg/t", "origin": "npi-manual", "citation": "A test"}
        OwnFactor(organisation=self.organisation).keep("Dryer", factor, self.user)

    def facts(self):
        """What a later version must find in the backup."""
        return {
            "email": self.user.email,
            "password": reports.PASSWORD,
            "two_step": self.two_step,
            "token": self.token,
            "invitation": self.invitation,
            "draft": self.draft.pk,
            "states": {each.digest: each.review.state for each in Submission.objects.order_by("pk")},
        }

    def report_file(self):
        response = self.client.get(reverse("uploads:export", args=[self.draft.pk]), SERVER_NAME="127.0.0.1")
        assert response.status_code == 200, response
        return response.content

    def figures(self):
        """In the form of a worked case's results."""
        outcome = outcome_of(reports.draft_of(self.draft).assessment).model_dump(mode="json")

        def numbers(values):
            return {name: None if value is None else float(value) for name, value in values.items()}

        media = ("air_point", "air_fugitive", "water", "land")
        return {
            "categories": outcome["categories"],
            "fuel_burnt_t": float(outcome["fuel_burnt_t"]),
            "use": numbers(outcome["use"]),
            "substances": {
                code: numbers({to: total[to] for to in media}) | {"transfers": numbers(total["transfers"])}
                for code, total in outcome["substances"].items()
            },
        }

    def submitted_pdf(self):
        return pdf.render(reports.submitted(self.draft, self.user).record)


def every_technique():
    """The worked cases as one site. Each key of a material or a source gains its case's number."""
    whole = None
    for number, path in enumerate([*map(worked_cases.path, CASES), EACH_SUBSTANCE]):
        text = json.dumps(read_report(path, shipped_library()).as_typed, default=str)
        data = json.loads(
            re.sub(r'("(?:key|material)": "|"counts": \[")', rf"\g<1>{number}-", text).replace(
                "/spent", f"/{number}-spent"
            )
        )
        whole = whole or data | {"materials": [], "sources": []}
        whole["climate"] = whole.get("climate", {}) | (data.get("climate") or {})
        for part in ("materials", "sources"):
            whole[part] += data.get(part) or []
    estimates = [estimate for source in whole["sources"] for estimate in source.get("estimates") or []]
    next(estimate for estimate in estimates if estimate["technique"] == "predictive")["approval"] = "Letter 7"
    used = {estimate["technique"] for estimate in estimates}
    assert used == set(TECHNIQUES), f"Add a case for {set(TECHNIQUES) - used} to CASES."
    return whole


def empty_tables():
    ours = [model for model in apps.get_models() if model.__module__.startswith(OUR_PACKAGES)]
    return sorted({model._meta.label for model in ours if not model.objects.exists()} - PASSING)
