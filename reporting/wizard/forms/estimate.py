from collections.abc import Iterator
from dataclasses import replace
from inspect import get_annotations
from typing import Any

from django import forms
from django.http import QueryDict
from django.urls import reverse

from estimation.calculation.results import kilograms
from estimation.core import display
from estimation.core.codes import AIR
from estimation.core.problems import Problem
from estimation.site.declarations import Declared, Question, questions
from estimation.techniques import TECHNIQUES, Technique
from estimation.techniques.speciation import Speciation
from reporting.reports import removal
from reporting.reports.candidate_sources import Prospect
from reporting.reports.draft import Draft
from reporting.reports.models import Answers, Estimate, Source
from reporting.wizard import results
from reporting.wizard.forms import groups
from reporting.wizard.forms.base.declared import choosing
from reporting.wizard.forms.base.draft import hinted
from reporting.wizard.forms.base.rows import RowForm

INSTEAD, AS_WELL = "instead", "as-well"
_LAST = ("to", "adds", "upstream", "controlled", "note")
_OF_TYPED_READINGS = ("periods", "moisture_method", "gas_density")


class EstimateForm(RowForm[Estimate]):
    """Any technique's form, made from its declaration. A test of several substances saves an estimate for each."""

    template_name = "wizard/_estimate_form.html"
    radios = ("adds", "origin")
    result_template = "wizard/results/estimate.html"

    def __init__(self, draft: Draft, data: QueryDict | None, row: Estimate, also: list[str]):
        """`also` names substances to add to the test."""
        if data and data.get("another") and not {"add", "remove", "preview"} & data.keys():
            data = data.copy()
            data["add"] = "substances"  # It was chosen, so it is wanted, though its own button was not pressed.
        self.source = row.source
        self.model = self.technique = TECHNIQUES[row.technique]
        self.logger = row.answers.get("logger")
        self.covers_several = is_shareable(row)
        self.members = {member.substance: member for member in members_of(row, draft)}
        self.substances = self._substances(draft, data, also) if self.covers_several else [row.substance]
        self.prospect = Prospect(draft, self.source, self.substances[0])

        stored = {code: self._shown(member.answers) for code, member in self.members.items()}
        super().__init__(draft, data, row, groups.merged(self.technique, stored) if row.pk else self._suggested(draft))
        if self.is_rearranged:  # A substance that has just been added has made no choice yet.
            for name in self.fields.keys() - self.data.keys():
                if name.startswith("adds@"):
                    self.data[name] = self.initial[name]  # type: ignore[index]

    @property
    def has_changed_substances(self) -> bool:
        return self.data.get("add") == "substances" or self.data.get("remove", "").startswith("substances.")

    def _substances(self, draft: Draft, data: QueryDict | None, also: list[str]) -> list[str]:
        codes = [*self.members, *also]
        if data is not None and "substances" in data:
            codes = [code for code in data.getlist("substances") if data.get("remove") != f"substances.{code}"]
            codes += [str(data.get("another"))] if data.get("add") == "substances" else []
        return [code for code in dict.fromkeys(codes) if code in draft.library.substances] or list(self.members)

    @staticmethod
    def _shown(answers: Answers) -> Answers:
        return answers | ({"adds": AS_WELL if answers["adds"] else INSTEAD} if "adds" in answers else {})

    def _suggested(self, draft: Draft) -> Answers:
        """What a new estimate starts with, so that nothing already known is asked again."""
        prospect, answers = self.prospect, dict[str, Any]()
        if issubclass(self.technique, Speciation):
            return {"of": parent} if (parent := Speciation.usual_parent(prospect.offer)) else {}
        usual = prospect.likely and prospect.likely.to
        if usual in AIR and not self.technique.is_measurement and self.technique.can_go(usual) and not self.source.to:
            answers |= {"to": usual} if self.technique in map(TECHNIQUES.get, prospect.advised) else {}
        drawn_on = {key for row in draft.estimates if row.substance == prospect.substance for key in row.materials}
        free = [{"material": key} for key in self._materials(draft) if key not in drawn_on]
        for question in questions(self.technique).values():
            if question.rows and "material" in questions(question.rows) and free:
                answers[question.name] = free
        return answers

    @property
    def stored(self) -> object:
        return [member.data for member in self.members.values() if member.pk]

    @property
    def address(self) -> dict[str, Any]:
        row = self.row
        return {"source": self.source.key, "technique": row.technique, "substance": self.substances, "test": row.group}

    # The questions

    def asked(self, model: type[Declared]) -> Iterator[Question]:
        declared = questions(model)
        own = [name for name in get_annotations(model) if name in declared] if model is self.technique else []
        order = sorted(dict.fromkeys([*own, *declared]), key=lambda name: _LAST.index(name) if name in _LAST else -1)
        has_materials = "material" in declared and self._materials(self.draft)
        first = ("material",) if model is self.technique else ("material", "to")
        for name in sorted(order, key=lambda name: name not in first):
            question = declared[name]
            if self.logger and name in _OF_TYPED_READINGS and name not in self._answers:
                continue
            if question.rows and "logger" in model.model_fields:
                question = replace(question, required=not self.logger)
            if has_materials and name in ("amount", "share", "density"):
                question = replace(question, rare=model is not self.technique)
            if name == "adds":
                yield from filter(None, map(self._adds, self.substances))
            elif groups.is_own(model, name):
                yield from (self._of_substance(question, code) for code in self.substances)
            elif adapted := self._adapted(question, model):
                yield adapted

    def _adapted(self, question: Question, model: type[Declared]) -> Question | None:
        technique, library = self.technique, self.library
        is_stored = question.name in self._answers
        match question.name:
            case "material":
                return choosing(question, materials) if (materials := self._materials(self.draft)) else None
            case "of":
                codes = {*self.prospect.offer.emitted, self._answers.get("of", question.default)}
                return choosing(question, {c: n for c, n in library.substance_names.items() if c in codes})
            case "to" if model is technique:
                places = {code: name for code, name in library.destination_names.items() if technique.can_go(code)}
                return choosing(question, places) if is_stored or technique is not Speciation else None
            case "recovered_to":
                return choosing(
                    question, {code: name for code, name in library.destination_names.items() if code not in AIR}
                )
            case "controlled" | "upstream":
                fits = question.name == ("upstream" if technique.is_measurement else "controlled")
                applies = fits and technique.is_controllable and any(map(technique.can_go, AIR))
                return replace(question, rare=not self.draft.controls.at(self.source)) if applies or is_stored else None
            case "note":
                return replace(question, rare=True)
        return question

    def _of_substance(self, question: Question, code: str) -> Question:
        named = f"{question.label}: {self.library.substances[code].short_name}"
        hint = question.hint if code == self.substances[0] else ""
        label = named if len(self.substances) > 1 else question.label
        return replace(question, name=f"{question.name}@{code}", label=label, hint=hint)

    def _adds(self, code: str) -> Question | None:
        """Asked only where there is a published figure for the estimate to stand beside, or in place of."""
        published = results.published(self.draft, self.source, code) if any(map(self.technique.can_go, AIR)) else []
        if not published and f"adds@{code}" not in self._answers:
            return None
        name = self.library.substances[code].short_name
        choices = {
            INSTEAD: hinted("Instead of it", "This is a better figure for the same emission."),
            AS_WELL: hinted("As well as it", "This is a further emission, which the published factor leaves out."),
        }
        return choosing(
            questions(Technique)["adds"],
            choices,
            name=f"adds@{code}",
            label=f"The published figure for {name} here is {kilograms(published)}. How does this estimate count?",
            default=AS_WELL if self.technique.adds_by_default else INSTEAD,
        )

    def _materials(self, draft: Draft) -> dict[str, str]:
        """The materials that hold the substance, and any that the estimate already draws on."""
        holding = [m.key for m in draft.assessment.inputs.materials if m.rows_of(self.substances[0], draft.library)]
        drawn_on = [key for member in self.members.values() for key in member.materials]
        return {key: material.name for key in (*holding, *drawn_on) if (material := draft.materials.get(key))}

    def blank_label(self, question: Question) -> str:
        if question.name == "to" and not question.required:
            inherited = self.source.to if self.source.to and self.technique.can_go(self.source.to) else None
            return self.library.destination_names.get(inherited or self.technique.default_to or "", "Choose…")
        return {"material": "None: I will give an amount", "recovered_to": "It was used again"}.get(
            question.name, "Choose…"
        )

    @property
    def title(self) -> str:
        return display.series(self.library.substances[code].short_name for code in self.substances)

    @property
    def logger_url(self) -> str:
        if "logger" not in self.technique.model_fields or not self.source.pk:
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
            own |= {"adds": own["adds"] == AS_WELL} if "adds" in own else {}
            member = self.members.setdefault(code, Estimate(report=self.draft.report, source=self.source))
            member.fill(own | {"substance": code, "technique": self.row.technique, "group": group}).save()
            self.source.state_none_of(code, stated=False)
        for code in self.members.keys() - self.substances:
            removal.remove(self.draft, self.members[code], heirs=self.rows)

    def blamed(self, row: Estimate, problem: Problem) -> forms.BoundField | None:
        *within, name = problem.path or ("",)
        return self.field_at((*within, f"{name}@{row.substance}")) or self.field_at(problem.path)

    def focus(self, name: str) -> None:
        super().focus(name if name in self.fields else f"{name}@{self.row.substance}")

    def result(self, after: Draft) -> dict[str, Any]:
        return results.estimates(after, self.source, self.rows)


def logger_page(draft: Draft, source: Source, substance: str, estimate: str = "") -> str:
    query = {"estimate": estimate} if estimate else {}
    return reverse("uploads:logger", args=[draft.report.pk, source.key, substance], query=query)


def is_shareable(row: Estimate) -> bool:
    """Whether other substances can be added to its test. What was read from a logger file is of one alone."""
    return groups.covers_several(TECHNIQUES[row.technique]) and "logger" not in row.answers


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
