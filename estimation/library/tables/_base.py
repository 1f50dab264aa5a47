"""What every table of the library declares."""

from collections.abc import Callable, Mapping, Sequence, Set
from functools import lru_cache
from typing import Annotated, ClassVar, Literal, Self, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict

from estimation.core.quantities import Quantity, QuantityKind

RowCells = Mapping[str, str]
Cells = Mapping[str, Sequence[RowCells]]  # By the table's name.
NameOf = Callable[[str, str], str]  # Given a table's name and a code in it, that row's name.

Words = Annotated[tuple[str, ...], BeforeValidator(str.split)]
Standing = Annotated[Literal["npi", "derived", "us-epa", "unconfirmed"], BeforeValidator(str.lower)]
Signed = Annotated[Quantity, QuantityKind("a number", negative=True)]


class TableRow(BaseModel):
    """A subclass is a table, and its fields are the columns. Every cell arrives as text, and a blank one is absent."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    table_name: ClassVar[str]  # Also the name of its CSV file.
    about: ClassVar[str]  # Shown above its list in the admin, and in the docs.
    identified_by: ClassVar[tuple[str, ...]] = ("code",)  # Only the last may hold spaces.
    summary: ClassVar[tuple[str, ...]] = ()  # The columns that lists show beside a row's title.
    hints: ClassVar[Mapping[str, str]] = {}  # By column, the advice under its field.

    references: ClassVar[Mapping[str, str]] = {}  # By column, the table whose rows it names.
    words: ClassVar[Mapping[str, Mapping[str, str]]] = {}  # By column, the words of our own that it takes, explained.
    process_patterns: ClassVar[tuple[str, ...]] = ()  # The columns that list processes, with a final * for any ending.
    constants: ClassVar[tuple[str, ...]] = ()  # The columns where 1,165 could mean 1.165, and so is refused.
    later_columns: ClassVar[tuple[str, ...]] = ()  # Added after the table's release, so an older file may lack them.

    recorded_whole: ClassVar[bool] = False  # Every record holds the whole table.
    recorded_with: ClassVar[tuple[str, ...]] = ()  # So does that of a report with one of these techniques.
    unrecorded: ClassVar[tuple[str, ...]] = ()  # Optional columns that no calculation reads, which a record leaves out.

    @classmethod
    def is_recorded(cls, cells: RowCells, answers: Set[str]) -> bool:
        """Whether a report's record needs this row, given every text in its report file."""
        is_whole = cls.recorded_whole or not answers.isdisjoint(cls.recorded_with)
        return is_whole or cells.get(cls.identified_by[0]) in answers

    @classmethod
    def as_recorded(cls, cells: RowCells) -> dict[str, str]:
        return {column: text for column, text in cells.items() if text and column not in cls.unrecorded}

    @classmethod
    def title_in(cls, cells: RowCells, name_of: NameOf) -> str:
        """What pages call a row that has not been read, and may have faults."""
        return cells.get("name") or cls.identity_in(cells)

    @classmethod
    def is_list(cls, column: str) -> bool:
        return get_origin(cls.model_fields[column].annotation) is tuple

    @classmethod
    def is_flag(cls, column: str) -> bool:
        return cls.model_fields[column].annotation in (bool, bool | None)

    @classmethod
    def codes_in(cls, cells: RowCells, column: str) -> list[str]:
        text = cells.get(column, "")
        return text.split() if not text or cls.is_list(column) else [text]

    @classmethod
    def read(cls, cells: RowCells) -> Self:
        """A draft edition and a stored record mostly repeat rows that have been read, so those are shared."""
        return cls._read(tuple(cells.items()))

    @classmethod
    @lru_cache(maxsize=16384)
    def _read(cls, cells: tuple[tuple[str, str], ...]) -> Self:
        return cls.model_validate({column: text for column, text in cells if text})

    @classmethod
    def identity_in(cls, cells: RowCells) -> str:
        """The identity of a row that has not been read, and may have faults."""
        return " ".join([cells.get(column, "") for column in cls.identified_by])

    @property
    def identity(self) -> str:
        return " ".join(str(getattr(self, column)) for column in self.identified_by)
