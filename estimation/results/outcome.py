"""An assessment as plain data, with all its working. It is what `assess --json` prints, and what a record stores."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from pydantic import BaseModel, ConfigDict

from estimation.assessment import Assessment
from estimation.calculation.thresholds import Category, Measure
from estimation.calculation.totals import Total
from estimation.core.codes import GROUPS
from estimation.core.figures import Figure
from estimation.core.findings import Finding
from estimation.core.working import Entered, Working, WorkingStep
from estimation.inputs.report import SOURCE_PARTS, Source
from estimation.library import Library
from estimation.results.breakdown import Breakdown, WeakFigure, breakdown_of, weakest_figures
from estimation.results.reconciliation import Masses, masses_of
from estimation.site.declarations import Declared, Prompt, answers, prompts
from estimation.site.fuels import Burnt
from estimation.site.rows import Activity, Control, FuelRow
from estimation.techniques import Technique


@dataclass(frozen=True, slots=True)
class Transfer:
    substance: str
    substance_name: str
    to: str
    destination: str
    mandatory: bool
    kg: Decimal
    techniques: list[int]


@dataclass(frozen=True, slots=True)
class FuelBurnt:
    fuel: str
    source: str
    entered: str
    tonnes: Decimal | None


@dataclass(frozen=True, slots=True)
class EnteredRow:
    """A row of the inputs as it was entered: labels, with their answers."""

    title: str
    answers: list[tuple[str, str]]


@dataclass(frozen=True, slots=True)
class EnteredSource(EnteredRow):
    fuels: list[EnteredRow]
    activities: list[EnteredRow]
    controls: list[EnteredRow]
    estimates: list[EnteredRow]


class Outcome(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)

    fuel_burnt_t: Decimal | None  # None, here and in `use`, is withheld for an answer.
    categories: list[str]
    use: dict[str, Decimal | None]
    substances: dict[str, Total]
    findings: list[Finding]
    transfers: list[Transfer]
    thresholds: list[Category]
    uncounted: list[str] = []  # Lost figures that the first method left out of the thresholds.
    fuels: list[FuelBurnt]
    materials: list[EnteredRow]
    sources: list[EnteredSource]
    # Steps are numbered through the substances' accounts and then the thresholds' working, and each is given once.
    accounts: list[Breakdown]
    threshold_working: list[WorkingStep]
    measure_next: list[WeakFigure]
    measure_steps: dict[str, int] = {}  # The step behind each measure that has one, by `measure_key`.
    reconciled: dict[str, Masses] = {}  # What each reconciliation needs besides its substance's total.


def outcome_of(assessment: Assessment) -> Outcome:
    screening, sources = assessment.screening, _sources(assessment)
    working = Working(_inputs(assessment, sources))
    accounts = [breakdown_of(code, assessment, working) for code in assessment.substances]
    withheld = [code for code in screening.use.known if code in screening.withheld]
    threshold_steps = threshold_working(assessment, working)
    return Outcome.model_construct(
        fuel_burnt_t=None if "fuel_burnt" in screening.withheld else screening.fuel_burnt.value,
        categories=screening.tripped,
        use={code: figure.value for code, figure in screening.use.kg.items()} | dict.fromkeys(withheld),
        substances=assessment.substances,
        findings=assessment.findings,
        transfers=transfers_of(assessment),
        thresholds=screening.categories,
        fuels=[_fuel_burnt(burnt) for emissions in assessment.sources for burnt in emissions.fuels],
        materials=[_entry(row.title, row, assessment, "name") for row in assessment.inputs.materials],
        sources=sources,
        accounts=accounts,
        threshold_working=threshold_steps,
        measure_next=weakest_figures(assessment),
        measure_steps=working.numbers_of({measure_key(m): figure for m, figure in screening.figures.items()}),
        reconciled=masses_of(assessment),
    )


def measure_key(measure: Measure) -> str:
    return f"{measure.category} {measure.code}"


def transfers_of(assessment: Assessment) -> list[Transfer]:
    transfers = []
    for code, total in assessment.substances.items():
        for to, kg in total.transfers.items():
            destination = assessment.library.transfer_destinations[to]
            codes = sorted({int(c) for result in assessment.results[code] if result.to == to for c in result.codes})
            transfers.append(Transfer(code, total.name, to, destination.name, destination.mandatory, kg, codes))
    return transfers


def threshold_working(assessment: Assessment, working: Working) -> list[WorkingStep]:
    """The working behind each measure, but for the use of substances that is only a trace."""
    figures = assessment.screening.figures
    return working.steps(*(figure for measure, figure in figures.items() if not measure.is_trace))


def _fuel_burnt(burnt: Burnt) -> FuelBurnt:
    tonnes = burnt.tonnes.value if burnt.tonnes else None
    return FuelBurnt(burnt.fuel.name, burnt.source_name, str(burnt.row.quantity), tonnes)


def _entry(
    title: str, row: Declared, assessment: Assessment, *in_title: str, rows: Mapping[str, str] = {}
) -> EnteredRow:
    return EnteredRow(title, answers(row, assessment.library, assessment.inputs.material_names, in_title, rows))


def row_names(source: Source, library: Library) -> dict[str, str]:
    """What to call each row that an estimate may name in `replaces` or `counts`."""
    names = {place.reference: library.fuel_names[row.fuel] for place, row in source.placed("fuels", source.fuels)}
    names |= {
        place.reference: library.process_names[row.process]
        for place, row in source.placed("activities", source.activities)
    }
    names |= {
        place.reference: library.device_names[row.device] for place, row in source.placed("controls", source.controls)
    }
    return names | {place.reference: row.title for place, row in source.placed("estimates", source.estimates)}


def _estimates(source: Source, assessment: Assessment) -> Iterator[EnteredRow]:
    library = assessment.library
    rows = row_names(source, library) if source.estimates else {}
    for row in source.estimates:
        title = f"{library.substance_names[row.substance]}: {row.title.lower()}" if row.substance else row.title
        yield _entry(title, row, assessment, rows=rows)


def _control(row: Control, assessment: Assessment) -> EnteredRow:
    """What was entered, and the library's defaults for what was not."""
    library, device = assessment.library, assessment.library.devices[row.device]
    entry = _entry(device.name, row, assessment, "device")
    if device.default_removal and not row.removal:
        entry.answers.append(("Share that it removes (default)", str(device.default_removal)))
    if not row.substances:
        names = ((GROUPS | library.substance_names)[code] for code in device.applies_to)
        entry.answers.append(("Substances that it treats (default)", "; ".join(names)))
    return entry


