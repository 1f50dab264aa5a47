"""Finding the table in a file, and asking what its columns hold."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, ClassVar, TypeVar

from django import forms
from django.http import QueryDict
from pydantic import ValidationError

from estimation.core import display
from estimation.core.problems import Refusal, problems_in
from estimation.core.quantities import QuantityKind
from estimation.readers.tables import guesses
from estimation.readers.tables.choices import Choice, is_toa5
from estimation.readers.tables.sheets import TITLE_ROWS, Sheet, SheetRow, Table, plain
from reporting.reports.draft import Draft
from reporting.ui.forms import revision_of
from reporting.uploads.forms.base import Posted, UploadForm
from reporting.uploads.models import Upload

C = TypeVar("C", bound=Choice)

NO_HEADING = "none"
DECISION = "is-"  # Starts the name of each field that says what one of the file's own words means.
ONCE = "once-"  # As `DECISION`, for an answer that holds for this upload alone, and so is not remembered.
_RARE = ("heading", "decimal", "dates", "repeats", "stamps", "previous", "quality")
_SAMPLE_ROWS = 5


class ColumnsForm(UploadForm):
    against: ClassVar[Mapping[str, str]] = {}  # Why a column with certain words is not what is added up.
    measured: ClassVar[tuple[str, ...]] = ()  # The fields that should not name such a column.
    doubts: ClassVar[tuple[str, ...]] = ()  # Fields that are shown only once the file raises their question.

    def __init__(self, upload: Upload, draft: Draft, posted: Posted):
        super().__init__(upload, draft, posted)
        if isinstance(posted, QueryDict):
            self.typed["results"] = posted.getlist("results")
        self._columns: list[str] = []
        self.asked: dict[str, list[forms.BoundField]] = {}  # About the file's own words, under each heading.
        self.also_used: dict[str, str] = {}  # What the reader did with columns that no field names.
        self._units: dict[str, tuple[str, QuantityKind]] = {}
        self.table = self._find_table({sheet.name: sheet for sheet in self.read_sheets()})
        self.names = [name for name in dict.fromkeys(self.table.heading.cells) if name][: guesses.MOST_OFFERED]
        self.layout = revision_of(sorted(map(plain, self.names)))
        self.add_fields()
        self._add_spellings()

    def read_sheets(self) -> list[Sheet]:
        raise NotImplementedError

    def add_fields(self) -> None:
        raise NotImplementedError

    def _find_table(self, sheets: Mapping[str, Sheet]) -> Table:
        chosen = sheets.get(self.typed.get("sheet", ""))
        sheet, *rivals = [chosen] if chosen else guesses.likely_sheets(list(sheets.values()))
        if len(sheets) > 1:
            self.select("sheet", "Sheet", ({"": "Choose…"} if rivals else {}) | {name: name for name in sheets})
        rows = {str(row.number): row for row in sheet.rows[:TITLE_ROWS]}
        likely = guesses.likely_heading(sheet)
        self._likely_heading = str(likely.number) if likely else NO_HEADING
        if self.typed.get("shown") != sheet.name or self.typed.get("heading") not in (*rows, NO_HEADING):
            self.typed["heading"] = self._likely_heading
        self.typed["sheet"] = "" if rivals else sheet.name
        if not is_toa5(sheet):
            choices = {number: f"{number}: {brief(row)[:50]}" for number, row in rows.items()}
            self.select("heading", "Row of headings", choices | {NO_HEADING: "There is none"})
        heading = rows.get(self.typed["heading"])
        try:
            return guesses.table_under(sheet, heading)
        except Refusal as refusal:
            self.reasons = refusal.reasons
            return Table(sheet, heading or SheetRow(0, ()), [])

    def _add_spellings(self) -> None:
        marks = {"": "As the file shows", ".": "A point: 1,234.5", ",": "A comma: 1.234,5"}
        self.select("decimal", "Decimal mark", marks)
        self.select("dates", "Order of dates", {"": "Day first: 31/7/25", "month-first": "Month first: 7/31/25"})

    # Fields

    def column(self, name: str, label: str, hint: str = "", blank: str = "Choose…") -> None:
        self._columns.append(name)
        self.select(name, label, {"": blank} | {column: column[:60] for column in self.names}, hint)

    def unit(self, name: str, of: str, kind: QuantityKind, label: str = "Its unit", blank: str = "Choose…") -> None:
        self._units[name] = of, kind
        stated = [guesses.ColumnPicker(self.table).unit_of(column, kind) for column in self.names]
        symbols = filter(None, [*kind.units, *stated])
        self.select(name, label, {"": blank} | {symbol: display.symbol(symbol) for symbol in symbols})

    def is_answer(self, name: str) -> bool:
        """Whether something that was posted is needed to make the form again."""
        return name in (*self.fields, "layout", "shown") or name.startswith((DECISION, ONCE))

    def chosen(self, model: type[C], **fields: Any) -> C | None:
        """The reader's choice. If there is none, each field at fault has an error."""
        common = {name: self.answer(name) for name in ("decimal", "dates", "sheet")}
        if "sheet" in self.fields and not common["sheet"]:
            self.add_error("sheet", "Several sheets hold a table, and only one is read. Choose it.")
            return None
        try:
            return model.model_validate(_given(common | fields))
        except ValidationError as error:
            for problem in problems_in(error):
                part, name = problem.path[0], str(problem.path[-1])
                name = f"{name}_unit" if part == "units" else name
                message = "Choose one." if problem.message.startswith("This is needed") else problem.message
                self.add_error(name if name in self.fields else None, message)
            return None

    # The page

    @property
    def unneeded(self) -> list[forms.BoundField]:
        """Fields that the other answers make pointless. They are hidden, and keep what they hold."""
        return [self[name] for name in self.fields if self._is_unasked(name) or self._is_of_nothing(name)]

    def _is_unasked(self, name: str) -> bool:
        return name in self.doubts and not (self[name].data or self[name].errors)

    def _is_of_nothing(self, unit: str) -> bool:
        column = unit.removesuffix("_unit")
        return column != unit and column in self.fields and not self.answer(column)

    @property
    def main(self) -> list[forms.BoundField]:
        elsewhere = {*_RARE, *(field.name for field in self.unneeded)}
        return [field for field in self if field.name not in elsewhere and not field.name.startswith((DECISION, ONCE))]

    @property
    def rare(self) -> list[forms.BoundField]:
        return [self[name] for name in _RARE if name in self.fields]

    @property
    def is_unfolded(self) -> bool:
        is_moved = self.typed["heading"] != self._likely_heading
        return is_moved or any(field.errors or (field.data and field.name != "heading") for field in self.rare)

    @property
    def headings(self) -> Sequence[str]:
        return self.table.heading.cells[: guesses.MOST_OFFERED]

    @property
    def sample(self) -> list[tuple[int, list[str]]]:
        columns = range(len(self.headings))
        return [(row.number, [row.cell(at) for at in columns]) for row in self.table.rows[:_SAMPLE_ROWS]]

    @property
    def uses(self) -> list[tuple[str, bool, str]]:
        """Each column, whether it is used, and what for or why not."""
        hidden = {field.name for field in self.unneeded}
        used = self.also_used | dict.fromkeys(self.answer("results") or [], "Results")
        used |= {
            self.answer(name): str(self.fields[name].label) for name in reversed(self._columns) if name not in hidden
        }
        found = [(name, name in used, used.get(name) or self.why_unused(name)) for name in self.names]
        heading, rows = self.table.heading, self.table.rows
        for at in range(min(max((len(row.cells) for row in rows), default=0), guesses.MOST_OFFERED)):
            is_unnamed = heading.cell(at) in ("", *heading.cells[:at])
            if is_unnamed and any(row.own(at) for row in rows):
                found.append(
                    (f"Column {at + 1}", "" in self.also_used, self.also_used.get("", "It has no heading of its own"))
                )
        if more := sum(map(bool, heading.cells[guesses.MOST_OFFERED :])):
            found.append((f"{more:,} more", False, f"Only the first {guesses.MOST_OFFERED} columns are offered"))
        return found

    def why_unused(self, name: str) -> str:
        columns = guesses.ColumnPicker(self.table)
        if name in columns.free and not columns.values(name):
            return "It is empty"
        if name in columns.free and not columns.has_numbers(name):
            return "Not needed"
        return "Money" * guesses.is_money(name) or guesses.reason_against(name, self.against) or "Not chosen above"

    @property
    def cautions(self) -> Iterator[str]:
        """Where a column's heading says one thing, and it is being read as another."""
        for column in filter(None, map(self.answer, self.measured)):
            if (reason := guesses.reason_against(column, self.against)) and not self.answer("previous"):
                yield f"By its heading, “{column}” is {reason[0].lower()}{reason[1:]}. Is it the right column?"
        for name, (of, kind) in self._units.items():
            column, chosen = self.answer(of), self.answer(name)
            stated = column and guesses.ColumnPicker(self.table).unit_of(column, kind, own=False)
            if stated and chosen and stated != chosen:
                yield display.symbol(f"The file gives “{column}” in {stated}, but it is being read as {chosen}.")


def brief(row: SheetRow) -> str:
    return " · ".join(filter(None, row.cells))


def _given(fields: Mapping[str, Any]) -> dict[str, Any]:
    return {
        name: _given(value) if name in ("columns", "units") else value
        for name, value in fields.items()
        if value is not None
    }
