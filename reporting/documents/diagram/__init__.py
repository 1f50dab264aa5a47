"""The diagram of a plant: materials and fuels, sources, controls and destinations, as SVG and as a table."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from django.utils.safestring import SafeString

from estimation.core import display
from estimation.library import Library
from estimation.results.breakdown import Breakdown
from estimation.results.flows import REMOVED, Data, Flows, site_flows, substance_flows
from reporting.documents.diagram import drawing
from reporting.documents.diagram.groups import SourceGroup, feed_groups, source_groups
from reporting.documents.record import Record

_MOST_LISTED = 12


class FlowRow(NamedTuple):
    name: str
    feeds: str
    controls: str
    destinations: list[str]


@dataclass
class Diagram:
    """That of the whole site or, with its widths to scale, of one `substance`."""

    flows: Flows
    library: Library
    substance: str = ""

    @cached_property
    def wide(self) -> SafeString:
        return drawing.svg(self._graph, drawing.WIDE)

    @cached_property
    def narrow(self) -> SafeString:
        return drawing.svg(self._graph, drawing.NARROW)

    @cached_property
    def printed(self) -> SafeString:
        return drawing.svg(self._graph, drawing.PRINTED)

    @property
    def is_grouped(self) -> bool:
        return len(self._groups) < len(self.flows.sources)

    @property
    def rows(self) -> list[FlowRow]:
        """One for each source, with the largest first if there are amounts."""
        groups = [SourceGroup([source]) for source in self.flows.sources]
        return [self._row(group) for group in sorted(groups, key=lambda group: -group.kg)]

    @property
    def grouped_rows(self) -> list[FlowRow]:
        return list(map(self._row, self._groups))

    @property
    def unplaced(self) -> str:
        return display.series((feed.name for feed in self.flows.unplaced), most=_MOST_LISTED)

    @cached_property
    def _destinations(self) -> dict[str, str]:
        """What is removed comes first, beside the stacks that most controls lead to."""
        return {REMOVED: "Removed by controls", **self.library.destination_names}

    @cached_property
    def _groups(self) -> list[SourceGroup]:
        return source_groups(self.flows.sources, list(self._destinations))

    @cached_property
    def _graph(self) -> drawing.Graph:
        about = f"Where {self.substance} goes, to scale" if self.substance else "The site’s sources and destinations"
        return drawing.Graph(
            f"{about}. The table that follows gives the same.",
            feed_groups(self._groups, self.flows.unplaced),
            self._groups,
            self._destinations,
            is_to_scale=bool(self.substance),
        )

    def _row(self, group: SourceGroup) -> FlowRow:
        amounts = dict.fromkeys((route.to for route in group.routes), Decimal(0))
        for route, kg in group.routes.items():
            amounts[route.to] += kg
        destinations = [
            f"{name}: {display.summary(amounts[to], 'kg')}" if self.substance else name
            for to, name in self._destinations.items()
            if to in amounts
        ]
        return FlowRow(
            _listed(source.name for source in group.sources),
            _listed(feed.name for source in group.sources for feed in source.feeds),
            group.controls,
            destinations + [group.gap] * bool(group.gap),
        )


def diagram_of(inputs: Data, accounts: Iterable[Breakdown], library: Library, substance: str = "") -> Diagram:
    if not substance:
        return Diagram(site_flows(inputs, accounts, library), library)
    account = next(account for account in accounts if account.substance == substance)
    return Diagram(substance_flows(inputs, account, library), library, library.substances[substance].short_name)


def recorded_diagram(record: Record, substance: str = "") -> Diagram:
    return diagram_of(record.inputs, record.outcome.accounts, record.trusted_library(), substance)


def _listed(names: Iterable[str]) -> str:
    return display.series(names, most=_MOST_LISTED)
