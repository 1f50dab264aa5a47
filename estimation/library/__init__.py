"""The library: its tables, and a `Library` made of them."""

from estimation.library.library import Library
from estimation.library.rows import LibraryRows
from estimation.library.tables import Cells
from estimation.library.tables.thresholds import MEASURES
from estimation.library.validation import BadLibrary

__all__ = ["MEASURES", "BadLibrary", "Cells", "Library", "LibraryRows"]
