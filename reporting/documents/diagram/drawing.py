"""A diagram as SVG. Its looks are attributes, since the PDF applies no stylesheet to a drawing."""

import textwrap
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from html import escape
from statistics import fmean
from typing import NamedTuple

from django.utils.safestring import SafeString, mark_safe

from estimation.core import display
from estimation.core.codes import AIR_FUGITIVE, AIR_POINT, LAND, WATER
from estimation.results.flows import REMOVED
from reporting.documents.diagram.groups import FeedGroup, SourceGroup

FULL_WIDTH = 170  # Of all of a substance's flows together.

_INK, _MUTED, _RULE, _PALE, _CAUTION = "#17282f", "#55666e", "#9fb0b6", "#eef4f5", "#a8430f"
_COLOURS = {AIR_POINT: "#0b5563", AIR_FUGITIVE: "#2f93a8", WATER: "#2457b3", LAND: "#8a5a1b", REMOVED: "#6f7f86"}
_TRANSFER = "#6b4c9a"
_LINE, _PADDING, _GAP, _LANE, _TOP = 15, 5, 8, 5, 26
_LETTER, _SMALL_LETTER = 6.9, 6.0  # Mean widths, by which text is broken.


class Graph(NamedTuple):
    title: str
    feeds: Sequence[FeedGroup]
    sources: Sequence[SourceGroup]
    destinations: Mapping[str, str]
    is_to_scale: bool


class DrawnColumn(NamedTuple):
    heading: str
    x: int
    width: int

    @property
    def right(self) -> int:
        return self.x + self.width


class Format(NamedTuple):
    """With no column of `controls`, a source names its own. A drawing on `paper` is shrunk to fit those millimetres."""

    feeds: DrawnColumn | None
    sources: DrawnColumn
    controls: DrawnColumn | None
    destinations: DrawnColumn
    paper: tuple[int, int] | None = None


WIDE = Format(
    DrawnColumn("Materials and fuels", 1, 170),
    DrawnColumn("Sources", 251, 190),
    DrawnColumn("Controls", 465, 150),
    DrawnColumn("Destinations", 745, 174),
)
NARROW = Format(None, DrawnColumn("Sources", 1, 160), None, DrawnColumn("Destinations", 217, 124))
PRINTED = WIDE._replace(paper=(180, 215))


@dataclass
class _Box:
    column: DrawnColumn
    lines: list[tuple[str, str]]  # Each with its attributes.
    height: float
    title: str
    y: float = 0

    @property
    def middle(self) -> float:
        return self.y + self.height / 2

    def drawn(self, fill: str, stroke: str = _RULE) -> str:
        x, top = self.column.x, self.middle - len(self.lines) * _LINE / 2 + 11.5
        texts = "".join(
            f'<text x="{x + 8}" y="{top + number * _LINE:.1f}"{looks}>{escape(text)}</text>'
            for number, (text, looks) in enumerate(self.lines)
        )
        return (
            f'<g><title>{escape(self.title)}</title><rect x="{x}" y="{self.y:.1f}" width="{self.column.width}" '
            f'height="{self.height:.1f}" rx="3" fill="{fill}" stroke="{stroke}"/>{texts}</g>'
        )


@dataclass
class _Band:
    """One flow. It runs level from its source as far as `turn`, and then bends to its destination."""

    to: str
    kg: Decimal
    width: float
    is_controlled: bool
    start: float = 0
    end: float = 0

    def drawn(self, x: int, turn: int, end: int) -> str:
        colour, bend = _COLOURS.get(self.to, _TRANSFER), (turn + end) / 2
        y0, y1 = self.start, self.end
        upper = f"M{x} {y0:.1f}H{turn}C{bend} {y0:.1f} {bend} {y1:.1f} {end} {y1:.1f}"
        if self.width < 1:
            return f'<path d="{upper}" fill="none" stroke="{colour}" stroke-opacity=".75"/>'
        y0, y1 = y0 + self.width, y1 + self.width
        lower = f"V{y1:.1f}C{bend} {y1:.1f} {bend} {y0:.1f} {turn} {y0:.1f}H{x}Z"
        return f'<path d="{upper}{lower}" fill="{colour}" fill-opacity=".55"/>'


class _SourceRow:
    """A group of sources, level with its controls. What passes no control runs beneath them."""

    def __init__(self, group: SourceGroup, graph: Graph, form: Format, scale: float, y: float):
        order = list(graph.destinations)
        routes = sorted(group.routes.items(), key=lambda item: order.index(item[0].to))
        self.bands = [
            _Band(route.to, kg, float(kg) * scale, route.is_controlled and form.controls is not None)
            for route, kg in routes
        ]
        treated, passing = ([band for band in self.bands if band.is_controlled is it] for it in (True, False))
        self.control = None
        if form.controls and group.controls:
            self.control = _box(form.controls, group.controls, least=_width(treated))
        above = self.control.height + _LANE * bool(passing) if self.control else 0
        details = [
            group.members,
            "" if form.controls else group.controls,
            display.summary(group.kg, "kg") if graph.is_to_scale and group.routes else "",
        ]
        least = above + _width(passing) + 2 * bool(passing)
        self.source = _box(form.sources, group.name, *details, caution=group.gap, least=least)
        self.source.y = y
        top = self.source.middle - least / 2
        if self.control:
            self.control.y = top
            _stack(treated, "start", self.control.middle)
        _stack(passing, "start", top + (above + least) / 2)


