"""How reading and assessing a report grows with its sources: `python -m benchmarks.scaling`.

The large reports repeat the sources and materials of the five worked sites. Times are medians of CPU time, garbage
collection included. Memory is the peak that Python allocates. Exits 1 if either ratio is over its limit.
"""

import gc
import itertools
import sys
import time
import tracemalloc
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any

from estimation.assessment import Assessment, assess
from estimation.inputs.validation import Data, read_inputs
from estimation.readers.report_file import parse
from factors.shipped import shipped_library

CASES = Path(__file__).parents[1] / "tests" / "cases"
SITES = {path.stem: parse(path.read_text("utf-8")) for path in sorted(CASES.glob("site-*.toml"))}
SMALL, LARGE = 200, 2000
MOST_TIME, MOST_MEMORY = 20, 12
ROUNDS = 7


def renamed(data: Any, prefix: str) -> Any:
    """A copy of the data whose keys, and references to materials, start with the prefix."""
    if isinstance(data, dict):
        return {name: prefix + v if name in ("key", "material") else renamed(v, prefix) for name, v in data.items()}
    return [renamed(row, prefix) for row in data] if isinstance(data, list) else data


def copies() -> Iterator[Data]:
    for number, site in enumerate(itertools.cycle(SITES.values())):
        yield renamed(site, f"{number}-")


def report_with(count: int) -> Data:
    materials: list[Data] = []
    sources: list[Data] = []
    sites = copies()
    while len(sources) < count:
        site = next(sites)
        materials += site.get("materials", [])
        sources += site["sources"]
    return SITES["site-chemical"] | {"materials": materials, "sources": sources[:count]}


def run(data: Data) -> Assessment:
    return assess(read_inputs(data, shipped_library()), shipped_library())


def milliseconds(data: Data, runs: int = 1) -> float:
    start = time.process_time()
    for _ in range(runs):
        run(data)
    return (time.process_time() - start) / runs * 1000


def megabytes(data: Data) -> float:
    gc.collect()
    tracemalloc.start()
    run(data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> int:
    for name, site in SITES.items():
        print(f"{name:<20}{median(milliseconds(site) for _ in range(200)):>8.1f} ms")

    small, large = report_with(SMALL), report_with(LARGE)
    # The sizes take turns, each for about as long, so that other work on the machine slows both alike.
    rounds = [(milliseconds(small, LARGE // SMALL), milliseconds(large)) for _ in range(ROUNDS)]
    peaks = megabytes(small), megabytes(large)
    for count, times, peak in zip((SMALL, LARGE), zip(*rounds, strict=True), peaks, strict=True):
        print(f"{f'{count:,} sources':<20}{median(times):>8.1f} ms{peak:>8.1f} MB")
    slower, bigger = median(many / few for few, many in rounds), peaks[1] / peaks[0]
    print(f"Time grows {slower:.1f} times (limit {MOST_TIME}), and memory {bigger:.1f} times (limit {MOST_MEMORY}).")
    return int(slower > MOST_TIME or bigger > MOST_MEMORY)


if __name__ == "__main__":
    sys.exit(main())
