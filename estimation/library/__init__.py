"""The library: its tables, and a `Library` made of them."""

from estimation.library.library import MEASURES, REFERENCES, BadLibrary, Cells, Library

__all__ = ["MEASURES", "REFERENCES", "BadLibrary", "Cells", "Library"]