def svg(graph: Graph, form: Format) -> SafeString:
    if form.controls and not any(group.controls for group in graph.sources):
        form = form._replace(controls=None, sources=form.sources._replace(x=form.sources.x + 50, width=250))
    whole = float(sum(group.kg for group in graph.sources))
    rows, y = [], float(_TOP)
    for group in graph.sources:
        rows.append(row := _SourceRow(group, graph, form, FULL_WIDTH / whole if whole else 0, y))
        y += row.source.height + _GAP
    bands = [band for row in rows for band in row.bands]
    feeds = _feeds(graph, form.feeds, rows, y) if form.feeds else []
    ends = _destinations(graph, form.destinations, bands, y)

    turn = (form.controls or form.sources).right
    columns = [column for column in (form.feeds, form.sources, form.controls, form.destinations) if column]
    parts = [
        *(f'<text x="{c.x}" y="14" font-weight="600" fill="{_MUTED}">{c.heading}</text>' for c in columns),
        *_supplies(feeds, rows),
        *(band.drawn(form.sources.right, turn, form.destinations.x) for band in bands),
        *(box.drawn("#fff") for _, box in feeds),
        *(row.source.drawn(_PALE) for row in rows),
        *(row.control.drawn("#fff") for row in rows if row.control),
        *(box.drawn("#fff", _COLOURS.get(to, _TRANSFER)) for to, box in ends.items()),
    ]
    width = form.destinations.right + 1
    height = max([y, *(box.y + box.height + _GAP for box in (*ends.values(), *(box for _, box in feeds)))])
    size = ""
    if form.paper:
        fit = min(form.paper[0] / width, form.paper[1] / height)
        size = f' style="width: {width * fit:.1f}mm; height: {height * fit:.1f}mm"'
    return mark_safe(
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" viewBox="0 0 {width} {height:.0f}"{size} '
        f'font-family="Inter, DejaVu Sans, sans-serif" font-size="12.5" fill="{_INK}">'
        f"<title>{escape(graph.title)}</title>{''.join(parts)}</svg>"
    )


def _feeds(
    graph: Graph, column: DrawnColumn, rows: Sequence[_SourceRow], bottom: float
) -> list[tuple[FeedGroup, _Box]]:
    boxes = [
        _box(column, group.name, group.members, "" if group.targets else "Named by no source here")
        for group in graph.feeds
    ]
    levels = [fmean([rows[at].source.middle for at in group.targets] or [bottom]) for group in graph.feeds]
    _spread(boxes, levels, bottom)
    return list(zip(graph.feeds, boxes, strict=True))


def _supplies(feeds: Iterable[tuple[FeedGroup, _Box]], rows: Sequence[_SourceRow]) -> Iterator[str]:
    for group, box in feeds:
        for source in (rows[at].source for at in sorted(group.targets)):
            x, end = box.column.right, source.column.x
            bend, y0, y1 = (x + end) / 2, f"{box.middle:.1f}", f"{source.middle:.1f}"
            path = f"M{x} {y0}C{bend} {y0} {bend} {y1} {end} {y1}"
            yield f'<path d="{path}" fill="none" stroke="#7d8f96" stroke-dasharray="3 2"/>'


def _destinations(graph: Graph, column: DrawnColumn, bands: Iterable[_Band], bottom: float) -> dict[str, _Box]:
    arriving = defaultdict(list)
    for band in bands:
        arriving[band.to].append(band)
    boxes = {}
    for to in filter(arriving.__contains__, graph.destinations):
        amount = display.summary(sum((band.kg for band in arriving[to]), Decimal(0)), "kg") * graph.is_to_scale
        boxes[to] = _box(column, graph.destinations[to], amount, least=_width(arriving[to]))
    _spread(list(boxes.values()), [fmean(band.start + band.width / 2 for band in arriving[to]) for to in boxes], bottom)
    for to, box in boxes.items():
        _stack(arriving[to], "end", box.middle)
    return boxes


def _box(column: DrawnColumn, name: str, *details: str, caution: str = "", least: float = 0) -> _Box:
    room, small_room = (int((column.width - 12) / letter) for letter in (_LETTER, _SMALL_LETTER))
    named = (
        [name] if len(name) <= room else textwrap.wrap(name[:200], room, max_lines=3 - any(details), placeholder="…")
    )
    small = [(text, _MUTED) for text in details] + [(caution, _CAUTION)]
    lines = [(text, "") for text in named] + [
        (text if len(text) <= small_room else f"{text[: small_room - 1]}…", f' font-size="11" fill="{colour}"')
        for text, colour in small
        if text
    ]
    title = ". ".join(text[:400] for text in (name, *details, caution) if text)
    return _Box(column, lines, max(len(lines) * _LINE + 2 * _PADDING, least), title)


def _width(bands: Iterable[_Band]) -> float:
    return sum(band.width for band in bands)


def _stack(bands: Sequence[_Band], end: str, middle: float) -> None:
    y = middle - _width(bands) / 2
    for band in bands:
        setattr(band, end, y)
        y += band.width


def _spread(boxes: Sequence[_Box], levels: Sequence[float], bottom: float) -> None:
    """Put each box as near its level as their order allows, and above the bottom if they all fit."""
    top = float(_TOP)
    for box, level in zip(boxes, levels, strict=True):
        box.y = max(level - box.height / 2, top)
        top = box.y + box.height + _GAP
    for box in reversed(boxes):
        bottom = box.y = min(box.y, bottom - box.height - _GAP)
    overflow = _TOP - min((box.y for box in boxes), default=_TOP)
    for box in boxes if overflow > 0 else ():
        box.y += overflow
