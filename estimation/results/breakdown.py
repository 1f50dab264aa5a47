"""How a substance's total is made up: each source's results, what they replaced, and their working."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Annotated

from pydantic import Field

from estimation.assessment import Assessment
from estimation.calculation.emissions import Emissions
from estimation.calculation.results import Result, grouped, kilograms
from estimation.calculation.totals import reported, sums
from estimation.calculation.trace import Fate
from estimation.core.codes import MEDIA
from estimation.core.figures import Citation, Figure
from estimation.core.findings import Place
from estimation.core.working import Working, WorkingStep
from estimation.library import Library

MOST_TO_MEASURE = 5


@dataclass(frozen=True, slots=True)
class ResultLine:
    """One result. `step` is its line of working. If it is `replaced_by` something, it is not counted."""

    label: str
    place: Place
    to: str
    destination: str
    kg: Decimal
    techniques: list[int]
    step: int | None
    citation: Citation | None
    weaknesses: tuple[str, ...]
    note: str
    replaced_by: str = ""


@dataclass(frozen=True, slots=True)
class LedgerLine:
    """So much met a fate because of a row. `kg` is None if that row's figure could not be had."""

    fate: Fate
    label: str
    place: Place
    kg: Decimal | None
    step: int | None


@dataclass(frozen=True, slots=True)
class Contribution:
    """One source's part in one substance. `share` is its fraction of all that the facility emits."""

    source: str
    name: str
    emitted: Decimal | None
    share: Decimal | None
    lines: list[ResultLine]
    steps: list[WorkingStep]
    ledger: list[LedgerLine] = field(default_factory=list)  # Empty if the `lines` are just what was formed.
    waits_for: Annotated[Place | None, Field(exclude_if=lambda place: place is None)] = None


@dataclass(frozen=True, slots=True)
class Breakdown:
    substance: str
    name: str
    contributions: list[Contribution]
    totals: list[WorkingStep]
    total_steps: dict[str, int] = field(default_factory=dict)  # The step that gives each destination's total.

    def techniques_to(self, destination: str) -> list[int]:
        """The codes behind the figure for one destination."""
        counted = (line for part in self.contributions for line in part.lines if not line.replaced_by)
        return sorted({code for line in counted if line.to == destination for code in line.techniques})


@dataclass(frozen=True, slots=True)
class WeakFigure:
    substance: str
    substance_name: str
    source_name: str
    kg: Decimal
    weaknesses: tuple[str, ...]


def breakdown_of(substance: str, assessment: Assessment, working: Working) -> Breakdown:
    """The account of a reportable substance, or else of all that is known about one that is not."""
    library, total = assessment.library, assessment.substances.get(substance)

    def shown(results: list[Result]) -> list[Result]:
        own = [result for result in results if result.substance == substance]
        return reported(own, total.categories) if total else own

    waits = any(substance in emissions.withheld for emissions in assessment.sources)
    results = [] if waits else shown(assessment.screening.results.get(substance, []))
    emitted = kilograms(result for result in results if result.to in MEDIA).value
    contributions = [
        contribution
        for emissions in assessment.sources
        if (contribution := _contribution(emissions, substance, shown(emissions.results), emitted, library, working))
    ]
    figures = sums(library.substances[substance], results, library)
    totals = working.steps(*figures.values())
    return Breakdown(substance, library.substance_names[substance], contributions, totals, working.numbers_of(figures))


def without_working(substances: Iterable[str], assessment: Assessment) -> list[Breakdown]:
    """Their breakdowns with no steps, which take most of the time."""
    return [breakdown_of(code, assessment, _NoWorking()) for code in substances]


class _NoWorking(Working):
    def steps(self, *figures: Figure) -> list[WorkingStep]:
        return []


def _contribution(
    emissions: Emissions, substance: str, results: list[Result], of_all: Decimal, library: Library, working: Working
) -> Contribution | None:
    source = emissions.source
    if waits_for := emissions.withheld.get(substance):
        return Contribution(source.key, source.title, None, None, [], [], waits_for=waits_for)
    replaced = [entry for entry in emissions.replaced if entry.result.substance == substance]
    entries = [entry for entry in emissions.ledger if entry.substance == substance]
    if not results and not replaced and all(entry.fate is not Fate.LOST for entry in entries):
        return None
    formed, left = ([e.kg for e in entries if (e.fate is Fate.FORMED) is is_formed] for is_formed in (True, False))
    entries = (
        sorted(entries, key=lambda entry: list(Fate).index(entry.fate)) if replaced or set(formed) != set(left) else []
    )
    every = [*results, *(entry.result for entry in replaced)]
    steps = working.steps(*(figure for result in every for figure in (result.kg, *result.asides)))
    steps += working.steps(*(entry.kg for entry in entries if entry.kg))
    ledger = [
        LedgerLine(
            e.fate,
            e.origin.label,
            e.origin.place,
            e.kg.value if e.kg else None,
            working.number_of(e.kg) if e.kg else None,
        )
        for e in entries
    ]

    def line(result: Result, replaced_by: str = "") -> ResultLine:
        origin = result.origin
        return ResultLine(
            label=origin.label,
            place=origin.place,
            to=result.to,
            destination=library.destination_names[result.to],
            kg=result.kg.value,
            techniques=sorted(map(int, result.codes)),
            step=working.number_of(result.kg),
            citation=result.factor.citation if result.factor else None,
            weaknesses=result.weaknesses,
            note=(origin.estimate and origin.estimate.note) or "",
            replaced_by=replaced_by,
        )

    to_media = [result for result in results if result.to in MEDIA]
    emitted = kilograms(to_media).value if to_media else None
    lines = [*map(line, results), *(line(entry.result, entry.by.label) for entry in replaced)]
    share = emitted / of_all if emitted is not None and of_all else None
    return Contribution(source.key, source.title, emitted, share, lines, steps, ledger)


def weakest_figures(assessment: Assessment) -> list[WeakFigure]:
    """The largest emissions that rest on weak evidence, which are what a site should measure next."""
    names = {emissions.source.key: emissions.source.title for emissions in assessment.sources}
    weak = [r for results in assessment.results.values() for r in results if r.weaknesses and r.to in MEDIA]
    figures = [
        WeakFigure(
            substance,
            assessment.library.substance_names[substance],
            names[source],
            kilograms(results).value,
            tuple(dict.fromkeys(weakness for result in results for weakness in result.weaknesses)),
        )
        for (substance, source), results in grouped(weak, lambda r: (r.substance, r.origin.place.source)).items()
    ]
    return sorted((figure for figure in figures if figure.kg), key=lambda figure: -figure.kg)[:MOST_TO_MEASURE]
