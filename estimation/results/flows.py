"""The plant as flows: what each source takes in, which controls it has, and where its substances go.

It is read from a report's typed inputs and its breakdowns, so a stored outcome of any age gives it with no calculation.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

from estimation.calculation.totals import REPORTS_TRANSFERS
from estimation.calculation.trace import Fate
from estimation.core.codes import AIR, AIR_FUGITIVE, AIR_POINT
from estimation.library import Library
from estimation.library.tables.source_kinds import SourceKind
from estimation.results.breakdown import Breakdown, Contribution

Data = Mapping[str, Any]

REMOVED = "removed"  # In place of a destination: what a control takes out, and is not said to send anywhere.


class Feed(NamedTuple):
    """A material or a fuel."""

    key: str
    name: str
    is_fuel: bool = False


class Route(NamedTuple):
    to: str
    is_controlled: bool


@dataclass(slots=True)
class SourceFlows:
    """`routes` has kilograms if the flows are of one substance. A `gap` says why some or all of that has no figure."""

    key: str
    name: str
    kind: str
    feeds: list[Feed]
    controls: tuple[str, ...]
    routes: dict[Route, Decimal] = field(default_factory=dict)
    gap: str = ""


@dataclass(frozen=True, slots=True)
class Flows:
    sources: list[SourceFlows]
    unplaced: list[Feed]  # The materials that none of those sources names.


def site_flows(inputs: Data, accounts: Iterable[Breakdown], library: Library) -> Flows:
    """Every source, with each place that it is known to send anything."""
    parts = defaultdict(list)
    for part in (part for account in accounts for part in account.contributions):
        parts[part.source].append(part)
    materials, sources = _materials(inputs), []
    for source in inputs.get("sources", []):
        controls = _finished(source, "controls")
        routes = [route for part in parts[str(source["key"]).strip()] for route in _routes(part, controls)]
        reached = {route.to for route in routes}
        routes += [route for route in _stated_routes(source, controls, library) if not _is_among(route.to, reached)]
        if any(not row.get("residue_to") for row in controls):
            routes.append(Route(REMOVED, True))
        treated = {route.to for route in routes if route.is_controlled}
        flows = _source(source, materials, controls, library, with_fuels=True)
        flows.routes = {r: Decimal(0) for r in routes if r.is_controlled or r.to not in treated}
        sources.append(flows)
    return _flows(sources, materials)


def substance_flows(inputs: Data, account: Breakdown, library: Library) -> Flows:
    """The sources that have a figure for one substance, handle it, or are stated to emit it."""
    code, parts = account.substance, {part.source: part for part in account.contributions}
    materials, sources = _materials(inputs, library.expand([code])), []
    has_transfers = not REPORTS_TRANSFERS.isdisjoint(library.substances[code].categories)
    for source in inputs.get("sources", []):
        part = parts.get(str(source["key"]).strip())
        is_unestimated = any(row.get("substance") == code for row in source.get("not_estimated", []))
        is_unreported = not has_transfers and source.get("to") in library.transfer_destinations
        handles = not is_unreported and any(key in materials for key in _materials_at(source))
        if not (part or is_unestimated or handles):
            continue
        acted = {line.place.row for line in part.ledger if line.place.part == "controls"} if part else set()
        controls = [
            row
            for number, row in enumerate(source.get("controls", []), 1)
            if not row.get("incomplete") and (treats(row, code, library) or (row.get("key") or f"#{number}") in acted)
        ]
        is_from_fuel = bool(part and any(line.place.part == "fuels" for line in part.lines))
        flows = _source(source, materials, controls, library, with_fuels=is_from_fuel or not materials)
        if part:
            flows.routes = _routes(part, controls)
            flows.gap = "Waiting for an answer" if part.waits_for else _lost(part)
        else:
            none = [*source.get("none_of", []), *(row.get("substance") for row in source.get("not_emitted", []))]
            flows.gap = "Stated to emit none" if code in none else "No figure"
        flows.gap = "Not estimated" if is_unestimated else flows.gap
        sources.append(flows)
    return _flows(sources, materials)


def treats(control: Data, code: str, library: Library) -> bool:
    return code in library.expand(control.get("substances") or library.devices[control["device"]].applies_to)


def _materials_at(source: Data) -> list[str]:
    """The keys of those that it is said to handle, and of any that its estimates draw on."""
    keys = list(source.get("materials", []))
    for estimate in source.get("estimates", []):
        inner = (row for rows in estimate.values() if isinstance(rows, list) for row in rows if isinstance(row, dict))
        keys += [row["material"] for row in (estimate, *inner) if isinstance(row.get("material"), str)]
    return list(dict.fromkeys(keys))


def _finished(source: Data, part: str) -> list[Data]:
    return [row for row in source.get(part, []) if not row.get("incomplete")]


def _materials(inputs: Data, holding: frozenset[str] | None = None) -> dict[str, Feed]:
    return {
        row["key"]: Feed(row["key"], str(row.get("name") or row["key"]))
        for row in inputs.get("materials", [])
        if holding is None or any(content.get("substance") in holding for content in row.get("contents", []))
    }


def _source(
    source: Data, materials: Mapping[str, Feed], controls: Sequence[Data], library: Library, *, with_fuels: bool
) -> SourceFlows:
    feeds = [materials[key] for key in _materials_at(source) if key in materials]
    fuels = dict.fromkeys(row.get("fuel") for row in source.get("fuels", [])) if with_fuels else {}
    feeds += [Feed(code, library.fuel_names[code], True) for code in fuels if code in library.fuel_names]
    devices = tuple(library.device_names[row["device"]] for row in controls)
    kind = library.table(SourceKind).names.get(source.get("kind", ""), "")
    return SourceFlows(source["key"], str(source.get("name") or source["key"]), kind, feeds, devices)


def _flows(sources: list[SourceFlows], materials: Mapping[str, Feed]) -> Flows:
    placed = {feed for source in sources for feed in source.feeds}
    return Flows(sources, [feed for feed in materials.values() if feed not in placed])


def _routes(part: Contribution, controls: Sequence[Data]) -> dict[Route, Decimal]:
    """A fugitive emission passes a device only if no hood collects the rest, and the source has no stack for it."""
    lines = [line for line in part.lines if not line.replaced_by]
    has_hood = any(row.get("capture") for row in controls)
    treated = {AIR_POINT} if has_hood or any(line.to == AIR_POINT for line in lines) else {AIR_FUGITIVE}
    residues = {row.get("residue_to") for row in controls}
    emitting = {line.place for line in lines if line.to in AIR}
    routes: dict[Route, Decimal] = defaultdict(Decimal)
    for line in lines:
        is_catch = line.to in residues and line.place in emitting
        routes[Route(line.to, bool(controls) and (is_catch or line.to in treated))] += line.kg
    for entry in part.ledger:
        if entry.fate is Fate.REMOVED and entry.place.part == "controls" and entry.kg:
            routes[Route(REMOVED, True)] += entry.kg
    return dict(routes)


def _lost(part: Contribution) -> str:
    return "A figure is missing" if any(line.fate is Fate.LOST for line in part.ledger) else ""


def _stated_routes(source: Data, controls: Sequence[Data], library: Library) -> Iterator[Route]:
    """Where its rows say that things go, which covers the substances that are not reportable."""
    processes = [
        row.get("equipment") or row.get("process") for p in ("fuels", "activities") for row in source.get(p, [])
    ]
    published = [library.processes[code].to for code in processes if code in library.processes]
    stated = [source.get("to"), *(row.get("to") for row in source.get("estimates", []))]
    if not (published or any(stated) or source.get("estimates")) and source.get("kind") in library.table(SourceKind):
        stated = [library.table(SourceKind)[source["kind"]].to]
    for to in (*stated, *([] if source.get("to") in AIR else published)):
        if to in library.destination_names:
            yield Route(to, bool(controls) and to in AIR)
    yield from (Route(row["residue_to"], True) for row in controls if row.get("residue_to"))


def _is_among(to: str, reached: set[str]) -> bool:
    """A hood moves a fugitive emission into a stack, so the figures say which of the two it is."""
    return not reached.isdisjoint(AIR) if to in AIR else to in reached
