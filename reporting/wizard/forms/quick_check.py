from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.text import slugify

from estimation.calculation import equivalents
from estimation.core import display, kinds
from estimation.core.codes import TOTAL_VOC
from estimation.core.figures import Figure, constant
from estimation.library.tables import Fuel as LibraryFuel
from estimation.library.tables import Threshold
from estimation.site.declarations import Declared, Prompt, ask, prompts
from estimation.site.rows import FuelCode
from reporting.reports import quick_check
from reporting.reports.draft import Draft
from reporting.reports.models import Fuel, new_key
from reporting.reports.quick_check import BURNS_FUEL, ThresholdAnswer
from reporting.wizard import results
from reporting.wizard.forms.base.declared import DeclaredForm
from reporting.wizard.forms.base.draft import DraftForm
from reporting.wizard.listings import read_from

_BOUNDS = {ThresholdAnswer.UNDER: "<", ThresholdAnswer.OVER: "≥"}
_MOST_EXAMPLES = 3
EXAMPLE_STRENGTH = constant(50, "mg/L")  # A round number to scale from, and no claim about any site.


class YearsFuel(Declared):
    fuel: FuelCode = ask("Kind of fuel")
    amount: kinds.AnyAmount = ask("Amount burnt", "In the unit on the bill.")


class YearsFuels(Declared):
    fuels: kinds.Rows[YearsFuel] = ask("Fuel")
    none: bool = ask("No fuel or waste was burnt on the site", default=False)


class FuelsForm(DeclaredForm):
    """The year's fuels, with nothing yet about what burns them. It leaves alone any with a source or with bills."""

    model = YearsFuels
    result_template = "wizard/results/fuel.html"

    def __init__(self, draft: Draft, data: QueryDict | None):
        said_none = draft.report.quick_check.get(BURNS_FUEL) is False and not draft.fuels
        self.assigned = [row for row in draft.fuels if row.source or read_from(row)]
        typed = [row.data for row in draft.fuels.at(None) if not read_from(row)]
        super().__init__(draft, data, {"fuels": typed, "none": said_none})

    def asked(self, model: type[Declared]) -> Iterator[Prompt]:
        for prompt in prompts(model).values():
            if prompt.name == "fuels":
                yield replace(prompt, required=not self.assigned)
            elif prompt.name != "none" or not self.assigned:
                yield prompt

    @property
    def fuels(self) -> list[dict[str, str]]:
        return [row for row in self.answers.get("fuels", []) if "fuel" in row or "amount" in row]

    def clean(self) -> dict[str, Any] | None:
        if not self.errors:
            for index, row in enumerate(self.fuels):
                absent = "fuel" if "fuel" not in row else "amount" if row.keys().isdisjoint({"amount", "rate"}) else ""
                if field := absent and self.field_at(("fuels", index, absent)):
                    self.add_error(field.name, "This is needed.")
        if not self.errors and not self.assigned and bool(self.fuels) == self.cleaned_data["none"]:
            self.add_error("none", "Clear this, or the fuels above." if self.fuels else "Enter a fuel, or tick this.")
        return super().clean()

    def save(self) -> None:
        report, kept = self.draft.report, [row.pk for row in self.assigned]
        for typed in self.fuels:
            row = self.draft.fuels.get_or_new(typed.get("key") or new_key())
            is_same = row.fuel == typed["fuel"]  # Another fuel's density must not be left behind.
            row.fill(typed if is_same else {name: typed[name] for name in ("fuel", "amount") if name in typed}).save()
            kept.append(row.pk)
        Fuel.objects.filter(report=report, source=None).exclude(pk__in=kept).delete()
        report.quick_check[BURNS_FUEL] = bool(kept)
        report.save(update_fields=["quick_check"])

    def result(self, after: Draft) -> dict[str, Any]:
        return results.fuel(after)


