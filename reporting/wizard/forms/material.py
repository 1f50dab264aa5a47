from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, cast

from django import forms
from django.http import QueryDict

from estimation.core.codes import METALS, NOT_LISTED
from estimation.core.problems import Problem
from estimation.readers.ingredients import Certainty, ListedIngredient, Match, Matcher, Meaning
from estimation.readers.ingredients.contents import SHARED_WITH_PARTS, new_parts, parts_of, row_of
from estimation.readers.ingredients.meanings import NOT_IN_TABLES
from estimation.site import materials
from estimation.site.declarations import Declared, Prompt, prompts
from reporting.reports.draft import Draft
from reporting.reports.models import Answers, Evidence, Material
from reporting.ui.forms import Select, revision_of
from reporting.wizard import results
from reporting.wizard.forms.base.rows import RowForm
from reporting.wizard.forms.base.sections import RowList, Section

_FIRST: dict[type[Declared], tuple[str, ...]] = {
    materials.Material: ("name", "amount", "density", "contents"),
    materials.Content: ("name", "cas", "share", "substance"),
}
# What describes one compound, and so must not outlast it when its row is given to another.
_OF_THE_COMPOUND = ("cas", "formula", "element_share", "strength", "liquid", "vapour_pressure", "molar_mass")


class Unasked(forms.HiddenInput):
    """Posts nothing, so that an old name's substance cannot pass for the answer about a new name."""

    def format_value(self, value: Any) -> None:
        return None


@dataclass
class IngredientRow:
    """A row of the form. It `is_settled` if it is stored with this name and number, and with what it is."""

    match: Match
    is_settled: bool
    taken: Meaning | None = None  # What it is, if there is no need to ask.
    is_unseen: bool = False  # It has a suggestion that no page has shown yet.


