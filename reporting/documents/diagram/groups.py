"""Like things are drawn as one, so that a diagram of any site fits a page."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from statistics import fmean
from typing import TypeVar

from estimation.core import display
from estimation.results.flows import Feed, Route, SourceFlows

T = TypeVar("T")

MOST_SOURCES, MOST_FEEDS = 18, 14

# From the closest likeness to the loosest. The first that leaves few enough groups is used.
_LIKENESSES: tuple[Callable[[SourceFlows], Hashable], ...] = (
    lambda source: source.key,
    lambda source: (source.kind, source.controls, frozenset(source.routes), _burns_fuel(source)),
    lambda source: (source.kind, bool(source.controls), _burns_fuel(source)),
)


@dataclass
class SourceGroup:
    sources: list[SourceFlows]

    @property
    def name(self) -> str:
        first, count = self.sources[0], len(self.sources)
        if count == 1:
            return first.name
        is_one_kind = first.kind and all(source.kind == first.kind for source in self.sources)
        return f"{count} × {first.kind}" if is_one_kind else f"{count} sources"

    @property
    def members(self) -> str:
        return ", ".join(source.name for source in self.sources) if len(self.sources) > 1 else ""

    @property
    def controls(self) -> str:
        trains = [", then ".join(source.controls) for source in self.sources if source.controls]
        return display.series(trains, "or", most=3)

    @property
    def gap(self) -> str:
        gaps = [source.gap for source in self.sources if source.gap]
        return "" if not gaps else gaps[0] if len(self.sources) == 1 else f"No figure from {len(gaps)}"

    @cached_property
    def routes(self) -> dict[Route, Decimal]:
        routes: dict[Route, Decimal] = defaultdict(Decimal)
        for source in self.sources:
            for route, kg in source.routes.items():
                routes[route] += kg
        return dict(routes)

    @cached_property
    def kg(self) -> Decimal:
        return sum(self.routes.values(), Decimal(0))


@dataclass
class FeedGroup:
    feeds: list[Feed]
    targets: frozenset[int]  # The positions of the groups of sources that take any of them.

    @property
    def name(self) -> str:
        if len(self.feeds) == 1:
            return self.feeds[0].name
        kinds = sorted({"fuels" if feed.is_fuel else "materials" for feed in self.feeds}, reverse=True)
        return f"{len(self.feeds)} {' and '.join(kinds)}"

    @property
    def members(self) -> str:
        return ", ".join(feed.name for feed in self.feeds) if len(self.feeds) > 1 else ""


def source_groups(sources: Sequence[SourceFlows], destinations: Sequence[str]) -> list[SourceGroup]:
    """In the order of where they send things, so that few lines cross."""
    for likeness in _LIKENESSES:
        groups = list(map(SourceGroup, _grouped(sources, likeness)))
        if len(groups) <= MOST_SOURCES:
            break
    else:
        groups.sort(key=lambda group: (-group.kg, -len(group.sources)))
        groups[MOST_SOURCES - 1 :] = [SourceGroup([s for group in groups[MOST_SOURCES - 1 :] for s in group.sources])]
    ranks = {to: rank for rank, to in enumerate(destinations)}

    def place(group: SourceGroup) -> tuple[float, ...]:
        own = [ranks[route.to] for route in group.routes] or [len(ranks)]
        return min(own), max(own), -float(group.kg)

    return sorted(groups, key=place)


def feed_groups(sources: Sequence[SourceGroup], unplaced: Sequence[Feed]) -> list[FeedGroup]:
    """Where there are many, the materials that go to the same sources are one group."""
    targets: dict[Feed, set[int]] = defaultdict(set)
    for position, group in enumerate(sources):
        for feed in (feed for source in group.sources for feed in source.feeds):
            targets[feed].add(position)

    def merged(feeds: list[Feed]) -> FeedGroup:
        return FeedGroup(feeds, frozenset(position for feed in feeds for position in targets[feed]))

    is_few = len(targets) <= MOST_FEEDS
    groups = _grouped(list(targets), lambda feed: feed if is_few or feed.is_fuel else frozenset(targets[feed]))
    if len(groups) > MOST_FEEDS:
        groups.sort(key=lambda feeds: (not feeds[0].is_fuel, -len(feeds)))
        groups[MOST_FEEDS - 1 :] = [[feed for feeds in groups[MOST_FEEDS - 1 :] for feed in feeds]]
    placed = sorted(map(merged, groups), key=lambda group: fmean(group.targets))
    return placed + ([FeedGroup(list(unplaced), frozenset())] if unplaced else [])


def _grouped(items: Iterable[T], likeness: Callable[[T], Hashable]) -> list[list[T]]:
    groups = defaultdict(list)
    for item in items:
        groups[likeness(item)].append(item)
    return list(groups.values())


def _burns_fuel(source: SourceFlows) -> bool:
    return any(feed.is_fuel for feed in source.feeds)
