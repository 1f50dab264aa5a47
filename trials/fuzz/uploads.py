"""The same cases sent to the site's own pages, checked and confirmed, in a transaction that is then undone."""

import csv
from collections.abc import Callable
from functools import wraps
from io import BytesIO, StringIO
from random import Random
from typing import Any

from django.db import transaction
from django.urls import reverse
from django_webtest import DjangoTestApp
from webtest import Upload as File

from estimation.core.problems import Refusal
from estimation.readers.data_request import THIS_YEAR
from estimation.readers.tables.sheets import read_sheets
from factors.models import Edition
from reporting.accounts.models import Membership, Organisation, Role, User
from reporting.catalogue.models import WaitingSheet
from reporting.catalogue.tasks import read_waiting_sheet
from reporting.inventory.loading import load_file
from reporting.inventory.models import Load
from reporting.reports.draft import Draft
from reporting.uploads import data_request, tasks
from reporting.uploads.models import Upload
from reporting.wizard import links
from tests import reports
from tests.pages import session_cookie
from trials.fuzz import cases, mutations

PLANT = """
[[sources]]
key = "boiler"
fuels = [{ fuel = "natural-gas", amount = "30000 GJ", equipment = "boiler-gas" }]

[[sources]]
key = "drain"
to = "off-site-sewerage"
"""


def targets() -> dict[Callable[[Random], None], int]:
    """Each with its number of cases in a round."""
    site = _Site()
    tables = [site.bills_page, site.logger_page, site.materials_page, site.wastewater_page, site.request_page]
    counts = dict.fromkeys(tables, 2) | {site.sheet_page: 2, site.library_page: 1, site.import_page: 6, inventory: 4}
    return {_undone(target): count for target, count in counts.items()}


def inventory(chance: Random) -> None:
    load_file(Load(name="file"), BytesIO(cases.table(chance, "inventory")))


class _Site:
    def __init__(self) -> None:
        organisation = Organisation.objects.create(name="Fuzz")
        user = User.objects.create_user("fuzz@example.com", name="Preparer and admin", is_library_admin=True)
        Membership.objects.create(user=user, organisation=organisation, roles=Role.values)
        self.report = reports.report_of(organisation, PLANT)
        self.report.start, self.report.end = self.report.start.replace(2025), self.report.end.replace(2026)
        self.report.save()
        self.empty = reports.new_report(organisation, name="Empty").facility
        self.empty.reports.all().delete()
        draft = Draft(self.report)
        self.fuel, self.boiler, self.drain = (row.key for row in (*draft.fuels, *draft.sources))
        self.request = data_request.workbook(draft)
        self.request_rows = [row.cells for row in read_sheets(self.request, "request")[0].rows]
        self.app = DjangoTestApp(extra_environ={"HTTP_HOST": "localhost"})
        self.cookie = session_cookie(user)

    def bills_page(self, chance: Random) -> None:
        self._table(chance, "bills", self.fuel)

    def logger_page(self, chance: Random) -> None:
        self._table(chance, "logger", self.boiler, "so2", reading_unit="ppm", flow_unit="m3/s")

    def materials_page(self, chance: Random) -> None:
        self._table(chance, "materials")

    def wastewater_page(self, chance: Random) -> None:
        self._table(chance, "wastewater", self.drain)

    def request_page(self, chance: Random) -> None:
        top = next(number for number, row in enumerate(self.request_rows) if THIS_YEAR in row)
        rows, at = [list(row) for row in self.request_rows], self.request_rows[top].index(THIS_YEAR)
        for row in rows[top + 1 :]:
            row[at] = chance.choice(["31,500", "12.5", mutations.text(chance, "12.5")])
        csv.writer(text := StringIO()).writerows(rows)
        is_filled = chance.randrange(5)
        content = mutations.table(chance, text.getvalue()) if is_filled else mutations.workbook(chance, self.request)
        self._confirm(self._send(reverse("uploads:request", args=[self.report.pk]), "file", content))

    def sheet_page(self, chance: Random) -> None:
        self._send(reverse("catalogue:sheets", args=[self.report.pk]), "sheets", cases.safety_data_sheet(chance))
        waiting = WaitingSheet.objects.get(report=self.report)
        read_waiting_sheet(waiting.pk)
        page = self.app.get(reverse("catalogue:sheet", args=[self.report.pk, waiting.pk]))
        assert "through a fault of this site" not in page.text
        _form(page, "joins").submit().maybe_follow()
        if WaitingSheet.objects.filter(pk=waiting.pk).exists():
            raise Refusal("The page asked for more.")

    def import_page(self, chance: Random) -> None:
        page = self._send(reverse("uploads:import", args=[self.empty.pk]), "file", cases.report_file(chance))
        _form(page, "cancel").submit().follow()
        draft = Draft(self.empty.reports.get())
        rows = [(part, row.key) for part, rows in draft.tables.items() for row in rows if draft.unfinished(row)]
        for part, key in rows[:3]:
            self.app.get(links.row_page(draft, part, key))
        for step in ("check", "declare"):
            self.app.get(links.page(draft, step))

    def library_page(self, chance: Random) -> None:
        page = self._send(reverse("admin:library_upload"), "upload", cases.library_table(chance)[1])
        form = _form(page, "digest")
        for name, (field, *_) in form.fields.items():
            if field.attrs.get("type") == "checkbox":
                form[name] = True
        form.submit()
        assert Edition.objects.draft()

    def _table(self, chance: Random, kind: str, *keys: str, **answers: str) -> None:
        field = chance.choice(["file", "file", "pasted"])
        content = cases.export(chance, kind) if field == "file" else cases.pasted(chance, kind)
        page = self._send(reverse(f"uploads:{kind}", args=[self.report.pk, *keys]), field, content)
        form, address = _form(page, "previewed"), page.request.url
        for name, answer in answers.items():
            if name in form.fields:
                form[name] = answer
        if chance.randrange(3) == 0:
            select = chance.choice([field for _, field in form.field_order if field.tag == "select"])
            select.value = chance.choice(select.options)[0]
        page = form.submit("preview", index=0)
        if kind == "logger":
            upload = Upload.objects.latest("pk")
            tasks.read_logger_file(upload.pk, upload.reading)
            page = self.app.get(address)
            assert "through a fault of this site" not in page.text
        self._confirm(page)

    def _confirm(self, page: Any) -> None:
        _form(page, "confirm").submit("confirm", index=0).maybe_follow()
        if Upload.objects.filter(report=self.report).exists():
            raise Refusal("The page had no preview to confirm.")

    def _send(self, address: str, field: str, content: bytes | str) -> Any:
        self.app.reset()
        self.app.set_cookie(*self.cookie.values())
        form = _form(self.app.get(address), field)
        file = File("file", content) if isinstance(content, bytes) else content
        form[field] = [file] if "multiple" in form[field].attrs else file
        return form.submit().maybe_follow()


def _form(page: Any, field: str) -> Any:
    """A page that does not offer the next step must say why."""
    if form := next((form for form in page.forms.values() if field in form.fields), None):
        return form
    said = page.html.select(".error, .errorlist, .notice, #bad-rows, #check h2, #content p")
    raise Refusal(*(part.get_text() for part in said))


def _undone(target: Callable[[Random], None]) -> Callable[[Random], None]:
    @wraps(target)
    def undone(chance: Random) -> None:
        with transaction.atomic():
            target(chance)
            transaction.set_rollback(True)

    return undone
