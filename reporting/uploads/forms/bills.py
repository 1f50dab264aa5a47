from copy import copy

from estimation.assessment import Assessment
from estimation.readers.bills import BillsChoice, read_bills
from estimation.readers.tables import cells, guesses
from estimation.site.bills import BILLED, FROM_FILE, MOST_ROWS, STOCK
from reporting.reports.draft import WHOLE_SITE
from reporting.reports.models import Answers
from reporting.reports.steps import Step
from reporting.uploads import charts
from reporting.uploads.forms.base import Gone, Preview, require_finished
from reporting.uploads.forms.table import TableForm, listed
from reporting.uploads.models import Kind
from reporting.wizard import links

AMOUNTS = ("amount", "rate", "hours")


class BillsForm(TableForm):
    kind = Kind.BILLS
    title = "Check the bills"
    action = "Use this total"
    most_rows = MOST_ROWS

    def find_target(self) -> None:
        if not (fuel := self.draft.fuels.get(self.upload.target["key"])):
            raise Gone
        self.fuel, self.subject = fuel, fuel.fuel
        self.caption = self.library.fuel_names[fuel.fuel] + (f" at {fuel.source}" if fuel.source else "")

    def add_fields(self) -> None:
        self.column("from", "First day, or date of delivery")
        self.column("to", "Last day", blank="None: these are deliveries")
        self.column("amount", "Amount of fuel")
        self.unit("unit", "amount", BILLED)
        self.column("meter", "Meter", blank="There is only one")
        self.column("units", "Unit of each row", blank="All are the same")

    def guess(self, columns: guesses.ColumnPicker) -> Answers:
        def has_ranges(name: str) -> bool:
            return any(
                len(ends := cells.ends_of(cell)) == 2 and all(map(cells.is_date, ends)) for cell in columns.cells(name)
            )

        def is_dated(name: str) -> bool:
            return columns.has_dates(name) or (columns.has_numbers(name) and "read" not in guesses.words(name))

        start = columns.take(r"from|start\w*|begin\w*|previous|first", is_dated)
        end = columns.take(r"to|end\w*|until|current|last", is_dated)
        if not (start and end) and (both := columns.take(fits=has_ranges)):
            start = end = both
        if not start:
            start = columns.take(r"deliver\w*", columns.has_dates) or columns.take(fits=columns.has_dates)
            start = start or columns.take("date")
            end = end or (columns.take(fits=columns.has_dates) if not self.table.heading.number else "")
        meter = columns.take("mirn|nmi|dpi|meter", lambda name: "read" not in guesses.words(name)) if end else ""
        amount = (
            columns.take(fits=lambda name: columns.has_amounts(name) and columns.unit_of(name, BILLED))
            or columns.take(r"usage|used|consum\w+|quantity|qty|volume|delivered", columns.has_amounts)
            or columns.take(fits=columns.has_amounts)
        )
        units = columns.take("units?|uom", columns.has_words)
        unit = columns.unit_of(amount, BILLED)
        return {"from": start, "to": end, "amount": amount, "unit": unit, "meter": meter, "units": units}

    def read(self) -> Preview | None:
        start, end, amount = map(self.answer, ("from", "to", "amount"))
        dates = {"from": start, "to": end, "meter": self.answer("meter")} if end else {"date": start}
        columns = dates | {"amount": amount, "unit": self.answer("units")}
        if not (choice := self.chosen(BillsChoice, columns=columns, unit=self.answer("unit"))):
            return None
        statement = read_bills([self.table.sheet], choice)
        dropped = (*AMOUNTS, *FROM_FILE, *(STOCK if end else ()))
        row = copy(self.fuel)
        row.answers = {name: answer for name, answer in row.answers.items() if name not in dropped}
        row.answers |= statement.answers(self.upload.name)
        # The row's other answers may be unfinished, and have no bearing on how much was burnt.
        shown = {name: answer for name, answer in row.data.items() if name in _BEARING}
        assessment = self.assessed(sources=[{**WHOLE_SITE, "name": self.caption, "fuels": [shown]}])
        context = bills_context(assessment, row.key, statement.lines)
        context |= {"passed_over": listed(statement.skipped, "A title or a total"), "before": self._before()}
        return Preview([row], context, replaces=[self.fuel.answers])

    def _before(self) -> str:
        burnt = (burnt for emissions in self.draft.assessment.sources for burnt in emissions.fuels)
        return next((str(found.row.quantity) for found in burnt if found.place.row == self.fuel.key), "")

    def done(self, preview: Preview) -> tuple[str, str]:
        said = f"{self.caption}: {preview.context['burnt'].row.quantity}, from {self.upload}."
        if preview.context["statement"].are_bills:
            return said, links.page(self.draft, Step.FUEL)
        return f"{said} Now enter any opening and closing stock.", links.row_page(self.draft, "fuels", self.fuel.key)


_BEARING = ("key", "fuel", "density", "energy_content", *FROM_FILE, *STOCK)


def bills_context(assessment: Assessment, key: str, lines: list[int] | None = None) -> Answers:
    """A fuel's total, its months and its rows. Raises `Refusal` if the fuel is unfinished."""
    require_finished(assessment, "fuels", key)
    burnt = next(burnt for emissions in assessment.sources for burnt in emissions.fuels if burnt.place.row == key)
    statement = burnt.row.statement
    assert statement is not None
    return {
        "burnt": burnt,
        "statement": statement,
        "months": charts.month_bars(statement),
        "entries": charts.statement_rows(statement, burnt.row.bills or [], lines),
        "has_lines": bool(lines),
    }
