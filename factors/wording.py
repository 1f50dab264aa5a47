"""Tables, rows and cells in people's words. It works on text, so it can name the rows of a draft with faults."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Literal, get_args, get_origin

from django.utils.text import capfirst

from estimation.core.codes import RATINGS, STANDINGS
from estimation.library import Cells
from estimation.library.tables import NEGLIGIBLE, NO_DATA, TABLES, RowCells
from estimation.techniques import TECHNIQUES
from factors.models import MODELS

STANDING_LABELS = {"npi": "NPI", "derived": "Derived", "us-epa": "Second hand", "unconfirmed": "Unconfirmed"}
DOUBTFUL = ("us-epa", "unconfirmed")
VALUE_WORDS = {NEGLIGIBLE: "Negligible", NO_DATA.lower(): "No data"}
TECHNIQUE_TITLES = {"published-factor": "Published factor"} | {code: each.title for code, each in TECHNIQUES.items()}

# The table whose rows each column names.
TARGETS = {(name, column): target for name, table in TABLES.items() for column, target in table.references.items()}
TARGETS["processes", "industry"] = "industries"  # A `Library` lets it name anything, but an edition does not.
# The words that a column of this name takes in any table, each with its meaning.
_WORDS: dict[str, Mapping[str, str]] = {
    "rating": {rating: f"{rating}, {meaning}" for rating, meaning in RATINGS.items()},
    "standing": {code: f"{STANDING_LABELS[code]}. {meaning}" for code, meaning in STANDINGS.items()},
    "techniques": TECHNIQUE_TITLES,
}
_HINTS = {
    "code": "How files and reports name this row. It is made from the name if left blank, and cannot be changed later.",
    "techniques": f"Separated by spaces, from: {', '.join(TECHNIQUE_TITLES)}.",
}
_PATTERNS = "Codes of processes, separated by spaces. A final * stands for any ending, as in boiler-*."


def table_title(table: str) -> str:
    return capfirst(str(MODELS[table]._meta.verbose_name_plural))


def row_noun(table: str) -> str:
    return str(MODELS[table]._meta.verbose_name)


@cache
def labels(table: str) -> dict[str, str]:
    names = {field.name: capfirst(str(field.verbose_name)) for field in MODELS[table]._meta.fields}
    return {column: names[column] for column in TABLES[table].model_fields}


def hint(table: str, column: str) -> str:
    advice = TABLES[table].hints.get(column) or _HINTS.get(column, "")
    return f"{advice} {_PATTERNS}".strip() if column in TABLES[table].process_patterns else advice


class Names:
    """The names in one or more sets of cells. Where they differ, the last wins."""

    def __init__(self, *sources: Cells):
        self._sources = sources
        self._names: dict[str, dict[str, str]] = {}

    def _in(self, table: str) -> dict[str, str]:
        if table not in self._names:
            key = TABLES[table].identified_by[0]
            rows = (row for cells in self._sources for row in cells[table])
            self._names[table] = {row[key]: row.get("name") or row[key] for row in rows}
        return self._names[table]

    def of(self, table: str, code: str) -> str:
        return self._in(table).get(code, code)

    def title(self, table: str, row: RowCells) -> str:
        return TABLES[table].title_in(row, self.of)

    def choices(self, table: str, column: str) -> dict[str, str]:
        """All that a column can hold, with names. It is empty if the column takes any text."""
        model, target = TABLES[table], TARGETS.get((table, column))
        if model.is_flag(column):
            return {"yes": "Yes", "no": "No"}
        takes = model.model_fields[column].annotation
        literals = {str(word): str(word) for word in get_args(takes) if word} if get_origin(takes) is Literal else {}
        words = model.words.get(column) or _WORDS.get(column) or literals
        return {**words, **(self._in(target) if target else {})}

    def meanings(self, table: str, column: str, text: str) -> Iterator[tuple[str, str]]:
        """Each code in a cell, with its name. A cell that is not made of codes is its own name."""
        choices = self.choices(table, column)
        for code in TABLES[table].codes_in({column: text}, column) if choices else filter(None, [text]):
            yield code, choices.get(code, code)
