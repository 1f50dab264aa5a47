from collections.abc import Set

from estimation.core.codes import MEDIA
from estimation.library.tables._base import NameOf, RowCells, TableRow, Words


class LikelySource(TableRow):
    """One of an industry's usual sources, and the question that finds out whether a site has it."""

    table_name = "likely-sources"
    about = (
        "Each industry's usual sources, and the questions that reporters are asked about them. "
        "Where a manual gives no technique or destination, the shipped ones are model-labelled."
    )
    summary = ("ask",)
    hints = {
        "source": "The name that a yes gives to the new source, such as “Kilns”. It cannot be changed later.",
        "ask": "One that takes a yes or a no.",
        "substances": "Those that a reporter is asked to estimate here, if they are reportable.",
        "processes": "What a yes offers.",
        "kind": "That of the source which a yes adds. With one, it decides the substances that are asked about.",
    }
    references = {
        "industry": "industries",
        "substances": "substances",
        "to": "transfer-destinations",
        "kind": "source-kinds",
    }
    words = {"to": MEDIA}
    process_patterns = ("processes",)
    later_columns = ("kind",)
    identified_by = ("industry", "source")

    industry: str
    source: str
    ask: str
    substances: Words = ()
    to: str
    techniques: Words = ()
    processes: Words = ()
    kind: str = ""
    document: str = ""
    note: str = ""

    @classmethod
    def is_recorded(cls, cells: RowCells, answers: Set[str]) -> bool:
        return False  # No figure depends on it.

    @classmethod
    def title_in(cls, cells: RowCells, name_of: NameOf) -> str:
        return f"{cells['source']} ({name_of('industries', cells['industry'])})"
