"""What the forms for every kind of table share: finding the table, first answers, the preview and the memory."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, TypeVar

from django import forms
from django.core.files.base import File
from django.http import QueryDict
from pydantic import ValidationError

from estimation import display
from estimation.assessment import Assessment, assess
from estimation.periods import Period
from estimation.problems import Refusal, problems_in
from estimation.quantities import Kind as QuantityKind
from estimation.readers import guesses
from estimation.readers.cells import Unclear
from estimation.readers.choices import Choice, is_toa5
from estimation.readers.sheets import TITLE_ROWS, Line, Sheet, Table, plain, read_sheets
from estimation.validation import read_inputs
from reporting.reports.draft import Draft
from reporting.reports.models import Answers, Row
from reporting.ui.forms import Select, revision_of
from reporting.uploads.models import Kind, Layout, Upload

C = TypeVar("C", bound=Choice)

NO_HEADING = "none"
DECISION = "is-"  # Starts the name of each field that says what one of the file's own words means.
_RARE = ("heading", "decimal", "dates", "repeats")
_SAMPLE_ROWS, _MOST_COLUMNS, _LAYOUTS_TRIED = 5, 200, 20


class Gone(Exception):
    """The row that an upload was for has been removed from the draft."""


@dataclass
class Preview:
    """The rows that confirming would save, and what the page shows of them."""

    rows: Sequence[Row]
    context: dict[str, Any]
    removed: Sequence[Row] = ()
    replaces: list[Answers] = field(default_factory=list)

    @property
    def revision(self) -> str:
        """Changes if what would be saved does, or what it would overwrite."""
        return revision_of([[row.answers for row in self.rows], self.replaces])


class TableForm(forms.Form):
    """It is always bound: to what was posted, or else to how the last such file was read, or else to guesses."""

    kind: ClassVar[Kind]
    title: ClassVar[str]
    action: ClassVar[str]
    most_rows: ClassVar[int]
    unremembered: ClassVar[tuple[str, ...]] = ()

    subject = ""  # The fuel or substance that the choice depends on.
    caption = ""

    def __init__(self, upload: Upload, draft: Draft, posted: QueryDict | Mapping[str, Any] | None):
        super().__init__({}, use_required_attribute=False)
        self.upload, self.draft, self.library = upload, draft, draft.library
        self.period = Period.model_construct(start=draft.report.start, end=draft.report.end)
        self.reasons: Sequence[str] = ()
        self.is_remembered = False
        self.find_target()

        self.typed: dict[str, Any] = dict(posted.items()) if posted else {}
        if isinstance(posted, QueryDict):
            self.typed = {name: str(text).replace("\0", "") for name, text in self.typed.items()}
            self.typed["results"] = posted.getlist("results")
        self.data = self.typed
        self._columns: list[str] = []
        self._units: dict[str, tuple[str, QuantityKind]] = {}
        self.table = self._find_table()
        self.names = [name for name in dict.fromkeys(self.table.heading.cells) if name][:_MOST_COLUMNS]
        self.layout = revision_of(sorted(map(plain, self.names)))
        self.add_fields()
        self._add_spellings()
        if self.typed.get("layout") != self.layout:
            self._begin()

    # What each kind supplies

    @classmethod
    def inspect(cls, upload: Upload, file: "File[Any]", name: str) -> None:
        """Raise `Refusal` if a new file is no table."""
        read_sheets(file.read(), name, most_rows=cls.most_rows)

    def read_sheets(self) -> list[Sheet]:
        return read_sheets(b"".join(self.upload.content()), self.upload.name)

    def find_target(self) -> None:
        """Find the draft's rows that the upload is for, or raise `Gone`."""

    def add_fields(self) -> None:
        raise NotImplementedError

    def guess(self, columns: guesses.Columns) -> Answers:
        raise NotImplementedError

    def read(self) -> Preview | None:
        """May raise `Refusal`. None if the form has errors, or the file is yet to be read."""
        raise NotImplementedError

    def done(self, preview: Preview) -> tuple[str, str]:
        """What to say once it is saved, and where to go."""
        raise NotImplementedError

    # Fields

    def select(self, name: str, label: str, choices: Mapping[str, str] | Iterable[Any], hint: str = "") -> None:
        options: list[Any] = list(choices.items() if isinstance(choices, Mapping) else choices)
        self.fields[name] = forms.ChoiceField(
            label=label, help_text=hint, choices=options, widget=Select, required=False
        )

    def column(self, name: str, label: str, hint: str = "", blank: str = "Choose…") -> None:
        self._columns.append(name)
        self.select(name, label, {"": blank} | {column: column[:60] for column in self.names}, hint)

    def unit(self, name: str, of: str, kind: QuantityKind, label: str = "Its unit", blank: str = "Choose…") -> None:
        self._units[name] = of, kind
        stated = [guesses.Columns(self.table).unit_of(column, kind) for column in self.names]
        symbols = filter(None, [*kind.units, *stated])
        self.select(name, label, {"": blank} | {symbol: display.symbol(symbol) for symbol in symbols})

    def decision(self, text: str, choices: Iterable[Any], default: str, hint: str = "") -> forms.BoundField:
        """A question about one of the file's own words, added once the file has shown that it has that word."""
        name = decision_name(text)
        self.select(name, text, choices, hint)
        self.fields[name].label = text[:100]
        self.typed.setdefault(name, self._decided_before.get(name, default))
        if not self.fields[name].valid_value(self.typed[name]):  # type: ignore[attr-defined]
            self.typed[name] = default
        return self[name]

    def answer(self, name: str) -> Any:
        """What a field holds, or None if it is blank, or holds what the page did not offer."""
        try:
            return self.fields[name].clean(self[name].data) or None if name in self.fields else None
        except forms.ValidationError:
            return None

    def is_answer(self, name: str) -> bool:
        """Whether something that was posted is needed to make the form again."""
        return name in (*self.fields, "layout", "shown") or name.startswith(DECISION)

    def chosen(self, model: type[C], **fields: Any) -> C | None:
        """The reader's choice. If there is none, each field at fault has an error."""
        common = {name: self.answer(name) for name in ("decimal", "dates", "sheet")}
        try:
            return model.model_validate(_given(common | fields))
        except ValidationError as error:
            for problem in problems_in(error):
                part, name = problem.path[0], str(problem.path[-1])
                name = f"{name}_unit" if part == "units" else name
                message = "Choose one." if problem.message.startswith("This is needed") else problem.message
                self.add_error(name if name in self.fields else None, message)
            return None

    # The preview

    @cached_property
    def preview(self) -> Preview | None:
        try:
            return self.read() if self.is_valid() and not self.reasons else None
        except Refusal as refusal:
            self.refuse(refusal.reasons, refusal.option if isinstance(refusal, Unclear) else "")
            return None

    def refuse(self, reasons: Sequence[str], option: str = "") -> None:
        """A question is put beside the field that answers it."""
        if option in self.fields:
            self.add_error(option, reasons[0])
        else:
            self.reasons = reasons

    def assessed(self, **parts: list[Answers]) -> Assessment:
        """The draft's heading with only these materials or sources, so that a preview is the real calculation."""
        data: Answers = self.draft.data | {"materials": [], "sources": [], "unestimated": []} | parts
        return assess(read_inputs(data, self.library, draft=True), self.library)

    def save(self, preview: Preview) -> None:
        for row in preview.removed:
            row.delete()
        for row in preview.rows:
            row.save()
        if self.table.heading.number:
            kept = self.fields.keys() - {"sheet", "heading", *self.unremembered}
            answers = self._decided_before | {name: self.typed[name] for name in kept & self.typed.keys()}
            Layout.objects.update_or_create(**self._like_this, heading=self.layout, defaults={"answers": answers})

    # The page

    @property
    def unneeded(self) -> list[forms.BoundField]:
        """Fields that the other answers make pointless. They are hidden, and keep what they hold."""
        return [self[name] for name in self.fields if name.endswith("_unit") and self._is_of_nothing(name)]

    def _is_of_nothing(self, unit: str) -> bool:
        column = unit.removesuffix("_unit")
        return column in self.fields and not self.answer(column)

    @property
    def main(self) -> list[forms.BoundField]:
        elsewhere = {*_RARE, *(field.name for field in self.unneeded)}
        return [field for field in self if field.name not in elsewhere and not field.name.startswith(DECISION)]

    @property
    def rare(self) -> list[forms.BoundField]:
        return [self[name] for name in _RARE if name in self.fields]

    @property
    def is_unfolded(self) -> bool:
        is_moved = self.typed["heading"] != self._likely_heading
        return is_moved or any(field.errors or (field.data and field.name != "heading") for field in self.rare)

    @property
    def headings(self) -> Sequence[str]:
        return self.table.heading.cells[:_MOST_COLUMNS]

    @property
    def sample(self) -> list[tuple[int, list[str]]]:
        columns = range(len(self.headings))
        return [(row.number, [row.cell(at) for at in columns]) for row in self.table.rows[:_SAMPLE_ROWS]]

    @property
    def cautions(self) -> Iterator[str]:
        """Where the file names one unit and another is chosen."""
        for name, (of, kind) in self._units.items():
            column, chosen = self.answer(of), self.answer(name)
            stated = column and guesses.Columns(self.table).unit_of(column, kind, own=False)
            if stated and chosen and stated != chosen:
                yield display.symbol(f"The file gives “{column}” in {stated}, but it is being read as {chosen}.")

    # Finding the table, and the first answers

    def _find_table(self) -> Table:
        sheets = {sheet.name: sheet for sheet in self.read_sheets()}
        sheet = sheets.get(self.typed.get("sheet", "")) or guesses.likely_sheet(list(sheets.values()))
        if len(sheets) > 1:
            self.select("sheet", "Sheet", {name: name for name in sheets})
        rows = {str(row.number): row for row in sheet.rows[:TITLE_ROWS]}
        likely = guesses.likely_heading(sheet)
        self._likely_heading = str(likely.number) if likely else NO_HEADING
        if self.typed.get("shown") != sheet.name or self.typed.get("heading") not in (*rows, NO_HEADING):
            self.typed["heading"] = self._likely_heading
        self.typed["sheet"] = sheet.name
        if not is_toa5(sheet):
            choices = {number: f"{number}: {brief(row)[:50]}" for number, row in rows.items()}
            self.select("heading", "Row of headings", choices | {NO_HEADING: "There is none"})
        heading = rows.get(self.typed["heading"])
        try:
            return guesses.table_under(sheet, heading)
        except Refusal as refusal:
            self.reasons = refusal.reasons
            return Table(sheet, heading or Line(0, ()), [])

    def _add_spellings(self) -> None:
        if self.table.sheet.delimiter:
            marks = {"": "As the file shows", ".": "A point: 1,234.5", ",": "A comma: 1.234,5"}
            self.select("decimal", "Decimal mark", marks)
        self.select("dates", "Order of dates", {"": "Day first: 31/7/25", "month-first": "Month first: 7/31/25"})

    def _begin(self) -> None:
        guessed = self.guess(guesses.Columns(self.table))
        remembered = next(filter(None, map(self._fitted, self._layouts)), {})
        self.is_remembered = bool(remembered)
        first = {name: guessed[name] for name in self.unremembered if name in guessed} | (remembered or guessed)
        place = {name: self.typed[name] for name in ("sheet", "heading")}
        self.typed.clear()
        self.typed |= first | place | {"layout": self.layout, "shown": self.table.sheet.name}

    def _fitted(self, layout: Layout) -> Answers | None:
        """Its answers, if this table has the same columns, however they are ordered or spelt."""
        if layout.heading != self.layout:
            return None
        own = {plain(name): name for name in self.names} | {"": ""}
        answers = dict(layout.answers)
        answers |= {name: own.get(plain(answers.get(name, "")), "") for name in self._columns}
        return answers | {"results": [own[plain(name)] for name in answers.get("results", [])]}

    @property
    def _like_this(self) -> dict[str, Any]:
        return {"facility": self.draft.report.facility, "kind": self.kind, "subject": self.subject}

    @cached_property
    def _layouts(self) -> list[Layout]:
        return list(Layout.objects.filter(**self._like_this)[:_LAYOUTS_TRIED])

    @cached_property
    def _decided_before(self) -> Answers:
        """What a product or an analyte is does not depend on the columns of the file that names it."""
        layouts = [layout for layout in self._layouts if self.kind != Kind.LOGGER or layout.heading == self.layout]
        return {
            name: answer
            for layout in reversed(layouts)
            for name, answer in layout.answers.items()
            if name.startswith(DECISION)
        }


def decision_name(text: str) -> str:
    return DECISION + revision_of(text.casefold())


def brief(row: Line) -> str:
    return " · ".join(filter(None, row.cells))


def listed(rows: Iterable[Line], why: str) -> list[tuple[int, str, str]]:
    """Rows that were passed over, for the page to show."""
    return [(row.number, brief(row)[:200], why) for row in rows]


def _given(fields: Mapping[str, Any]) -> dict[str, Any]:
    return {
        name: _given(value) if name in ("columns", "units") else value
        for name, value in fields.items()
        if value is not None
    }
