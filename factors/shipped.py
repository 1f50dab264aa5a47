"""The library that comes with the product. Reading it needs neither Django nor a database."""

import csv
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path

from estimation.library import Library
from estimation.library.tables import TABLES, RowCells

FOLDER = Path(__file__).with_name("data")
NAME = "Second edition"
NOTE = (
    "It has factors for the metals, PAH, dioxins, acid gases and organics from burning each common fuel, more kinds of "
    "boiler, engine and vehicle, and the reference tables for ingredients, tanks, leaks and dust. It corrects the "
    "particulate from diesel, fuel oil, LPG and wood."
)


class _Files(Mapping[str, list[RowCells]]):
    """Opens a table's file only when it is asked for."""

    def __getitem__(self, table: str) -> list[RowCells]:
        with (FOLDER / f"{table}.csv").open(encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))

    def __iter__(self) -> Iterator[str]:
        return iter(TABLES)

    def __len__(self) -> int:
        return len(TABLES)


@cache
def shipped_library() -> Library:
    """The tests validate these files, so that a command need not."""
    return Library(_Files(), NAME, validated=True)
