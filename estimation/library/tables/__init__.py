"""The tables of a library. Each is a subclass of `TableRow` in a module here, where it is found automatically."""

import importlib
import pkgutil
from collections.abc import Iterator

from estimation.library.tables._base import Cells, RowCells, TableRow
from estimation.library.tables.controls import Device
from estimation.library.tables.factors import NEGLIGIBLE, NO_DATA, Factor
from estimation.library.tables.fuels import Fuel
from estimation.library.tables.industries import Industry
from estimation.library.tables.likely_sources import LikelySource
from estimation.library.tables.processes import Process, matches
from estimation.library.tables.substances import Substance
from estimation.library.tables.thresholds import Threshold
from estimation.library.tables.transfer_destinations import TransferDestination
from estimation.library.tables.vapour_pressure import VapourPressure

__all__ = [
    "CORE_TABLES",
    "NEGLIGIBLE",
    "NO_DATA",
    "TABLES",
    "Cells",
    "Device",
    "Factor",
    "Fuel",
    "Industry",
    "LikelySource",
    "Process",
    "RowCells",
    "Substance",
    "TableRow",
    "Threshold",
    "TransferDestination",
    "VapourPressure",
    "matches",
]

# Every library has had these, and pages list them first. An older library lacks the others.
CORE_TABLES: tuple[type[TableRow], ...] = (
    Substance,
    Threshold,
    Fuel,
    Process,
    Factor,
    Device,
    TransferDestination,
    VapourPressure,
    Industry,
    LikelySource,
)


def _tables() -> Iterator[type[TableRow]]:
    for module in pkgutil.iter_modules(__path__):
        for found in vars(importlib.import_module(f"{__name__}.{module.name}")).values():
            if isinstance(found, type) and issubclass(found, TableRow) and "table_name" in vars(found):
                yield found


TABLES = {table.table_name: table for table in (*CORE_TABLES, *_tables())}
