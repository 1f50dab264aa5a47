"""A year's national export, against a bare COPY of the same rows: `python -m benchmarks.export`.

The baseline has PostgreSQL write the rows that each file is made from as CSV, with nothing pivoted or named.
Memory is the most that Python holds at once, for the whole nation and for South Australia, about a tenth of it.
"""

import statistics
import sys
import tracemalloc
from collections.abc import Callable
from functools import partial

from benchmarks.harness import seconds
from benchmarks.national import national_site

ROUNDS, MOST_TIME, MOST_GROWTH = 9, 6, 1.5
_YEAR = "JOIN submissions_review r ON r.submission_id = s.id WHERE r.is_latest AND r.year = %s"
_AMOUNTS = f"""
    SELECT s.id, s.jurisdiction, s.facility_name, s.anzsic, substance, destination, kg, techniques
    FROM submissions_submission s JOIN submissions_amount a ON a.submission_id = s.id {_YEAR} AND destination
"""
_MEDIA = "('air_point', 'air_fugitive', 'water', 'land')"
BASELINES = {
    "emissions": f"{_AMOUNTS} IN {_MEDIA}",
    "transfers": f"{_AMOUNTS} NOT IN {_MEDIA}",
    "facilities": f"""
        SELECT s.id, s.jurisdiction, facility_name, s.anzsic, facility_details, start, "end", version, digest
        FROM submissions_submission s {_YEAR}
    """,
}


def peak_megabytes(work: Callable[[], object]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> int:
    from django.db import connection
    from django.test import Client
    from django.urls import reverse

    from benchmarks.national.plan import YEARS
    from reporting.accounts.demo import REGULATOR, account_for

    regulator, year = Client(headers={"host": "localhost"}), YEARS[-2]
    regulator.force_login(account_for(REGULATOR))

    def export(table: str, jurisdiction: str = "") -> int:
        response = regulator.get(reverse("exports:national-year", args=[year, table]), {"jurisdiction": jurisdiction})
        return sum(piece.count(b"\n") for piece in response.streaming_content) - 1

    def copy(table: str) -> int:
        with connection.cursor().copy(f"COPY ({BASELINES[table]}) TO STDOUT (FORMAT csv)", [year]) as rows:
            return sum(map(len, rows))

    missed = False
    print(f"{'File':<12}{'Rows':>8}{'Seconds':>9}{'Ratio':>7}{'MB':>6}{'MB for SA':>11}")
    for table in BASELINES:
        rows = export(table)
        pairs = [(seconds(partial(export, table)), seconds(partial(copy, table))) for _ in range(ROUNDS)]
        own, bare = map(statistics.median, zip(*pairs, strict=True))
        whole, part = (peak_megabytes(partial(export, table, code)) for code in ("", "SA"))
        missed |= (miss := own / bare > MOST_TIME or whole / part > MOST_GROWTH)
        print(f"{table:<12}{rows:>8,}{own:>9.2f}{own / bare:>7.1f}{whole:>6.1f}{part:>11.1f}{'  missed' * miss}")
    return missed


if __name__ == "__main__":
    with national_site():
        sys.exit(main())
