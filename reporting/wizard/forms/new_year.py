"""The one page on which a report that was started from last year's gets this year's amounts."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.text import slugify

from estimation.core import display
from estimation.core.quantities import Kind
from estimation.core.units import unit
from estimation.inputs import yearly
from estimation.inputs.report import SOURCE_PARTS, Energy
from estimation.inputs.yearly import TypedQuantity
from estimation.site.rows import Activity as ActivityRow
from estimation.techniques import TECHNIQUES
from estimation.techniques.mass_balance import NOT_REPORTED
from reporting.reports import expected_sources, history, rollover
from reporting.reports.draft import Draft
from reporting.reports.models import Activity, Answers, DraftRow, Estimate, Rollover
from reporting.reports.steps import Step
from reporting.ui.quantities import QuantityField
from reporting.wizard.forms import groups
from reporting.wizard.forms.base.draft import DraftForm
from reporting.wizard.forms.reasons import ReductionForm
from reporting.wizard.listings import title_of

YES, NO = "yes", "no"
_NOT_CARRIED = ("facility", "period", "library", "report", "carried")
_IN_THE_TITLE = ("name", "fuel", "process", "device", "technique")


@dataclass
class YearlyAmount:
    """One input. It fills several rows if they had one figure between them, as the units of one plant do."""

    place: str
    label: str
    last_year: TypedQuantity
    rows: list[DraftRow] = field(default_factory=list)


class NewYearForm(DraftForm):
    template_name = "wizard/_new_year_form.html"
    announces_thresholds = False  # Before it, nothing has an amount. The next page says what is new since last year.

    reduction = ReductionForm.base_fields["activities"]
    is_confirmed = forms.BooleanField(required=False)

    def __init__(self, draft: Draft, data: QueryDict | None, carried: Rollover):
        report = draft.report
        super().__init__(draft, data, {"reduction": report.reduction_activities, "is_confirmed": carried.is_confirmed})
        self.carried = carried
        self.fields["is_confirmed"].label = f"I have read what was carried over, and it is still right for {report}"
        self.amounts = {f"{amount.rows[0].key}.{amount.last_year.field}": amount for amount in self._amounts()}
        for name, amount in self.amounts.items():
            self._ask(name, amount.label, amount.last_year, _now(amount.rows[0], amount.last_year))
        for entered in yearly.quantities(Energy, carried.energy):
            if entered.field == "electricity":
                self._ask(entered.field, entered.label, entered, report.energy.get(entered.field, ""))

        self.tests: dict[str, list[Estimate]] = {}
        for row in rollover.carried_tests(draft):
            self.tests.setdefault(f"test-{row.group or row.key}", []).append(row)
        for name, rows in self.tests.items():
            self._ask_about_test(name, rows)
        self.events = {
            slugify(q.identity): q
            for q in rollover.event_questions(draft)
            if not expected_sources.sources_for(q, draft)
        }
        for name, question in self.events.items():
            self.initial[name] = NO if question.identity in report.absent_sources else ""
            self.fields[name] = _radios(question.ask, {YES: "Yes", NO: "No"})

    def _amounts(self) -> Iterator[YearlyAmount]:
        found: dict[tuple[Any, ...], YearlyAmount] = {}
        for part in ("materials", *SOURCE_PARTS):
            for was in self.carried.rows.get(part, []):
                row = self.draft.tables[part].get(was["key"])
                for entered in yearly.quantities(yearly.model_of(part, was), was) if row else ():
                    if row and entered.is_renewed and entered.is_readable and _has_room_for(row, was, entered):
                        source = getattr(row, "source", None)
                        place = source.name if source else "Materials" if part == "materials" else "Fuel"
                        sameness = (_sharers(row, entered), entered.path, entered.text, _now(row, entered))
                        found.setdefault(sameness, YearlyAmount(place, "", entered)).rows.append(row)
        order = {source.name: number for number, source in enumerate(self.draft.sources)}
        amounts = sorted(found.values(), key=lambda amount: (order.get(amount.place, -1), amount.last_year.path[:-1]))
        return (replace(amount, label=self._label(amount)) for amount in amounts)

    def _label(self, amount: YearlyAmount) -> str:
        first, entered = amount.rows[0], amount.last_year
        if first.part == "activities":
            what = self.library.processes[first.data["process"]].activity.capitalize()
            many = f"each of its {len(amount.rows)} processes" if len(amount.rows) > 1 else title_of(first, self.draft)
            return f"{what if entered.field == 'amount' else entered.label} ({many})"
        if isinstance(first, Estimate):
            names = self.draft.names_of(*(row for row in amount.rows if isinstance(row, Estimate)))
            to = _holder(first.answers, entered).get("to") or first.answers.get("to", "")
            where = (NOT_REPORTED | self.library.destination_names).get(to, TECHNIQUES[first.technique].title)
            return f"{entered.label} ({names}; {where.lower()})"
        return f"{title_of(first, self.draft)}: {entered.label.lower()}"

    def _ask(self, name: str, label: str, last_year: TypedQuantity, now: str) -> None:
        """The field starts in last year's unit, since a bill seldom changes its own."""
        kind = last_year.question.takes
        assert isinstance(kind, Kind)
        hint, measure = f"Last year: {display.typed(last_year.text)}", last_year.quantity.unit.measure
        if last_year.model is ActivityRow:  # Its factors take only one kind of unit.
            kind = replace(kind, units=tuple(symbol for symbol in kind.units if unit(symbol).measure == measure))
        kind = replace(kind, usual=last_year.quantity.unit.symbol)
        self.fields[name] = QuantityField(kind, label=label, help_text=hint, required=False)
        self.initial[name] = now

    def _ask_about_test(self, name: str, rows: list[Estimate]) -> None:
        names = self.draft.names_of(*rows)
        label = f"Does the {TECHNIQUES[rows[0].technique].title.lower()} of {names} at {rows[0].source} still hold?"
        choices = {
            YES: "Yes, it stands for this year’s running",
            NO: "No: clear its results, and I will enter new ones",
        }
        self.fields[name] = _radios(label, choices, f"Date of the test: {rows[0].answers.get('tested', 'not given')}")
        self.initial[name] = YES if all(row.key in self.carried.tests_confirmed for row in rows) else ""

    # For the template

    @property
    def places(self) -> dict[str, list[forms.BoundField]]:
        places: dict[str, list[forms.BoundField]] = {}
        for name, amount in self.amounts.items():
            places.setdefault(amount.place, []).append(self[name])
        if "electricity" in self.fields:
            places.setdefault("Energy", []).append(self["electricity"])
        return places

    @property
    def questions(self) -> list[forms.BoundField]:
        return [self[name] for name in (*self.tests, *self.events)]

    @property
    def site_values(self) -> dict[str, list[str]]:
        """All that was carried over, other than what this page asks."""
        asked = {(row.key, *map(str, amount.last_year.path)) for amount in self.amounts.values() for row in amount.rows}
        places: dict[str, list[str]] = {}
        for key, answer in history.sheet(self.draft).items():
            is_said_already = key[0] in _NOT_CARRIED or key[-1] in _IN_THE_TITLE or {key[1:], key[2:]} & asked
            if key[0] == "absent":
                places.setdefault("Not on the site", []).append(self.library.likely_sources[key[1]].source)
            elif key[0] == "unestimated":
                if key[-1] == "reason":
                    places.setdefault(f"No figure: {answer.text}", []).append(self.library.substance_names[key[1]])
            elif not is_said_already:
                places.setdefault(answer.place, []).append(f"{answer.label}: {answer.text}".replace("?:", "?"))
        return places

    # Saving

    def save(self) -> None:
        report, typed = self.draft.report, self.cleaned_data
        changed = {}
        for name, amount in self.amounts.items():
            for row in amount.rows:
                rollover.put(row.answers, amount.last_year.path, typed[name])
                changed[row.part, row.key] = row
        for row in (row for name, rows in self.tests.items() if typed[name] == NO for row in rows):
            results = [name for name in row.answers if rollover.is_test_result(TECHNIQUES[row.technique], name)]
            row.answers = {name: answer for name, answer in row.answers.items() if name not in (*results, "tested")}
            changed[row.part, row.key] = row
        for row in changed.values():
            row.save(update_fields=["answers"])

        for name, question in self.events.items():
            report.absent_sources = [identity for identity in report.absent_sources if identity != question.identity]
            report.absent_sources += [question.identity] if typed[name] == NO else []
            if typed[name] == YES:
                expected_sources.add_source(question, self.draft)
        if "electricity" in typed:
            rollover.put(report.energy, ("electricity",), typed["electricity"])
        report.reduction_activities = typed["reduction"]
        if typed["is_confirmed"]:
            report.steps_done = list(
                dict.fromkeys([*report.steps_done, *self.carried.steps_done, Step.REDUCTION.value])
            )
        report.save()
        self.carried.is_confirmed = typed["is_confirmed"]
        self.carried.tests_confirmed = [
            row.key for name, rows in self.tests.items() if typed[name] == YES for row in rows
        ]
        self.carried.save()

    def review(self, after: Draft) -> None:
        for name, amount in self.amounts.items():
            unfinished = after.unfinished(amount.rows[0])
            for problem in unfinished.problems if unfinished else ():
                if problem.path == amount.last_year.path and not problem.lacking:
                    self.add_error(name, problem.message)

    def needs(self, after: Draft) -> list[tuple[forms.BoundField | None, str]]:
        return [(field, "") for field in self if field.name != "reduction" and not self.cleaned_data[field.name]]


