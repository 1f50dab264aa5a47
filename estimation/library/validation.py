"""What cells must satisfy for the calculation to read them."""

from collections.abc import Iterator

from pydantic import ValidationError

from estimation.core.problems import Problem, nearest, problems_in
from estimation.library.tables import TABLES, Cells

_MOST_OFFERS = 100  # Finding the nearest code is slow, and a column of wrong ones needs no more examples.


class BadLibrary(Exception):
    """Each problem's path is the table, the row's index and the column."""

    def __init__(self, problems: list[Problem]):
        super().__init__(problems)
        self.problems = problems


def validate(cells: Cells) -> None:
    """Raises `BadLibrary`, with every problem."""
    if problems := [*_unreadable(cells), *_broken_references(cells)] or list(_unlimited(cells)):
        raise BadLibrary(problems)


def loose_ends(cells: Cells) -> list[Problem]:
    """The problems that taking a row out can cause."""
    return list(_broken_references(cells)) or list(_unlimited(cells))


def _unreadable(cells: Cells) -> Iterator[Problem]:
    for name, table in TABLES.items():
        seen, key = set(), table.identified_by[-1]
        for index, row in enumerate(cells.get(name, ())):
            if (identity := table.identity_in(row)) in seen and identity.strip():
                yield Problem((name, index, key), f"“{identity}” is there twice.")
            seen.add(identity)
            try:
                table.read(row)
            except ValidationError as error:
                for found in problems_in(error):
                    yield Problem((name, index, found.path[0] if found.path else key), found.message)


def _broken_references(cells: Cells) -> Iterator[Problem]:
    """Judged on the text, so that a row with a fault of its own still counts as there."""
    offers: dict[tuple[str, str], str] = {}
    for name, table in TABLES.items():
        for column, target in table.references.items():
            key = TABLES[target].identified_by[0]
            known = dict.fromkeys([*(row.get(key, "") for row in cells.get(target, ())), *table.words.get(column, ())])
            for index, row in enumerate(cells.get(name, ())):
                for code in () if row.get(column) in known else table.codes_in(row, column):
                    if code not in known:
                        if (target, code) not in offers:
                            offers[target, code] = nearest(code, known) if len(offers) < _MOST_OFFERS else ""
                        message = f"“{code}” is not in the library.{offers[target, code]}"
                        yield Problem((name, index, column), message, unknown=True)


def _unlimited(cells: Cells) -> Iterator[Problem]:
    listed = {category for row in cells.get("substances", ()) for category in row["categories"].split()}
    for category in sorted(listed - {row["category"] for row in cells.get("thresholds", ())}):
        yield Problem(("thresholds",), f"Category {category} has substances, but no limit.")
