"""The diagram against a bare page, and at 200 sources against 20: `python -m benchmarks.diagram`.

The demo's resin plant is set against the bare page, and generated plants against each other. Each page is timed for
the whole site and for one substance, with nothing kept from an earlier one. Exits 1 if a ratio is over its limit.
"""

import sys
from collections.abc import Callable
from functools import partial

from benchmarks.grid import RESIN_PLANT
from benchmarks.harness import DRAWING_LIMIT, afresh, demo_site, ratios
from benchmarks.plants import plant

SMALL, LARGE = 20, 200
MOST_GROWTH = 15


def main(rounds: int = 21) -> int:
    from django.test import Client
    from django.urls import reverse

    from estimation.inputs.validation import read_inputs
    from factors.editions import library_of
    from factors.models import Edition
    from reporting.accounts.demo import REPORTER, account_for
    from reporting.reports.models import Report, State
    from reporting.reports.starting.loading import load
    from tests import reports

    user, client, stranger = account_for(REPORTER), *(Client(headers={"host": "localhost"}) for _ in range(2))
    client.force_login(user)
    resin = Report.objects.get(facility__name=RESIN_PLANT)

    def of_size(sources: int) -> Report:
        report = reports.new_report(resin.facility.organisation, ["chemical-products"], name=f"Plant of {sources}")
        load(read_inputs(plant(sources), library_of(Edition.objects.current().pk)), report)
        return report

    def pages(report: Report) -> dict[str, Callable[[], object]]:
        submission = reports.submitted(report, user)
        Report.objects.filter(pk=report.pk).update(state=State.DRAFT)
        addresses = {
            f"{state}, {code or 'whole site'}": reverse(name, args=[pk], query={"substance": code})
            for state, name, pk in (
                ("Draft", "flows:diagram", report.pk),
                ("Signed", "flows:signed-diagram", submission.pk),
            )
            for code in ("", "toluene")
        }
        assert all("<svg" in client.get(address).text for address in addresses.values())
        return {name: partial(afresh, partial(client.get, address)) for name, address in addresses.items()}

    usual, small, large = map(pages, (resin, of_size(SMALL), of_size(LARGE)))
    against_bare, missed = ratios(partial(stranger.get, "/bare/"), usual, rounds), False
    print(f"{'':<22}{f'× bare (limit {DRAWING_LIMIT})':>20}{f'{LARGE} ÷ {SMALL} (limit {MOST_GROWTH})':>24}")
    for name, ratio in against_bare.items():
        growth = ratios(small[name], {name: large[name]}, max(rounds // 3, 1))[name]
        missed |= ratio > DRAWING_LIMIT or growth > MOST_GROWTH
        print(f"{name:<22}{ratio:>20.1f}{growth:>24.1f}")
    return int(missed)


if __name__ == "__main__":
    with demo_site():
        sys.exit(main())
