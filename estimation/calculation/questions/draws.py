"""No more of a substance can be drawn from a material than it holds, across the whole report."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from estimation.calculation.emissions import Emissions
from estimation.calculation.source.estimates import Estimated
from estimation.core import display
from estimation.core.doubts import Doubt
from estimation.core.findings import Answer
from estimation.inputs.report import Inputs
from estimation.library import Library
from estimation.techniques import Draw


def overdrawn(sources: list[Emissions], inputs: Inputs, library: Library) -> Iterator[Doubt]:
    draws: dict[tuple[str, str], list[tuple[Estimated, Draw]]] = defaultdict(list)
    for estimated in (estimated for emissions in sources for estimated in emissions.estimates):
        wanted = library.expand([estimated.on.code])
        for draw in estimated.estimate.draws:
            held = {row.substance for row in inputs.materials_by_key[draw.material].contents}
            for code in held & wanted | {estimated.on.code}:
                draws[draw.material, code].append((estimated, draw))
    for (material, _), drawers in draws.items():
        if _part_drawn(drawers) > 1:
            names = list(dict.fromkeys(estimated.on.source_name for estimated, _ in drawers))
            by = display.series(names) if len(names) > 1 else "more than one estimate"
            for estimated, draw in drawers:
                on = estimated.on
                question = (
                    f"{on.about}: {inputs.material_names[material]} is drawn on by {by}, which comes to more than all "
                    "of it. What part of it is used here?"
                )
                answers = (Answer("Its part, as a percentage"),)
                yield Doubt(on.place.at(draw.field), question, answers, on.code, frozenset([on.code]))


def _part_drawn(drawers: list[tuple[Estimated, Draw]]) -> Decimal:
    """On one source, a draw of Total VOC and the draws of its named parts are one draw."""
    parts: dict[str, dict[str, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    for estimated, draw in drawers:
        parts[estimated.on.place.source][estimated.on.code] += draw.part.value if draw.part else 1
    return sum((max(at_source.values()) for at_source in parts.values()), Decimal(0))
