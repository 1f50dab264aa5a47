"""A draft's sources by their kinds, and how a source of each kind starts."""

from collections.abc import Iterable, Mapping
from itertools import chain, count

from estimation.core.codes import AIR
from estimation.library import Library
from estimation.library.tables import matches
from estimation.library.tables.source_kinds import SourceKind
from estimation.site.declarations import prompts
from estimation.techniques import TECHNIQUES, Multisubstance
from reporting.reports.draft import Draft
from reporting.reports.models import Answers, Source


def kinds(library: Library) -> Mapping[str, SourceKind]:
    return library.table(SourceKind)


def kind_of(source: Source, library: Library) -> SourceKind | None:
    return kinds(library).get(source.kind)


def sources_of(kind: SourceKind, draft: Draft) -> list[Source]:
    return [source for source in draft.sources if source.kind == kind.code]


def burning_in(equipment: str, library: Library) -> SourceKind | None:
    return next((kind for kind in kinds(library).values() if matches(equipment, kind.equipment)), None)


def free_name(name: str, taken: Iterable[Source], *, numbered: bool = False) -> str:
    """The name, with a number after it if it is to be `numbered` or a source has it already."""
    names = {source.name.casefold() for source in taken}
    offers = chain([] if numbered else [name], (f"{name[:190]} {n}" for n in count(1 if numbered else 2)))
    return next(offer for offer in offers if offer.casefold() not in names)


def new_source(kind: SourceKind, draft: Draft, name: str) -> Source:
    """Only a stream of water is known by its kind to go one way. Where a waste goes is always asked."""
    to = kind.to if technique_of(kind) == "wastewater" else ""
    return Source(report=draft.report, name=name, to=to, answers={"kind": kind.code})


def technique_of(kind: SourceKind) -> str | None:
    """The technique whose form a new source opens on, unless it starts with a fuel, a process or a choice."""
    name = next(iter(kind.techniques), "")
    knows_its_substances = name in TECHNIQUES and (issubclass(TECHNIQUES[name], Multisubstance) or kind.substances)
    return name if knows_its_substances and not kind.burns_fuel else None


def starting_answers(source: Source, technique: str, library: Library) -> Answers:
    """What the source already says that a new estimate on it would ask."""
    kind, declared = kind_of(source, library), TECHNIQUES[technique]
    answers: Answers = {}
    usual = kind.to if kind and technique in kind.techniques and not (source.to or declared.is_measurement) else ""
    if usual in AIR and usual != declared.default_to and declared.can_go(usual):
        answers["to"] = usual
    for name, prompt in prompts(declared).items() if issubclass(declared, Multisubstance) else ():
        if prompt.offers == "materials" and len(source.materials) == 1:
            answers[name] = source.materials[0]
        elif prompt.rows and "material" in prompts(prompt.rows) and source.materials:
            answers[name] = [{"material": key} for key in source.materials]
    return answers


def is_empty(source: Source, draft: Draft) -> bool:
    """Whether nothing but its name and kind would be lost with it."""
    has_evidence = any(file.source == source for file in draft.evidence)
    return not (draft.rows_at(source) or source.answers.keys() - {"kind"} or has_evidence)
