from collections.abc import Iterator
from dataclasses import replace
from inspect import get_annotations
from typing import Any

from django import forms
from django.http import QueryDict
from django.urls import reverse

from estimation.core import display
from estimation.core.findings import Finding
from estimation.core.problems import Problem
from estimation.inputs.contexts import substances_of
from estimation.site.declarations import Declared, Prompt, prompts
from estimation.techniques import TECHNIQUES
from reporting.reports import removal
from reporting.reports.draft import Draft
from reporting.reports.models import Estimate, Source
from reporting.wizard import results
from reporting.wizard.forms.base.rows import RowForm
from reporting.wizard.forms.estimates import groups
from reporting.wizard.forms.estimates.offers import Offers


class EstimateForm(RowForm[Estimate]):
    """Any technique's form, made from its declaration. A test of several substances saves an estimate for each."""

    template_name = "wizard/_estimate_form.html"
    radios = ("origin",)
    result_template = "wizard/results/estimate.html"

    def __init__(self, draft: Draft, data: QueryDict | None, row: Estimate, also: list[str]):
        """`also` names substances to add to the test, or the one from whose page the form was opened."""
        if data and data.get("another") and not {"add", "remove", "preview"} & data.keys():
            data = data.copy()
            data["add"] = "substances"  # It was chosen, so it is wanted, though its own button was not pressed.
        self.source, self.also = row.source, also
        self.model = self.technique = TECHNIQUES[row.technique]
        self.logger = row.answers.get("logger")
        self.covers_several = is_shareable(row)
        # By substance. The one row of a technique that finds its own substances is under "".
        self.members = {member.substance: member for member in members_of(row, draft)}
        self.substances = self._substances(draft, data, also) if self.covers_several else [row.substance]
        self.offers = Offers(draft, row, list(self.members.values()))

        stored = {code: member.answers for code, member in self.members.items()}
        super().__init__(draft, data, row, groups.merged(self.technique, stored) if row.pk else self.offers.suggested())

    @property
    def has_changed_substances(self) -> bool:
        return self.data.get("add") == "substances" or self.data.get("remove", "").startswith("substances.")

    def _substances(self, draft: Draft, data: QueryDict | None, also: list[str]) -> list[str]:
        codes = [*self.members, *also]
        if data is not None and "substances" in data:
            codes = [code for code in data.getlist("substances") if data.get("remove") != f"substances.{code}"]
            codes += [str(data.get("another"))] if data.get("add") == "substances" else []
        return [code for code in dict.fromkeys(codes) if code in draft.library.substances] or list(self.members)

    @property
    def stored(self) -> object:
        return [member.data for member in self.members.values() if member.pk]

    @property
    def address(self) -> dict[str, Any]:
        row = self.row
        substances = self.substances if row.substance else self.also
        return {"source": self.source.key, "technique": row.technique, "substance": substances, "test": row.group}

    # The questions

    def asked(self, model: type[Declared]) -> Iterator[Prompt]:
        """A technique's own fields come before those that it inherits, unless a `position` says otherwise."""
        declared = prompts(model)
        own = [name for name in get_annotations(model) if name in declared] if model is self.technique else []
        for name in sorted(dict.fromkeys([*own, *declared]), key=lambda name: declared[name].position):
            for code in self.substances if groups.is_own(model, name) else [None]:
                prompt = declared[name] if code is None else self._of_substance(declared[name], code)
                if fitted := self.offers.fit(prompt, model, self._answers, code or self.row.substance):
                    yield fitted

    def _of_substance(self, prompt: Prompt, code: str) -> Prompt:
        label = f"{prompt.label}: {self.covered[code]}" if len(self.substances) > 1 else prompt.label
        hint = prompt.hint if code == self.substances[0] else ""
        return replace(prompt, name=f"{prompt.name}@{code}", label=label, hint=hint)

    @property
    def title(self) -> str:
        return (
            display.series(self.covered.values())
            if self.row.substance
            else self.draft.names_of(self.row) or "Emissions"
        )

    @property
    def logger_url(self) -> str:
        if "logger" not in self.technique.model_fields or not (self.source.pk and self.row.substance):
            return ""
        return logger_page(self.draft, self.source, self.row.substance, "" if self.is_new else self.row.key)

    @property
    def covered(self) -> dict[str, str]:
        return {code: self.library.substances[code].short_name for code in self.substances}

    @property
    def others(self) -> dict[str, dict[str, str]]:
        """The substances that could be added to the test, with the reportable ones first."""
        rest = {code: name for code, name in self.library.substance_names.items() if code not in self.substances}
        reportable = {code: name for code, name in rest.items() if code in self.draft.assessment.substances}
        return {"Reportable": reportable, "Others": {code: rest[code] for code in rest if code not in reportable}}

    # Saving

    @property
    def rows(self) -> list[Estimate]:
        return [self.members[code] for code in self.substances if code in self.members]

    def has_changed(self) -> bool:
        return self.substances != list(self.members) or super().has_changed()

    def unshown(self) -> Iterator[str]:
        yield from super().unshown()
        for code in self.members.keys() - self.substances:
            yield f"the results for {self.library.substances[code].short_name}"

    def save(self) -> None:
        answers = self.answers
        if not self.source.pk:
            self.source.save()
        group = self.row.group or (self.row.key if len(self.substances) > 1 else "")
        for code in self.substances:
            own = groups.of_substance(answers, code)
            member = self.members.setdefault(code, Estimate(report=self.draft.report, source=self.source))
            member.fill(own | {"substance": code, "technique": self.row.technique, "group": group}).save()
            self.source.withdraw(
                substances_of(member.data, self.source.key, self.draft.assessment.inputs, self.library)
            )
        for code in self.members.keys() - self.substances:
            removal.remove(self.draft, self.members[code], heir=self.rows[0])

    def blamed(self, row: Estimate, problem: Problem) -> forms.BoundField | None:
        *within, name = problem.path or ("",)
        return self.field_at((*within, f"{name}@{row.substance}")) or self.field_at(problem.path)

    def field_to_type_in(self, doubt: Finding) -> forms.BoundField | None:
        name = f"{doubt.place.field}@{next(row.substance for row in self.rows if row.key == doubt.place.row)}"
        return self[name] if name in self.fields else super().field_to_type_in(doubt)

    def focus(self, name: str) -> None:
        super().focus(name if name in self.fields else f"{name}@{self.row.substance}")

    def result(self, after: Draft) -> dict[str, Any]:
        return results.estimates(after, self.source, self.rows)


def logger_page(draft: Draft, source: Source, substance: str, estimate: str = "") -> str:
    query = {"estimate": estimate} if estimate else {}
    return reverse("uploads:logger", args=[draft.report.pk, source.key, substance], query=query)


def is_shareable(row: Estimate) -> bool:
    """Whether other substances can be added to its test. What was read from a logger file is of one alone."""
    return bool(row.substance) and groups.covers_several(TECHNIQUES[row.technique]) and "logger" not in row.answers


def members_of(row: Estimate, draft: Draft) -> list[Estimate]:
    """The estimates that are edited with this one: those of its group, if they agree on all that they share."""
    technique = TECHNIQUES[row.technique]
    if not (row.group and is_shareable(row)):
        return [row]
    shared = groups.shared(technique, row.answers)
    return [
        other
        for other in draft.estimates.at(row.source)
        if other == row
        or (other.substance != row.substance and (other.group, other.technique) == (row.group, row.technique))
        if groups.shared(technique, other.answers) == shared
    ]
