"""Splitting a change into its causes, by turning last year's inputs into this year's one step at a time.

The order is sources, technique, activity, factors and controls. Each step is assessed, and what it adds to a figure
is its part, so the parts add up to the whole change. No source affects another, so each is taken by itself.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal, localcontext
from typing import Any, NamedTuple

from estimation.assessment import ARITHMETIC, Assessment
from estimation.calculation.emissions import Emissions, emissions_of
from estimation.calculation.totals import REPORTS_TRANSFERS, Flow, Total
from estimation.core.codes import MEDIA
from estimation.core.findings import LOSES_A_FIGURE, Place
from estimation.core.problems import Refusal
from estimation.inputs import yearly
from estimation.inputs.validation import read_inputs
from estimation.inputs.yearly import Data, Pair
from estimation.library import Library
from estimation.results.changes import EXACT, Cause, Part, YearlyChange
from estimation.site.materials import Material
from estimation.techniques import TECHNIQUES

Figures = dict[tuple[str, Flow], Decimal]
_ZERO = Decimal(0)
_ROWS = ("fuels", "activities", "estimates")
# In a cause's words, this stands for "more" or "less", which is known once the step has been assessed.
_WAY = "\0"
_METHOD = ("to", "replaces", "adds", "separate", "counts", "within_total", "controlled", "upstream", "forms_emissions")


def changes(old: Assessment, new: Assessment) -> list[YearlyChange]:
    """The change in each figure that both years report."""
    before, after = yearly.comparable(old.inputs), yearly.comparable(new.inputs)
    ends = [{emissions.source.key: emissions for emissions in year.sources} for year in (old, new)]
    materials = yearly.pairs(before["materials"], after["materials"])
    causes: dict[tuple[str, Flow], list[Cause]] = defaultdict(list)
    for was, now in yearly.pairs(before["sources"], after["sources"]):
        first, last = was and ends[0][was["key"]], now and ends[1][now["key"]]
        if was and now and first and last:
            by_key = {row["key"]: row for pair in materials for row in pair[::-1] if row}
            start = _State(was, by_key, old.library, before.get("climate", {}))
            end = _State(now, {}, new.library, after.get("climate", {}))
            steps = _assessed(start, _steps(start, end, materials), first, last, [after, before])
        else:
            steps = iter([(_added_or_removed(was, now), _figures(last or None))])
        reached = _figures(first or None)
        for cause, figures in steps:
            for key in reached | figures:
                if kg := EXACT.subtract(figures.get(key, 0), reached.get(key, 0)):
                    causes[key].append(
                        replace(cause, words=cause.words.replace(_WAY, "more" if kg > 0 else "less", 1), kg=kg)
                    )
            reached = figures

    sums = _summed(old), _summed(new)
    return [
        YearlyChange(
            code,
            total.name,
            flow,
            sums[0].get((code, flow), _ZERO),
            sums[1].get((code, flow), _ZERO),
            causes[code, flow],
        )
        for code, total in new.substances.items()
        if code in old.substances
        for flow in _flows_to_compare(old.substances[code], total)
    ]


def _flows_to_compare(was: Total, now: Total) -> list[Flow]:
    """If a substance has a figure in both years, an emission or a transfer that only one has is zero in the other."""
    both_report_transfers = all(REPORTS_TRANSFERS.intersection(total.categories) for total in (was, now))
    flows = [flow for flow in was.flows | now.flows if flow == "emitted" or both_report_transfers]
    return sorted(flows) if was.has_figure and now.has_figure else []


class _State(NamedTuple):
    source: Data
    materials: dict[str, Data]
    library: Library
    climate: Data


def _cause(part: Part, topic: str, words: str, place: Place) -> Cause:
    return Cause(part, f"{part} {topic}", words, place, Decimal(0))


def _added_or_removed(was: Data | None, now: Data | None) -> Cause:
    source = now or was
    assert source is not None
    words = f"adding {_name(source)}" if now else f"removing {_name(source)}"
    return _cause("sources", source["key"], words, Place("sources", source["key"]) if now else Place("sources"))


def _steps(state: _State, end: _State, materials: list[Pair]) -> Iterator[tuple[Cause, _State]]:
    """Each state between one source's last year and its this year, with what led to it."""
    now, library = end.source, end.library
    key, name = now["key"], _name(now)
    whole = Place("sources", key)
    rows = [_Row(part, was, new, was) for part in _ROWS for was, new in yearly.pairs(state.source[part], now[part])]

    def source(own: Data, controls: list[Data]) -> Data:
        lists = {part: [row.current for row in rows if row.part == part and row.current] for part in _ROWS}
        return own | lists | {"controls": controls}

    def rebuilt() -> _State:
        return state._replace(source=source(now, state.source["controls"]))

    added = {row.part for row in rows if not row.was}
    swapped = added & {row.part for row in rows if not row.now} & {"activities"}
    for row in rows:
        if not (row.was and row.now) and (row.part == "estimates" or row.part in swapped):
            row.current = row.now
        elif row.was and row.now:
            row.current = _with(row.was, row.now, _METHOD)
    yield _cause("technique", key, f"a change of technique at {name}", whole), (state := rebuilt())

    drawn_on = set(_material_keys(state.source)) | set(_material_keys(now))
    used = [(was, new) for was, new in materials if was and new and drawn_on & {was["key"], new["key"]}]
    for was, new in used:
        state = state._replace(materials=state.materials | {was["key"]: yearly.with_amounts(Material, was, new)})
        place = Place("materials", row=new["key"])
        yield _cause("activity", f"material {new['key']}", f"{_WAY} {_name(new)}", place), state
    for row in rows:
        if row.current and row.now:
            row.current = yearly.with_amounts(yearly.model_of(row.part, row.now), row.current, row.now)
            row.current = _with(row.current, row.now, ("logger",))
        else:
            row.current = row.now
        yield row.activity(key, name, library, state.library), (state := rebuilt())

    yield (
        _cause("factors", "edition", f"the library’s new figures for {name}", whole),
        (state := state._replace(library=library)),
    )
    yield (
        _cause("factors", "climate", "a change in the climate that is used", Place("climate")),
        (state := state._replace(climate=end.climate)),
    )
    for was, new in used:
        state = state._replace(materials=state.materials | {was["key"]: new | {"key": was["key"]}})
        place = Place("materials", row=new["key"])
        yield _cause("factors", f"material {new['key']}", f"a change in the make-up of {_name(new)}", place), state
    for row in rows:
        row.current = row.now
        what = "new measurements or values" if row.part == "estimates" else "a change of equipment or site values"
        yield _cause("factors", key, f"{what} at {name}", row.place(key)), (state := rebuilt())

    yield (
        _cause("controls", key, f"a change to the controls at {name}", whole),
        state._replace(source=source(now, now["controls"])),
    )


