"""Every page of a site of national size, against the bare page, and against itself on a tenth of the data.

    python -m benchmarks.national_pages [--only TEXT] [--rounds N]

Each site answers in a process of its own. They take turns with the bare page, so a busy machine slows all alike.
A process keeps a draft's assessment and a submission's record, so their pages are also timed afresh. That median is
shown, with no limit.
"""

import argparse
import re
import statistics
import sys
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from multiprocessing import get_context
from multiprocessing.connection import Connection

from benchmarks.harness import Page, afresh, seconds
from benchmarks.national import national_site

MOST_GROWTH, ROUNDS_AFRESH = 1.5, 3
KEEPING = r"/(reports|review|submissions)/\d"
BARE = Page("bare", 1, "", "/bare/")


def answer(fraction: float, pipe: Connection) -> None:
    """Send the time of each page that is asked for. For "crawl", send all the pages."""
    with national_site(fraction):
        from django.test import Client

        from benchmarks import crawl
        from reporting.accounts.models import User

        @cache
        def client_of(email: str) -> Client:
            client = Client(headers={"host": "localhost"})
            if email:
                client.force_login(User.objects.get(email=email))
            return client

        def fetch(client: Client, address: str) -> None:
            assert client.get(address).status_code == 200, address

        while asked := pipe.recv():
            if asked == "crawl":
                pipe.send(crawl.pages())
                continue
            page, is_afresh = asked
            work = partial(fetch, client_of(page.email), page.address)
            pipe.send(seconds(partial(afresh, work) if is_afresh else work))


class Site:
    def __init__(self, pipe: Connection):
        self.pipe = pipe

    def pages(self) -> list[Page]:
        self.pipe.send("crawl")
        return self.pipe.recv()

    def time(self, page: Page, *, is_afresh: bool = False) -> float:
        self.pipe.send((page, is_afresh))
        return self.pipe.recv()


@contextmanager
def site(fraction: float) -> Iterator[Site]:
    spawning = get_context("spawn")
    ours, theirs = spawning.Pipe()
    process = spawning.Process(target=answer, args=(fraction, theirs))
    process.start()
    theirs.close()
    try:
        yield Site(ours)
    finally:
        if process.is_alive():
            ours.send(None)
        process.join()


def slowest_of_each_kind(pages: list[Page], nation: Site) -> list[Page]:
    kinds = defaultdict(list)
    for page in pages:
        kinds[page.kind, page.limit].append(page)
    return [max(alike, key=lambda page: min(nation.time(page) for _ in range(2))) for alike in kinds.values()]


def percentile_95(times: list[float]) -> float:
    return statistics.quantiles(times, n=20, method="inclusive")[-1]


def main(nation: Site, tenth: Site, only: str, rounds: int) -> int:
    found = [page for page in tenth.pages() if only in page.kind]
    pages, bare, large, small = slowest_of_each_kind(found, nation), [], defaultdict(list), defaultdict(list)
    for page in pages:
        nation.time(page)
        tenth.time(page)
    for _ in range(rounds):
        for page in pages:
            bare.append(nation.time(BARE))
            large[page].append(nation.time(page))
            small[page].append(tenth.time(page))

    baseline, missed = percentile_95(bare), 0
    print(f"{len(found):,} pages of {len(pages)} kinds. At the 95th percentile, the bare page takes {baseline:.4f} s.")
    print(f"{'Ratio':>5}{'Limit':>7}{'Growth':>8}{'Afresh':>8}  The slowest of each kind")
    for page in sorted(pages, key=lambda page: (page.limit, -percentile_95(large[page]))):
        ratio = percentile_95(large[page]) / baseline
        growth = statistics.median(large[page]) / statistics.median(small[page])
        missed += (miss := ratio > page.limit or growth > MOST_GROWTH)
        cold = [nation.time(page, is_afresh=True) for _ in range(ROUNDS_AFRESH) if re.match(KEEPING, page.address)]
        first = f"{statistics.median(cold) / statistics.median(bare):.1f}" if cold else ""
        name = page.address if page.kind == page.address else f"{page.kind} {page.address}"
        print(f"{ratio:>5.1f}{page.limit:>7}{growth:>8.2f}{first:>8}  {name[:90]}{'  missed' * miss}")
    return bool(missed)


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m benchmarks.national_pages")
    parser.add_argument("--only", default="", help="the kinds of page whose name has this in it")
    parser.add_argument("--rounds", type=int, default=40)
    options = parser.parse_args()
    with site(1.0) as nation, site(0.1) as tenth:
        sys.exit(main(nation, tenth, options.only, options.rounds))
