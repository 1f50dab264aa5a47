"""The one page on which a report that was started from last year's gets this year's amounts."""

from django import forms
from django.http import QueryDict
from django.utils.text import slugify

from estimation.core import display
from estimation.inputs import yearly
from estimation.inputs.report import Energy
from estimation.inputs.yearly import TypedQuantity
from estimation.techniques import TECHNIQUES
from reporting.reports import history
from reporting.reports.draft import Draft
from reporting.reports.models import Estimate, Rollover
from reporting.reports.sources import expected_sources
from reporting.reports.starting import rollover
from reporting.reports.steps import Step
from reporting.ui.quantities import QuantityField
from reporting.wizard.forms.base.draft import DraftForm
from reporting.wizard.forms.reasons import ReductionForm
from reporting.wizard.forms.yearly_amounts import carried_amounts, kind_of
from reporting.wizard.listings import ingredients_of

YES, NO = "yes", "no"
_NOT_CARRIED = ("facility", "period", "library", "report", "carried")
_IN_THE_TITLE = ("name", "fuel", "process", "device", "technique")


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
        self.amounts = {f"{amount.rows[0].key}.{amount.last_year.field}": amount for amount in carried_amounts(draft)}
        for name, amount in self.amounts.items():
            self._ask(name, amount.label, amount.last_year, amount.now)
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

    def _ask(self, name: str, label: str, last_year: TypedQuantity, now: str) -> None:
        kind, hint = kind_of(last_year, last_year.text), f"Last year: {display.typed(last_year.text)}"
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
        asked.add(("electricity",))
        described = set()
        places: dict[str, list[str]] = {}
        for key, answer in history.sheet(self.draft).items():
            is_said_already = key[0] in _NOT_CARRIED or key[-1] in _IN_THE_TITLE or {key[1:], key[2:]} & asked
            if key[0] == "absent":
                places.setdefault("Not on the site", []).append(self.library.likely_sources[key[1]].source)
            elif key[0] == "unestimated":
                if key[-1] == "reason":
                    places.setdefault(f"No figure: {answer.text}", []).append(self.library.substance_names[key[1]])
            elif key[0] == "materials" and key[2] == "contents":
                if (material := self.draft.materials.get(key[1])) and material not in described:
                    described.add(material)
                    places.setdefault(answer.place, []).extend(ingredients_of(material, self.library))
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


def _radios(label: str, choices: dict[str, str], hint: str = "") -> forms.ChoiceField:
    return forms.ChoiceField(label=label, help_text=hint, choices=choices, widget=forms.RadioSelect, required=False)
