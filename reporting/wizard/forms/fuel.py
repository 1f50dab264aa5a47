from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from django import forms
from django.http import QueryDict

from estimation.calculation.published import default_variable
from estimation.core import display
from estimation.core.codes import AIR
from estimation.core.findings import Place
from estimation.inputs.report import Energy
from estimation.library import Library
from estimation.library.formulas import VARIABLES
from estimation.library.tables import Process
from estimation.site.declarations import Codes, Declared, Prompt, prompts
from estimation.site.gases import GASEOUS_FUELS
from estimation.site.rows import FuelRow
from reporting.reports.draft import Draft
from reporting.reports.models import Fuel, Source
from reporting.reports.sources import expected_sources, source_kinds
from reporting.wizard import results
from reporting.wizard.forms.base.declared import MOST_RADIOS, DeclaredForm, extra
from reporting.wizard.forms.base.draft import hinted
from reporting.wizard.forms.base.rows import RowForm
from reporting.wizard.forms.equipment import NO_EQUIPMENT, EquipmentField
from reporting.wizard.forms.source import name_fault
from reporting.wizard.listings import read_from

NEW_SOURCE = "new"


class FuelForm(RowForm[Fuel]):
    model = FuelRow
    template_name = "wizard/_fuel_form.html"
    radios = ("source",)
    result_template = "wizard/results/fuel.html"

    def __init__(self, draft: Draft, data: QueryDict | None, row: Fuel, suggested: Source | None = None):
        self.fuel, self.suggested = draft.library.fuels[row.fuel], suggested
        answers = {"fuel": row.fuel, **row.answers}
        if source := row.source:
            answers |= {"source": source.key, "equipment": row.equipment or NO_EQUIPMENT}
        super().__init__(draft, data, row, answers)
        if not source:
            self.initial["source"] = suggested.key if suggested else None if self._sources() else NEW_SOURCE

    @property
    def address(self) -> dict[str, Any]:
        return {"fuel": self.fuel.code, "source": self.suggested and self.suggested.key}

    def asked(self, model: type[Declared]) -> Iterator[Prompt]:
        declared, equipment = prompts(model), self.library.equipment_for(self.fuel.code)
        stored = self.row.answers
        # An unfinished row from a report file may hold answers that clash, and each must be there to be cleared.
        if not self.read_from or "amount" in stored:
            hint = f"{declared['amount'].hint} If it is shared, enter each part separately."
            yield replace(declared["amount"], hint=hint)
        yield from (declared[name] for name in ("opening", "closing") if name in stored or stored.get("deliveries"))
        sources = self._sources() | {NEW_SOURCE: "Something else"}
        yield extra("source", "What burns it?", takes=Codes.fixed("source", sources))
        yield extra("new_source", "What do you call it?", "Such as “Steam boiler” or “Forklifts”.")
        if equipment:
            yield declared["equipment"]
        yield from variable_prompts(equipment, self.fuel.code, self.row.answers, self.library)

        if "hydrogen_sulfide" in stored or self.fuel.code in GASEOUS_FUELS:
            yield declared["hydrogen_sulfide"]

        for name in ("density", "energy_content"):
            default = getattr(self.fuel, name)
            hint = f"Blank means {display.symbol(default.text)}." if default else "The library has none."
            has_none = not (self.fuel.density or self.fuel.energy_content)
            yield replace(declared[name], hint=f"{declared[name].hint} {hint}", rare=not has_none)
        default = self.fuel.voc_percent
        hint = f"{declared['voc_percent'].hint} Blank means {default.text if default else 'none'}."
        yield replace(declared["voc_percent"], hint=hint, rare=bool(default))
        yield from (declared[name] for name in ("rate", "hours") if name in stored or not self.read_from)

    def field_for(self, prompt: Prompt, name: str) -> forms.Field:
        if name == "equipment":
            return EquipmentField(
                self.library, self.fuel.code, label=prompt.label, help_text=prompt.hint, required=False
            )
        return super().field_for(prompt, name)

    @property
    def read_from(self) -> str:
        return read_from(self.row)

    def needs(self, after: Draft) -> list[tuple[forms.BoundField | None, str]]:
        return [] if "upload" in self.data else super().needs(after)

    def _sources(self) -> dict[str, str]:
        """Those that could burn something. A kiln or a roaster comes first, because its own fuel belongs on it."""
        draft, fired, others = self.draft, {}, {}
        for source in draft.sources:
            if expected_sources.has_burner(source, draft):
                hint = "Its own fuel belongs here, or its exhaust counts twice."
                fired[source.key] = hinted(source.name, hint if len(draft.sources) < MOST_RADIOS else "")
            elif draft.fuels.at(source) or source == self.suggested or self._may_burn(source):
                others[source.key] = source.name
        return fired | others

    def _may_burn(self, source: Source) -> bool:
        kind = source_kinds.kind_of(source, self.library)
        return kind.burns_fuel or bool(self.draft.activities.at(source)) if kind else source.to in ("", *AIR)

    def clean(self) -> dict[str, Any] | None:
        typed = self.cleaned_data
        if self.is_preview:  # The tonnes can be shown before anything is said about what burns them.
            typed["source"] = "" if typed.get("source") == NEW_SOURCE else typed.get("source")
            return super().clean()
        if not typed.get("source") and (self.is_new or typed.get("equipment")):
            self.add_error("source", "Choose one.")
        if typed.get("source") and typed.get("equipment") == "":
            self.add_error("equipment", "Choose one, or “None of these”.")
        if typed.get("source") == NEW_SOURCE and (fault := name_fault(typed.get("new_source", ""), self.draft)):
            self.add_error("new_source", fault)
        return super().clean()

    def save(self) -> None:
        answers = self.answers
        key, name = answers.pop("source", ""), answers.pop("new_source", "")
        if answers.get("equipment") == NO_EQUIPMENT:
            del answers["equipment"]
        self.row.source = self._new_source(name, answers) if key == NEW_SOURCE else self.draft.sources.get(key)
        self.row.fill(answers).save()

    def _new_source(self, name: str, answers: dict[str, Any]) -> Source:
        likely = expected_sources.burning_in(answers.get("equipment", ""), self.draft)
        source = Source(report=self.draft.report, name=name, likely=likely.identity if likely else "")
        if kind := source_kinds.burning_in(answers.get("equipment", ""), self.library):
            source.answers = {"kind": kind.code}
        source.save()
        return source

    def result(self, after: Draft) -> dict[str, Any]:
        return results.fuel(after, self.row)


class EnergyForm(DeclaredForm):
    model = Energy

    def __init__(self, draft: Draft, data: QueryDict | None):
        super().__init__(draft, data, draft.report.energy)

    def holds(self, place: Place) -> bool:
        return place.part == "energy"

    def save(self) -> None:
        self.draft.report.energy = self.answers
        self.draft.report.save(update_fields=["energy"])


def variable_prompts(
    processes: list[Process], fuel: str | None, stored: dict[str, Any], library: Library
) -> Iterator[Prompt]:
    """The variables that these processes' formulas use. One that always has a default is folded away."""
    for name in VARIABLES:
        users = [
            p for p in processes if any(f.formula and name in f.formula.variables for f in library.factors(p.code))
        ]
        if users or name in stored:
            prompt = prompts(FuelRow)[name]
            has_default = all(default_variable(name, process, fuel, library) for process in users)
            hint = f"{prompt.hint} Blank uses the library’s figure." if has_default else prompt.hint
            yield replace(prompt, hint=hint, rare=has_default)
