"""A consultant's pages, with 200 facilities in ten organisations, against a bare page that makes five queries.

python -m benchmarks.many_sites
"""

import statistics
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import cycle
from typing import TYPE_CHECKING

from benchmarks.harness import demo_site, ratios

if TYPE_CHECKING:
    from reporting.accounts.models import User

FACILITIES, ORGANISATIONS, EARLIER_YEARS = 200, 10, 4
ROUNDS, LIMIT = 31, 5


def add_sites(consultant: "User") -> int:
    """Copies of the demo's sites. Half have submitted the year, a tenth have not started, and the rest are drafts."""
    from reporting.accounts.models import Organisation, Role
    from reporting.demo import facilities
    from reporting.reports.models import Report, State
    from reporting.reports.periods import national_year
    from reporting.submissions.models import Submission

    clients = [Organisation.objects.create(name=f"Client {number + 1}") for number in range(ORGANISATIONS)]
    for client in clients:
        client.memberships.create(user=consultant, roles=Role.values)
    by_file = {site.file: replace(site, has_past=False) for site in facilities.SITES}
    drafts = cycle(by_file[file] for file in ("part-way", "confectionery", "malt"))
    signed = cycle(by_file[file] for file in ("small", "chemical", "coffee"))
    copied = Submission.objects.filter(version=1).earliest("pk")  # For each draft to be compared with.
    for number in range(FACILITIES):
        client = clients[number * ORGANISATIONS // FACILITIES]
        for member in Organisation.objects.earliest("pk").memberships.all():
            client.memberships.get_or_create(user=member.user, defaults={"roles": member.roles})
        report = facilities.create(next(signed if number % 2 else drafts), client)
        earlier = Report.objects.bulk_create(
            Report(
                facility=report.facility,
                edition=report.edition,
                start=report.start.replace(year=report.start.year - age),
                end=report.end.replace(year=report.end.year - age),
                state=State.ACCEPTED,
                version=1,
            )
            for age in range(1, EARLIER_YEARS + 1)
        )
        copied.pk, copied.report, copied.digest = None, earlier[0], str(number)
        copied.save()
        if number % 10 == 0:
            report.delete()
    return national_year(report.end).number


def cpu_seconds(work: Callable[[], object]) -> float:
    """Of this process, so it leaves out the database's share, but a busy machine hardly changes it."""
    start = time.process_time()
    work()
    return time.process_time() - start


def main() -> int:
    from django.db import connection
    from django.test import Client
    from django.test.utils import CaptureQueriesContext

    from reporting.accounts.models import User
    from reporting.overview import tasks
    from reporting.overview.models import DraftSummary

    consultant = User.objects.create_user("consultant@example.com", name="Consultant")
    year = add_sites(consultant)
    for _ in range(2):
        tasks.refresh_summaries(timestamp=0)
    assert not DraftSummary.objects.filter(step="").exists()
    connection.cursor().execute("ANALYZE")
    member, stranger = (Client(headers={"host": "localhost"}) for _ in range(2))
    member.force_login(consultant)
    bare = partial(stranger.get, "/bare/")

    def all_stale() -> None:
        assert "Being checked" in member.get("/?state=draft").text

    pages = {
        "Home": "/",
        "Home, drafts only": "/?state=draft",
        "Home, searched": "/?q=malt&state=needs-action",
        "Totals": f"/totals/?year={year}",
        "One substance": f"/totals/nox/?year={year}",
    }
    missed = False
    print(f"{'Page':<34}{'Queries':>8}{'CPU':>7}{'Clock':>7}{'Limit':>7}")
    for name, address in pages.items():
        assert member.get(address).status_code == 200, address
        with CaptureQueriesContext(connection) as queries:
            member.get(address)
        count, ratio = len(queries), ratios(bare, {name: partial(member.get, address)}, ROUNDS)[name]
        pairs = [(cpu_seconds(partial(member.get, address)), cpu_seconds(bare)) for _ in range(ROUNDS)]
        cpu = statistics.median(own for own, _ in pairs) / statistics.median(base for _, base in pairs)
        missed |= ratio > LIMIT
        print(f"{name:<34}{count:>8}{cpu:>7.1f}{ratio:>7.1f}{LIMIT:>7}{'  missed' * (ratio > LIMIT)}")
    DraftSummary.objects.update(stamp="")
    ratio = ratios(bare, {"stale": all_stale}, ROUNDS)["stale"]
    print(f"{'Home, with every summary stale':<49}{ratio:>7.1f}{LIMIT:>7}{'  missed' * (ratio > LIMIT)}")
    return missed or ratio > LIMIT


if __name__ == "__main__":
    with demo_site():
        sys.exit(main())
