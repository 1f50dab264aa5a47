"""Rewrite the field tables in the docs from the declarations: `.venv/bin/python scripts/reference.py`."""

import re
from collections.abc import Container, Iterator
from datetime import date
from pathlib import Path
from typing import NamedTuple

from estimation.core import display
from estimation.core.quantities import QuantityKind
from estimation.core.units import unit
from estimation.inputs.report import Energy, Facility, Source, Unestimated
from estimation.site.climate import Climate
from estimation.site.declarations import Codes, Declared, Prompt, prompts
from estimation.site.materials import Material
from estimation.site.rows import Activity, Control, FuelRow
from estimation.techniques import TECHNIQUES, Technique
from factors.shipped import shipped_library

DOCS = Path(__file__).parents[1] / "docs"
PAGES = (DOCS / "report-file.md", DOCS / "techniques.md", DOCS / "plant.md")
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


class Field(NamedTuple):
    name: str
    meaning: str
    takes: str
    is_required: bool


def refreshed(page: str) -> str:
    """The page, with a fresh table after each `<!-- fields: NAME -->`, up to its `<!-- end -->`."""
    first_in: dict[Field, str] = {}
    return _BLOCK.sub(lambda block: f"{block[1]}{table(block['name'], first_in)}\n{block[3]}", page)


def table(name: str, first_in: dict[Field, str]) -> str:
    """Fields that an earlier table of the page describes are only named, with a link to it."""
    fields = list(_fields(MODELS[name], "", prompts(Technique) if name in TECHNIQUES else ()))
    by_table: dict[str, list[tuple[str, Field]]] = {}
    for prefix, field in fields:
        by_table.setdefault(first_in.setdefault(field, name), []).append((prefix, field))
    shared = {earlier: group for earlier, group in by_table.items() if earlier != name and len(group) > 1}
    lines = ["| Field | Meaning | Takes |", "| --- | --- | --- |"]
    lines += [
        f"| {_name(prefix, field)} | {field.meaning} | {field.takes} |"
        for prefix, field in fields
        if first_in[field] not in shared
    ]
    lines += [
        f"| {', '.join(_name(*each) for each in group)} | As in [`{earlier}`](#{earlier}) | |"
        for earlier, group in shared.items()
    ]
    return "\n".join(lines)


def _fields(model: type[Declared], prefix: str, without: Container[str] = ()) -> Iterator[tuple[str, Field]]:
    for name, prompt in prompts(model).items():
        if name not in without:
            label = "" if prompt.label.lower() == name.replace("_", " ") else prompt.label
            meaning = ". ".join(filter(None, [label, prompt.hint])).replace("<", "&lt;")
            yield prefix, Field(name, meaning.rstrip("."), _takes(prompt) + _default(prompt), prompt.required)
            if prompt.rows:
                yield from _fields(prompt.rows, f"{prefix}{name}.")


def _name(prefix: str, field: Field) -> str:
    return f"**`{prefix}{field.name}`**" if field.is_required else f"`{prefix}{field.name}`"


def _takes(prompt: Prompt) -> str:
    takes = prompt.takes
    if prompt.rows:
        return "rows"
    if isinstance(takes, QuantityKind):
        examples: dict[str, str] = {}  # One for each thing that the field may measure.
        for symbol in filter(None, takes.units):
            examples.setdefault(unit(symbol).measure, f"`{symbol}`")
        return takes.noun if not examples or "" in takes.units else ", ".join(examples.values())
    if isinstance(takes, Codes):
        codes = [f"`{code}`" for code in takes.names(shipped_library())]
        one = display.series(codes, "or", len(codes)) if len(codes) <= MOST_CODES_LISTED else "a code"
        return f"a list, each {one}" if prompt.many else one
    return "a list of keys" if prompt.many else {bool: "a flag", date: "a date"}.get(takes, "text")


def _default(prompt: Prompt) -> str:
    if prompt.required or prompt.default is False or prompt.default in (None, []):
        return ""
    return f". Default `{str(prompt.default).lower() if prompt.takes is bool else prompt.default}`"


if __name__ == "__main__":
    for path in PAGES:
        path.write_text(refreshed(path.read_text("utf-8")), "utf-8")
