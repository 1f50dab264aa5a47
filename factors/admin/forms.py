"""The form for one row of any table. It only gathers text: `factors.checks` judges it, as it does an import."""

import json
import unicodedata
from functools import cached_property
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.text import slugify

from estimation.library import Cells
from estimation.library.tables import TABLES, RowCells
from factors import wording
from factors.cells import by_identity, without_stale_original
from factors.checks import LONGEST_CODE
from factors.differences import differences
from factors.drafts import Workspace

_PROSE = ("note", "caution", "ask")
_MOST_OTHER_FAULTS = 10

STALE = (
    "Someone changed this row after you opened it. Nothing of yours is saved yet. The form now has their changes as "
    "well as yours: check the values marked “Saved meanwhile”, then save again."
)
GONE = "Someone removed this row after you opened it. Nothing of yours is saved yet. Save again to put it back."


class CodeList(forms.CharField):
    def prepare_value(self, value: Any) -> list[str]:
        return (value or "").split()


class LibraryRowForm(forms.Form):
    """With no `identity` it adds a row. The page carries the row as it was `seen`, so no save overwrites another."""

    def __init__(self, workspace: Workspace, table: str, identity: str, post: QueryDict | None, initial: RowCells):
        super().__init__(use_required_attribute=False, label_suffix="")
        self.workspace, self.table, self.identity, self.model = workspace, table, identity, TABLES[table]
        self.stored = by_identity(table, workspace.cells).get(identity)
        self.published = by_identity(table, workspace.published).get(identity)
        self.seen = _row_in(post.get("seen", ""), table) if post is not None else self.stored
        self.opened = self.seen or self.stored or self.published or initial
        self.initial = dict(self.opened)
        self.fields = {column: self._field(column) for column in self.model.model_fields}
        self.is_stale = False
        if post is not None:
            self.is_bound, self.data = True, self._merged(self._typed(post))

    def _field(self, column: str) -> forms.Field:
        text, choices = self.opened.get(column, ""), self.workspace.names.choices(self.table, column)
        is_fixed = bool(self.identity) and column in self.model.identified_by
        # Ticks cannot put techniques in order.
        is_list = bool(choices) and self.model.is_list(column) and column != "techniques"
        widget: forms.Widget = forms.TextInput()
        if is_fixed:
            widget = forms.HiddenInput()
        elif is_list:
            widget = forms.CheckboxSelectMultiple(choices=({code: code for code in text.split()} | choices).items())
        elif choices and not self.model.is_list(column):
            widget = forms.Select(choices=({"": "Choose", text: text or "Choose"} | choices).items())
        elif column in _PROSE or "\n" in text:
            widget = forms.Textarea({"rows": 2})
        label = wording.labels(self.table)[column]
        is_optional = column == "code" or not self.model.model_fields[column].is_required()
        advice = [wording.hint(self.table, column)]
        if self.published and self.stored and self.published[column] != self.stored[column]:
            advice.append(f"Published: {self.published[column] or 'nothing'}")
        return (CodeList if is_list else forms.CharField)(
            label=f"{label} (optional)" if is_optional else label,
            help_text=" ".join(filter(None, advice)),
            widget=widget,
            required=False,
        )

    def _typed(self, post: QueryDict) -> dict[str, str]:
        """A cell that was not touched stays exactly as it was, down to the order of its codes."""
        row = {}
        for column, field in self.fields.items():
            old = self.opened.get(column, "")
            if isinstance(field, CodeList):
                ticked = post.getlist(column)
                text = " ".join(dict.fromkeys([*(code for code in old.split() if code in ticked), *ticked]))
            else:
                text = post.get(column, "")
            row[column] = old if _tidied(text) == _tidied(old) else _tidied(text)
        row = without_stale_original(row, self.opened)
        if self.identity:
            key = self.model.identified_by
            row |= zip(key, self.identity.split(" ", len(key) - 1), strict=False)
        elif row.get("code") == "":
            row["code"] = slugify(row.get("name", "").replace("_", " "))[:LONGEST_CODE].strip("-")
        return row

    def _merged(self, typed: dict[str, str]) -> dict[str, str]:
        """What was typed and, in the cells that were not touched, whatever has been saved meanwhile."""
        self.is_stale = self.stored not in (self.seen, typed)
        if not (self.is_stale and self.stored):
            return typed
        for column, text in self.stored.items():
            if text != (self.seen or typed)[column]:
                self.fields[column].saved_meanwhile = text or "nothing"  # type: ignore[attr-defined]
                if self.seen and typed[column] == self.seen[column]:
                    typed[column] = text
        return typed

    @property
    def seen_now(self) -> str:
        return json.dumps(self.stored)

    @property
    def row(self) -> RowCells:
        return {column: (self.data if self.is_bound else self.opened).get(column, "") for column in self.fields}

    @cached_property
    def cells(self) -> Cells:
        return self.workspace.with_row(self.table, self.row)

    @property
    def jumps(self) -> list[str]:
        return self.workspace.jumps(differences(self.workspace.cells, self.cells))

    def clean(self) -> None:
        identity = self.model.identity_in(self.row)
        if self.is_stale:
            raise forms.ValidationError(STALE if self.stored else GONE)
        namesake = by_identity(self.table, self.workspace.cells).get(identity)
        if identity != self.identity and namesake and namesake != self.row:
            title = self.workspace.names.title(self.table, namesake)
            self.add_error(self.model.identified_by[-1], f"The library has “{identity}” already ({title}).")
            return
        others = []
        for fault in self.workspace.faults_brought_by(self.cells):
            if fault.column == "code" and self.row.get("code") == self.row.get("name") == "":
                continue  # It will be made from the name, which is asked for.
            if (fault.table, fault.identity) == (self.table, identity) and not self[fault.column].is_hidden:
                self.add_error(fault.column, fault.message)
            else:
                others.append(fault.described(self.cells, self.workspace.names))
        if not self.errors:  # A row that is wrong in itself may well upset others, which is not worth saying.
            for message in others[:_MOST_OTHER_FAULTS]:
                self.add_error(None, message)


def _row_in(text: str, table: str) -> RowCells | None:
    try:
        row = json.loads(text)
        return {column: str(row[column]) for column in TABLES[table].model_fields}
    except (ValueError, TypeError, KeyError, RecursionError):
        return None


def _tidied(text: str) -> str:
    """As the reader of files leaves a cell, so that what is typed comes back unchanged from an export."""
    text = unicodedata.normalize("NFC", "\n".join(text.splitlines())).replace("\xa0", " ")
    return "".join(letter for letter in text if unicodedata.category(letter) != "Cf").strip()


class UploadForm(forms.Form):
    upload = forms.FileField(
        label="Files",
        help_text="A workbook, one or more CSV files, or a zip of them. Each sheet or file holds one table.",
        error_messages={"required": "Choose a file."},
    )
    keeps_other_rows = forms.BooleanField(
        label="Only add and change rows",
        help_text="Otherwise each table in the files replaces the library’s, and rows that it lacks are removed.",
        required=False,
    )

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.fields["upload"].widget.attrs["multiple"] = True


class WithdrawalForm(forms.Form):
    because = forms.CharField(
        label="Why is it withdrawn?",
        help_text="Reporters who must move their drafts will read this.",
        max_length=2000,
        widget=forms.Textarea({"rows": 3}),
    )
