"""The readers that need no database. Each target reads one spoilt case, and may raise `Refusal` and nothing else."""

import json
from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime
from functools import cache
from random import Random

from estimation.assessment import Assessment, assess
from estimation.core import kinds
from estimation.core.figures import constant
from estimation.core.problems import Refusal
from estimation.core.quantities import QuantityKind
from estimation.inputs.validation import Data, read_inputs
from estimation.library import BadLibrary, Library
from estimation.library.formulas import VARIABLES, formula
from estimation.readers.bills import BillsChoice, read_bills
from estimation.readers.ingredients import Matcher
from estimation.readers.laboratory.results import LaboratoryChoice, read_results
from estimation.readers.logger.choice import LoggerChoice
from estimation.readers.logger.summary import read_logger
from estimation.readers.purchases import PurchasesChoice, read_purchases
from estimation.readers.report_file import parse
from estimation.readers.sds import parser
from estimation.readers.sds.answers import answers_of
from estimation.readers.sds.reader import read_sheet
from estimation.readers.tables.sheets import read_sheets
from estimation.readers.text import text_of
from estimation.results.outcome import outcome_of
from estimation.site.bills import BILLED
from estimation.site.periods import Period
from factors.shipped import shipped_library
from reporting.documents import terminal
from reporting.documents.record import Record, record_of
from reporting.documents.verification import verify
from trials.fuzz import cases, mutations

YEAR = Period.model_construct(start=date(2025, 7, 1), end=date(2026, 6, 30))
KINDS = [BILLED, *(kind for kind in vars(kinds).values() if isinstance(kind, QuantityKind))]


def quantity(chance: Random) -> None:
    kind = chance.choice(KINDS)
    sound = f"{chance.choice(['12,500.5', '1-2', '<2e-3'])} {chance.choice(kind.units or [''])}"
    try:
        read = kind.read(mutations.text(chance, sound))
    except ValueError as fault:
        raise _named(fault) from None
    assert read.value.is_finite()
    assert kind.read(read.text).value == read.value


def factor_formula(chance: Random) -> None:
    text = chance.choice(["1.165 * sulfur_percent + 0.4083", "(2 - load_factor) ^ 1.5 / -(3 - 4 * sulfur_percent)"])
    for _ in range(chance.randint(1, 3)):
        text = mutations.text(chance, text)
    try:
        read = formula(text)
    except ValueError as fault:
        raise _named(fault) from None
    with suppress(ArithmeticError):
        figure = read.evaluate({name: constant(chance.choice(["0", "1e-30", "1", "100"])) for name in VARIABLES})
        assert figure.value.is_finite()


def bills(chance: Random, content: bytes = b"") -> None:
    choice = BillsChoice.model_validate({"columns": {"from": "From", "to": "To", "amount": "Usage (MJ)"}, "unit": "MJ"})
    statement = read_bills(read_sheets(content or cases.table(chance, "bills"), "file"), choice)
    _shown(_report(sources=[{"key": "a", "fuels": [{"fuel": "natural-gas", **statement.answers("file")}]}]))


def workbook(chance: Random) -> None:
    bills(chance, cases.workbook(chance))


def other_workbook(chance: Random) -> None:
    read_sheets(cases.other_workbook(chance), "file")


def sheet_text(chance: Random) -> None:
    """A safety data sheet. Its PDF is sound, so the parser needs no process of its own."""
    try:
        answers = answers_of(parser.parse(cases.safety_data_sheet(chance)))
    except parser.Unreadable as unreadable:
        raise Refusal(unreadable.fault.name) from None
    json.dumps(answers, ensure_ascii=False).encode()


def sheet_file(chance: Random) -> None:
    answers_of(read_sheet(mutations.raw(chance, cases.safety_data_sheet(chance)), "file"))


def logger(chance: Random) -> None:
    columns = {"time": "Timestamp", "concentration": "SO2", "flow": "Flow", "temperature": "Temp", "status": "Status"}
    units = {"concentration": "ppm", "flow": "m3/s", "temperature": "degC"}
    repeats = chance.choice([None, "highest"])
    choice = LoggerChoice.model_validate({"columns": columns, "units": units, "off": "OFF", "repeats": repeats})
    summary = read_logger([cases.table(chance, "logger")], "file", choice, YEAR)
    _shown(_report(sources=[{"key": "a", "estimates": [{"substance": "so2", "technique": "cems", "logger": summary}]}]))


def purchases(chance: Random) -> None:
    columns = {"name": "Product", "ingredient": "Ingredient", "amount": "Qty", "unit": "Unit", "cas": "CAS No"}
    columns |= {"share": "Strength (%)", "density": "Density (kg/L)", "date": "Date"}
    choice = PurchasesChoice.model_validate({"columns": columns, "share_unit": "%", "density_unit": "kg/L"})
    read = read_purchases(
        read_sheets(cases.table(chance, "materials"), "file"), choice, YEAR, Matcher(shipped_library())
    )
    _shown(_report(materials=[{"key": str(n), **row.answers} for n, row in enumerate(read.products)]), draft=True)


