from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations
from typing import Any

from django import forms
from django.http import QueryDict

from estimation.core.quantities import QuantityKind
from estimation.core.units import unit
from estimation.library.tables import Process
from estimation.site.declarations import Declared, Prompt, prompts
from estimation.site.rows import Activity as ActivityRow
from reporting.reports import removal
from reporting.reports.draft import Draft
from reporting.reports.models import Activity, Source
from reporting.reports.sources import expected_sources, source_kinds
from reporting.ui.quantities import QuantityField
from reporting.wizard import results
from reporting.wizard.forms.base.draft import DraftForm, hinted
from reporting.wizard.forms.base.rows import RowForm
from reporting.wizard.forms.fuel import variable_prompts
from reporting.wizard.forms.source import materials_field

_THROUGHPUT = prompts(ActivityRow)["amount"]


class ProcessesForm(DraftForm):
    """Which published processes a source has, and the one throughput that they share."""

    template_name = "wizard/_processes_form.html"
    result_template = "wizard/results/source.html"

    processes = forms.MultipleChoiceField(label="Which of these does it have?", required=False)

    def __init__(self, draft: Draft, data: QueryDict | None, source: Source):
        self.source, self.rows = source, draft.activities.at(source)
        amounts = {row.answers.get("amount", "") for row in self.rows}
        shared = amounts.pop() if len(amounts) == 1 else ""
        super().__init__(draft, data, {"processes": [row.process for row in self.rows], "amount": shared})

        self.offered = self._offered()
        self.fields["processes"].choices = [(p.code, p.name) for p in self.offered.values()]  # type: ignore[attr-defined]
        if not self.rows and not source.has_chosen_processes and len(self.offered) == 1:
            self.initial["processes"] = [c for c in self.offered if not self._counted_at(c)]
        hint = "For the whole period. It applies to each process that is ticked."
        if self.rows and not shared and any(row.answers for row in self.rows):
            hint += " Leave it blank to keep the figure that each one has."
        nouns = {process.activity for process in self.offered.values()}
        label = f"Amount of {nouns.pop()}" if len(nouns) == 1 else _THROUGHPUT.label
        kind = throughput_kind(list(self.offered.values()), draft)
        self.fields["amount"] = QuantityField(kind, label=label, help_text=hint, required=False)
        source_kind = source_kinds.kind_of(source, self.library)
        if source_kind and source_kind.releases != "nothing" and draft.materials:
            self.fields["materials"], self.initial["materials"] = materials_field(draft), source.materials

    @property
    def stored(self) -> object:
        return [[row.data for row in self.rows], self.source.materials]

    def _offered(self) -> dict[str, Process]:
        library = self.library
        question = expected_sources.of(self.source, library)
        offered = expected_sources.processes_of(question, library) if question else []
        elsewhere = library.industries.keys() - self.draft.industries
        offered = offered or [p for p in library.processes.values() if not p.fuels and p.industry not in elsewhere]
        return {process.code: process for process in (*offered, *(library.processes[r.process] for r in self.rows))}

    def _counted_at(self, code: str) -> list[str]:
        """The other sources that have this process, or one that covers it."""
        processes = self.library.processes
        rows = [r for r in self.draft.activities if r.process == code or processes[r.process].includes(processes[code])]
        return [row.source.name for row in rows if row.source != self.source]

    @property
    def groups(self) -> list[dict[str, Any]]:
        """The choices, under the first part of their names, such as "Polystyrene, batch"."""
        ticked, groups = self["processes"].value() or [], dict[str, list[dict[str, Any]]]()
        for code, process in self.offered.items():
            group, _, name = process.name.rpartition(": ")
            label = hinted(name[0].upper() + name[1:], self._advice(process))
            groups.setdefault(group, []).append({"code": code, "label": label, "is_ticked": code in ticked})
        return [
            {"name": name, "choices": choices, "is_open": len(groups) == 1 or any(c["is_ticked"] for c in choices)}
            for name, choices in sorted(groups.items(), key=lambda group: bool(group[0]))
        ]

    def _advice(self, process: Process) -> str:
        covered = [other for other in self.offered.values() if process.includes(other)]
        counted = self._counted_at(process.code)
        advice = [
            f"Already counted at {counted[0]}." if counted else "",
            f"In place of “{covered[0].name.rpartition(': ')[2]}”." if len(covered) == 1 else "",
            f"In place of {len(covered)} others here." if len(covered) > 1 else "",
            process.note,
        ]
        return " ".join(filter(None, advice))

    def clean_processes(self) -> list[str]:
        codes: list[str] = self.cleaned_data["processes"]
        for whole, part in permutations((self.offered[code] for code in codes), 2):
            if whole.includes(part):
                raise forms.ValidationError(f"“{whole.name}” already covers “{part.name}”. Choose one of the two.")
        return codes

    def clean(self) -> dict[str, Any] | None:
        if self.cleaned_data.get("amount") and self.cleaned_data.get("processes") == []:
            self.add_error("processes", "Tick what this throughput is for. If none fits, clear the throughput.")
        return super().clean()

    def save(self) -> None:
        codes, amount = self.cleaned_data["processes"], self.cleaned_data["amount"]
        removal.forget(self.draft, [row for row in self.rows if row.process not in codes])
        Activity.objects.filter(source=self.source).exclude(process__in=codes).delete()
        kept = [row for row in self.rows if row.process in codes]
        added = [code for code in codes if all(row.process != code for row in kept)]
        self.rows = kept + [Activity(report=self.draft.report, source=self.source, process=code) for code in added]
        for row in self.rows:
            if amount or self.initial["amount"]:
                others = {name: value for name, value in row.answers.items() if name not in ("amount", "rate", "hours")}
                row.answers = others | ({"amount": amount} if amount else {})
            row.save()
        self.source.has_chosen_processes = True
        self.source.materials = self.cleaned_data.get("materials", self.source.materials)
        self.source.save(update_fields=["has_chosen_processes", "answers"])

    def review(self, after: Draft) -> None:
        problems = [p for row in self.rows if (unfinished := after.unfinished(row)) for p in unfinished.problems]
        if wrong := [problem for problem in problems if not problem.lacking]:
            self.add_error("amount", wrong[0].message)

    def needs(self, after: Draft) -> list[tuple[forms.BoundField | None, str]]:
        return [(self["amount"], "This is needed.")] if any(map(after.unfinished, self.rows)) else []

    def result(self, after: Draft) -> dict[str, Any]:
        return results.source(after, self.source)


class ActivityForm(RowForm[Activity]):
    """One process's own figures, where they are not those of the others on its source."""

    model = ActivityRow
    result_template = "wizard/results/source.html"

    def asked(self, model: type[Declared]) -> Iterator[Prompt]:
        declared, process = prompts(model), self.library.processes[self.row.process]
        yield replace(_THROUGHPUT, label=f"Amount of {process.activity}", takes=throughput_kind([process], self.draft))
        yield from variable_prompts([process], None, self.row.answers, self.library)
        yield from (declared["rate"], declared["hours"], declared["pm10_share"])

    def result(self, after: Draft) -> dict[str, Any]:
        return results.source(after, self.row.source)


def throughput_kind(processes: list[Process], draft: Draft) -> QuantityKind:
    """Offers only the units that these processes' factors can take."""
    kind = _THROUGHPUT.takes
    assert isinstance(kind, QuantityKind)
    measures = {factor.per.measure for process in processes for factor in draft.library.factors(process.code)}
    return replace(kind, units=tuple(symbol for symbol in kind.units if unit(symbol).measure in measures) or kind.units)
