"""Applying an answer's edits: to a row as it was typed, or to a source that has been read."""

import copy
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from estimation.core.findings import FieldEdit, Place
from estimation.inputs.report import Source
from estimation.library import Library
from estimation.site.periods import Period


def by_row(edits: Iterable[FieldEdit]) -> dict[Place, list[FieldEdit]]:
    rows = defaultdict(list)
    for edit in edits:
        rows[edit.place.at("")].append(edit)
    return rows


def edited_row(typed: Mapping[str, Any], edits: Iterable[FieldEdit]) -> dict[str, Any] | None:
    """A copy of a row's answers with the edits made, or None if they remove it."""
    row = dict(typed)
    for edit in edits:
        if not edit.place.field:
            return None
        *path, name = edit.place.field.split(".")
        holder: Any = row
        for step in path:
            at = int(step) if step.isdigit() else step
            holder[at] = copy.copy(holder[at])
            holder = holder[at]
        if edit.value is None:
            holder.pop(name, None)
        else:
            holder[name] = edit.value
    return row


def edited_source(source: Source, edits: Iterable[FieldEdit], period: Period, library: Library) -> Source:
    """Each edited row is read again, so it gives just what it would if it had been typed that way."""
    edited, context = by_row(edits), {"library": library, "draft": False, "period": period}
    parts: dict[str, list[Any]] = {place.part: [] for place in edited}
    for part, rows in parts.items():
        for place, row in source.placed(part, getattr(source, part)):
            if place not in edited:
                rows.append(row if row.key else row.model_copy(update={"key": place.row}))
            elif typed := edited_row(row.typed() | {"key": place.row}, edited[place]):
                rows.append(type(row).model_validate(typed, context=context))
    return source.model_copy(update=parts)
