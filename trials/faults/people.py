"""The people in a trial, and what they do on the site's pages."""

import re
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache
from itertools import count
from typing import Any

from django.contrib.auth.hashers import make_password
from django.urls import reverse
from django.utils import timezone
from webtest import TestResponse, Upload

from estimation.core.codes import JURISDICTIONS
from factors import links as library_links
from reporting.accounts.models import Organisation, Role, User
from reporting.demo import facilities
from reporting.reports.models import Fuel
from tests.estimation.readers.sds.printing import sheet
from trials.faults.browser import PASSWORD, Browser, Unanswered, form_with, session_of, text_of

COFFEE = replace(next(site for site in facilities.SITES if site.file == "coffee"), then=None)
HOURS, KG_AN_HOUR, INVENTORY_ROWS = 8760, 2, 3000

_hashed = cache(make_password)


def person(name: str, **fields: Any) -> User:
    email = f"{name.lower().replace(' ', '-')}@example.com"
    return User.objects.create(email=email, name=name, password=_hashed(PASSWORD), **fields)


class Reporter:
    """With a finished draft of their own. No two of their saves give the same amount, so each can be traced."""

    def __init__(self, name: str, *ports: int) -> None:
        self.user, self.organisation = person(name), Organisation.objects.create(name=f"The business of {name}")
        self.organisation.memberships.create(user=self.user, roles=Role.values)
        self.report = facilities.create(COFFEE, self.organisation)
        self.fuel = Fuel.objects.get(report=self.report, source__name="Boiler")
        self.browser = Browser(*ports, session=session_of(self.user))
        self.amounts = (f"5000.{number:04}1" for number in count(1))
        self.saved: list[str] = []  # Only what the site acknowledged.
        self.submitted: list[int] = []

    def save(self) -> bool:
        """False if the report turns out to be submitted."""
        page = self.browser.get(reverse("wizard:fuel-row", args=[self.report.pk, self.fuel.key]))
        if page.status_int == 302:
            return False
        amount = next(self.amounts)
        self._post("save", form_with(page, "revision", amount=amount), r"/reports/\d+/fuel/")
        self.saved.append(amount)
        return True

    def submit(self) -> None:
        page = self.browser.get(reverse("wizard:declare", args=[self.report.pk]))
        form = form_with(page, "agrees", position="Plant engineer", agrees=True, password=PASSWORD)
        self.submitted.append(int(self._post("submission", form, r"/submissions/(\d+)/")[1]))

    def has_pdf(self) -> bool:
        """Of their last submission, if there is one."""
        paths = [reverse("submissions:pdf", args=[pk]) for pk in self.submitted[-1:]]
        return all(self.browser.get(path, [200, 404]).status_int == 200 for path in paths)

    def send_logger_file(self) -> str:
        start = datetime.combine(self.report.start, datetime.min.time())
        lines = ["Time,SO2 (kg/h)", *(f"{start + timedelta(hours=hour)},{KG_AN_HOUR}" for hour in range(HOURS))]
        assert self.fuel.source
        path = reverse("uploads:logger", args=[self.report.pk, self.fuel.source.key, "so2"])
        return _send_file(self.browser, path, lines)

    def send_sheet(self, name: str) -> str:
        path = reverse("catalogue:sheets", args=[self.report.pk])
        form = form_with(self.browser.get(path), "sheets")
        form["sheets"] = [Upload(name, sheet("Toluene     108-88-3     30-60 %", name))]
        return str(form.submit(status=302).location)

    def invite(self, email: str) -> TestResponse:
        page = self.browser.get(reverse("invite_member", args=[self.organisation.pk]))
        return form_with(page, "email", email=email, roles=[Role.PREPARER.value]).submit().maybe_follow()

    def fall_due_soon(self) -> None:
        end = timezone.localdate() - timedelta(days=70)
        self.report.start, self.report.end = end - timedelta(days=200), end
        self.report.save()

    def _post(self, what: str, form: Any, onward: str) -> re.Match[str]:
        """The site acknowledges a form by sending the browser onward."""
        try:
            answer = form.submit()
        except Unanswered as error:
            raise Unanswered(*error.args, form=what) from None
        if not (acknowledged := re.fullmatch(onward, answer.location or "")):
            raise ValueError(f"A {what} was refused: {answer.location or text_of(answer)[:1000]}")
        return acknowledged


class Regulator:
    def __init__(self, *ports: int) -> None:
        self.user, self.ports = person("Trial regulator", jurisdictions=list(JURISDICTIONS)), ports
        self.session = session_of(self.user)

    def send_back(self, reporter: Reporter) -> None:
        """In a browser of its own, so that any thread can call it."""
        browser = Browser(*self.ports, session=self.session)
        submission = reporter.browser.get(reporter.report.get_absolute_url(), 302).location
        page = browser.get(submission).follow()
        form_with(page, "note", note="Check the boiler’s gas.").submit("action", value="return", status=302)


class Operator:
    def __init__(self, *ports: int) -> None:
        self.browser = Browser(*ports, session=session_of(person("Trial operator", is_superuser=True)))
        self.numbers = count(1)

    def preview_a_change(self) -> str:
        page = self.browser.get(library_links.editing("factors", "boiler-gas nox"))
        form = form_with(page, "seen")
        form["value"] = f"{form['value'].value}1"
        return str(form.submit("_preview", status=302).location)

    def load_inventory(self) -> str:
        year = 2000 + next(self.numbers)
        heading = "report_year,facility_id,facility_name,primary_anzsic_class_code,substance_name,air_total_emission_kg"
        lines = [f"{year}/{year + 1},{n},Invented facility {n},1161,Ethanol,{n + 1}" for n in range(INVENTORY_ROWS)]
        return _send_file(self.browser, reverse("inventory:loads"), [heading, *lines])


def _send_file(browser: Browser, path: str, lines: list[str]) -> str:
    """Return the page that shows what came of it."""
    form = form_with(browser.get(path), "file", file=Upload("trial.csv", "\n".join(lines).encode()))
    return str(form.submit(status=302).location)
