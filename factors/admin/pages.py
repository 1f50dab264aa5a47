"""What the admin's own pages share."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.contrib import admin
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from factors.cells import digest_of
from factors.differences import KINDS, Difference, described, tally
from factors.wording import Names

DIFFERENCES_ON_A_PAGE = 50


def show(request: HttpRequest, template: str, title: str, **context: Any) -> HttpResponse:
    return render(request, template, {**admin.site.each_context(request), "title": title, **context})


def comparison(
    request: HttpRequest, found: Sequence[Difference], names: Names, editions: Iterable[int] = ()
) -> dict[str, Any]:
    """What `_differences.html` shows: one page of differences, with their authors in these editions."""
    ordered = sorted(found, key=lambda difference: (KINDS.index(difference.kind), difference.is_slight))
    page = Paginator(ordered, DIFFERENCES_ON_A_PAGE).get_page(request.GET.get("page"))
    return {"tally": tally(found), "page": page, "rows": list(described(list(page), names, editions))}


class Confirmation:
    """A tick that stands for these very values, so that it does not carry over to others that are typed after it."""

    def __init__(self, request: HttpRequest, jumps: list[str]):
        self.jumps = jumps
        self.token = digest_of({"jumps": [{"message": message} for message in jumps]})
        self.is_needed = bool(jumps) and request.POST.get("confirm") != self.token