def _sources(assessment: Assessment) -> list[EnteredSource]:
    library = assessment.library
    return [
        EnteredSource(
            source.title,
            _entry("", source, assessment, "name").answers,
            [_entry(library.fuel_names[row.fuel], row, assessment, "fuel") for row in source.fuels],
            [_entry(library.process_names[row.process], row, assessment, "process") for row in source.activities],
            [_control(row, assessment) for row in source.controls],
            list(_estimates(source, assessment)),
        )
        for source in assessment.inputs.sources
    ]


def _inputs(assessment: Assessment, sources: list[EnteredSource]) -> Iterator[tuple[Entered, list[Figure]]]:
    """Each number that was entered, in order, with the figures that hold it."""
    for _, _, figure in _figures(assessment.inputs.climate, assessment):
        yield Entered("Climate", "The site", figure.name), [figure]
    for material in assessment.inputs.materials:
        for within, _, figure in _figures(material, assessment):
            yield Entered(material.title, within or "The material", figure.name), [figure]

    for source, entry in zip(assessment.inputs.sources, sources, strict=True):
        found: dict[Hashable, tuple[Entered, list[Figure]]] = {}
        for part in SOURCE_PARTS:
            for row, shown in zip(getattr(source, part), getattr(entry, part), strict=True):
                for within, prompt, figure in _figures(row, assessment):
                    sharers = _sharers(source, row, prompt) if prompt else None
                    key = (sharers, within, figure.name, figure.value, figure.unit) if sharers else figure
                    title = ", ".join(filter(None, [sharers.title if sharers else shown.title, within.lower()]))
                    found.setdefault(key, (Entered(source.title, title, figure.name), []))[1].append(figure)
        yield from found.values()


class _Sharers(NamedTuple):
    title: str
    group: str = ""


def _sharers(source: Source, row: Declared, prompt: Prompt) -> _Sharers | None:
    """Some answers are given once for several rows: a test's flow, or the throughput of all a source's processes."""
    if isinstance(row, Technique) and row.group and not prompt.per_substance:
        return _Sharers(row.title, row.group)
    if isinstance(row, Activity) and prompt.name == "amount" and len(source.activities) > 1:
        amounts = {other.amount and (other.amount.value, other.amount.unit) for other in source.activities}
        return _Sharers(f"Each of its {len(source.activities)} processes") if len(amounts) == 1 else None
    return None


def _figures(row: Declared, assessment: Assessment, within: str = "") -> Iterator[tuple[str, Prompt | None, Figure]]:
    """The numbers in a row and in its lists. Each comes with the item that it is within, such as "Run 2"."""
    if isinstance(row, FuelRow) and not row.has_amount:  # Its bills, as the working counts them.
        yield from ((within, None, figure) for figure in row.quantity.givens())
    for name in type(row).model_fields:
        prompt, value = prompts(type(row)).get(name), getattr(row, name)
        if isinstance(value, Figure):
            yield within, prompt, value
        elif isinstance(value, Declared):
            yield from _figures(value, assessment, within)
        elif prompt and prompt.rows:
            for number, item in enumerate(value or [], 1):
                substance = assessment.library.substances.get(getattr(item, "substance", ""))
                title = substance.short_name if substance else f"{prompt.label} {number}"
                yield from _figures(item, assessment, title)
