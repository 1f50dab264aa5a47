"""A browser with no JavaScript: WebTest's forms and cookies, over real HTTP."""

import re
import time
from collections.abc import Callable, Iterable
from contextlib import closing
from http.client import HTTPConnection, HTTPException
from itertools import cycle
from typing import Any

from django.conf import settings
from django.test import Client
from webob import Request
from webtest import Form, TestApp, TestResponse

from reporting.accounts.models import User

PASSWORD = "kiln barley ledger"
SITE_URL = "http://localhost"


class Unanswered(Exception):
    """The connection was cut, or the site answered with an error of its own."""

    def __init__(self, cause: object, form: str = "") -> None:
        super().__init__(cause)
        self.form = form


class Browser:
    """Each request goes to the next of these ports, as it would from a balancer with no sticky sessions."""

    def __init__(self, *ports: int, session: str = "") -> None:
        self.ports = cycle(ports)
        self.app = TestApp(self._send, lint=False, extra_environ={"HTTP_HOST": "localhost"})
        self.seconds = 0.0  # That the last request took.
        if session:
            self.app.set_cookie(settings.SESSION_COOKIE_NAME, session)

    def get(self, path: str, status: Any = None) -> TestResponse:
        return self.app.get(path, status=status)

    def _send(self, environ: dict[str, Any], start_response: Callable[..., object]) -> Iterable[bytes]:
        request, start = Request(environ), time.perf_counter()
        headers = dict(request.headers) | ({"Origin": SITE_URL} if request.method == "POST" else {})
        try:
            with closing(HTTPConnection("127.0.0.1", next(self.ports), timeout=300)) as server:
                server.request(request.method, request.path_qs, request.body or None, headers)
                response = server.getresponse()
                content = response.read()
        except (OSError, HTTPException) as error:
            raise Unanswered(repr(error)) from None
        self.seconds = time.perf_counter() - start
        if response.status >= 500:
            raise Unanswered(response.status)
        start_response(f"{response.status} {response.reason}", response.getheaders())
        return [content]


def session_of(user: User) -> str:
    """Without the form, which lets few people in from one IP address in a minute."""
    (client := Client()).force_login(user)
    return client.cookies[settings.SESSION_COOKIE_NAME].value


def form_with(page: TestResponse, field: str, **answers: object) -> Form:
    """The form that has this field, filled in. Only it is parsed, to leave the processor to the site."""
    texts = [text for text in re.findall(r"<form.*?</form>", page.text, re.DOTALL) if f'name="{field}"' in text]
    if not texts:
        raise LookupError(f"{page.request.path} has no form with “{field}”. It says: {text_of(page)[:1000]}")
    form = Form(page, texts[-1])
    for name, answer in answers.items():
        form[name] = answer
    return form


def text_of(page: TestResponse) -> str:
    return " ".join(page.html.body.get_text(" ").split()) if page.html.body else page.status
