"""The resin plant's grid against a bare page, and a grid of 200 sources against one of 20: `python -m benchmarks.grid`.

A grid is kept until its report changes, so it is timed both as kept and as made afresh.
Exits 1 if a ratio is over its limit.
"""

import sys
from collections.abc import Callable
from functools import partial

from benchmarks.harness import DRAWING_LIMIT, afresh, demo_site, ratios
from benchmarks.plants import plant

RESIN_PLANT = "Example Resins"
SMALL, LARGE = 20, 200
MOST_GROWTH = 15


def main(rounds: int = 21) -> int:
    from django.core.cache import cache
    from django.test import Client

    from estimation.inputs.validation import read_inputs
    from factors.editions import library_of
    from reporting.accounts.demo import REPORTER, account_for
    from reporting.reports.models import Report
    from reporting.reports.starting.loading import load
    from tests import reports

    client, stranger = (Client(headers={"host": "localhost"}) for _ in range(2))
    client.force_login(account_for(REPORTER))
    resin = Report.objects.get(facility__name=RESIN_PLANT)

    def grids(report: Report) -> dict[str, Callable[[], object]]:
        kept = partial(client.get, reports.url(report, "grid"))
        assert "Total emitted" in kept().text
        return {"Grid, kept": kept, "Grid, made afresh": lambda: (cache.delete(f"grid:{report.pk}"), afresh(kept))}

    def of_size(sources: int) -> Report:
        report: Report = reports.new_report(resin.facility.organisation, ["chemical-products"])
        load(read_inputs(plant(sources), library_of(resin.edition_id)), report)
        return report

    against_bare = ratios(partial(stranger.get, "/bare/"), grids(resin), rounds)
    small, large = (grids(of_size(sources)) for sources in (SMALL, LARGE))
    growth = {name: ratios(small[name], {name: large[name]}, max(rounds // 3, 1))[name] for name in small}
    print(f"{'':<20}{f'× bare (kept: limit {DRAWING_LIMIT})':>26}{f'{LARGE} ÷ {SMALL} (limit {MOST_GROWTH})':>24}")
    for name, ratio in against_bare.items():
        print(f"{name:<20}{ratio:>26.1f}{growth[name]:>24.1f}")
    return int(against_bare["Grid, kept"] > DRAWING_LIMIT or max(growth.values()) > MOST_GROWTH)


if __name__ == "__main__":
    with demo_site():
        sys.exit(main())
