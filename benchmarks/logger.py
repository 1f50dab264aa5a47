"""A year of one-minute readings, assessed: `python -m benchmarks.logger`.

It is set beside a bare polars read of the same file, and pandas reading and summing it. Times are medians of CPU time,
over all threads, with every library already imported. Memory is the peak of a whole `npi-reporter assess` process.
Exits 1 if a limit is passed, or if the total is not the one that pandas gives.
"""

import math
import random
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import datetime, timedelta
from pathlib import Path
from statistics import median

ROWS = 525_600
MOST_TIMES_POLARS, MOST_MEGABYTES = 2.5, 400
ROUNDS = 9

REPORT = """
format = 1
facility = { name = "Benchmark" }
period = { start = 2025-07-01, end = 2026-06-30 }
energy = { peak_fuel_rate = "2 t/h", electricity = "5000 MWh", max_power = "2 MW" }

[[sources]]
key = "furnace"

[[sources.estimates]]
substance = "so2"
technique = "cems"
file = "minutes.csv"
columns = { time = "Timestamp", concentration = "SO2", flow = "Flow", temperature = "Temp", status = "Status" }
units = { concentration = "ppm", flow = "m3/s", temperature = "degC" }
off = ["OFF"]
invalid = ["CAL"]
"""


def write_readings(path: Path) -> None:
    """Off on Sundays, calibrated each morning, and with one reading in 500 blank."""
    chance, start = random.Random(1), datetime.fromisoformat("2025-07-01")
    with path.open("w") as file:
        file.write("Timestamp,SO2,Flow,Temp,Status\n")
        for minute in range(ROWS):
            at = start + timedelta(minutes=minute)
            status = "OFF" if at.weekday() == 6 else "CAL" if minute % 1440 in range(360, 375) else "OK"
            so2 = "" if chance.random() < 0.002 else f"{chance.uniform(80, 140):.1f}"
            file.write(
                f"{at:%d/%m/%Y %H:%M},{so2},{chance.uniform(8, 9):.2f},{chance.uniform(140, 160):.1f},{status}\n"
            )


def megabytes(report: Path) -> float:
    command = [str(Path(sys.executable).with_name("npi-reporter")), "assess", "--json", str(report)]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


def contenders(report: Path, readings: Path) -> dict[str, Callable[[], float]]:
    """Imported only now, because a child's peak memory starts from its parent's."""
    import pandas as pd
    import polars as pl

    from estimation.assessment import assess
    from estimation.readers.report_file import read_report
    from factors.shipped import shipped_library

    def by_pandas() -> float:
        """It checks no time, so it looks for no repeated, absent or misplaced row."""
        rows = pd.read_csv(readings)
        running = rows[rows.Status != "OFF"]
        rates = (running.SO2 * 64 / 22.4 * running.Flow * 273 / (273 + running.Temp) * 3600 / 1e6)[
            running.Status == "OK"
        ]
        return float(rates.mean() * len(running) / 60)

    def assessed() -> float:
        library = shipped_library()
        return float(assess(read_report(report, library), library).substances["so2"].air_point or 0)

    return {"polars reads": lambda: pl.read_csv(readings).height, "pandas sums": by_pandas, "assessed": assessed}


def milliseconds(run: Callable[[], float]) -> float:
    start = time.process_time()
    run()
    return (time.process_time() - start) * 1000


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        report, readings = Path(folder, "report.toml"), Path(folder, "minutes.csv")
        report.write_text(REPORT)
        write_readings(readings)
        print(f"{ROWS:,} rows, {readings.stat().st_size / 1e6:.1f} MB")
        peak = megabytes(report)
        runs = contenders(report, readings)
        _, expected, total = (run() for run in runs.values())
        # They take turns, so that other work on the machine slows each alike.
        rounds = [[milliseconds(run) for run in runs.values()] for _ in range(ROUNDS)]
    for name, times in zip(runs, zip(*rounds, strict=True), strict=True):
        print(f"{name:<14}{median(times):>8.0f} ms")
    of_polars, of_pandas = (median(times[2] / times[other] for times in rounds) for other in (0, 1))
    print(f"Assessing takes {of_polars:.1f} times polars (limit {MOST_TIMES_POLARS}) and {of_pandas:.2f} times pandas.")
    print(f"It peaks at {peak:.0f} MB (limit {MOST_MEGABYTES}), and gives {total:,.3f} kg to pandas' {expected:,.3f}.")
    agrees = math.isclose(total, expected, rel_tol=1e-9)
    return int(of_polars > MOST_TIMES_POLARS or of_pandas >= 1 or peak > MOST_MEGABYTES or not agrees)


if __name__ == "__main__":
    sys.exit(main())
