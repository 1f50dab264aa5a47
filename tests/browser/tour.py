"""Every page of the site, as Django draws it, gathered for a browser to look at."""

import re
from contextlib import contextmanager
from typing import NamedTuple
from urllib.parse import urlsplit

from bs4 import BeautifulSoup, SoupStrainer
from django.contrib.staticfiles import finders
from django.db import transaction
from django.test import Client
from django.urls import reverse

from tests.browser.accessibility import faults_in
from tests.pages import signed_in

VISITORS = ["stranger", "preparer", "manager", "regulator", "library admin", "operator"]

DOWNLOADS = """
    wizard:evidence uploads:export exports:draft-workbook exports:workbook exports:national-report
    exports:national-year submissions:pdf submissions:public-pdf submissions:record submissions:evidence
    admin:library_export mfa_download_recovery_codes wizard:pdf
    catalogue:product-sheet catalogue:sheet-file catalogue:picture uploads:request-workbook
"""
FOR_PROGRAMS = """
    api:not-found api:v1:api-root api:v1:openapi-json api:v1:assess api:v1:submissions api:v1:submission
    admin:jsi18n admin:autocomplete impact:progress
"""
REDIRECTS = """
    api:root admin:login admin:logout admin:view_on_site renew_invitation withdraw_invitation
    wizard:add-likely-source wizard:detach wizard:mark-ready wizard:take-back wizard:cell wizard:describe
    wizard:duplicate
"""
NOT_PAGES = set((DOWNLOADS + FOR_PROGRAMS + REDIRECTS).split())


class Shown(NamedTuple):
    title: str
    html: str


class Tour:
    """Unless it is thorough, it keeps only a page that brings a new template, or a new kind of form with errors."""

    def __init__(self, people, *, is_thorough):
        self.clients = {role: signed_in(person) for role, person in people.items()} | {"stranger": Client()}
        self.is_thorough = is_thorough
        self.pages, self.routes, self._seen = [], set(), set()

    def open_routes(self, routes, state="", visitors=VISITORS):
        """Each is opened by the first of the visitors who may."""
        for name, allowed, arguments in routes:
            role = next((role for role in visitors if role in allowed or not allowed), None)
            if role and name not in NOT_PAGES:
                self.open(role, reverse(name, args=arguments), state)

    def open(self, role, address, state=""):
        """Keep the page, and the page as each of its forms comes back with errors. Nothing is left changed."""
        client = self.clients[role]
        with undone(client):
            response = client.get(address, follow=True)
            self.keep(response, state)
            kinds = {name for name in _templates(response) if re.search(r"form\.html|^admin/base\.", name)}
            if kinds and self._is_wanted({frozenset(kinds)}):
                forms = BeautifulSoup(response.text, "html.parser", parse_only=SoupStrainer("form", method="post"))
                for form in forms.select("form:has(.field)")[:3]:
                    with undone(client):
                        refused = client.post(form.get("action", address), _wrong_answers(form))
                    if b"notice-error" in refused.content:
                        self.pages.append(Shown(_title(refused, f"{state} with errors"), refused.text))

    def keep(self, response, state=""):
        assert response["Content-Type"].startswith("text/html"), _title(response, state)
        if response.status_code not in (403, 404, 405):
            self.routes.add(response.resolver_match.view_name)
        if response.templates and self._is_wanted(_templates(response)):
            self.pages.append(Shown(_title(response, state), response.text))

    def _is_wanted(self, marks):
        is_new = not marks <= self._seen
        self._seen |= marks
        return is_new or self.is_thorough


@contextmanager
def undone(client):
    cookies = client.cookies.copy()
    with transaction.atomic():
        yield
        transaction.set_rollback(True)
    client.cookies.clear()
    client.cookies.update(cookies)


def _templates(response):
    return {template.name for template in response.templates if template.name}


def _title(response, state):
    status = "" if response.status_code == 200 else response.status_code
    return " ".join(f"{response.resolver_match.view_name} {status} {state}".split())


def _wrong_answers(form):
    """Nonsense for a number, a date or a choice, and nothing for the rest."""
    answers = {}
    for field in form.select("[name]:not(button)"):
        if field.get("type") == "hidden":
            answers.setdefault(field["name"], []).append(field.get("value", ""))
        elif field.name == "select" or field.get("size") or field.get("type") in ("number", "date", "radio"):
            answers[field["name"]] = "?"
    return answers


class Viewer:
    """Shows one page after another in the same window, without their scripts, so that axe is loaded only once."""

    def __init__(self, page):
        self.page = page
        page.route("**", self._serve)
        page.goto("http://localhost/")

    def _serve(self, route):
        path = urlsplit(route.request.url).path
        if path.startswith("/static/"):
            route.fulfill(path=finders.find(path.removeprefix("/static/")))
        else:
            route.fulfill(body="", content_type="text/html; charset=utf-8")

    def show(self, shown):
        self.page.set_content(re.sub(r"<script.*?</script>|<meta http-equiv[^>]*>", "", shown.html, flags=re.DOTALL))

    def faults(self, pages, *windows):
        for shown in pages:
            self.show(shown)
            for window in windows:
                self.page.set_viewport_size(window)
                yield from (f"{shown.title}, at {window['width']} px: {fault}" for fault in faults_in(self.page))
