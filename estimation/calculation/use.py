"""The use of each substance: its content in materials and what is formed, raised if need be to what leaves the site."""

from collections import defaultdict
from dataclasses import dataclass, field

from estimation.calculation.emissions import Emissions
from estimation.calculation.results import Gap, Origin, Result, kilograms
from estimation.calculation.source.vocs import formed_voc
from estimation.core.codes import NOT_LISTED, TOTAL_VOC
from estimation.core.doubts import USED
from estimation.core.figures import Figure, total
from estimation.core.findings import NoFigure
from estimation.inputs.report import Inputs
from estimation.library import Library

_RAISED = "Raised to what is emitted and transferred, since no more can leave the site than was used."


@dataclass
class Use:
    kg: dict[str, Figure] = field(default_factory=dict)
    known: dict[str, Figure] = field(default_factory=dict)  # What is in materials or formed.
    leaving: dict[str, Figure] = field(default_factory=dict)
    gaps: list[Gap] = field(default_factory=list)  # The ingredients that cannot be weighed.

    @property
    def raised_from(self) -> dict[str, Figure]:
        return {code: self.known[code] for code in self.kg if self.leaving[code].exceeds(self.known[code])}


def use_of(inputs: Inputs, sources: list[Emissions], results: dict[str, list[Result]], library: Library) -> Use:
    use = Use()
    parts = _in_materials(inputs, library, use.gaps)
    for emissions in sources:
        for code, figures in formed_at(emissions).items():
            parts[code] += figures

    for code, substance in library.substances.items():
        if not substance.use_category or not (parts.get(code) or code in results):
            continue
        name = f"Use of {substance.short_name}"
        known = use.known[code] = total(parts[code])
        leaving = use.leaving[code] = kilograms(r for r in results.get(code, []) if leaves_site(r.to, library))
        if leaving.exceeds(known):
            use.kg[code] = leaving.named(name, None, _RAISED)
        elif known.value:
            use.kg[code] = known.named(name)
    return use


def formed_at(emissions: Emissions) -> dict[str, list[Figure]]:
    """What a source forms of each substance, before any control. The VOC in its fuels counts with that."""
    formed, parts = [result for result in emissions.entering if result.formed], defaultdict(list)
    for result in formed:
        parts[result.substance].append(result.kg)
    parts[TOTAL_VOC] = [*formed_voc(formed, emissions.library), *filter(None, (burnt.voc for burnt in emissions.fuels))]
    return parts


def _in_materials(inputs: Inputs, library: Library, gaps: list[Gap]) -> defaultdict[str, list[Figure]]:
    parts = defaultdict(list)
    for material in inputs.materials:
        weighed, lost = [], len(gaps)
        for row in material.contents:
            if row.substance == NOT_LISTED:
                continue
            try:
                weighed.append((row, material.holding(row, library)))
            except NoFigure as lack:
                finding = lack.finding(material.title, material.place, subject=material.key)
                gaps.append(Gap(row.substance, USED, Origin(material.title, material.place), finding))
        for row, mass in weighed:
            if row.substance != TOTAL_VOC:
                parts[row.substance].append(mass)
        if len(gaps) == lost:
            parts[TOTAL_VOC] += material.vocs(library)
        else:
            parts[TOTAL_VOC] += [mass for row, mass in weighed if row in material.rows_of(TOTAL_VOC, library)]
    return parts


def leaves_site(to: str, library: Library) -> bool:
    destination = library.transfer_destinations.get(to)
    return destination is None or not destination.is_voluntary_on_site
