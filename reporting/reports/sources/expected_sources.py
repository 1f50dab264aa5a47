"""The sources that an industry's manual leads us to expect, and how they match a report's own."""

from collections.abc import Iterable, Iterator
from functools import lru_cache

from estimation.core.codes import AIR, WATER
from estimation.library import Library
from estimation.library.tables import LikelySource, Process, matches
from reporting.reports.draft import Draft
from reporting.reports.models import Source
from reporting.reports.sources.source_kinds import free_name, kind_of, technique_of
from reporting.reports.steps import Step


def step_of(likely: LikelySource, library: Library) -> Step:
    """The step that asks about it."""
    if likely.techniques[:1] == ("wastewater",):
        return Step.WASTEWATER
    return Step.FUEL if likely.processes and not processes_of(likely, library) else Step.PROCESSES


def processes_of(likely: LikelySource, library: Library) -> list[Process]:
    """The industry's own processes that it may be, as opposed to equipment that burns fuel."""
    return [p for p in _matching(likely.processes, library) if p.industry == likely.industry and not p.fuels]


@lru_cache(maxsize=1024)
def _matching(patterns: tuple[str, ...], library: Library) -> list[Process]:
    return library.processes_matching(patterns)


def questions(draft: Draft, step: Step | None = None) -> list[LikelySource]:
    """What the facility's manuals ask, at one step or at any."""
    return [q for q in questions_for(draft.industries, draft.library) if step in (None, step_of(q, draft.library))]


def questions_for(industries: list[str], library: Library) -> list[LikelySource]:
    """A question that two manuals share is asked once."""
    asked: dict[str, LikelySource] = {}
    for likely in library.likely_sources.values():
        if likely.industry in industries:
            asked.setdefault(likely.ask, likely)
    return list(asked.values())


def of(source: Source, library: Library) -> LikelySource | None:
    return library.likely_sources.get(source.likely)


def sources_for(likely: LikelySource, draft: Draft) -> list[Source]:
    return [source for source in draft.sources if (own := of(source, draft.library)) and own.ask == likely.ask]


def unanswered(draft: Draft, step: Step) -> list[LikelySource]:
    absent = draft.report.absent_sources
    return [q for q in questions(draft, step) if q.identity not in absent and not sources_for(q, draft)]


def is_only_one(likely: LikelySource, draft: Draft) -> bool:
    """Whether any source that `fits` the question is what it asks about, since no other question is like it."""
    others = (q for q in questions(draft) if q.kind == likely.kind and q is not likely)
    is_water = step_of(likely, draft.library) == Step.WASTEWATER
    return not processes_of(likely, draft.library) and not any(q.to == likely.to or not is_water for q in others)


def fits(source: Source, likely: LikelySource) -> bool:
    """Whether a source that answers no question yet could be what this one asks about."""
    return bool(source.kind) and (source.kind, source.likely) == (likely.kind, "") and source.to in ("", likely.to)


def add_source(likely: LikelySource, draft: Draft, beside: Iterable[Source] = ()) -> Source:
    """One that goes to air is given no destination, which would move its processes' fugitives into a stack."""
    name = free_name(likely.source, [*draft.sources, *beside])
    source = Source(report=draft.report, name=name, likely=likely.identity)
    source.to = "" if likely.to in AIR else likely.to
    source.answers = {"kind": likely.kind} if likely.kind else {}
    source.save()
    return source


def burning_in(equipment: str, draft: Draft) -> LikelySource | None:
    """The fuel question that a new source with this equipment answers."""
    return next((q for q in questions(draft, Step.FUEL) if matches(equipment, q.processes)), None)


def awaiting_processes(draft: Draft) -> Iterator[Source]:
    """The sources that have published factors to choose from, and have not yet chosen."""
    for source in draft.sources:
        likely = of(source, draft.library)
        if likely and not source.has_chosen_processes and processes_of(likely, draft.library):
            yield source


def has_burner(source: Source, draft: Draft) -> bool:
    """Whether it is a kiln, a roaster or the like, whose factors were measured with a burner's exhaust in them."""
    processes = (draft.library.processes[row.process] for row in draft.activities.at(source))
    return any(process.includes_fuel and process.industry in draft.library.industries for process in processes)


def burners_without_fuel(draft: Draft) -> Iterator[Source]:
    return (source for source in draft.sources if has_burner(source, draft) and not draft.fuels.at(source))


def wastewater_streams(draft: Draft) -> Iterator[Source]:
    return (source for source in draft.sources if is_wastewater(source, draft))


def is_wastewater(source: Source, draft: Draft) -> bool:
    likely = of(source, draft.library)
    by_analysis = any(row.technique == "wastewater" for row in draft.estimates.at(source))
    kind = kind_of(source, draft.library)
    by_analysis |= bool(kind and technique_of(kind) == "wastewater")
    return by_analysis or source.to == WATER or bool(likely and step_of(likely, draft.library) == Step.WASTEWATER)
