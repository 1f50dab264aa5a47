"""Tables, rows and cells in people's words. It works on text, so it can name the rows of a draft with faults."""

from collections.abc import Iterator, Mapping
from functools import cache

from django.utils.text import capfirst

from estimation.core.codes import AIR, ALL_VOCS, MEDIA, RATINGS, STANDINGS
from estimation.library import REFERENCES, Cells
from estimation.library.tables import NEGLIGIBLE, NO_DATA, TABLES
from estimation.techniques import TECHNIQUES
from factors.cells import RowCells
from factors.models import MODELS

COMBUSTION = "combustion"  # In place of an industry, for equipment that any site may have.
STANDING_LABELS = {"npi": "NPI", "derived": "Derived", "us-epa": "Second hand", "unconfirmed": "Unconfirmed"}
DOUBTFUL = ("us-epa", "unconfirmed")
VALUE_WORDS = {NEGLIGIBLE: "Negligible", NO_DATA.lower(): "No data"}
MEASURES = {
    "use": "Use of a substance in the year",
    "voc_storage_capacity": "Capacity to store VOCs",
    "fuel_burnt": "Fuel burnt in the year",
    "peak_fuel_rate": "Most fuel burnt in one hour",
    "electricity": "Electricity used in the year",
    "max_power": "Maximum power rating",
}
TECHNIQUE_TITLES = {"published-factor": "Published factor"} | {code: each.title for code, each in TECHNIQUES.items()}

# The table whose rows each column names.
TARGETS = {column: target for column, (target, _) in REFERENCES.items()} | {("processes", "industry"): "industries"}
# The columns whose codes are a list, and those in which a final * stands for any ending.
LISTS = ("categories", "fuels", "applies_to", "substances", "techniques")
PATTERNS = ("covers", "processes")
# The words of our own that a column takes, each with its meaning.
_WORDS: dict[str, Mapping[str, str]] = {
    "applies_to": {ALL_VOCS: "Every VOC"},
    "categories": {code: f"Category {code}" for code in ("1", "1a", "1b", "2a", "2b", "3")},
    "measure": MEASURES,
    "rating": {rating: f"{rating}, {meaning}" for rating, meaning in RATINGS.items()},
    "standing": {code: f"{STANDING_LABELS[code]}. {meaning}" for code, meaning in STANDINGS.items()},
    "techniques": TECHNIQUE_TITLES,
    "to": MEDIA,
}


def table_title(table: str) -> str:
    return capfirst(str(MODELS[table]._meta.verbose_name_plural))


def row_noun(table: str) -> str:
    return str(MODELS[table]._meta.verbose_name)


@cache
def labels(table: str) -> dict[str, str]:
    names = {field.name: capfirst(str(field.verbose_name)) for field in MODELS[table]._meta.fields}
    return {column: names[column] for column in TABLES[table].model_fields}


class Names:
    """The names in one or more sets of cells. Where they differ, the last wins."""

    def __init__(self, *sources: Cells):
        named = [table for table, model in TABLES.items() if "name" in model.model_fields]
        self._names = {
            table: {row["code"]: row["name"] or row["code"] for cells in sources for row in cells[table]}
            for table in named
        }

    def of(self, table: str, code: str) -> str:
        return self._names[table].get(code, code)

    def title(self, table: str, row: RowCells) -> str:
        match table:
            case "factors":
                return f"{self.of('substances', row['substance'])} from {self.of('processes', row['process'])}"
            case "thresholds":
                measured = MEASURES.get(row["measure"]) or self.of("substances", row["measure"])
                return f"Category {row['category']}: {measured}"
            case "vapour-pressure":
                return f"Vapour pressure of {self.of('substances', row['substance'])}"
            case "likely-sources":
                return f"{row['source']} ({self.of('industries', row['industry'])})"
        return row["name"] or row["code"]

    def choices(self, table: str, column: str) -> dict[str, str]:
        """All that a column can hold, with names. It is empty if the column takes any text."""
        if TABLES[table].model_fields[column].annotation is bool:
            return {"yes": "Yes", "no": "No"}
        own = {"to": {code: MEDIA[code] for code in AIR}, "industry": {COMBUSTION: "Combustion, at any site"}}
        words = own if table == "processes" else _WORDS
        rows = self._names.get(TARGETS.get((table, column), ""), {})
        return {**words.get("categories" if column == "category" else column, {}), **rows}

    def meanings(self, table: str, column: str, text: str) -> Iterator[tuple[str, str]]:
        """Each code in a cell, with its name. A cell that is not made of codes is its own name."""
        choices = self.choices(table, column)
        for code in text.split() if column in LISTS else filter(None, [text]):
            yield code, choices.get(code, code)
