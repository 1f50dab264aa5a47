"""The figures that a draft needs afresh each year, as the new year's page and the data request both ask for them."""

from collections.abc import Hashable, Iterator
from copy import deepcopy
from dataclasses import dataclass, field, replace

from estimation.core.problems import Path
from estimation.core.quantities import QuantityKind
from estimation.core.units import unit
from estimation.inputs import yearly
from estimation.inputs.report import SOURCE_PARTS
from estimation.inputs.yearly import TypedQuantity
from estimation.site.rows import Activity as ActivityRow
from estimation.techniques import TECHNIQUES
from estimation.techniques.mass_balance import NOT_REPORTED
from reporting.reports.draft import Draft
from reporting.reports.models import Activity, Answers, DraftRow, Estimate
from reporting.reports.starting import rollover
from reporting.wizard.forms.estimates import groups
from reporting.wizard.listings import title_of


@dataclass
class YearlyAmount:
    """One input. It fills several rows if they have one figure between them, as the units of one plant do."""

    place: str
    label: str
    last_year: TypedQuantity  # Its text is empty if last year had none.
    rows: list[DraftRow] = field(default_factory=list)

    @property
    def now(self) -> str:
        return typed_at(self.rows[0], self.last_year.path)


def carried_amounts(draft: Draft) -> list[YearlyAmount]:
    """Those that the year before had."""
    return _gathered(draft, _last_years(draft))


def all_amounts(draft: Draft) -> list[YearlyAmount]:
    """Those too that only this year's rows have, or lack."""
    found = {(row.part, row.key, entered.path): (row, entered) for row, entered in _last_years(draft)}
    for row in (row for part in ("materials", *SOURCE_PARTS) for row in draft.tables[part]):
        for entered in yearly.quantities(yearly.model_of(row.part, row.data), _with_gaps(row, draft)):
            if entered.is_renewed:
                found.setdefault((row.part, row.key, entered.path), (row, entered._replace(text="")))
    return _gathered(draft, iter(found.values()))


def kind_of(entered: TypedQuantity, like: str) -> QuantityKind:
    """What it takes, starting in the unit of `like`, since a bill seldom changes its own."""
    kind, typed = entered.prompt.takes, entered._replace(text=like)
    assert isinstance(kind, QuantityKind)
    if not typed.is_readable:
        return kind
    if entered.model is ActivityRow:  # Its factors take only one kind of unit.
        kind = replace(
            kind, units=tuple(each for each in kind.units if unit(each).measure == typed.quantity.unit.measure)
        )
    return replace(kind, usual=typed.quantity.unit.symbol)


def typed_at(row: DraftRow, path: Path) -> str:
    return str(holder_of(row.answers, path).get(str(path[-1]), ""))


def holder_of(answers: Answers, path: Path) -> Answers:
    """The row, or the one of its own rows, that holds an answer."""
    holder: Answers = answers[str(path[0])][path[1]] if len(path) > 1 else answers
    return holder


def _last_years(draft: Draft) -> Iterator[tuple[DraftRow, TypedQuantity]]:
    for part in ("materials", *SOURCE_PARTS):
        for was in draft.rollover.rows.get(part, []) if draft.rollover else []:
            row = draft.tables[part].get(was["key"])
            for entered in yearly.quantities(yearly.model_of(part, was), was) if row else ():
                if row and entered.is_renewed and entered.is_readable and _has_room_for(row, was, entered):
                    yield row, entered


def _with_gaps(row: DraftRow, draft: Draft) -> Answers:
    """Its answers, with a blank for each one that it still needs."""
    answers: Answers = deepcopy(row.answers)
    unfinished = draft.unfinished(row)
    for problem in unfinished.problems if unfinished else ():
        *within, name = problem.path or ("",)
        if problem.lacking and name and len(within) in (0, 2):
            holder_of(answers, problem.path).setdefault(str(name), "")
    return answers


def _gathered(draft: Draft, entries: Iterator[tuple[DraftRow, TypedQuantity]]) -> list[YearlyAmount]:
    found: dict[Hashable, YearlyAmount] = {}
    for row, entered in entries:
        source, now = getattr(row, "source", None), typed_at(row, entered.path)
        place = source.name if source else "Materials" if row.part == "materials" else "Fuel"
        sharers = _sharers(row, entered) if entered.text or now or isinstance(row, Estimate) else (row.part, row.key)
        found.setdefault((sharers, entered.path, entered.text, now), YearlyAmount(place, "", entered)).rows.append(row)
    order = {source.name: number for number, source in enumerate(draft.sources)}
    amounts = sorted(found.values(), key=lambda amount: (order.get(amount.place, -1), amount.last_year.path[:-1]))
    return [replace(amount, label=_label(amount, draft)) for amount in amounts]


def _label(amount: YearlyAmount, draft: Draft) -> str:
    first, entered, library = amount.rows[0], amount.last_year, draft.library
    if first.part == "activities":
        what = library.processes[first.data["process"]].activity.capitalize()
        many = f"each of its {len(amount.rows)} processes" if len(amount.rows) > 1 else title_of(first, draft)
        return f"{what if entered.field == 'amount' else entered.label} ({many})"
    if isinstance(first, Estimate):
        names = draft.names_of(*(row for row in amount.rows if isinstance(row, Estimate)))
        to = holder_of(first.answers, entered.path).get("to") or first.answers.get("to", "")
        where = (NOT_REPORTED | library.destination_names).get(to, TECHNIQUES[first.technique].title)
        return f"{entered.label} ({'; '.join(filter(None, [names, where.lower()]))})"
    return f"{title_of(first, draft)}: {entered.label.lower()}"


def _sharers(row: DraftRow, entered: TypedQuantity) -> Hashable:
    """What the rows that may have one figure between them have in common: one plant, or one test of one stream."""
    if isinstance(row, Activity):
        return row.source
    if (
        isinstance(row, Estimate)
        and groups.covers_several(TECHNIQUES[row.technique])
        and not entered.prompt.per_substance
    ):
        return row.source, row.technique, row.group, row.answers.get("to")
    return row.part, row.key


def _has_room_for(row: DraftRow, was: Answers, entered: TypedQuantity) -> bool:
    """The row may since have been given another shape on its own page, such as bills in place of an amount."""
    if len(entered.path) > 1:
        rows = str(entered.path[0])
        return len(row.answers.get(rows, [])) == len(was[rows]) and all(
            holder_of(row.answers, entered.path).get(name) == holder_of(was, entered.path).get(name)
            for name in ("to", "material")
        )
    others = {"amount": {"rate", "material", "purchased"}, "hours": {"amount"}}.get(entered.field, set())
    return others.difference(was).union(rollover.UPLOADED).isdisjoint(row.answers)
