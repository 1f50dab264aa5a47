"""How a declared form's fields are arranged for its template."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from django import forms

from estimation.site.declarations import Prompt
from reporting.reports.models import Answers

MOST_ROWS = 200


@dataclass
class Section:
    """The fields of the whole form, or of one row."""

    name: str
    stored: Answers
    entries: dict[str, tuple[Prompt, "forms.BoundField | RowList"]] = field(default_factory=dict)

    @property
    def main(self) -> list["forms.BoundField | RowList"]:
        return [item for prompt, item in self.entries.values() if not prompt.rare]

    @property
    def rare(self) -> list[forms.BoundField]:
        return [item for _, item in self._rare()]

    @property
    def rare_topics(self) -> str:
        """A few words on what is folded away."""
        labels = list(dict.fromkeys(prompt.label.partition(":")[0] for prompt, _ in self._rare()))
        return " · ".join(labels[:3]) + (" …" if len(labels) > 3 else "")

    @property
    def is_unfolded(self) -> bool:
        """Whether anything in the rarely needed fields must be seen."""
        return any(
            item.errors or item.field.widget.attrs.get("autofocus") or (item.value() and item.value() != asked.default)
            for asked, item in self._rare()
        )

    def _rare(self) -> Iterator[tuple[Prompt, forms.BoundField]]:
        return ((q, item) for q, item in self.entries.values() if q.rare and isinstance(item, forms.BoundField))


@dataclass
class RowList:
    name: str
    prompt: Prompt
    rows: dict[int, Section]
    has_lost_a_row: bool = False  # Its button went with it, so the one that adds a row takes the focus.

    @property
    def can_add(self) -> bool:
        return len(self.rows) < MOST_ROWS

    @property
    def can_remove(self) -> bool:
        return len(self.rows) > 1 or not self.prompt.required
