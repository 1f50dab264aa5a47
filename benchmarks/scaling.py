"""How reading and assessing a report grows with its sources: `python -m benchmarks.scaling`.

One kind of large report repeats the sources and materials of the five worked sites. The other repeats cases that raise
a question, so the figure under each answer is worked out too. Times are medians of CPU time, garbage collection
included. Memory is the peak that Python allocates. Exits 1 if a ratio is over its limit.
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
DOUBTED = (
    "dry-flow-dried-again", "leaks-erase-stack", "lpg-vapour-meter", "material-drawn-twice",
    "one-fuel-factor-erases-other", "scrubber-does-nothing", "stack-test-erases-germination", "two-tests-one-stack",
)  # fmt: skip
QUESTIONS = {name: parse((CASES / f"combine-{name}.toml").read_text("utf-8")) for name in DOUBTED}
SMALL, LARGE = 200, 2000
MOST_TIME, MOST_MEMORY = 15, 12
ROUNDS = 3


def renamed(data: Any, prefix: str) -> Any:
    """A copy of the data whose keys, and references to materials, start with the prefix."""
    if isinstance(data, dict):
        return {name: prefix + v if name in ("key", "material") else renamed(v, prefix) for name, v in data.items()}
    return [renamed(row, prefix) for row in data] if isinstance(data, list) else data


def copies(originals: dict[str, Data]) -> Iterator[Data]:
    for number, site in enumerate(itertools.cycle(originals.values())):
        yield renamed(site, f"{number}-")


def report_with(count: int, originals: dict[str, Data] = SITES) -> Data:
    materials: list[Data] = []
    sources: list[Data] = []
    sites = copies(originals)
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


def holds(name: str, originals: dict[str, Data]) -> bool:
    small, large = report_with(SMALL, originals), report_with(LARGE, originals)
    asked = [sum(bool(finding.question) for finding in run(data).findings) for data in (small, large)]
    assert originals is SITES or asked[1] > LARGE / 2, asked
    # The sizes take turns, each for about as long, so that other work on the machine slows both alike.
    rounds = [(milliseconds(small, LARGE // SMALL), milliseconds(large)) for _ in range(ROUNDS)]
    peaks = megabytes(small), megabytes(large)
    print(name)
    for count, questions, times, peak in zip((SMALL, LARGE), asked, zip(*rounds, strict=True), peaks, strict=True):
        print(f"{count:>7,} sources{questions:>7,} questions{median(times):>9.1f} ms{peak:>8.1f} MB")
    slower, bigger = median(many / few for few, many in rounds), peaks[1] / peaks[0]
    print(f"  Time grows {slower:.1f} times (limit {MOST_TIME}), and memory {bigger:.1f} times (limit {MOST_MEMORY}).")
    return slower <= MOST_TIME and bigger <= MOST_MEMORY


def main() -> int:
    return int(not all([holds("The worked sites", SITES), holds("A site full of questions", QUESTIONS)]))


if __name__ == "__main__":
    sys.exit(main())
