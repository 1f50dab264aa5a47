"""Every route, as everyone. A route that is not listed here fails."""

import re
from datetime import date
from types import SimpleNamespace

import pytest
from django.core.files.base import ContentFile
from django.db import connection, transaction
from django.test import Client
from django.urls import get_resolver, reverse
from django.utils import timezone

from factors.models import MODELS
from factors.shipped import shipped_library
from reporting.accounts.models import Invitation, Membership, Organisation, User
from reporting.api.models import Token
from reporting.catalogue.models import OwnFactor, Product, WaitingSheet
from reporting.documents import pdf
from reporting.inventory.models import Load
from reporting.reports import evidence
from reporting.reports.models import Comment, Report, Rollover
from reporting.reports.steps import Step
from reporting.submissions import tasks, workflow
from reporting.submissions.models import Action
from reporting.uploads.models import Upload
from tests import reports, worked_cases
from tests.pages import signed_in

PREPARER, CERTIFIER, MANAGER = {"preparer"}, {"certifier"}, {"manager"}
REGULATOR, LIBRARY_ADMIN, OPERATOR = {"regulator"}, {"library admin"}, {"operator"}
MEMBERS = PREPARER | CERTIFIER | MANAGER
EDITORS, ADMINS, MANAGING = PREPARER | MANAGER, LIBRARY_ADMIN | OPERATOR, MANAGER | OPERATOR
ANY_REGULATOR = REGULATOR | {"another regulator"}
SIGNED_IN = MEMBERS | ANY_REGULATOR | ADMINS | {"outsider"}
ANYONE, NO_ONE = SIGNED_IN | {"stranger"}, set()