def laboratory(chance: Random) -> None:
    columns = {"results": ["Result"], "analyte": "Analyte", "unit": "Units", "limit": "LOR", "volume": "Volume (kL)"}
    choice = LaboratoryChoice.model_validate({"columns": columns | {"date": "Sampled"}, "volume_unit": "kL"})
    read = read_results(read_sheets(cases.table(chance, "wastewater"), "file"), choice, YEAR, shipped_library())
    rows = [{"substance": row.substance, "technique": "wastewater", "samples": row.samples} for row in read.analytes]
    _shown(_report(sources=[{"key": "a", "to": "water", "estimates": rows}]), draft=True)


def report_file(chance: Random) -> None:
    _shown(parse(text_of(cases.report_file(chance), "file")), draft=chance.randrange(4) == 0)


def extreme_report(chance: Random) -> None:
    """Several figures at once at the edge of what is allowed, so that the arithmetic is reached."""
    edges = [
        "0",
        "1e-30",
        "1e15",
        "1",
        "100",
        "99.9999999999999999999",
        "20.8999999999999999",
        "-272.99999999999999999",
    ]
    share = chance.choice([0.05, 0.3])

    def edged(table: Data) -> Data:
        for name, value in table.items():
            if isinstance(value, str) and value[:1].isdigit() and " " in value and chance.random() < share:
                edge = chance.choice(edges[:2] + edges[3:7] if "%" in value else edges if "deg" in value else edges[:4])
                table[name] = f"{edge} {value.rpartition(' ')[2]}"
        return table

    _shown(json.loads(cases.report(chance), object_hook=edged))


def vast_report(chance: Random) -> None:
    """One list with a great many rows, each of which may have a fault."""
    data = cases.report_data(chance)
    if rows := chance.choice([[], *mutations.lists_in(data)]):
        if chance.randrange(2):
            mutations.tree(chance, rows, data)
        rows *= chance.choice([50, 250, 500, 5000]) // max(len(rows), 1)
    _shown(parse(json.dumps(data, default=str)))


def record(chance: Random) -> None:
    """What `verify` reads. A record holds its own library, so this spoils libraries too."""
    sealed = json.loads(_sealed(chance.choice(cases.reports()[-12:])))
    part = chance.choice([sealed, *(sealed["record"][name] for name in ("inputs", "library", "outcome"))])
    mutations.tree(chance, part, sealed["record"]["inputs"])
    content = json.dumps(sealed, default=str).encode()
    verify(mutations.raw(chance, content) if chance.randrange(10) == 0 else content)


def pdf(chance: Random) -> None:
    path = chance.choice(sorted(cases.ROOT.glob("tests/stored/*/*.pdf")))
    verify(mutations.raw(chance, path.read_bytes()))


def library(chance: Random) -> None:
    """A library that is accepted must be able to assess a report."""
    sealed = json.loads(_sealed(chance.choice(cases.reports()[-12:])))["record"]
    rows = chance.choice([rows for rows in sealed["library"].values() if rows])
    column = chance.choice(list(rows[0]))
    cell = mutations.text(chance, chance.choice(rows).get(column, "")).encode(errors="replace").decode()
    for row in chance.choice([rows, [chance.choice(rows)]]):
        row[column] = cell
    try:
        spoilt = Library(sealed["library"], "Spoilt")
    except BadLibrary as error:
        raise Refusal(*(problem.message for problem in error.problems)) from None
    outcome_of(assess(read_inputs(sealed["inputs"], spoilt), spoilt))


def _named(fault: ValueError) -> Refusal:
    """One of ours is a plain `ValueError` with a whole sentence. Python's own are not."""
    if type(fault) is not ValueError or not str(fault).endswith((".", "?")):
        raise fault
    return Refusal(str(fault))


def _report(**parts: object) -> Data:
    return {"format": 1, "facility": {"name": "Works"}, "period": {"start": YEAR.start, "end": YEAR.end}, **parts}


def _shown(data: Data, *, draft: bool = False) -> None:
    """All that `assess` prints, and a record that reads back."""
    assessment = assess(read_inputs(data, shipped_library(), draft=draft), shipped_library())
    terminal.table(assessment).encode()
    made = _record(assessment)
    json.dumps(made.outcome.model_dump(mode="json"))
    assert Record.read(made.canonical()).digest == made.digest


def _record(assessment: Assessment) -> Record:
    return record_of(assessment, made_at=datetime.fromisoformat("2026-07-01 00:00Z"))


@cache
def _sealed(report: str) -> str:
    return _record(assess(read_inputs(parse(report), shipped_library()), shipped_library())).sealed()


# Each with its number of cases in a round.
TARGETS: dict[Callable[[Random], None], int] = {
    quantity: 200,
    factor_formula: 100,
    report_file: 60,
    extreme_report: 10,
    vast_report: 1,
    bills: 15,
    purchases: 15,
    laboratory: 15,
    logger: 10,
    workbook: 4,
    other_workbook: 3,
    sheet_text: 20,
    sheet_file: 2,
    library: 25,
    record: 4,
    pdf: 6,
}
