from functools import lru_cache
from typing import Any

from django.core.paginator import Paginator
from django.db.models import F, Q
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.safestring import SafeString
from django.views.decorators.http import require_safe

from estimation.core import display
from estimation.core.codes import MEDIA
from estimation.library import Library
from factors.editions import library_of
from factors.models import Edition
from reporting.accounts.requests import SignedInRequest
from reporting.facilities.models import EDITORS, Facility
from reporting.overview import tasks
from reporting.overview.filters import SiteFilters
from reporting.overview.schedule import FEW, ListedFacility, Site, sites_of
from reporting.overview.totals import Figures, SubstanceTotal, Tally
from reporting.reports.models import ANNULLED
from reporting.submissions.models import Coverage, Submission

PAGE_SIZE = 20


class Portfolio:
    """Someone's organisations, and the sites in them."""

    is_waiting = False  # For the worker to assess a draft that is shown.

    def __init__(self, request: SignedInRequest, **lookups: int):
        held = request.user.memberships.order_by("organisation__name")
        memberships = held.values_list("organisation", "organisation__name", "roles")
        self.request, self.today = request, timezone.localdate()
        self.organisations = {pk: name for pk, name, _ in memberships}
        self.edits_in = {pk for pk, _, roles in memberships if set(roles) & set(EDITORS)}
        facilities = Facility.objects.filter(organisation__in=list(self.organisations), **lookups)
        self.facilities = ListedFacility.all_of(facilities)

    def filters(self, *, one_year: bool = False) -> SiteFilters:
        return SiteFilters(self.request.GET, self.facilities, self.organisations, self.today, one_year=one_year)

    def shown(self, sites: list[Site], *, assess: int = 0) -> list[dict[str, Any]]:
        """These sites as a page needs them, each open report with its summary."""
        drafts = {period.pk: period for site in sites for period in site.periods if period.is_open}
        for pk, summary in tasks.summaries_for_page(list(drafts), assess).items():
            drafts[pk].summary = summary
        self.is_waiting = any(not period.summary for period in drafts.values())
        return [
            {
                "facility": site.facility,
                "periods": site.periods,
                "organisation": self.organisations.get(site.facility.organisation_id),
                "can_edit": site.facility.organisation_id in self.edits_in,
            }
            for site in sites
        ]

    def shown_in_full(self) -> list[dict[str, Any]]:
        """Every site with all its years, and the version that last counted of each withdrawn or void report."""
        reports = Q(report__facility__in=[each.pk for each in self.facilities], report__state__in=ANNULLED)
        versions = Submission.objects.filter(reports, review__state=F("report__state")).select_related("report")
        last = versions.only("report").order_by("-start", "-report_id", "-version").distinct("start", "report_id")
        annulled = list(last)
        shown = self.shown(sorted(sites_of(self.facilities, self.today), key=lambda site: site.urgency), assess=1)
        for each in shown:
            each["annulled"] = [version for version in annulled if version.report.facility_id == each["facility"].pk]
            each["has_submitted"] = bool(each["annulled"]) or any(period.version for period in each["periods"])
        return shown


@require_safe
def home(request: SignedInRequest) -> HttpResponse:
    """A member's facilities. Anyone else is sent to where their work is."""
    user, portfolio = request.user, Portfolio(request)
    work = {"review:queue": user.is_regulator, "people": user.is_superuser, "admin:index": user.is_library_admin}
    if not portfolio.organisations and (route := next((route for route, theirs in work.items() if theirs), None)):
        return redirect(route)
    if len(portfolio.facilities) <= FEW:
        return render(request, "overview/few.html", {"portfolio": portfolio, "sites": portfolio.shown_in_full()})

    filters = portfolio.filters()
    page = Paginator(sorted(filters.matching(), key=lambda site: site.urgency), PAGE_SIZE).get_page(
        request.GET.get("page")
    )
    context = {
        "portfolio": portfolio,
        "filters": filters,
        "counts": filters.counts(),
        "page": page,
        "sites": portfolio.shown(list(page)),
    }
    return render(request, "overview/many.html", context)