def _sharers(row: DraftRow, entered: TypedQuantity) -> object:
    """What the rows that may have one figure between them have in common: one plant, or one test of one stream."""
    if isinstance(row, Activity):
        return row.source
    if (
        isinstance(row, Estimate)
        and groups.covers_several(TECHNIQUES[row.technique])
        and not entered.question.per_substance
    ):
        return row.source, row.technique, row.group, row.answers.get("to")
    return row.part, row.key


def _has_room_for(row: DraftRow, was: Answers, entered: TypedQuantity) -> bool:
    """The row may since have been given another shape on its own page, such as bills in place of an amount."""
    if len(entered.path) > 1:
        rows = str(entered.path[0])
        return len(row.answers.get(rows, [])) == len(was[rows]) and all(
            _holder(row.answers, entered).get(name) == _holder(was, entered).get(name) for name in ("to", "material")
        )
    others = {"amount": {"rate", "material", "purchased"}, "hours": {"amount"}}.get(entered.field, set())
    return others.union(rollover.UPLOADED).isdisjoint(row.answers)


def _holder(answers: Answers, entered: TypedQuantity) -> Answers:
    """The row, or the one of its own rows, that holds an answer."""
    return answers[str(entered.path[0])][entered.path[1]] if len(entered.path) > 1 else answers


def _now(row: DraftRow, entered: TypedQuantity) -> str:
    return str(_holder(row.answers, entered).get(entered.question.name, ""))


def _radios(label: str, choices: dict[str, str], hint: str = "") -> forms.ChoiceField:
    return forms.ChoiceField(label=label, help_text=hint, choices=choices, widget=forms.RadioSelect, required=False)
