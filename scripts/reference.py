"""Rewrite the field tables in the docs from the declarations: `.venv/bin/python scripts/reference.py`."""

import re
from collections.abc import Container, Iterator
from datetime import date
from pathlib import Path

from estimation.core import display
from estimation.core.quantities import Kind
from estimation.core.units import unit
from estimation.inputs.report import Energy, Facility, Source, Unestimated
from estimation.site.climate import Climate
from estimation.site.declarations import Codes, Declared, Question, questions
from estimation.site.materials import Material
from estimation.site.rows import Activity, Control, FuelRow
from estimation.techniques import TECHNIQUES, Technique
from factors.shipped import shipped_library

DOCS = Path(__file__).parents[1] / "docs"
PAGES = (DOCS / "method.md", DOCS / "report-file.md", DOCS / "plant.md")
MODELS: dict[str, type[Declared]] = {
    "facility": Facility,
    "energy": Energy,
    "climate": Climate,
    "materials": Material,
    "sources": Source,
    "fuels": FuelRow,
    "activities": Activity,
    "controls": Control,
    "estimates": Technique,
    "unestimated": Unestimated,
    **TECHNIQUES,
}
MOST_CODES_LISTED = 8

_BLOCK = re.compile(r"(<!-- fields: (?P<name>\S+) -->\n).*?(<!-- end -->)", re.DOTALL)


def refreshed(page: str) -> str:
    """The page, with a fresh table after each `<!-- fields: NAME -->`, up to its `<!-- end -->`."""
    return _BLOCK.sub(lambda block: f"{block[1]}{table(block['name'])}\n{block[3]}", page)


def table(name: str) -> str:
    shared = questions(Technique) if name in TECHNIQUES else ()
    rows = [("Field", "Meaning", "Takes", "Default"), ("---",) * 4, *_rows(MODELS[name], "", shared)]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _rows(model: type[Declared], prefix: str, without: Container[str] = ()) -> Iterator[tuple[str, ...]]:
    for name, question in questions(model).items():
        if name not in without:
            meaning = f"{question.label}. {question.hint}".strip().replace("<", "&lt;")
            yield f"`{prefix}{name}`", meaning, _takes(question), _default(question)
            if question.rows:
                yield from _rows(question.rows, f"{prefix}{name}.")


def _takes(question: Question) -> str:
    takes = question.takes
    if question.rows:
        return "a list of rows"
    if isinstance(takes, Kind):
        examples: dict[str, str] = {}  # One for each thing that the field may measure.
        for symbol in filter(None, takes.units):
            examples.setdefault(unit(symbol).measure, f"`{symbol}`")
        units = examples.values()
        return f"{takes.noun} ({', '.join(units)})" if units else takes.noun
    if isinstance(takes, Codes):
        codes = [f"`{code}`" for code in takes.names(shipped_library())]
        one = display.series(codes, "or", len(codes)) if len(codes) <= MOST_CODES_LISTED else f"a {takes.noun} code"
        return f"a list, each {one}" if question.many else one
    return {bool: "`true` or `false`", date: "a date"}.get(takes, "text")


def _default(question: Question) -> str:
    if question.required:
        return "Required"
    if question.default in (None, []):
        return ""
    return f"`{str(question.default).lower() if question.takes is bool else question.default}`"


if __name__ == "__main__":
    for path in PAGES:
        path.write_text(refreshed(path.read_text("utf-8")), "utf-8")
