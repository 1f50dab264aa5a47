"""Loading a million published rows, beside a COPY of the same rows into the same indexed tables.

    python -m benchmarks.inventory [ROWS [FACILITIES IN A YEAR]]

The load is the whole command, from its start. The COPY is given its rows ready made, and commits as the load does.
"""

import csv
import os
import random
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from itertools import chain, count, islice
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

from benchmarks.harness import demo_site, seconds

LIMIT, MOST_MEGABYTES = 3, 500
TABLES = ("inventory_listing", "inventory_emission")
HEADING = (
    *("report_id", "report_year", "facility_id", "jurisdiction_code", "facility_name", "registered_business_name"),
    *("primary_anzsic_class_code", "primary_anzsic_class_name", "substance_id", "substance_name"),
    *("air_point_emission_kg", "air_point_eet", "air_fugitive_emission_kg", "air_fugitive_eet"),
    *("air_total_emission_kg", "water_emission_kg", "water_eet", "land_emission_kg", "land_eet"),
    *("suburb", "state", "postcode", "latitude", "longitude"),
)


def invented_rows(names: list[str], facilities: int) -> Iterator[list[object]]:
    """Like the national file: a facility has about ten substances a year, and most of them go to air."""
    chance = random.Random(1)

    def kg() -> float:
        return float(f"{10 ** chance.uniform(-3, 6):.10g}")

    for report in count():
        year, number = divmod(report, facilities)
        facility = [report, f"{1998 + year}/{1999 + year}", 500_000 + number, "VIC", f"Invented facility {number}"]
        facility += [f"INVENTED BUSINESS {number // 2}, LIMITED", f"{111 + number % 200 * 37:04}", "An invented class"]
        place = ["Invented suburb", "VIC", 3000 + number % 999, -37 - number % 8000 / 8000, 144 + number % 8000 / 8000]
        for substance in chance.sample(range(len(names)), chance.randint(1, 18)):
            point, fugitive = kg(), kg()
            water = [kg(), "__3__"] if chance.random() < 0.1 else ["", ""]
            land = [kg(), "1____"] if chance.random() < 0.05 else ["", ""]
            air = [point, "___4_", fugitive, "_2___", f"{point + fugitive:.10g}"]
            yield [*facility, substance, names[substance], *air, *water, *land, *place]


def measure(work: Callable[[], object], server: psutil.Process) -> tuple[float, float]:
    """Seconds on the clock, and of CPU in this process, its children and the database's processes."""

    def cpu() -> float:
        live = [*server.children(), server, psutil.Process()]
        return sum(sum(process.cpu_times()[:4]) for process in live)

    before = cpu()
    return seconds(work), cpu() - before


def main(rows: int = 1_000_000, facilities: int = 4000) -> int:
    with demo_site(), TemporaryDirectory() as name:
        from django.db import connection, transaction

        from factors.shipped import shipped_library

        folder, cursor, peaks = Path(name), connection.cursor(), []
        with (file := folder / "emissions.csv").open("w", encoding="utf-8-sig", newline="") as text:
            names = list(shipped_library().substance_names.values())
            csv.writer(text).writerows(chain([HEADING], islice(invented_rows(names, facilities), rows)))
        cursor.execute("SELECT pg_backend_pid()")
        server = psutil.Process(cursor.fetchone()[0]).parent()

        def load() -> None:
            command = [sys.executable, "manage.py", "load_inventory", file]
            with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
                peaks.append(os.wait4(process.pid, 0)[2].ru_maxrss * 1024 / 1e6)
                print(" ", process.stdout.read().splitlines()[-1])

        def copy() -> None:
            with transaction.atomic():
                for table in TABLES:
                    with cursor.copy(f"COPY {table} FROM STDIN") as target, (folder / table).open("rb") as source:
                        shutil.copyfileobj(source, target)

        def empty() -> None:
            cursor.execute(f"TRUNCATE {', '.join(TABLES)}")
            cursor.execute("CHECKPOINT")

        print(f"{rows:,} rows, {file.stat().st_size / 1e6:.0f} MB")
        empty()
        times = {"load": measure(load, server), "load again": measure(load, server)}
        for table in TABLES:
            with cursor.copy(f"COPY {table} TO STDOUT") as source, (folder / table).open("wb") as target:
                target.writelines(source)
        empty()
        times["COPY"] = clock, cpu = measure(copy, server)
        for what, (own_clock, own_cpu) in times.items():
            print(
                f"{what:<11}{own_clock:6.1f} s ({own_clock / clock:.2f}×){own_cpu:8.1f} s of CPU ({own_cpu / cpu:.2f}×)"
            )
        print(f"The command's peak memory: {max(peaks):.0f} MB")
        return int(times["load"][1] > LIMIT * cpu or max(peaks) > MOST_MEGABYTES)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
