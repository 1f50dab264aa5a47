from copy import copy

from estimation.assessment import Assessment
from estimation.readers import products
from estimation.readers.bills import MOST_INTERVALS, BillsChoice, products_in, read_bills
from estimation.readers.guessing import bills as guessing
from estimation.readers.tables import guesses
from estimation.site.bills import BILLED, FROM_FILE, STOCK
from reporting.reports.draft import WHOLE_SITE
from reporting.reports.models import Answers, Fuel
from reporting.reports.steps import Step
from reporting.uploads import charts
from reporting.uploads.forms.base import Gone, UploadPreview, require_finished
from reporting.uploads.forms.table import TableForm, listed
from reporting.uploads.models import UploadKind
from reporting.wizard import links

AMOUNTS = ("amount", "rate", "hours")


class BillsForm(TableForm):
    kind = UploadKind.BILLS
    title = "Check the bills"
    action = "Use this total"
    most_rows = MOST_INTERVALS
    unremembered = ("uncovered",)
    against, measured = guessing.AGAINST, ("amount",)

    def find_target(self) -> None:
        if not (fuel := self.draft.fuels.get(self.upload.target["key"])):
            raise Gone
        self.fuel, self.subject = fuel, fuel.fuel
        self.caption = self.library.fuel_names[fuel.fuel] + (f" at {fuel.source}" if fuel.source else "")

    def add_fields(self) -> None:
        self.column("from", "First day, or date of delivery", blank="There is none")
        self.column("to", "Last day, or date of reading", blank="None: these are deliveries")
        self.column("days", "Number of days", blank="The dates say")
        self.column("amount", "Amount of fuel")
        self.unit("unit", "amount", BILLED)
        self.column("meter", "Meter", blank="There is only one")
        self.column("units", "Unit of each row", blank="All are the same")
        self.column("product", "Product", blank="All are this fuel")
        self.column(
            "previous", "Previous reading", "If the amount is a meter’s reading.", blank="The amount is the usage"
        )

    def guess(self, columns: guesses.ColumnPicker) -> Answers:
        return guessing.guess(columns)

    def _choice(self) -> BillsChoice | None:
        start, end, days = map(self.answer, ("from", "to", "days"))
        dates = (
            {"from": start, "to": end, "days": days, "meter": self.answer("meter")} if end or days else {"date": start}
        )
        columns = dates | {name: self.answer(name) for name in ("amount", "previous", "product")}
        if not (start or end):
            self.add_error("from", "Choose one.")
            return None
        choice = self.chosen(
            BillsChoice, columns=columns | {"unit": self.answer("units")}, unit=self.answer("unit"), products=[]
        )
        if not (choice and choice.columns.product):
            return choice
        usual = {name: products.is_fuel(name, self.fuel.fuel) for name in products_in([self.table.sheet], choice)}
        counted = self.counted("What each product is", usual, self.library.fuel_names[self.fuel.fuel], "Something else")
        return (
            choice.model_copy(update={"products": [name for name in counted if counted[name]]})
            if counted is not None
            else None
        )

    def read(self) -> UploadPreview | None:
        if not (choice := self._choice()):
            return None
        statement = read_bills([self.table.sheet], choice)
        dropped = (*AMOUNTS, *FROM_FILE, "uncovered", *(STOCK if statement.part == "bills" else ()))
        row = copy(self.fuel)
        row.answers = {name: answer for name, answer in row.answers.items() if name not in dropped}
        row.answers |= statement.answers(self.upload.name)
        context = self._context(row, statement.lines)
        if context["is_open"]:
            self.offer_uncovered(has_mean=self.period.days not in context["statement"].unbilled_days.values())
            if uncovered := self.answer("uncovered"):
                row.answers["uncovered"] = uncovered
                context = self._context(row, statement.lines)
        context |= listed(statement.passed_over) | {"before": self._before(), "summed": statement.summed}
        return UploadPreview([row], context, replaces=[self.fuel.answers])

    def _context(self, row: Fuel, lines: list[int]) -> Answers:
        # The row's other answers may be unfinished, and have no bearing on how much was burnt.
        shown = {name: answer for name, answer in row.data.items() if name in _BEARING}
        assessment = self.assessed(sources=[{**WHOLE_SITE, "name": self.caption, "fuels": [shown]}])
        return bills_context(assessment, row.key, lines)

    def _before(self) -> str:
        burnt = (burnt for emissions in self.draft.assessment.sources for burnt in emissions.fuels)
        return next((str(found.row.quantity) for found in burnt if found.place.row == self.fuel.key), "")

    def done(self, preview: UploadPreview) -> tuple[str, str]:
        said = f"{self.caption}: {preview.context['burnt'].row.quantity}, from {self.upload}."
        if preview.context["statement"].are_bills and preview.context["is_open"]:
            return f"{said} Now say what happened in the rest of the period.", links.row_page(
                self.draft, "fuels", self.fuel.key
            )
        if preview.context["statement"].are_bills:
            return said, links.page(self.draft, Step.FUEL)
        return f"{said} Now enter any opening and closing stock.", links.row_page(self.draft, "fuels", self.fuel.key)


_BEARING = (
    "key",
    "fuel",
    "density",
    "energy_content",
    "state",
    "standard_temperature",
    "uncovered",
    *FROM_FILE,
    *STOCK,
)


def bills_context(assessment: Assessment, key: str, lines: list[int] | None = None) -> Answers:
    """A fuel's total, its months and its rows. Raises `Refusal` if the fuel is unfinished."""
    require_finished(assessment, "fuels", key)
    burnt = next(burnt for emissions in assessment.sources for burnt in emissions.fuels if burnt.place.row == key)
    statement = burnt.row.statement
    assert statement is not None
    return {
        "burnt": burnt,
        "statement": statement,
        "is_open": statement.covers_part and not (burnt.row.uncovered or burnt.row.opening or burnt.row.closing),
        "months": charts.month_bars(statement),
        "entries": charts.statement_rows(statement, burnt.row.bills or [], lines),
        "has_lines": bool(lines),
    }
