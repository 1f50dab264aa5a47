"""Junk in a form or a query string gets an answer: never a server error, and never its own markup back.

This tries a sample of the pages. With NPI_JUNK_ROUNDS=20, it tries every form and address of them all 20 times.
"""

import os
import re
import reprlib
from random import Random
from urllib.parse import urljoin

import pytest
import webtest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.http import QueryDict
from django.test import Client
from django.urls import reverse

from estimation.techniques import TECHNIQUES
from factors.shipped import shipped_library
from reporting.reports.sources import source_kinds
from reporting.uploads.models import Upload
from tests import reports
from tests.browser.states import read_sheet, returned_request
from tests.pages import signed_in
from tests.test_access import it, routes  # noqa: F401
from tests.test_markup import MARK, faults_in_page
from trials.fuzz.mutations import DATES, NUMBERS, WORDS

ROUNDS = int(os.environ.get("NPI_JUNK_ROUNDS", 0))
WORST = ["a\0b", "a\0b", MARK, "9" * 30, "9" * 5000, "x" * 5000, "-1", "NaN", "²", "", "http://[", "0001-01-01"]


def junk(chance):
    return chance.choice(chance.choice([WORST, WORST, WORST, NUMBERS, DATES, WORDS])).encode(errors="replace").decode()


def spoilt(chance, sound, unsent):
    """One field, a few or all of them. Some that the page would not have sent are added."""
    fields = sound | dict.fromkeys(chance.sample(unsent, min(len(unsent), chance.randrange(2))), "on")
    names, value = [name for name in fields if name not in ("revision", "layout", "shown")], junk(chance)
    fields |= dict.fromkeys(chance.sample(names, min(len(names), chance.choice([1, 1, 3, 500]))), value)
    return fields | ({chance.choice([*unsent, junk(chance)[:200]]): value} if chance.randrange(3) == 0 else {})


def addresses(it):  # noqa: F811
    for name, allowed, arguments in routes(it):
        if "logout" not in name:
            person = next((role for role in ("stranger", "preparer") if role in allowed), min(allowed, default=""))
            yield person, reverse(name, args=arguments), {}
    new = {"source": it.source.key, "fuel": "diesel", "substance": "toluene"}
    for name in ("material", "fuel-row", "control", "source-details"):
        yield "preparer", reports.url(it.report, name, "new"), new
    yield from (("preparer", reports.url(it.report, "estimate", "new"), new | {"technique": t}) for t in TECHNIQUES)
    for name in ("cell", "statement"):
        yield "preparer", reports.url(it.report, name), {"source": it.source.key, "substance": "toluene"}
    yield from (("preparer", reports.url(it.report, "kind", k), {}) for k in source_kinds.kinds(shipped_library()))
    yield "preparer", read_sheet(it.report), {}
    yield "preparer", returned_request(it.report, signed_in(it.people["preparer"])), {}
    yield "certifier", reports.url(it.report, "declare"), {}


def forms_in(response):
    """Where each form goes, what it would send, the fields that it would not, and those that take a file."""
    is_page = response.status_code == 200 and "html" in response["Content-Type"]
    for text in re.findall(r"<form\b.*?</form>", response.text, re.DOTALL) if is_page else ():
        form = webtest.TestResponse(text=text).form
        files = [name for name, (field, *_) in form.fields.items() if field.attrs.get("type") == "file"]
        sound = {name: value for name, value in form.submit_fields() if name not in (*files, "csrfmiddlewaretoken")}
        action = urljoin(response.wsgi_request.get_full_path(), form.action)
        if form.method.lower() == "post" and not re.search("sign-out|logout", action):
            yield action, sound, sorted(filter(None, form.fields.keys() - sound.keys() - set(files))), files


@pytest.fixture
def asked(monkeypatch):
    """The names that a view looks for in a query string or a form."""
    names = set()
    for method in ("__getitem__", "__contains__", "getlist"):

        def noting(self, name, *rest, usual=getattr(QueryDict, method), **named):  # noqa: B008
            names.add(name)
            return usual(self, name, *rest, **named)

        monkeypatch.setattr(QueryDict, method, noting)
    return names


def test_junk_gets_an_answer(it, asked):  # noqa: F811
    Upload.objects.update(target={"back": "/"})
    chance, faults, sent = Random(ROUNDS), {}, []

    def send(method, address, data):
        client.cookies.update(session)
        with transaction.atomic():
            try:
                response = getattr(client, method)(address, data)
                fault = response.status_code >= 500 or (
                    "html" in response["Content-Type"] and faults_in_page(response.getvalue())
                )
            except Exception as error:
                response, fault = None, error
            transaction.set_rollback(True)
        sent.append(method)
        if fault:
            junk_in = {
                name: value for name, value in data.items() if value and value in (*WORST, *NUMBERS, *DATES, *WORDS)
            }
            faults[method, address, repr(fault)[:50]] = (
                f"{method} {address}: {fault!r:.200}, for {reprlib.repr(junk_in)}"
            )
        return response

    clients = {role: signed_in(person) for role, person in it.people.items()}
    sessions = {role: dict(client.cookies) for role, client in clients.items()}
    for person, address, query in list(addresses(it))[:: 1 if ROUNDS else 8]:
        client, session = clients.get(person, Client()), sessions.get(person, {})
        asked.clear()
        page = send("get", address, query)
        in_query, forms = sorted(asked), list(forms_in(page))
        if not forms:
            send("post", address, {})
            forms = [(address, dict.fromkeys(sorted(asked), "1"), [], [])] if asked else []
        for _ in range(ROUNDS or 1):
            if in_query:
                send("get", address, spoilt(chance, query or {chance.choice(in_query): ""}, in_query))
            for action, sound, unsent, files in forms[:6]:
                name = f"{junk(chance)[-300:]}.pdf"
                send(
                    "post",
                    action,
                    spoilt(chance, sound, unsent) | {field: SimpleUploadedFile(name, b"a,b\n1,2") for field in files},
                )
    assert not faults, "\n".join(faults.values())
    assert sent.count("post") > 20
