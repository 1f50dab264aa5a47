"""Every page of each demo report, and its assessment, against a bare Django page that makes five queries.

python -m benchmarks.pages
"""

import statistics
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING

from benchmarks.harness import demo_site, opened, ratios, seconds

if TYPE_CHECKING:
    from reporting.reports.draft import Draft

ROUNDS, CLOSER_LOOK = 1, 11
ASSESSMENT_LIMIT = 3


def addresses(draft: "Draft") -> Iterator[tuple[str, str]]:
    """Each page of a report, with the kind of page that it is."""
    from reporting.reports.steps import Step
    from reporting.wizard import links

    for name in ("tasks", "quick-limits", "choose-fuel", "changes", *Step.values):
        yield name, links.page(draft, name)
    for code in draft.assessment.substances:
        yield "substance", links.page(draft, "substance", code)
    for source in draft.sources:
        for name in ("source", "source-details", "source-processes"):
            yield name, links.page(draft, name, source.key)
        yield "techniques", links.page(draft, "techniques", "tvoc", source.key)
    for part in ("materials", "fuels", "activities", "controls", "estimates"):
        for row in draft.tables[part]:
            yield f"one of the {part}", links.row_page(draft, part, row.key)


def main() -> int:
    from django.test import Client

    from estimation.assessment import assess
    from reporting.accounts.demo import REGULATOR, REPORTER, account_for
    from reporting.reports.draft import Draft
    from reporting.reports.models import Report, State
    from reporting.submissions.models import Submission

    reporter, regulator, stranger = (Client(headers={"host": "localhost"}) for _ in range(3))
    reporter.force_login(account_for(REPORTER))
    regulator.force_login(account_for(REGULATOR))
    bare = partial(stranger.get, "/bare/")
    slowest: dict[tuple[str, int], list[tuple[float, Callable[[], object]]]] = defaultdict(list)

    def measure(client: Client, name: str, address: str) -> None:
        page, limit = opened(client, address)
        assert page.status_code == 200, address
        work = partial(client.get, address)
        slowest[name, limit].append((ratios(bare, {name: work}, ROUNDS)[name], work))

    def settled(tried: list[tuple[float, Callable[[], object]]]) -> float:
        """A few rounds find the three slowest of a kind. Many more then time those, so that noise does not decide."""
        works = {str(n): work for n, (_, work) in enumerate(sorted(tried, key=lambda pair: pair[0])[-3:])}
        return max(ratios(bare, works, CLOSER_LOOK).values())

    measure(reporter, "home", "/")
    measure(regulator, "review queue", "/review/")
    for submission in Submission.objects.all():
        measure(reporter, "submission", submission.get_absolute_url())
        measure(regulator, "review", f"/review/{submission.pk}/")
    worst = {key: settled(slowest.pop(key)) for key in list(slowest)}
    Report.objects.update(state=State.DRAFT)
    for draft in map(Draft, Report.objects.all()):
        work = partial(assess, draft.assessment.inputs, draft.library)
        worst[f"assess() {draft.report.facility}, {draft.report}", ASSESSMENT_LIMIT] = settled([(0, work)])
        for name, address in addresses(draft):
            measure(reporter, name, address)
    worst |= {key: settled(tried) for key, tried in slowest.items()}

    print(f"The bare page takes {statistics.median(seconds(bare) for _ in range(200)) * 1000:.1f} ms.")
    print(f"{'The slowest of each kind':<50}{'Ratio':>6}{'Limit':>7}")
    for (name, limit), ratio in sorted(worst.items(), key=lambda item: (item[0][1], -item[1])):
        print(f"{name:<50}{ratio:>6.1f}{limit:>7}{'  missed' * (ratio > limit)}")
    return any(ratio > limit for (_, limit), ratio in worst.items())


if __name__ == "__main__":
    with demo_site():
        sys.exit(main())
