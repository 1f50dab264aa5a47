"""Finds the site's pages as each role would, by following links."""

from collections import Counter, deque
from collections.abc import Iterator
from dataclasses import dataclass
from html import unescape
from re import findall
from urllib.parse import parse_qs, urldefrag, urljoin, urlsplit

from django.db.models import Min
from django.test import Client
from django.urls import Resolver404, resolve

from benchmarks.harness import Page, opened
from benchmarks.national import plan
from benchmarks.national.originals import WIDE
from reporting.accounts.demo import LIBRARY_ADMIN, REGULATOR, REPORTER
from reporting.accounts.models import User
from reporting.reports.models import Report, State
from reporting.submissions.models import Submission

MOST_OF_A_KIND = 3  # From each starting point.
DOWNLOADS = r"(pdf|workbook|record|evidence|export|national-\w+|openapi-json)$"
YEAR = plan.YEARS[-1]


@dataclass(frozen=True)
class Start:
    email: str
    addresses: list[str]
    within: str = "/"


def starts() -> Iterator[Start]:
    """A draft and a submission of each of the demo's sites come first, and each has eleven earlier years."""
    for pk in _one_of_each_site(State.DRAFT):
        report = Report.objects.get(pk=pk)
        addresses = [f"/reports/{pk}/", f"/reports/{pk}/substances/tvoc/"]  # Total VOC has the most sources.
        yield Start(f"{report.facility.organisation_id}@example.com", addresses, addresses[0])
    for pk in _one_of_each_site(State.IN_REVIEW):
        submission = Submission.objects.filter(report=pk).latest()
        address, facility = submission.get_absolute_url(), submission.report.facility
        yield Start(f"{facility.organisation_id}@example.com", [address], address)
        review = f"/review/{submission.pk}/"
        yield Start(REGULATOR.email, [review, *[f"{review}substances/tvoc/"] * ("tvoc" in submission.coverage)], review)

    queue = ["", "q=ashbank", "q=1821", "state=any", "state=any&q=ashbank+maltings", "state=returned", "page=5"]
    queue += ["kind=later-version", "state=any&kind=confidential", f"state=accepted&year={YEAR - 5}&jurisdiction=TAS"]
    board = ["", "status=late", "q=ashbank", "anzsic=1821", "jurisdiction=NSW", "page=5"]
    lists = [f"/review/?{query}" for query in queue] + [f"/review/board/?year={YEAR}&{query}" for query in board]
    lists += [f"/review/board/?year={YEAR + 1}", f"/review/board/totals/?year={YEAR}"]
    yield Start(REGULATOR.email, lists, "/review/")
    yield Start(f"{plan.FIRST_ID + 90}@example.com", ["/", "/facilities/new/?q=ashbank+maltings"])
    yield Start(REPORTER.email, ["/", "/?q=malt&state=needs-action", f"/totals/?year={YEAR}"], "/totals/")
    yield Start("operator@example.com", ["/accounts/people/", "/accounts/people/all/?q=1100"], "/accounts/")
    yield Start(LIBRARY_ADMIN.email, ["/admin/", "/inventory/", "/library/?q=boiler"])


def _one_of_each_site(state: State) -> list[int]:
    copies = Report.objects.filter(state=state, facility__gte=plan.FIRST_ID).exclude(facility__main_activities=WIDE)
    return list(copies.values("facility__main_activities").annotate(first=Min("pk")).values_list("first", flat=True))


def pages() -> list[Page]:
    return [page for start in starts() for page in _reached_from(start)]


def _reached_from(start: Start) -> Iterator[Page]:
    client = Client(headers={"host": "localhost"})
    client.force_login(User.objects.get(email=start.email))
    waiting, seen, counts = deque(start.addresses), set(start.addresses), Counter[str]()
    while waiting:
        address = waiting.popleft()
        kind = _kind_of(address)
        if address not in start.addresses and (not kind or counts[kind] >= MOST_OF_A_KIND):
            continue
        counts[kind] += 1
        response, limit = opened(client, address)
        assert response.status_code < 400 or address not in start.addresses, address
        if limit:
            is_search = address in start.addresses and "?" in address
            yield Page(address if is_search else kind, limit, start.email, address)
            for link in findall(r'<a [^>]*?href="([^"]+)"', response.text):
                found = urldefrag(urljoin(address, unescape(link))).url
                if found.startswith(start.within) and found not in seen:
                    seen.add(found)
                    waiting.append(found)


def _kind_of(address: str) -> str:
    """Its route, or nothing for a download. The library's tables share their pages."""
    parts = urlsplit(address)
    try:
        name = resolve(parts.path).view_name
    except Resolver404:
        return ""
    if findall(DOWNLOADS, name):
        return ""
    return " ".join([name, *parse_qs(parts.query).get("technique", [])])
