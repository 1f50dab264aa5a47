"""How two sets of cells differ, row by row, and who made each difference."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from estimation.core import display
from estimation.library import Cells
from estimation.library.tables import TABLES, RowCells
from factors import samples, wording
from factors.cells import by_identity
from factors.models import Change, Edition
from factors.wording import Names

KINDS = ("changed", "removed", "added", "reordered")  # Those that can do the most harm come first.


class CellChange(NamedTuple):
    label: str
    before: str
    after: str


@dataclass(frozen=True)
class Difference:
    """One row, before and after. With neither, the table's rows are in another order."""

    table: str
    identity: str = ""
    before: RowCells | None = None
    after: RowCells | None = None

    @property
    def kind(self) -> str:
        if self.before:
            return "changed" if self.after else "removed"
        return "added" if self.after else "reordered"

    @property
    def cells(self) -> list[CellChange]:
        before, after = self.before or {}, self.after or {}
        return [
            CellChange(label, before.get(column, ""), after.get(column, ""))
            for column, label in wording.labels(self.table).items()
            if before.get(column, "") != after.get(column, "")
        ]

    @property
    def is_slight(self) -> bool:
        """Whether it only fills blanks, or rewords the name or the note."""
        said = {column: text for column, text in (self.before or {}).items() if column not in ("name", "note")}
        return all(self.after and text in ("", self.after[column]) for column, text in said.items())

    @property
    def summary(self) -> str:
        if self.kind != "changed":
            return self.kind.capitalize()
        return "; ".join(f"{cell.label}: from “{cell.before}” to “{cell.after}”" for cell in self.cells)


def differences(before: Cells, after: Cells) -> list[Difference]:
    return [found for table in TABLES if before[table] != after[table] for found in _in_table(table, before, after)]


def _in_table(table: str, before: Cells, after: Cells) -> Iterator[Difference]:
    old, new = by_identity(table, before), by_identity(table, after)
    for identity in {**dict.fromkeys(new), **dict.fromkeys(old)}:
        if old.get(identity) != new.get(identity):
            yield Difference(table, identity, old.get(identity), new.get(identity))
    if [identity for identity in old if identity in new] != [identity for identity in new if identity in old]:
        yield Difference(table)


def tally(found: Iterable[Difference]) -> str:
    """Such as "1 row changed and 2 rows added"."""
    counts = Counter(difference.kind for difference in found)
    nouns = {kind: ("table" if kind == "reordered" else "row") + "s" * (counts[kind] > 1) for kind in KINDS}
    return display.series(f"{counts[kind]:,} {nouns[kind]} {kind}" for kind in KINDS if counts[kind])


@dataclass(frozen=True)
class Described:
    """A difference as a page shows it."""

    difference: Difference
    table_title: str
    title: str
    sample: str
    changes: list[Change]


def described(found: Sequence[Difference], names: Names, editions: Iterable[int]) -> Iterator[Described]:
    """Each difference, with the changes that were made to its row in these editions."""
    changes = defaultdict(list)
    for change in Change.objects.filter(edition__in=editions, identity__in={each.identity for each in found}):
        changes[change.table, change.identity].append(change)
    for each in found:
        row = each.after or each.before
        title = names.title(each.table, row) if row else "The order of the rows"
        sample = samples.sample(each.after) if each.table == "factors" and each.after else ""
        yield Described(each, wording.table_title(each.table), title, sample, changes[each.table, each.identity])


def lineage(edition: Edition) -> set[int]:
    """An edition, the one that it was copied from, and so on back."""
    parents, found = dict(Edition.objects.values_list("pk", "based_on")), set()
    pk: int | None = edition.pk
    while pk:
        found.add(pk)
        pk = parents.get(pk)
    return found


def between(one: Edition, other: Edition) -> set[int]:
    """The editions whose changes set these two apart."""
    return lineage(one) ^ lineage(other)