def routes(it):
    """Who may use some routes, their names, and their arguments."""
    report, submission, facility = it.report.pk, it.submission.pk, it.report.facility_id
    source, rows = it.source.key, it.rows
    for who, names, *arguments in [
        (ANYONE, "account_login account_inactive submissions:check"),
        (ANYONE, "account_reset_password account_reset_password_done"),
        (ANYONE, "account_reset_password_from_key", "1", "wrong"),
        (ANYONE, "api:root api:not-found api:v1:api-root api:v1:openapi-json api:v1:openapi-view"),
        (SIGNED_IN, "home account change_name account_change_password account_reauthenticate api:tokens"),
        (
            SIGNED_IN,
            "account_logout mfa_authenticate mfa_index mfa_activate_totp mfa_generate_recovery_codes library:search",
        ),
        (SIGNED_IN, "resend_form", "gone"),
        (SIGNED_IN - ADMINS, "admin:logout"),  # It signs an admin out, and sends anyone else on.
        (MEMBERS | {"outsider"}, "overview:totals"),
        (MEMBERS | {"outsider"}, "overview:substance", "nox"),
        (SIGNED_IN, "library:row", it.report.edition_id, "factors", "malt-kiln pm10"),
        (PREPARER, "api:revoke", Token.objects.get().pk),
        # People
        (MANAGING | {"outsider"}, "people"),
        (MANAGING, "organisation rename_organisation invite_member", it.organisation.pk),
        (MANAGING, "change_roles remove_member", it.membership.pk),
        (MANAGING, "renew_invitation withdraw_invitation", it.invitation.pk),
        (OPERATOR, "add_organisation everyone invite_official policy"),
        (OPERATOR, "person close_account reopen_account", it.membership.user_id),
        # Facilities and their years
        (EDITORS | {"outsider"}, "facilities:add"),
        (EDITORS, "facilities:close facilities:delete reports:facility reports:start", facility),
        (EDITORS, "submissions:earlier-totals", facility, 2022),
        (MEMBERS, "overview:site submissions:trends", facility),
        (PREPARER, "uploads:import", facility),
        (PREPARER, "uploads:check-report", facility, it.report_upload.pk),
        (PREPARER, "reports:period reports:delete", it.unsubmitted.pk),
        # A draft
        (MEMBERS, "wizard:tasks wizard:pdf wizard:declare wizard:take-back submissions:history", report),
        (MEMBERS, "exports:draft-workbook uploads:export", report),
        (MEMBERS, "flows:diagram flows:reconciliation", report),
        (MEMBERS, "wizard:evidence", report, it.file.pk),
        (PREPARER | CERTIFIER, "submissions:amend", report),
        (PREPARER, " ".join(f"wizard:{step}" for step in Step if step != Step.DECLARE), report),
        (PREPARER, "wizard:quick-limits wizard:choose-fuel wizard:new-year wizard:changes wizard:comments", report),
        (PREPARER, "wizard:mark-ready wizard:confidentiality wizard:questions impact:move uploads:materials", report),
        (PREPARER, "wizard:source wizard:source-details wizard:source-processes wizard:attach", report, source),
        (PREPARER, "uploads:request uploads:request-workbook", report),
        (PREPARER, "uploads:wastewater", report, source),
        (PREPARER, "wizard:climate wizard:consent", report),
        (PREPARER, "wizard:what-if", report, source, "control"),
        (PREPARER, "uploads:logger", report, source, "nox"),
        (PREPARER, "uploads:check", report, it.upload.pk),
        (PREPARER, "wizard:fuel-row uploads:bills uploads:remove-bills", report, rows["fuels"]),
        (PREPARER, "wizard:material", report, rows["materials"]),
        (PREPARER, "wizard:activity", report, rows["activities"]),
        (PREPARER, "wizard:control", report, rows["controls"]),
        (PREPARER, "wizard:estimate", report, rows["estimates"]),
        (PREPARER, "wizard:remove", report, "fuels", rows["fuels"]),
        (PREPARER, "wizard:substance wizard:reason wizard:add-likely-source", report, "nox"),
        (PREPARER, "wizard:techniques", report, "nox", source),
        (PREPARER, "wizard:cell wizard:statement wizard:describe", report),
        (PREPARER, "wizard:kind", report, "boiler"),
        (PREPARER, "wizard:duplicate", report, source),
        (PREPARER, "wizard:answer", report, Comment.objects.get().pk),
        (PREPARER, "wizard:detach", report, it.file.pk),
        # An organisation's products and factors, and safety data sheets
        (MEMBERS | {"outsider"}, "catalogue:organisations"),
        (MEMBERS, "catalogue:index", it.organisation.pk),
        (MEMBERS, "catalogue:product-sheet", it.organisation.pk, it.product.pk),
        (EDITORS, "catalogue:add-product catalogue:add-factor", it.organisation.pk),
        (EDITORS, "catalogue:product catalogue:remove", it.organisation.pk, it.product.pk),
        (EDITORS, "catalogue:factor", it.organisation.pk, it.factor.pk),
        (PREPARER, "catalogue:copies catalogue:sheets", report),
        (PREPARER, "catalogue:sheet catalogue:sheet-file", report, it.sheet.pk),
        (PREPARER, "catalogue:picture", report, it.sheet.pk, 1),
        # A submission
        (MEMBERS | REGULATOR, "submissions:show submissions:pdf submissions:public-pdf submissions:record", submission),
        (MEMBERS | REGULATOR, "exports:workbook review:compare review:answers review:grid", submission),
        (MEMBERS | REGULATOR, "flows:signed-diagram flows:signed-reconciliation", submission),
        (MEMBERS | REGULATOR, "submissions:evidence", submission, it.file.file_id),
        (MEMBERS | REGULATOR, "exports:national-report", submission, "emissions"),
        (MEMBERS, "exports:key-in", submission),
        (CERTIFIER, "submissions:withdraw submissions:ask-to-void submissions:drop-request", submission),
        (PREPARER | CERTIFIER, "submissions:cancel-amendment", submission),
        (PREPARER, "submissions:reuse", submission),
        (ANY_REGULATOR, "review:queue review:board review:totals review:changes"),
        (ANY_REGULATOR, "exports:national-year", 2025, "facilities"),
        (REGULATOR, "review:submission review:void review:decline-to-void review:thresholds", submission),
        (REGULATOR, "review:substance", submission, "nox"),
        (REGULATOR, "review:source", submission, source),
        # The library and the public inventory
        (ADMINS, "admin:index admin:login admin:jsi18n admin:factors_edition_changelist inventory:loads"),
        (ADMINS, "admin:library_compare admin:library_discard admin:library_upload admin:library_to_do"),
        (ADMINS, "admin:library_upgrade impact:preview"),
        (ADMINS, "admin:app_list", "factors"),
        (ADMINS, "admin:factors_edition_change admin:library_withdraw", it.report.edition_id),
        (ADMINS, "admin:library_export", it.report.edition_id, "fuels", "csv"),
        (ADMINS, "inventory:load inventory:remove", it.load.pk),
        (ADMINS, "admin:library_import impact:progress", 0),
        # These need what no one here has: a true link, a token or a second factor.
        (NO_ONE, "first_account join", "wrong"),
        (NO_ONE, "recover", it.membership.user_id, "wrong"),
        (NO_ONE, "api:v1:assess api:v1:submissions admin:autocomplete"),
        (NO_ONE, "api:v1:submission", submission),
        (NO_ONE, "mfa_deactivate_totp mfa_view_recovery_codes mfa_download_recovery_codes"),
        (NO_ONE, "admin:view_on_site", 0, 0),
        (NO_ONE, "too_large"),  # An error page, for a proxy to show.
    ]:
        yield from ((name, who, arguments) for name in names.split())
    for name, model in MODELS.items():
        table = f"admin:factors_{model._meta.model_name}"
        identity = next(iter(shipped_library().rows[name]))
        yield from ((f"{table}_{page}", ADMINS, []) for page in ("changelist", "add"))
        yield from ((f"{table}_{page}", ADMINS, [identity]) for page in ("change", "delete"))


