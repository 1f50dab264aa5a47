"""The columns of a table of like sources. Every cell is text, so what is typed and what is pasted are read alike."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property
from typing import Any

from estimation.core import display
from estimation.core.quantities import QuantityKind
from estimation.library.tables.source_kinds import SourceKind
from estimation.site.declarations import Codes, Prompt, prompts
from estimation.site.rows import FuelRow
from estimation.techniques import TECHNIQUES, Multisubstance
from reporting.reports.draft import Draft
from reporting.reports.sources import source_kinds
from reporting.ui.quantities import Typed

_YES_OR_NO = {"yes": "Yes", "no": "No"}


@dataclass(frozen=True)
class Column:
    """One of plain text. `read` raises ValueError with what is wrong."""

    name: str
    label: str
    hint = ""
    width = 8  # The least, in characters. The table shares out what is left.

    def text(self, answer: Any) -> str:
        return "" if answer is None else str(answer)

    def read(self, text: str) -> Any:
        return text

    def pasted(self, text: str, unit: str) -> str:
        """The text in full, given any unit that its column's heading has."""
        return text


@dataclass(frozen=True)
class QuantityColumn(Column):
    kind: QuantityKind
    width = 3

    @property
    def hint(self) -> str:  # type: ignore[override]
        if self.kind.usual:
            return display.symbol(self.kind.usual)
        return f"With a unit, as {display.symbol(self.kind.units[0])}" if any(self.kind.units) else ""

    def read(self, text: str) -> str:
        return self.kind.read(str(Typed(text, self.kind.usual))).text

    def pasted(self, text: str, unit: str) -> str:
        return str(Typed(text, unit)) if text else ""


@dataclass(frozen=True)
class ChoiceColumn(Column):
    choices: Mapping[str, str] = field(hash=False)

    def text(self, answer: Any) -> str:
        return self.choices.get(answer, answer or "")

    @cached_property
    def _codes(self) -> dict[str, list[str]]:
        named: dict[str, list[str]] = {}
        for code, name in self.choices.items():
            named.setdefault(name.casefold(), []).append(code)
        return {code.casefold(): [code] for code in self.choices} | named

    def read(self, text: str) -> Any:
        codes = self._codes.get(text.casefold(), [])
        if len(codes) == 1:
            return codes[0]
        if codes:
            raise ValueError(f"More than one is called “{text}”. Rename one of them first.")
        near = self._starting(text) or get_close_matches(text, self.choices.values())
        offers = display.series((f"“{name}”" for name in near or self.choices.values()), "or", most=4)
        raise ValueError(f"“{text}” is not in the list." + (f" Is it {offers}?" if offers else ""))

    def pasted(self, text: str, unit: str) -> str:
        """The start of just one name is completed, for the preview to show."""
        names = [self.choices[code] for code in self._codes.get(text.casefold(), [])] or self._starting(text)
        return names[0] if text and len(names) == 1 else text

    def _starting(self, text: str) -> list[str]:
        return [name for name in self.choices.values() if name.casefold().startswith(text.casefold())]


class YesOrNoColumn(ChoiceColumn):
    hint, width = "Yes or no", 2

    def text(self, answer: Any) -> str:
        return "Yes" if answer else ""

    def read(self, text: str) -> Any:
        return super().read(text) == "yes" or None


class ListColumn(ChoiceColumn):
    hint, width = "With ; between them", 20

    def text(self, answer: Any) -> str:
        return "; ".join(ChoiceColumn.text(self, code) for code in answer or [])

    def read(self, text: str) -> Any:
        return list(dict.fromkeys(ChoiceColumn.read(self, part) for part in _parts(text)))

    def pasted(self, text: str, unit: str) -> str:
        return "; ".join(ChoiceColumn.pasted(self, part, unit) for part in _parts(text))


def _parts(text: str) -> list[str]:
    return [part.strip() for part in text.split(";") if part.strip()]


def source_columns(kind: SourceKind, draft: Draft) -> list[Column]:
    """Those of the source itself."""
    columns = [Column("name", "Name")]
    if kind.releases != "nothing" and all(prompt.name != "material" for prompt in tabled_prompts(kind)):
        columns.append(ListColumn("materials", "Materials", {row.key: row.name for row in draft.materials}))
    return columns


def row_columns(kind: SourceKind, draft: Draft) -> list[Column]:
    """Those of its one fuel or estimate."""
    return [_column(prompt, kind, draft) for prompt in tabled_prompts(kind)]


def tabled_prompts(kind: SourceKind) -> list[Prompt]:
    """What its usual form asks first. There are none if that form is for a list of rows, such as samples."""
    if kind.burns_fuel:
        return [prompts(FuelRow)[name] for name in ("fuel", "amount", "equipment")]
    technique = TECHNIQUES.get(source_kinds.technique_of(kind) or "")
    if not technique or not (issubclass(technique, Multisubstance) or len(kind.substances) == 1):
        return []
    asked = sorted(prompts(technique).values(), key=lambda prompt: prompt.position)
    if any(prompt.rows for prompt in asked):
        return []
    unasked = technique.unasked() | ({"to"} if technique.default_to else set())
    return [q for q in asked if not (q.rare or q.when_asked or q.about or q.many or q.uploaded or q.name in unasked)]


def _column(prompt: Prompt, kind: SourceKind, draft: Draft) -> Column:
    name, label, takes = prompt.name, prompt.label, prompt.takes
    if name == "equipment":
        burners = (process for process in draft.library.processes_matching(kind.equipment) if process.fuels)
        return ChoiceColumn(name, label, {process.code: process.name for process in burners})
    if prompt.offers == "materials":
        return ChoiceColumn(name, label, {row.key: row.name for row in draft.materials})
    if isinstance(takes, Codes):
        return ChoiceColumn(name, label, takes.names(draft.library))
    if isinstance(takes, QuantityKind):
        return QuantityColumn(name, label, takes)
    return YesOrNoColumn(name, label, _YES_OR_NO) if takes is bool else Column(name, label)