class LimitsForm(DraftForm):
    """Each other threshold as under, over or not sure. An answer about energy fills that figure as a bound."""

    def __init__(self, draft: Draft, data: QueryDict | None):
        self.thresholds = {slugify(t.identity): t for t in quick_check.thresholds(draft.library)}
        super().__init__(draft, data, {})
        for name, threshold in self.thresholds.items():
            given = draft.report.energy.get(threshold.measure, "")
            self.initial[name] = self._decided(threshold) or draft.report.quick_check.get(threshold.identity)
            self.fields[name] = forms.ChoiceField(
                label=quick_check.question(threshold, draft.library),
                help_text=f"You entered {given}." if self._is_exact(threshold) else " ".join(self._advice(threshold)),
                choices=ThresholdAnswer.choices,
                widget=forms.RadioSelect,
                disabled=self._is_exact(threshold),
                error_messages={"required": "Choose an answer. “Not sure” will do."},
            )

    def _decided(self, threshold: Threshold) -> str | None:
        """What the report's own energy figure says, if it has one."""
        if threshold.measure not in self.draft.report.energy:
            return None
        measures = [m for category in self.draft.assessment.screening.categories for m in category.measures]
        state = next(m.state for m in measures if (m.category, m.code) == (threshold.category, threshold.measure))
        return ThresholdAnswer.UNSURE.value if state == "unknown" else state

    def _is_exact(self, threshold: Threshold) -> bool:
        figure = getattr(self.draft.assessment.inputs.energy, threshold.measure, None)
        return bool(figure and not figure.bound)

    def _advice(self, threshold: Threshold) -> Iterator[str]:
        """The limit in the site's own terms."""
        library = self.library
        burnt = [burnt for emissions in self.draft.assessment.sources for burnt in emissions.fuels]
        billed = {b.fuel.code: (b.fuel, b.row.quantity.unit.measure) for b in burnt}.values()
        if threshold.measure == "peak_fuel_rate":
            rates = [_of(equivalents.fuel_at(threshold.limit, fuel, measure), fuel) for fuel, measure in billed]
            yield "Count all fuels together."
            yield from [f"That is about {display.series(filter(None, rates), 'or')}."] if any(rates) else []
        elif threshold.measure == "use":
            yield "Use is what you bought, made or handled, counting only its share of each product."
            processes = [p for p in library.processes.values() if p.industry in self.draft.industries and not p.fuels]
            reached = sorted(
                equivalents.throughputs_at(threshold, processes, library), key=lambda found: found[2].value
            )
            for process, substance, amount in reached[:_MOST_EXAMPLES]:
                name = library.substances[substance].short_name
                yield f"“{process.name}” makes that much {name} at {_rough(amount)} of {process.activity}."
            if threshold.category == library.substances[TOTAL_VOC].use_category:
                masses = [_of(equivalents.fuel_holding_voc(threshold.limit, fuel), fuel) for fuel, _ in billed]
                yield from (
                    [f"Fuel counts too: {display.series(filter(None, masses), 'or')} is enough."] if any(masses) else []
                )
        elif threshold.measure in library.substances:
            volume = equivalents.water_at(threshold.limit, EXAMPLE_STRENGTH)
            yield f"For scale, that is {_rough(volume)} of wastewater at {EXAMPLE_STRENGTH}."

    def save(self) -> None:
        report = self.draft.report
        for name, threshold in self.thresholds.items():
            answer = report.quick_check[threshold.identity] = self.cleaned_data[name]
            if quick_check.is_energy(threshold) and answer != self._decided(threshold):
                report.energy.pop(threshold.measure, None)
                report.energy |= (
                    {threshold.measure: _BOUNDS[answer] + threshold.limit.text} if answer in _BOUNDS else {}
                )
        report.save(update_fields=["quick_check", "energy"])


def _rough(amount: Figure) -> str:
    return display.quantity(amount.value, amount.unit.symbol, digits=3)


def _of(amount: Figure | None, fuel: LibraryFuel) -> str:
    return f"{_rough(amount)} of {fuel.name}" if amount else ""