def names_in(patterns, namespace=""):
    for pattern in patterns:
        if hasattr(pattern, "url_patterns"):
            yield from names_in(
                pattern.url_patterns, namespace + (f"{pattern.namespace}:" if pattern.namespace else "")
            )
        else:
            yield f"{namespace}{pattern.name}"


@pytest.fixture
def it(organisation, edition, user, regulator, library_admin, monkeypatch):
    """One of everything. The report was submitted and returned, so it is both a draft and a submission."""
    monkeypatch.setattr(pdf, "render", lambda record, public=False: b"%PDF")
    people = {role: reports.member(organisation, role) for role in MEMBERS}
    people |= {
        "outsider": reports.member(Organisation.objects.create(name="Another"), "preparer", "certifier", "manager"),
        "regulator": regulator,
        "another regulator": User.objects.create_user("wa@example.com", name="Regulator", jurisdictions=["WA"]),
        "library admin": library_admin,
        "operator": User.objects.create_superuser("operator@example.com", name="Operator"),
    }
    for person in people.values():
        person.set_password(reports.PASSWORD)
        person.save()
    report = reports.report_of_case(organisation, "site-chemical")
    source = reports.source_named(report, "Boiler")
    file = evidence.attach("test.pdf", b"A test", source)
    Report.objects.update(confidentiality_claim="A trade secret.")
    submission = reports.submitted(report, user)
    tasks.make_pdf(submission.pk)
    report.comments.create(version=1, substance="nox", about="NOx", author="Regulator", text="Why?")
    workflow.review(submission, Action.RETURN, regulator)
    Rollover.objects.create(report=report, year="", steps_done=[])
    Token.objects.issue(people["preparer"], "A script")
    waiting = {"facility": report.facility, "made_by": people["preparer"], "name": "A file"}
    upload, report_upload = Upload(report=report, kind="materials", **waiting), Upload(kind="report", **waiting)
    upload.keep(ContentFile(b"Material,Amount\nToluene,5 t\n"))
    report_upload.keep(ContentFile(worked_cases.path("site-malt").read_bytes()))
    sheet = WaitingSheet.objects.create(report=report, name="scan.pdf", file=file.file, fault="scan.pdf is scanned.")
    sheet.pictures.create(page=1, png=b"A picture")
    product = Product(organisation=organisation, sheet=file.file, sheet_name="wash.pdf")
    factor = {"substance": "nox", "factor": "1 kg/t", "origin": "npi-manual", "citation": "Table 4"}
    return SimpleNamespace(
        people=people,
        sheet=sheet,
        product=product.keep("Gun wash", {"contents": [{"substance": "toluene", "share": "50 %"}]}, user),
        factor=OwnFactor(organisation=organisation).keep("Dryer", factor, user),
        organisation=organisation,
        membership=Membership.objects.get(user=people["certifier"]),
        invitation=Invitation.objects.create(
            email="new@example.com",
            organisation=organisation,
            roles=["preparer"],
            inviter=user,
            expires_at=timezone.now(),
        ),
        report=report,
        unsubmitted=report.facility.reports.create(edition=edition, start=date(2023, 7, 1), end=date(2024, 6, 30)),
        source=source,
        rows={part: next(iter(rows)).key for part, rows in reports.draft_of(report).tables.items()},
        file=file,
        submission=submission,
        upload=upload,
        report_upload=report_upload,
        load=Load.objects.create(name="a.csv", state="loaded"),
    )


