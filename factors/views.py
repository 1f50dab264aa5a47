"""The published library, for anyone who is signed in. A draft is never shown here."""

from collections.abc import Iterator

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from estimation.library import Library
from estimation.library.tables import TABLES
from factors import links, samples, wording
from factors.editions import library_of
from factors.models import Edition
from factors.search import SearchHit, entries, search

PAGE = 50
LONGEST_QUERY = 200


@require_safe
def search_page(request: HttpRequest) -> HttpResponse:
    edition = Edition.objects.current()
    library = library_of(edition.pk)
    query, table = request.GET.get("q", "").strip()[:LONGEST_QUERY], request.GET.get("table", "")
    found = search(library, query, table) if query or table else None
    context = {
        "edition": edition,
        "query": query,
        "table": table,
        "tables": [(name, wording.table_title(name), len(library.rows[name])) for name in TABLES],
        "is_search": found is not None,
        "page": Paginator(found or [], PAGE).get_page(request.GET.get("page")),
    }
    return render(request, "library/search.html", context)


@require_safe
def row_page(request: HttpRequest, edition_id: int, table: str, identity: str) -> HttpResponse:
    """A withdrawn edition's rows stay, since submissions cite them."""
    edition = get_object_or_404(Edition, pk=edition_id, published_at__isnull=False)
    library, current = library_of(edition.pk), Edition.objects.current()
    if not (entry := entries(library).get((table, identity))):
        raise Http404
    now = entries(library_of(current.pk)).get((table, identity))
    context = {
        "edition": edition,
        "current": current,
        "entry": entry,
        "now": now,
        "cells": list(_cells(entry, library, edition)),
        "sample": samples.sample(entry.cells) if table == "factors" else "",
        "factors": _factors_of(entry, library),
        "edit_url": links.editing(table, identity) if now else "",
    }
    return render(request, "library/row.html", context)


def _cells(entry: SearchHit, library: Library, edition: Edition) -> Iterator[tuple[str, list[tuple[str, str]]]]:
    """Each filled cell's label, and its parts, each with the address of the row that it names if it names one."""
    for column, label in wording.labels(entry.table).items():
        text, target = entry.cells[column], wording.TARGETS.get((entry.table, column), "")
        parts = list(entry.names.meanings(entry.table, column, text))
        if column in TABLES[entry.table].process_patterns:
            matched = library.processes_matching(tuple(text.split()))
            target, parts = "processes", [(each.code, each.name) for each in matched if each.code != entry.identity]
        known = library.rows[target] if target else ()
        if parts and column != "name":
            yield (
                label,
                [(name, links.reading(edition.pk, target, code) if code in known else "") for code, name in parts],
            )


def _factors_of(entry: SearchHit, library: Library) -> list[SearchHit]:
    column = {"processes": "process", "substances": "substance"}.get(entry.table)
    factors = (other for other in entries(library).values() if other.table == "factors")
    return [factor for factor in factors if factor.cells[column] == entry.identity] if column else []