@dataclass
class _Row:
    """A row on its way from what it `was` to what it is `now`."""

    part: str
    was: Data | None
    now: Data | None
    current: Data | None

    def place(self, source: str) -> Place:
        return Place(self.part, source, self.now.get("key", "")) if self.now else Place("sources", source)

    def activity(self, source: str, name: str, *libraries: Library) -> Cause:
        row = self.now or self.was
        assert row is not None
        if self.part == "fuels":
            fuel = next(library.fuel_names[row["fuel"]] for library in libraries if row["fuel"] in library.fuels)
            return _cause(
                "activity",
                f"fuel {row['fuel']}",
                f"{_WAY} {fuel if fuel.isupper() else fuel.lower()} at {name}",
                self.place(source),
            )
        if self.part == "activities":
            code = row["process"]
            what = next(library.processes[code].activity for library in libraries if code in library.processes)
            return _cause("activity", "throughput", f"{_WAY} {what} at {name}", self.place(source))
        words = f"this year’s amounts at {name} ({TECHNIQUES[row['technique']].title.lower()})"
        return _cause("activity", f"estimates {source}", words, self.place(source))


def _assessed(
    start: _State, steps: Iterator[tuple[Cause, _State]], first: Emissions, last: Emissions, years: list[Data]
) -> Iterator[tuple[Cause, Figures]]:
    """The figures after each step that changes anything. Those after the last are this year's, which are known.

    A mixture of two years may make no sense, and then it counts with the next step.
    """
    taken = list(steps)
    befores = [start, *(state for _, state in taken)]
    *changing, (final, _) = [step for step, before in zip(taken, befores, strict=False) if step[1] != before] or taken[
        :1
    ]
    errors_allowed = max(_errors(first), _errors(last))
    for cause, state in changing:
        if (emissions := _emissions(state, years)) and _errors(emissions) <= errors_allowed:
            yield cause, _figures(emissions)
    yield final, _figures(last)


def _emissions(state: _State, years: list[Data]) -> Emissions | None:
    """A logger's summary holds only for its own period, so the source is tried in each year's."""
    materials = [state.materials[key] for key in dict.fromkeys(_material_keys(state.source))]
    for year in years:
        data = {"format": 1, "facility": {"name": "A step"}, "period": year["period"], "climate": state.climate}
        try:
            inputs = read_inputs(data | {"materials": materials, "sources": [state.source]}, state.library)
        except Refusal:
            continue
        with localcontext(ARITHMETIC):
            return emissions_of(inputs.sources[0], inputs, state.library)
    return None


def _errors(emissions: Emissions) -> int:
    return sum(finding.code in LOSES_A_FIGURE for finding in emissions.findings)


def _figures(emissions: Emissions | None) -> Figures:
    figures: Figures = {}
    for result in emissions.results if emissions else []:
        key: tuple[str, Flow] = result.substance, "emitted" if result.to in MEDIA else "transferred"
        figures[key] = EXACT.add(figures.get(key, 0), result.kg.value)
    return figures


def _summed(assessment: Assessment) -> Figures:
    """The whole site's figures, added up without rounding."""
    figures: Figures = {}
    for emissions in assessment.sources:
        for key, kg in _figures(emissions).items():
            figures[key] = EXACT.add(figures.get(key, _ZERO), kg)
    return figures


def _with(row: Data, other: Data, names: tuple[str, ...]) -> Data:
    return {name: value for name, value in row.items() if name not in names} | {
        n: other[n] for n in names if n in other
    }


def _material_keys(value: Any) -> Iterator[str]:
    if isinstance(value, dict) and "material" in value:
        yield value["material"]
    for inner in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        yield from _material_keys(inner)


def _name(row: Data) -> str:
    return str(row.get("name", row["key"]))
