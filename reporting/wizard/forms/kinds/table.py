"""All the sources of one kind as a table: a line for each, with its name and its one fuel or estimate."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from django import forms
from django.http import QueryDict

from estimation.core.problems import Problem, Refusal
from estimation.inputs.contexts import substances_of
from estimation.library.tables.source_kinds import SourceKind
from estimation.techniques import TECHNIQUES, Multisubstance
from reporting.reports.draft import Draft
from reporting.reports.models import Answers, Estimate, Fuel, Source, new_key
from reporting.reports.sources import source_kinds
from reporting.wizard.forms.base.draft import DraftForm
from reporting.wizard.forms.kinds.columns import Column, row_columns, source_columns
from reporting.wizard.forms.kinds.counts import MOST_OF_A_KIND
from reporting.wizard.forms.kinds.paste import read_paste
from reporting.wizard.listings import read_from

SPARE_LINES = 2
LONGEST_CELL = 2000


@dataclass
class SourceLine:
    """`row` is None for a source that has rows of its own choosing, which only its own pages can change."""

    source: Source
    row: Fuel | Estimate | None
    stored: dict[str, str]  # Each cell's text, by its column.
    changes: Answers = field(default_factory=dict)  # What was read from each cell that differs.

    def field_name(self, column: str) -> str:
        return f"{self.source.key}.{column}"


class KindTableForm(DraftForm):
    """A paste only fills the table in, to be checked. One bad cell stops the whole save."""

    template_name = "wizard/_kind_table.html"

    paste = forms.CharField(
        label="Paste rows from a spreadsheet",
        help_text="Include the headings, or give every column in order. A heading may give a unit, as in “Throughput "
        "(kL)”. A row with the name of a source here changes that source.",
        required=False,
        strip=False,
        max_length=200_000,
        widget=forms.Textarea({"rows": 4, "spellcheck": "false"}),
    )

    def __init__(self, draft: Draft, data: QueryDict | None, kind: SourceKind):
        super().__init__(draft, data and data.copy(), {})
        self.kind, self.paste_fault = kind, ""
        self.own, self.of_row = source_columns(kind, draft), row_columns(kind, draft)
        self.columns = [*self.own, *self.of_row]
        self.lines = list(map(self._line, source_kinds.sources_of(kind, draft)))
        self._stored = [[line.source.data, line.row.data if line.row and line.row.pk else None] for line in self.lines]
        if data:
            self._take_posted(data)
        self.lines += [self._new_line() for _ in range(SPARE_LINES)]
        for number, line in enumerate(self.lines, 1):
            for column in (column for column in self.columns if column.name in line.stored):
                name = line.field_name(column.name)
                self.initial[name] = line.stored[column.name]
                longest = 200 if column.name == "name" else LONGEST_CELL
                self.fields[name] = forms.CharField(
                    label=f"Row {number}, {column.label}", required=False, max_length=longest
                )

    @property
    def stored(self) -> object:
        return self._stored

    def _line(self, source: Source) -> SourceLine:
        row = self._row_of(source)
        stored = {column.name: column.text(source.data.get(column.name)) for column in self.own}
        stored |= {column.name: column.text(row.data.get(column.name)) for column in self.of_row} if row else {}
        return SourceLine(source, row, stored)

    def _row_of(self, source: Source) -> Fuel | Estimate | None:
        draft, kind = self.draft, self.kind
        if kind.burns_fuel:
            fuels = draft.fuels.at(source) or [Fuel(report=draft.report)]
            return fuels[0] if len(fuels) == 1 and not (read_from(fuels[0]) or "rate" in fuels[0].answers) else None
        if not (self.of_row and (technique := source_kinds.technique_of(kind))):
            return None
        substance = "" if issubclass(TECHNIQUES[technique], Multisubstance) else kind.substances[0]
        if not (draft.estimates.at(source) or draft.activities.at(source)):
            answers = source_kinds.starting_answers(source, technique, self.library)
            answers.pop("material", None)  # Its cell must be typed in, or a source with no more would gain a row.
            return Estimate(report=draft.report, technique=technique, substance=substance, answers=answers)
        alike = [row for row in draft.estimates.at(source) if (row.technique, row.substance) == (technique, substance)]
        return alike[0] if len(alike) == 1 else None

    def _new_line(self, key: str = "") -> SourceLine:
        source = source_kinds.new_source(self.kind, self.draft, "")
        source.key = key or new_key()
        return self._line(source)

    # What was posted

    def _take_posted(self, posted: QueryDict) -> None:
        """A cell that the page did not have, since it was added meanwhile, stays as it is."""
        for line in self.lines:
            for column, text in line.stored.items():
                self.data.setdefault(line.field_name(column), text)  # type: ignore[attr-defined]
        filled = {name.partition(".")[0] for name, text in posted.items() if "." in name and str(text).strip()}
        for key in list(dict.fromkeys(posted.getlist("lines")))[: MOST_OF_A_KIND + SPARE_LINES]:
            if key in filled and re.fullmatch("[0-9a-f]{8}", key) and not self.draft.sources.get(key):
                self.lines.append(self._new_line(key))
        if (text := str(posted.get("paste", ""))).strip():
            self.is_preview = True
            try:
                self._fill_in(read_paste(text, self.columns, MOST_OF_A_KIND))
            except Refusal as refusal:
                self.paste_fault = str(refusal)

    def _fill_in(self, pasted: list[dict[str, str]]) -> None:
        """Each row goes to the source with its name, or else to one that is so far only counted, or to a new line."""
        by_name = {self.data.get(line.field_name("name"), "").strip().casefold(): line for line in self.lines}
        names = {cells["name"].casefold() for cells in pasted}
        counted = re.compile(re.escape(self.kind.name.casefold()) + r"( \d+)?")
        free = [
            line
            for name, line in by_name.items()
            if name not in names and counted.fullmatch(name) and source_kinds.is_empty(line.source, self.draft)
        ]
        placed = [
            (cells, by_name.get(cells["name"].casefold()) or (free.pop(0) if free else self._new_line()))
            for cells in pasted
        ]
        for cells, line in placed:
            if any(text for column, text in cells.items() if column not in line.stored):
                raise Refusal(f"“{cells['name']}” has entries that this table cannot hold. Change it on its own page.")
        known = {line.source.key for line in self.lines}
        self.lines += [line for _, line in placed if line.source.key not in known]
        for cells, line in placed:
            for column, text in cells.items():
                self.data[line.field_name(column)] = text  # type: ignore[index]
        self.data["paste"] = ""  # type: ignore[index]

    def clean_paste(self) -> str:
        if self.paste_fault:
            raise forms.ValidationError(self.paste_fault)
        return ""

    def clean(self) -> dict[str, Any] | None:
        for line in self.lines:
            for column in self.columns:
                self._read(line, column)
        others = [source.name for source in self.draft.sources if source.kind != self.kind.code]
        names = Counter(name.casefold() for name in (*others, *map(self._name, self.lines)))
        for line in (line for line in self.lines if line.changes):
            if not (name := self._name(line)):
                self._refuse(line, "name", "Give it a name.")
            elif "name" in line.changes and names[name.casefold()] > 1:
                self._refuse(line, "name", f"Another source is called “{name}”.")
            if (
                isinstance(line.row, Fuel)
                and self._row_changes(line)
                and not (line.row.data | line.changes).get("fuel")
            ):
                self._refuse(line, "fuel", "Say which fuel it burns.")
        return super().clean()

    def _read(self, line: SourceLine, column: Column) -> None:
        text = self.cleaned_data.get(line.field_name(column.name))
        if text is not None and text != line.stored[column.name]:
            try:
                answer = column.read(text) if text else None
            except ValueError as fault:
                self._refuse(line, column.name, str(fault))
            else:
                line.changes |= {} if column.text(answer) == line.stored[column.name] else {column.name: answer}

    def would_overwrite(self) -> bool:
        return not self.is_preview and any(line.changes for line in self.lines)

    def _refuse(self, line: SourceLine, column: str, message: str) -> None:
        if not self.has_error(name := line.field_name(column)):
            self.add_error(name, message)

    @staticmethod
    def _name(line: SourceLine) -> str:
        return str(line.changes.get("name", line.source.name) or "")

    def _row_changes(self, line: SourceLine) -> Answers:
        return {column.name: line.changes[column.name] for column in self.of_row if column.name in line.changes}

    # Saving

    def save(self) -> None:
        for line in (line for line in self.lines if line.changes):
            source, row, changes = line.source, line.row, self._row_changes(line)
            source.name = self._name(line)
            if "materials" in line.changes:
                source.materials = line.changes["materials"] or []
            source.save()
            if row and changes:
                kept = row.data
                if "fuel" in changes:  # Another fuel's density must not be left behind.
                    kept = {column.name: kept.get(column.name) for column in self.of_row}
                row.source = source
                row.fill({name: answer for name, answer in (kept | changes).items() if answer is not None}).save()
                if isinstance(row, Estimate) and source.answers.keys() - {"kind", "materials"}:
                    source.withdraw(substances_of(row.data, source.key, self.draft.assessment.inputs, self.library))

    def _problems(self, after: Draft) -> Iterator[tuple[SourceLine, str, Problem]]:
        for line in self.lines:
            unfinished = after.unfinished(line.row) if line.row and line.row.pk else None
            for problem in unfinished.problems if unfinished else ():
                column = str(problem.path[0]) if problem.path else ""
                yield line, column if column in line.stored else "name", problem

    def review(self, after: Draft) -> None:
        for line, column, problem in self._problems(after):
            if self._row_changes(line) and not problem.lacking:
                self._refuse(line, column, problem.in_full if column == "name" else problem.message)

    def needs(self, after: Draft) -> list[tuple[forms.BoundField | None, str]]:
        return [(self[line.field_name(column)], problem.message) for line, column, problem in self._problems(after)]

    # For the template

    @property
    def shown_lines(self) -> Iterator[dict[str, Any]]:
        for line in self.lines:
            cells = [self._cell(line, column) for column in self.columns if column.name in line.stored]
            is_changed = any(cell["is_changed"] for cell in cells)
            is_stored = self.draft.sources.get(line.source.key) is not None
            yield {
                "key": line.source.key,
                "cells": cells,
                "rest": len(self.columns) - len(cells),
                "is_stored": is_stored,
                "change": ("Changed" if is_stored else "New") if is_changed else "",
            }

    def _cell(self, line: SourceLine, column: Column) -> dict[str, Any]:
        name, was = line.field_name(column.name), line.stored[column.name]
        text = self.data.get(name, "") if self.is_bound else was
        return {
            "name": name,
            "column": column,
            "label": self.fields[name].label,
            "text": text,
            "was": was,
            "is_changed": text != was,
            "error": " ".join(map(str, self.errors.get(name, ()))),
            "saved_meanwhile": getattr(self.fields[name], "saved_meanwhile", ""),
        }