@require_safe
def site(request: SignedInRequest, pk: int) -> HttpResponse:
    portfolio = Portfolio(request, pk=pk)
    if not portfolio.facilities:
        raise Http404
    return render(request, "overview/site.html", {"portfolio": portfolio, "site": portfolio.shown_in_full()[0]})


@require_safe
def totals(request: SignedInRequest) -> HttpResponse:
    library, tally, context = _tallied(request)
    names = library.substance_names
    found = sorted(tally.by_substance(), key=lambda total: names.get(total.code, total.code).casefold())
    context["rows"] = [
        {
            "name": names.get(total.code, total.code),
            "url": _address_of(total.code),
            "sites": total.sites,
            "marks": _marks(total),
            **_laid_out(total.kg, library, is_withheld=total.is_withheld),
        }
        for total in found
    ]
    context["has_transfers"] = any(row["transfers"] for row in context["rows"])
    return render(request, "overview/totals.html", context)


@require_safe
def substance(request: SignedInRequest, code: str) -> HttpResponse:
    library, tally, context = _tallied(request)
    shares = tally.shares_of(code) if code.isprintable() else []
    if not shares and code not in library.substances:
        raise Http404
    total = tally.total_of(code, shares)
    page = Paginator(shares, PAGE_SIZE).get_page(request.GET.get("page"))
    context |= {
        "name": library.substance_names.get(code, code),
        "all": {"total": total, "marks": _marks(total), **_laid_out(total.kg, library, is_withheld=total.is_withheld)},
        "page": page,
        "rows": [
            {"share": share, **_laid_out(share.kg, library, is_withheld=share.coverage == Coverage.WITHHELD)}
            for share in page
        ],
    }
    return render(request, "overview/substance.html", context)


def _tallied(request: SignedInRequest) -> tuple[Library, Tally, dict[str, Any]]:
    portfolio = Portfolio(request)
    if not portfolio.organisations:
        raise Http404
    filters = portfolio.filters(one_year=True)
    tally = Tally([period for site in filters.matching() for period in site.periods])
    return (
        library_of(Edition.objects.current().pk),
        tally,
        {"filters": filters, "tally": tally, "year": filters.year_chosen},
    )


@lru_cache(maxsize=1024)
def _address_of(code: str) -> str:
    return reverse("overview:substance", args=[code])


def _marks(total: SubstanceTotal) -> SafeString:
    return SafeString(
        ' <span class="doc-tag doc-partial">Partial</span>' * total.is_partial
        + ' <span class="doc-tag">A draft waits for an answer</span>' * bool(total.is_withheld and total.kg)
        + ' <span class="doc-tag">Includes drafts</span>' * total.has_drafts
    )


def _laid_out(kg: Figures, library: Library, *, is_withheld: bool = False) -> dict[str, Any]:
    """The cells are made here, since a template is slow to make four for each of a hundred substances."""
    names = library.destination_names
    transfers = sorted(
        (names.get(to, to), display.summary(amount, "kg")) for to, amount in kg.items() if to not in MEDIA
    )
    if kg.keys() & MEDIA:
        cells = "".join(
            f'<td class="doc-figure doc-{medium}">{display.summary(kg[medium])}</td>'
            if medium in kg
            else f'<td class="doc-figure doc-{medium} doc-is-none">–</td>'
            for medium in MEDIA
        )
    elif transfers:
        cells = '<td colspan="4" class="doc-transferred">Transfers only</td>'
    else:
        said = "Waiting for an answer" if is_withheld else "Not estimated"
        cells = f'<td colspan="4"><span class="doc-unestimated">{said}</span></td>'
    return {"cells": SafeString(cells), "transfers": transfers}  # The cells hold no one's text.
