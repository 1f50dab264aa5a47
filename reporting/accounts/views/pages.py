from django.http import HttpRequest, HttpResponse
from django.shortcuts import render, resolve_url

from reporting.accounts.models import Organisation


def page(request: HttpRequest, template: str, back: Organisation | str, **context: object) -> HttpResponse:
    """A page that leads back to an organisation, a route or a path."""
    return render(request, f"{template}.html", {"back": resolve_url(back), **context})