WRITE = re.compile(r'(?:INSERT INTO|UPDATE|DELETE FROM) "?(?!cache|django_session|overview_)(\w+)')


def ask(client, method, address):
    """The response and its text, and the tables that it wrote to. Whatever it did is undone."""
    written = set()

    def watch(execute, sql, *arguments):
        written.update(WRITE.findall(str(sql).lstrip()[:80]))
        return execute(sql, *arguments)

    with transaction.atomic(), connection.execute_wrapper(watch):
        response = client.generic(
            method, address, "likely=malt+Kilns", content_type="application/x-www-form-urlencoded"
        )
        text = (b"".join(response.streaming_content) if response.streaming else response.content).decode("latin-1")
        transaction.set_rollback(True)
    return response, text, written


def is_refusal(response, address):
    """Besides an error, being sent to sign in, or from a step to the page where the report can only be read."""
    sent_to = response.get("Location", "").partition("?")[0]
    to_read = sent_to.endswith("/declare/") and "/declare/" not in address
    return response.status_code >= 400 or to_read or sent_to in map(reverse, ["account_login", "admin:login"])


def test_every_route_is_listed(it):
    assert set(names_in(get_resolver().url_patterns)) - {"admin:None"} == {name for name, *_ in routes(it)}


@pytest.mark.parametrize("person", sorted(ANYONE))
def test_a_person_reaches_what_their_role_allows_and_nothing_else(it, person):
    client = signed_in(it.people[person]) if person in it.people else Client()
    session, faults = dict(client.cookies), []
    for name, allowed, arguments in routes(it):
        address, is_served = reverse(name, args=arguments), False
        # Every method is tried by someone who has the right to the route. For the rest, reading and writing will do.
        others = ["HEAD", "PUT", "PATCH", "DELETE", "OPTIONS"] if person == max(allowed or PREPARER) else []
        for method in ("GET", "POST", *others):
            client.cookies.clear()
            client.cookies.update(session)
            response, text, written = ask(client, method, address)
            is_served |= not is_refusal(response, address)
            if written and (method != "POST" or person not in allowed):
                faults.append(f"{method} {name} wrote to {written}")
            if "Example Polymers" in text and person not in MEMBERS | REGULATOR:
                faults.append(f"{method} {name} named the facility")
        if is_served != (person in allowed):
            faults.append(f"{name} was {'served' if is_served else 'refused'}")
    assert not faults, "\n".join(faults)