class MaterialForm(RowForm[Material]):
    """An ingredient is found by its name or CAS number. If that is not certain, the reporter confirms what it is."""

    model = materials.Material
    result_template = "wizard/results/material.html"

    def __init__(self, draft: Draft, data: QueryDict | None, row: Material):
        self.matcher = Matcher(draft.library, self.other_materials(draft, row))
        self.ingredients: dict[str, IngredientRow] = {}
        self.remarks: list[str] = []
        names = draft.library.substance_names | {NOT_LISTED: "Not listed"}
        contents = [{"name": names.get(part.get("substance"), "")} | part for part in row.answers.get("contents", [])]
        super().__init__(draft, data, row, {"name": row.name, **row.answers, "contents": contents})
        self.fields["name"].required = True
        self.fields["name"].error_messages["required"] = "Give it a name."

    def other_materials(self, draft: Draft, row: Material) -> Iterable[Answers]:
        """Those whose ingredients need not be asked about again."""
        return (other.data for other in draft.materials if other.key != row.key)

    @property
    def sheets(self) -> list[Evidence]:
        return [] if self.is_new else [file for file in self.draft.evidence if file.material == self.row]

    @property
    def suggestions(self) -> Iterator[tuple[str, str]]:
        """Each substance that use can trip, with the other spellings that find it as one types."""
        for substance in self.library.substances.values():
            if substance.use_category:
                yield substance.name, ", ".join(filter(None, [*substance.aliases, substance.cas]))

    def asked(self, model: type[Declared]) -> Iterator[Prompt]:
        declared = prompts(model)
        if model is materials.Content:
            declared = declared | {"cas": replace(declared["cas"], rare=False, hint="If the sheet gives one.")}
        return (declared[name] for name in dict.fromkeys([*_FIRST[model], *declared]))

    def field_for(self, prompt: Prompt, name: str) -> forms.Field:
        if prompt.name == "substance":
            return self._substance_field(name.removesuffix(".substance"))
        field = super().field_for(prompt, name)
        if prompt.name == "name" and name != "name":
            field.widget.attrs["list"] = "substances"
        return field

    def _section(self, model: type[Declared], prefix: str, stored: Answers, *, hints: bool = True) -> Section:
        if model is not materials.Content:
            return super()._section(model, prefix, stored, hints=hints)
        row = prefix.rstrip(".")
        ingredient = self.ingredients[row] = self._ingredient(row, stored)
        section = super()._section(model, prefix, stored, hints=hints)
        if not (ingredient.is_settled or ingredient.taken):
            self[f"{row}.substance"].help_text = ingredient.match.reason or NOT_IN_TABLES
        # Its answers are on show without unfolding all the rest, and so is what a metal needs.
        likely = ingredient.match.substances if not ingredient.is_settled else {stored["substance"]}
        shown = {*stored, *(() if METALS.isdisjoint(likely) else ("formula", "element_share"))}
        for name in shown & section.entries.keys():
            prompt, field = section.entries[name]
            section.entries[name] = replace(prompt, rare=False), field
        return section

    # What each ingredient is

    def _ingredient(self, row: str, stored: Answers) -> IngredientRow:
        was = self.matcher.match(stored.get("name", ""), stored.get("cas", ""))
        name = self.data.get(f"{row}.name", "").strip()[:200] if self.is_bound else was.name
        if "substance" in stored and self.matcher.match(name).key not in (was.key, self.matcher.match(was.name).key):
            self._forget(row, stored)
        match = self.matcher.match(name, self.data.get(f"{row}.cas", "").strip()[:200]) if self.is_bound else was
        is_settled = "substance" in stored and match.key == was.key
        if match.is_found and (not is_settled or match.meanings[0].substances == [stored["substance"]]):
            return IngredientRow(match, is_settled, match.suggested)
        # An answer counts only for the name that it was asked about.
        is_answered = self.data.get(f"{row}.about") == revision_of(match.key)
        if self.is_bound and not is_answered:
            self.data[f"{row}.substance"] = stored["substance"] if is_settled else ""  # type: ignore[index]
            if not is_settled and match.certainty is Certainty.CONFIRMED:
                return IngredientRow(match, is_settled, match.suggested)
        return IngredientRow(match, is_settled)

    def _forget(self, row: str, stored: Answers) -> None:
        """Clear what the page still holds of the row's old compound."""
        for name in _OF_THE_COMPOUND:
            typed, old = self.data.get(f"{row}.{name}", "").split(), str(stored.get(name, "")).split()
            if typed and old and typed[0].rstrip("%") == old[0].rstrip("%"):
                self.data[f"{row}.{name}"] = ""  # type: ignore[index]

    def _substance_field(self, row: str) -> forms.Field:
        ingredient, name = self.ingredients[row], f"{row}.substance"
        match = ingredient.match
        if ingredient.taken or not (match.name or match.cas):
            return forms.CharField(required=False, widget=Unasked)
        shown = match
        if ingredient.is_settled:  # Its formula and its parts are in their own fields and rows by now.
            shown = Match(Certainty.ASKED)
        elif match.suggested and not self.is_bound:
            self.initial[name] = match.suggested.code
        elif match.suggested and self.data.get(f"{row}.about") != revision_of(match.key):
            self.data[name], ingredient.is_unseen = match.suggested.code, True  # type: ignore[index]
        self.fields[f"{row}.about"] = forms.CharField(required=False, widget=forms.HiddenInput)
        (self.data if self.is_bound else self.initial)[f"{row}.about"] = revision_of(match.key)  # type: ignore[index]
        return forms.ChoiceField(
            label="What is it?",
            choices=[("", "Choose…"), *shown.choices(self.library)],
            widget=Select({"class": "wide"}),
            error_messages={"required": f"Say what “{match.name or match.cas}” is."},
        )

    def _meaning(self, row: str) -> Meaning | None:
        ingredient, code = self.ingredients[row], self.cleaned_data.get(f"{row}.substance", "")
        match = Match(Certainty.ASKED) if ingredient.is_settled else ingredient.match
        return ingredient.taken or match.meaning(code, self.library)

    def clean(self) -> dict[str, Any] | None:
        for row, ingredient in self.ingredients.items():
            if ingredient.is_unseen and not self.is_preview:
                name = ingredient.match.name or ingredient.match.cas
                self.add_error(f"{row}.substance", f"Check what is suggested for {name}. Save again to confirm it.")
        return super().clean()

    @property
    def changed_data(self) -> list[str]:
        return [name for name in super().changed_data if not self.fields[name].widget.is_hidden]

    # The answers

    def _read(self, section: Section) -> Answers:
        """What was typed stands before what an ingredient's meaning gives."""
        typed = super()._read(section)
        if not (ingredient := self.ingredients.get(section.name)):
            return typed
        typed.pop("substance", None)
        if not (meaning := self._meaning(section.name)):
            return typed
        if ingredient.is_settled and ingredient.match.name == section.stored.get("name"):
            return typed | {"substance": meaning.substances[0]}
        return row_of(ListedIngredient(ingredient.match, meaning, typed.get("share", "")), "", self.remarks) | typed

    @property
    def answers(self) -> Answers:
        """With a row for each part of a new ingredient. A name that is just the substance's own is not kept."""
        self.remarks.clear()
        answers, names = super().answers, self.library.substance_names
        rows, sections = answers["contents"], self._kept(self._contents)
        for row, section in list(zip(rows, sections, strict=True)):
            if self.ingredients[section.name].is_settled:
                self._carry_to_parts(row, section.stored, rows)
            else:
                rows += new_parts(row, self._meaning(section.name), rows, self.library)
        for row in rows:
            if "name" in row and row["name"] == names.get(row.get("substance")):
                del row["name"]
        return answers

    def _carry_to_parts(self, row: Answers, old: Answers, rows: list[Answers]) -> None:
        """A part that had its whole's share or formula follows a change to it."""
        for part in parts_of(old, rows, self.library):
            part |= {
                name: row[name] for name in SHARED_WITH_PARTS if name in row and _same(part.get(name), old.get(name))
            }

    @property
    def _contents(self) -> RowList:
        return cast(RowList, self.layout.entries["contents"][1])

    def blamed(self, row: Material, problem: Problem) -> forms.BoundField | None:
        path = problem.path
        if len(path) == 3 and int(path[1]) >= len(self._kept(self._contents)):  # A part, which has no fields yet.
            return None
        field = super().blamed(row, problem)
        return self[field.name.replace("substance", "name")] if field and field.is_hidden else field

    def result(self, after: Draft) -> dict[str, Any]:
        unconfirmed = [each.match for each in self.ingredients.values() if each.is_unseen]
        return results.material(after, self.row) | {"unconfirmed": unconfirmed, "remarks": dict.fromkeys(self.remarks)}


def _same(one: str | None, other: str | None) -> bool:
    """A form respaces a quantity."""
    return (one or "").replace(" ", "") == (other or "").replace(" ", "")
