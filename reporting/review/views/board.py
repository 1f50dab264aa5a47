from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from factors.editions import library_of
from factors.models import Edition
from reporting.review import access
from reporting.review.board import Board, BoardFilters, Status
from reporting.review.paging import Page
from reporting.review.totals import COLUMNS, TotalsFilters
from reporting.review.views.changes import unacknowledged
from reporting.submissions.models import Submission


@require_safe
def facilities(request: HttpRequest) -> HttpResponse:
    filters = BoardFilters(request.GET, access.regulator(request))
    context: dict[str, Any] = {"filters": filters, "changed": unacknowledged(filters.user)}
    if filters.is_valid():
        board = Board(filters.chosen_year, filters.facilities(), Submission.objects.regulated_by(request.user))
        page, counts = Page(board.facilities(filters.cleaned_data["status"]), filters.page_number), board.counts()
        context |= {
            "year": board.year,
            "counts": [(status, counts[status]) for status in Status],
            "total": counts.total(),
            "page": page,
            "entries": board.entries(page.rows),
        }
    return render(request, "review/board.html", context)


@require_safe
def totals(request: HttpRequest) -> HttpResponse:
    """Every substance for the chosen industries, or else one substance for each of them."""
    filters = TotalsFilters(request.GET, access.regulator(request))
    context: dict[str, Any] = {"filters": filters}
    if filters.is_valid():
        library = library_of(Edition.objects.current().pk)
        code, industries = filters.cleaned_data["substance"], filters.industries(library)
        context |= {
            "year": filters.chosen_year,
            "substance": library.substance_names.get(code, code),
            "rows": filters.by_industry(code, library) if code else filters.by_substance(library),
            "headings": COLUMNS,
            "industries": industries,
            "tables": ["facilities", "emissions", "transfers"],
            "reports": sum(industry.reports for industry in industries),
            "unaccepted": sum(industry.unaccepted for industry in industries),
        }
    return render(request, "review/totals.html", context)
