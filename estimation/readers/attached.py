"""The bills and logger files that a report file names. Only the command line follows them."""

from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from estimation.core.problems import Path as DataPath
from estimation.core.problems import Problem, Refusal, nearest, problems_in
from estimation.inputs.paths import spelt
from estimation.inputs.validation import Data, rows_in
from estimation.library import Library
from estimation.readers.bills import MOST_INTERVALS, BillsChoice, read_bills
from estimation.readers.logger.choice import LoggerChoice
from estimation.readers.tables import blocks, sheets
from estimation.readers.tables.cells import Unclear
from estimation.readers.tables.choices import Choice
from estimation.readers.text import read_bytes
from estimation.site.periods import Period

C = TypeVar("C", bound=Choice)

_SETTLED_BY = {
    "decimal": 'Add decimal = "." or decimal = ",".',
    "dates": 'Add dates = "month-first" or dates = "day-first".',
    "repeats": 'If so, add repeats = "highest".',
    "product": 'Name it as columns.product, and add products = ["those that are this fuel"].',
    "sheet": 'To name it, add sheet = "its name".',
}


def follow_files(data: Data, folder: Path, library: Library) -> None:
    """In each row that names a `file`, put what is read from it in place of the fields that say how to read it."""
    for at, row in rows_in(data):
        is_fuel = at[2:3] == ("fuels",)
        if "file" not in row or not (is_fuel or row.get("technique") == "cems"):
            continue
        if not isinstance(name := row.pop("file"), str) or not name.strip() or not name.isprintable():
            raise Refusal(f"{spelt(data, at)}.file: This must be the name of a file, in quotes.")
        if clash := row.keys() & {"amount", "rate", "bills", "deliveries", "periods", "logger"}:
            raise Refusal(f"{spelt(data, at)}.{min(clash)}: Give this or a file, but not both.")
        path = folder / name.replace("\\", "/")
        choice = _choice(BillsChoice, row, data, at) if is_fuel else _choice(LoggerChoice, row, data, at)
        period = _period(data, library)
        try:
            if isinstance(choice, BillsChoice):
                content = read_bytes(path, most=sheets.LARGEST)
                statement = read_bills(sheets.read_sheets(content, name, most_rows=MOST_INTERVALS), choice)
                row |= statement.answers(path.name)
            else:
                from estimation.readers.logger.summary import read_logger

                row["logger"] = read_logger(blocks.pieces_of(path), name, choice, period)
        except Refusal as refusal:
            advice = f" {_SETTLED_BY[refusal.option]}" if isinstance(refusal, Unclear) else ""
            raise Refusal(*(f"{spelt(data, at)}.file: {reason}{advice}" for reason in refusal.reasons)) from None


def _choice(model: type[C], row: Data, data: Data, at: DataPath) -> C:
    try:
        return model.model_validate({name: row.pop(name) for name in model.model_fields if name in row})
    except ValidationError as error:
        raise Refusal(*(_reason(problem, model, row, spelt(data, at)) for problem in problems_in(error))) from None


def _reason(problem: Problem, model: type[BaseModel], rest: Data, place: str) -> str:
    part, name = str(problem.path[0]), str(problem.path[-1])
    offer = ""
    if problem.unknown:
        within: Any = model.model_fields[part].annotation
        offer = nearest(name, [field.alias or known for known, field in within.model_fields.items()])
    elif problem.lacking and (near := [typed for typed in rest if typed[:3] == name[:3]]):
        offer = f" Is “{near[0]}” meant for it?"
    return f"{place}.{'.'.join(map(str, problem.path))}: {problem.message}{offer}"


def _period(data: Data, library: Library) -> Period:
    try:
        return Period.model_validate(data.get("period", {}), context={"library": library, "draft": False})
    except ValidationError as error:
        reasons = (f"{spelt(data, ('period', *found.path))}: {found.message}" for found in problems_in(error))
        raise Refusal(*reasons) from None
