from collections.abc import Iterator
from difflib import get_close_matches
from typing import Any

from django import forms
from django.http import QueryDict

from estimation.core.codes import NOT_LISTED, TOTAL_VOC
from estimation.core.problems import Problem
from estimation.site import materials
from estimation.site.declarations import Declared, Question, questions
from reporting.reports.draft import Draft
from reporting.reports.models import Answers, Material
from reporting.ui.forms import Select
from reporting.wizard import results
from reporting.wizard.forms.base.rows import RowForm


class Unasked(forms.HiddenInput):
    """Posts nothing, so that an old name's substance cannot pass for the answer about a new name."""

    def format_value(self, value: Any) -> None:
        return None


class MaterialForm(RowForm[Material]):
    """An ingredient is found by its name. Only when nothing has that name is the reporter asked what it is."""

    model = materials.Material
    result_template = "wizard/results/material.html"

    def __init__(self, draft: Draft, data: QueryDict | None, row: Material):
        names = draft.library.substance_names | {NOT_LISTED: "Not listed"}
        contents = [{"name": names.get(part.get("substance"), "")} | part for part in row.answers.get("contents", [])]
        super().__init__(draft, data, row, {"name": row.name, **row.answers, "contents": contents})
        self.fields["name"].required = True
        self.fields["name"].error_messages["required"] = "Give it a name."

    @property
    def suggestions(self) -> Iterator[tuple[str, str]]:
        """Each substance that use can trip, with the other spellings that find it as one types."""
        for substance in self.library.substances.values():
            if substance.use_category:
                yield substance.name, ", ".join(filter(None, [*substance.aliases, substance.cas]))

    def asked(self, model: type[Declared]) -> Iterator[Question]:
        declared = questions(model)
        first = ("name", "amount", "density", "contents") if model is self.model else ()
        return (declared[name] for name in dict.fromkeys([*first, *declared]))

    def field_for(self, question: Question, name: str) -> forms.Field:
        if question.name == "substance":
            return self._substance_field(name)
        field = super().field_for(question, name)
        if question.name == "name" and name != "name":
            field.widget.attrs["list"] = "substances"
        return field

    def _substance_field(self, name: str) -> forms.Field:
        named = name.replace("substance", "name")
        typed = (self.data.get(named) if self.is_bound else self.initial[named]) or ""
        if not typed.strip() or self.library.find_substance(typed):
            return forms.CharField(required=False, widget=Unasked)
        names = self.library.substance_names
        spellings = {
            spelling.lower(): s.code
            for s in self.library.substances.values()
            for spelling in (s.short_name, *s.aliases)
        }
        near = dict.fromkeys(spellings[match] for match in get_close_matches(typed[:80].lower(), spellings, cutoff=0.7))
        groups = [code for code, title in names.items() if "compounds" in title]
        choices = [
            ("", "Choose…"),
            (NOT_LISTED, "Not listed: it is not an NPI substance"),
            (TOTAL_VOC, "Another VOC, such as a solvent that is not listed"),
            ("Spelt nearly the same", [(code, names[code]) for code in near]),
            ("A compound of", [(code, names[code]) for code in groups if code not in near]),
            (
                "Another name for",
                [(code, title) for code, title in names.items() if code not in (*near, *groups, TOTAL_VOC)],
            ),
        ]
        return forms.ChoiceField(
            label="What is it?",
            choices=[choice for choice in choices if choice[1]],
            widget=Select,
            error_messages={"required": f"No NPI substance is known as “{typed.strip()}”. Say what it is."},
        )

    def clean(self) -> dict[str, Any] | None:
        for name, field in self.fields.items():
            if name.endswith(".substance") and field.widget.is_hidden:
                substance = self.library.find_substance(self.cleaned_data.get(name.replace("substance", "name"), ""))
                self.cleaned_data[name] = substance.code if substance else ""
        return super().clean()

    @property
    def changed_data(self) -> list[str]:
        return [name for name in super().changed_data if not self.fields[name].widget.is_hidden]

    @property
    def answers(self) -> Answers:
        """A name that is just the substance's own is not kept beside it."""
        answers, names = super().answers, self.library.substance_names
        for part in answers["contents"]:
            if "name" in part and part["name"] == names.get(part.get("substance")):
                del part["name"]
        return answers

    def blamed(self, row: Material, problem: Problem) -> forms.BoundField | None:
        field = super().blamed(row, problem)
        return self[field.name.replace("substance", "name")] if field and field.is_hidden else field

    def result(self, after: Draft) -> dict[str, Any]:
        return results.material(after, self.row)
