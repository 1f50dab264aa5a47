"""One table of one library."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import TypeVar

from estimation.library.tables import Cells, RowCells, TableRow

Row = TypeVar("Row", bound=TableRow)


class LibraryRows(Mapping[str, Row]):
    """By identity. A row is parsed only when it is asked for, so a long table costs a report next to nothing."""

    def __init__(self, table: type[Row], source: Cells):
        self.table, self._source = table, source
        self._read: dict[str, Row] = {}
        self._indexes: dict[str, dict[str, list[str]]] = {}

    @cached_property
    def cells(self) -> Sequence[RowCells]:
        """The rows as text. There are none if the library is older than the table."""
        return self._source.get(self.table.table_name, [])

    @cached_property
    def names(self) -> dict[str, str]:
        """Each row's `name`, by identity."""
        return {identity: cells["name"] for identity, cells in self._by_identity.items()}

    def where(self, column: str, text: str) -> list[Row]:
        """The rows that have exactly this text in a column."""
        if column not in self._indexes:
            index = defaultdict(list)
            for identity, cells in self._by_identity.items():
                index[cells.get(column, "")].append(identity)
            self._indexes[column] = index
        return [self[identity] for identity in self._indexes[column].get(text, ())]

    @cached_property
    def _by_identity(self) -> dict[str, RowCells]:
        return {self.table.identity_in(cells): cells for cells in self.cells}

    def __getitem__(self, identity: str) -> Row:
        if identity not in self._read:
            self._read[identity] = self.table.read(self._by_identity[identity])
        return self._read[identity]

    def __contains__(self, identity: object) -> bool:
        return identity in self._by_identity

    def __iter__(self) -> Iterator[str]:
        return iter(self._by_identity)

    def __len__(self) -> int:
        return len(self.cells)
