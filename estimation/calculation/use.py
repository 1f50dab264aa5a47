"""The use of each substance: its content in materials and what is formed, raised if need be to what leaves the site."""

from collections import defaultdict
from dataclasses import dataclass, field

from estimation.calculation.emissions import Emissions
from estimation.calculation.results import Result, kilograms
from estimation.core.codes import NOT_LISTED, TOTAL_VOC
from estimation.core.figures import Figure, total
from estimation.core.findings import Finding, NoFigure
from estimation.inputs.report import Inputs
from estimation.library import Library

_RAISED = "Raised to what is emitted and transferred, since no more can leave the site than was used."


@dataclass
class Use:
    kg: dict[str, Figure] = field(default_factory=dict)
    raised_from: dict[str, Figure] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)


def use_of(inputs: Inputs, sources: list[Emissions], results: dict[str, list[Result]], library: Library) -> Use:
    use = Use()
    parts = _in_materials(inputs, library, use.findings)
    for emissions in sources:
        formed = [result for result in emissions.uncontrolled if result.formed]
        for result in formed:
            if result.substance != TOTAL_VOC:
                parts[result.substance].append(result.kg)
        parts[TOTAL_VOC] += _formed_voc(formed, library)
        parts[TOTAL_VOC] += filter(None, (burnt.voc for burnt in emissions.fuels))

    for code, substance in library.substances.items():
        if not substance.use_category or not (parts.get(code) or code in results):
            continue
        name = f"Use of {substance.short_name}"
        known = total(parts[code])
        leaving = kilograms(result for result in results.get(code, []) if not _stays_on_site(result, library))
        if leaving.exceeds(known):
            use.kg[code], use.raised_from[code] = leaving.named(name, None, _RAISED), known
        elif known.value:
            use.kg[code] = known.named(name)
    return use


def _in_materials(inputs: Inputs, library: Library, findings: list[Finding]) -> defaultdict[str, list[Figure]]:
    parts = defaultdict(list)
    for material in inputs.materials:
        for row in material.contents:
            if row.substance == NOT_LISTED:
                continue
            try:
                mass = material.holding(row, library)
            except NoFigure as lack:
                findings.append(lack.finding(material.title, material.place, subject=material.key))
                continue
            parts[row.substance].append(mass)
            if row.substance in library.named_vocs:
                parts[TOTAL_VOC].append(mass)
    return parts


def _formed_voc(formed: list[Result], library: Library) -> list[Figure]:
    """A source's formed Total VOC, or its formed named VOCs if they come to more."""
    own = [result.kg for result in formed if result.substance == TOTAL_VOC]
    named = [result.kg for result in formed if result.substance in library.named_vocs]
    return named if total(named).exceeds(total(own)) else own


def _stays_on_site(result: Result, library: Library) -> bool:
    destination = library.transfer_destinations.get(result.to)
    return destination is not None and destination.is_voluntary_on_site
