"""A form that is made from a declaration's questions.

Its fields are named by their paths in the answers, such as `runs.0.flow`. Each list of rows posts the numbers of
the rows that it has. Adding or removing one shows the page again and saves nothing, so it needs no JavaScript.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, ClassVar

from django import forms
from django.forms.utils import ErrorDict
from django.http import QueryDict

from estimation.core import display
from estimation.core.codes import MEDIA
from estimation.core.findings import Finding
from estimation.core.problems import Path
from estimation.core.quantities import QuantityKind
from estimation.site.declarations import Codes, Declared, Prompt, prompts
from reporting.reports.draft import Draft
from reporting.reports.models import Answers
from reporting.ui.forms import Select
from reporting.ui.quantities import QuantityField
from reporting.wizard.forms.base.doubts import DoubtForm
from reporting.wizard.forms.base.sections import MOST_ROWS, RowList, Section

MOST_RADIOS = 14
SHORT_ROWS = 4  # The blank ones that an optional list of pairs starts with, such as an analysis.


class DeclaredForm(DoubtForm):
    template_name = "wizard/_declared_form.html"

    model: type[Declared]
    radios: ClassVar[tuple[str, ...]] = ()  # The questions whose choices are all on show.

    def __init__(self, draft: Draft, data: QueryDict | None, answers: Answers):
        super().__init__(draft, data and data.copy(), initial={})
        self._answers = answers
        self.is_rearranged = "add" in self.data or "remove" in self.data
        self.ask_about(doubt for doubt in draft.doubts if self.holds(doubt.place))
        self.layout = self._section(self.model, "", answers)

    @property
    def stored(self) -> object:
        return self._answers

    # What a subclass may adapt

    def asked(self, model: type[Declared]) -> Iterable[Prompt]:
        """The questions of the form's own model, or of one of its rows."""
        return prompts(model).values()

    def field_for(self, prompt: Prompt, name: str) -> forms.Field:
        takes, hint = prompt.takes, prompt.hint
        if isinstance(takes, QuantityKind) and prompt.default and not prompt.insist and "Blank" not in hint:
            hint = f"{hint} Blank means {display.symbol(prompt.default)}.".strip()
        if prompt.when_asked and self.initial.get(name) is not None:
            hint = f"{hint} You answered this earlier. Clear it to be asked again, with what each answer gives.".strip()
        common: dict[str, Any] = {"label": prompt.label, "help_text": hint, "required": False}
        if isinstance(takes, QuantityKind):
            return QuantityField(takes, **common)
        if isinstance(takes, Codes):
            return self._choice(prompt, takes.names(self.library), common)
        if takes is bool and prompt.default is None:
            choices = [("", "Not said"), (True, "Yes"), (False, "No")]
            return forms.TypedChoiceField(choices=choices, coerce="True".__eq__, empty_value=None, **common)
        if takes is bool:
            return forms.BooleanField(**common)
        widget = forms.Textarea({"rows": 2}) if prompt.longest > 200 else forms.TextInput({"autocomplete": "off"})
        return forms.CharField(max_length=prompt.longest or None, widget=widget, **common)

    def blank_label(self, prompt: Prompt) -> str:
        """What a list shows until something is chosen from it."""
        return "Not said" if prompt.when_asked else prompt.blank or "Choose…"

    # The answers

    @property
    def answers(self) -> Answers:
        """What was typed, in the shape of a report file, with whatever is stored that the form did not ask."""
        return self._read(self.layout)

    def field_at(self, path: Path) -> forms.BoundField | None:
        """The field that holds a part of the `answers`."""
        section = self.layout
        if len(path) == 3 and isinstance(rows := section.entries.get(str(path[0]), (None, None))[1], RowList):
            section, path = self._kept(rows)[int(path[1])], path[2:]
        _, item = section.entries.get(str(path[0]) if path else "", (None, None))
        return item if isinstance(item, forms.BoundField) else None

    def field_to_type_in(self, doubt: Finding) -> forms.BoundField | None:
        return next((self[name] for name in self.fields if name.partition("@")[0] == doubt.place.field), None)

    def clean(self) -> dict[str, Any] | None:
        lists = (item for _, item in self.layout.entries.values() if isinstance(item, RowList))
        for section in (self.layout, *(row for rows in lists for row in rows.rows.values())):
            self._insist(section)
        return super().clean()

    def _insist(self, section: Section) -> None:
        """Refuse a change that lacks what another answer makes necessary, unless that is being asked as a question."""
        fields = {name: item for name, (_, item) in section.entries.items() if isinstance(item, forms.BoundField)}
        doubted = {doubt.place.field.rpartition(".")[2] for doubt in self.doubts.values()}
        for name, (prompt, _) in section.entries.items():
            given = [fields[other] for other in prompt.needed_with if other in fields and fields[other].data]
            if (
                given
                and not fields[name].data
                and name not in doubted
                and any(f.name in self.changed_data for f in fields.values())
            ):
                self.add_error(fields[name].name, f"Answer this too, since “{given[0].label}” is given.")

    def has_changed(self) -> bool:
        return any(self.unshown()) or super().has_changed()

    def unshown(self) -> Iterator[str]:
        """Each stored row that the page does not have, and that saving it would therefore remove."""
        for _, rows in self.layout.entries.values():
            for index, row in enumerate(self._answers.get(rows.name, [])) if isinstance(rows, RowList) else ():
                if isinstance(rows, RowList) and index not in rows.rows:
                    typed = ", ".join(str(answer) for name, answer in row.items() if name not in ("key", "material"))
                    yield f"{rows.prompt.label.lower()} {index + 1} ({typed})"

    def show_differences(self) -> None:
        super().show_differences()
        if lost := display.series(self.unshown()):
            self.add_error(None, f"Saving again also removes {lost}. To keep that, make your change on a fresh page.")

    def full_clean(self) -> None:
        if self.is_rearranged:
            self._errors = ErrorDict()
        else:
            super().full_clean()

    def is_valid(self) -> bool:
        return super().is_valid() and not self.is_rearranged

    def _read(self, section: Section) -> Answers:
        answers = dict(section.stored)
        for name, (prompt, item) in section.entries.items():
            if isinstance(item, RowList):
                answers[name] = [self._read(row) for row in self._kept(item)]
            else:
                answers[name] = self.cleaned_data.get(item.name)
            if _is_unsaid(answers[name], prompt, section.stored.get(name)):
                del answers[name]
        return answers

    def _kept(self, rows: RowList) -> list[Section]:
        """Blank rows are dropped, but for the first of a list that needs one, which then says what it lacks."""
        if not self.is_bound:
            return list(rows.rows.values())
        filled = [row for row in rows.rows.values() if self._read(row).keys() & row.entries.keys()]
        return filled or list(rows.rows.values())[: int(rows.prompt.required)]

    # Building the fields

    def _section(self, model: type[Declared], prefix: str, stored: Answers, *, hints: bool = True) -> Section:
        section = Section(prefix.rstrip("."), stored)
        for prompt in self._shown(model, prefix, stored):
            name = prefix + prompt.name
            if prompt.rows:
                section.entries[prompt.name] = prompt, self._rows(prompt, name, stored.get(prompt.name, []))
                continue
            has_default = isinstance(prompt.takes, Codes) and not prompt.insist
            self.initial[name] = stored.get(prompt.name, prompt.default if has_default else None)
            self.fields[name] = self.field_for(prompt, name)
            if not hints and not prompt.rare:
                self.fields[name].help_text = ""
            section.entries[prompt.name] = prompt, self[name]
        return section

    def _shown(self, model: type[Declared], prefix: str, stored: Answers) -> Iterator[Prompt]:
        """What the form asks, with any field that holds the answer to a doubt, or that a doubt needs a figure in."""
        asked, typed_in = list(self.asked(model)), self._fields_awaiting_a_figure
        names = {prompt.name.partition("@")[0] for prompt in asked}
        others = [
            q for q in prompts(model).values() if q.name not in names and (q.when_asked or prefix + q.name in typed_in)
        ]
        for prompt in (*asked, *(q for q in others if not (q.uploaded or q.names_rows))):
            if prefix + prompt.name.partition("@")[0] in typed_in and isinstance(prompt.takes, QuantityKind):
                yield replace(prompt, rare=False)
            elif not prompt.when_asked or prompt.name in stored:
                yield prompt

    @property
    def _fields_awaiting_a_figure(self) -> set[str]:
        return {doubt.place.field for doubt in self.doubts.values() if not all(a.edits for a in doubt.answers)}

    def _rows(self, prompt: Prompt, name: str, stored: list[Answers]) -> RowList:
        assert prompt.rows is not None
        numbers = self._posted_numbers(name, len(stored)) if self.is_bound else list(range(len(stored)))
        if not (numbers or self.is_bound or prompt.required) and len(prompts(prompt.rows)) <= 2:
            numbers = list(range(SHORT_ROWS))
        numbers = numbers or ([0] if prompt.required or not self.is_bound else [])
        if is_added := self.data.get("add") == name and len(numbers) < MOST_ROWS:
            numbers.append(max([len(stored) - 1, *numbers]) + 1)
        rows = {
            n: self._section(prompt.rows, f"{name}.{n}.", stored[n] if n < len(stored) else {}, hints=n == numbers[0])
            for n in numbers
        }
        if is_added:
            self._begin_row(*rows.values())
        return RowList(name, prompt, rows, self.data.get("remove", "").startswith(f"{name}."))

    def _posted_numbers(self, name: str, stored: int) -> list[int]:
        """A list that came from a file may be longer than one can be made here, and must not be cut short."""
        posted = self.data.getlist(name)  # type: ignore[attr-defined]
        kept = [
            text
            for text in posted
            if text.isdecimal() and len(text) < 6 and f"{name}.{text}" != self.data.get("remove")
        ]
        return list(dict.fromkeys(map(int, kept)))[: max(MOST_ROWS, stored)]

    def _begin_row(self, *rows: Section) -> None:
        """The last row is new. It takes the focus, and starts in the units of the row before."""
        *earlier, new = rows
        self.focus(new.main[0].name)
        for name in new.entries if earlier else ():
            if unit := self.data.get(f"{earlier[-1].name}.{name}.unit"):
                self.data[f"{new.name}.{name}.unit"] = unit  # type: ignore[index]

    def _choice(self, prompt: Prompt, names: Mapping[str, str], common: dict[str, Any]) -> forms.Field:
        if prompt.many:
            return forms.MultipleChoiceField(choices=names, widget=forms.CheckboxSelectMultiple, **common)
        if prompt.name.partition("@")[0] in self.radios and len(names) <= MOST_RADIOS:
            return forms.ChoiceField(choices=names, widget=forms.RadioSelect, **common)
        blank = [] if prompt.default and not prompt.insist else [("", self.blank_label(prompt))]
        return forms.ChoiceField(choices=blank + self._grouped(names), widget=Select, **common)

    def _grouped(self, names: Mapping[str, str]) -> list[tuple[str, Any]]:
        """Destinations are set out by kind, so that mandatory and voluntary transfers are told apart."""
        transfers = self.library.transfer_destinations
        if transfers.keys().isdisjoint(names):
            return list(names.items())
        groups: dict[str, list[tuple[str, str]]] = {"Not reported": [], "Emission": [], "Mandatory transfer": []}
        for code, name in names.items():
            if code in transfers:
                kind = "Mandatory transfer" if transfers[code].mandatory else "Voluntary transfer"
            else:
                kind = "Emission" if code in MEDIA else "Not reported"
            groups.setdefault(kind, []).append((code, name))
        return [(kind, choices) for kind, choices in groups.items() if choices]


def _is_unsaid(answer: object, prompt: Prompt, stored: object) -> bool:
    """A figure that is typed is kept though it equals the default, since stating it may answer a doubt."""
    if answer in (None, "", []):
        return not (prompt.names_rows and stored == [])
    return answer == prompt.default and not prompt.insist and not isinstance(prompt.takes, QuantityKind)


def choosing(prompt: Prompt, names: Mapping[str, str], **changes: Any) -> Prompt:
    """A question with only these choices."""
    return replace(prompt, takes=Codes.fixed(prompt.label, names), **changes)


def extra(name: str, label: str, hint: str = "", takes: Any = str) -> Prompt:
    """A question that a page asks, and the report file does not."""
    traits: dict[str, Any] = dict.fromkeys(("required", "many", "rare", "insist", "per_substance"), False)
    return Prompt(name=name, label=label, hint=hint, default=None, takes=takes, longest=200, **traits)
