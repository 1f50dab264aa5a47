"""One model for each of the library's tables, in a module here, where it is found automatically."""

import importlib
import pkgutil
from collections.abc import Iterator

from estimation.library.tables import TABLES
from factors.models.rows._base import EditionRow, NamedRow, frozen_once_published

__all__ = ["MODELS", "EditionRow", "NamedRow", "frozen_once_published"]


def _models() -> Iterator[tuple[str, type[EditionRow]]]:
    for module in pkgutil.iter_modules(__path__):
        for found in vars(importlib.import_module(f"{__name__}.{module.name}")).values():
            if isinstance(found, type) and issubclass(found, EditionRow) and "table_name" in vars(found):
                yield found.table_name, found


_found = dict(_models())
MODELS = {table: _found[table] for table in TABLES}
