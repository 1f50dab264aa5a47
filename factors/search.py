"""Searching a published edition, which is in memory already."""

from dataclasses import dataclass
from functools import lru_cache

from estimation.core import display
from estimation.library import Library
from estimation.library.tables import TABLES, RowCells
from factors import wording
from factors.cells import by_identity


@dataclass(frozen=True)
class SearchHit:
    table: str
    identity: str
    title: str
    cells: RowCells
    names: wording.Names
    text: str  # All that it can be found by.

    @property
    def noun(self) -> str:
        return wording.row_noun(self.table)

    @property
    def doubt(self) -> str:
        standing = self.cells.get("standing", "").lower()
        return wording.STANDING_LABELS[standing] if standing in wording.DOUBTFUL else ""

    @property
    def factor(self) -> str:
        value = self.cells["value"]
        return wording.VALUE_WORDS.get(value.lower()) or f"{value} {display.symbol(self.cells['unit'])}"

    @property
    def gist(self) -> list[tuple[str, str]]:
        columns = [column for column in TABLES[self.table].summary if self.cells[column]]
        labels = wording.labels(self.table)
        meanings = {column: self.names.meanings(self.table, column, self.cells[column]) for column in columns}
        return [(labels[column], ", ".join(name for _, name in meanings[column])) for column in columns]


@lru_cache(maxsize=4)
def entries(library: Library) -> dict[tuple[str, str], SearchHit]:
    """By table and identity. A row that is about a substance is also found by that substance's synonyms and number."""
    names, found = wording.Names(library.cells), {}
    synonyms = {s.code: f"{s.cas} {' '.join(s.aliases)}" for s in library.substances.values()}
    for table in TABLES:
        for identity, row in by_identity(table, library.cells).items():
            title = names.title(table, row)
            text = " ".join([title, *row.values(), synonyms.get(row.get("substance", ""), "")])
            found[table, identity] = SearchHit(table, identity, title, row, names, _folded(text))
    return found


def search(library: Library, query: str, table: str = "") -> list[SearchHit]:
    """The rows that have every word. The closest come first: a word counts most as a code, and then in the title."""
    words = _folded(query).split()
    rows = (entry for entry in entries(library).values() if table in ("", entry.table))
    found = [entry for entry in rows if all(word in entry.text for word in words)]
    return sorted(found, key=lambda entry: -sum(_closeness(word, entry) for word in words))


def _closeness(word: str, entry: SearchHit) -> int:
    return 2 if word in entry.identity.split() else word in _folded(entry.title)


def _folded(text: str) -> str:
    return text.casefold().replace("sulph", "sulf")
