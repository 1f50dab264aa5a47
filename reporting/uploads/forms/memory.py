"""How a facility read its earlier tables, to offer again for the next."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from estimation.readers.tables.sheets import plain
from reporting.facilities.models import Facility
from reporting.reports.models import Answers
from reporting.uploads.forms.columns import DECISION
from reporting.uploads.models import Layout, UploadKind

_LAYOUTS_TRIED = 20


@dataclass
class Memory:
    """For the tables of one kind and subject. `heading` stands for the columns of the one in hand."""

    facility: Facility
    kind: UploadKind
    subject: str
    heading: str

    def answers(self, names: list[str], column_fields: Iterable[str]) -> Answers:
        """Those for the last table with these columns, however they were ordered or spelt."""
        layout = next((layout for layout in self._layouts if layout.heading == self.heading), None)
        if layout is None:
            return {}
        own = {plain(name): name for name in names} | {"": ""}
        answers: Answers = dict(layout.answers)
        answers |= {name: own.get(plain(answers.get(name, "")), "") for name in column_fields if name in answers}
        return answers | {"results": [own[plain(name)] for name in answers.get("results", []) if plain(name) in own]}

    @cached_property
    def decisions(self) -> Answers:
        """What a product or an analyte is does not depend on the columns of the file that names it."""
        layouts = [
            layout for layout in self._layouts if self.kind != UploadKind.LOGGER or layout.heading == self.heading
        ]
        return {
            name: answer
            for layout in reversed(layouts)
            for name, answer in layout.answers.items()
            if name.startswith(DECISION)
        }

    def keep(self, answers: Answers) -> None:
        defaults = {"answers": self.decisions | answers}
        Layout.objects.update_or_create(**self._alike, heading=self.heading, defaults=defaults)

    @property
    def _alike(self) -> dict[str, Any]:
        return {"facility": self.facility, "kind": self.kind, "subject": self.subject}

    @cached_property
    def _layouts(self) -> list[Layout]:
        return list(Layout.objects.filter(**self._alike)[:_LAYOUTS_TRIED])
