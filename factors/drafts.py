"""Changing the library. Every change, typed or imported or shipped, goes through `Workspace.save`."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property, lru_cache
from itertools import count

from django.db import connection, transaction
from django.dispatch import Signal
from django.utils import timezone

from estimation.library import Cells
from estimation.library.tables import TABLES, RowCells
from factors import samples
from factors.cells import by_identity, cells_of, digest_of, fill, insert, published_cells
from factors.checks import Fault, faults_between_rows, faults_in
from factors.differences import Difference, differences
from factors.models import Change, Edition
from factors.wording import Names, labels

_LOCK = int.from_bytes(b"library")

# Sent when an admin has saved a change and asks what the draft would do to reports, which this app knows nothing of.
preview_wanted = Signal()


@contextmanager
def locked() -> Iterator[None]:
    """A transaction that has the library to itself. The lock is on no row, since there may be no draft yet."""
    with transaction.atomic():
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_LOCK])
        yield


@lru_cache(maxsize=1)
def _faults_of_published(edition: Edition) -> list[Fault]:
    cells = published_cells(edition)
    return faults_in(cells, cells)


class Workspace:
    """The library as the next change finds it: the draft or, with none, the current edition.

    It is a snapshot. To save, make it inside `locked`.
    """

    def __init__(self) -> None:
        self.draft = Edition.objects.draft()
        self.current = Edition.objects.current()

    @property
    def edition(self) -> Edition:
        return self.draft or self.current

    @cached_property
    def published(self) -> Cells:
        return published_cells(self.current)

    @cached_property
    def cells(self) -> Cells:
        return cells_of(self.draft) if self.draft else self.published

    @cached_property
    def digest(self) -> str:
        return digest_of(self.cells)

    @cached_property
    def names(self) -> Names:
        return Names(self.cells)

    @cached_property
    def differences(self) -> list[Difference]:
        """What publishing would change."""
        return differences(self.published, self.cells)

    @cached_property
    def faults(self) -> list[Fault]:
        """Usually none, since a change that would bring one is refused. Shipped data may clash with an admin's."""
        return faults_in(self.cells, self.published) if self.draft else _faults_of_published(self.current)

    def faults_brought_by(self, cells: Cells) -> list[Fault]:
        found = faults_in(cells, self.published)
        known = set(self.faults) if found else set()
        return [fault for fault in found if fault not in known]

    def needs_unmet_by(self, cells: Cells) -> list[Fault]:
        """A quick look at a removal, before it is asked for. Saving it still takes `faults_brought_by`."""
        found = faults_between_rows(cells)
        known = set(faults_between_rows(self.cells)) if found else set()
        return [fault for fault in found if fault not in known]

    def jumps(self, found: list[Difference]) -> list[str]:
        """The new values that need confirming. Each is held against the published one too, lest it creep there."""
        published = {table: by_identity(table, self.published) for table in {each.table for each in found}}
        messages = []
        for each in found:
            original = published[each.table].get(each.identity)
            if not each.after or each.after == original:
                continue
            olds = [each.before] if each.before == original else [each.before, original]
            edited = {cell.label for cell in each.cells}
            asked = {
                jump.column: jump for old in filter(None, olds) for jump in samples.jumps(each.table, old, each.after)
            }
            for column, jump in sorted(asked.items()):
                if (label := labels(each.table)[column]) in edited or (
                    column in samples.IN_THE_UNIT and "Unit" in edited
                ):
                    messages.append(f"{self.names.title(each.table, each.after)}. {label}: {jump.message}")
        return messages

    def with_row(self, table: str, row: RowCells) -> Cells:
        """The cells with this row in place of its namesake. A new one follows its process's or its industry's."""
        model, rows = TABLES[table], list(self.cells[table])
        identities = list(map(model.identity_in, rows))
        if (identity := model.identity_in(row)) in identities:
            rows[identities.index(identity)] = row
        else:
            group = model.identified_by[0]
            rows.insert(
                max((at for at, other in enumerate(rows, 1) if other[group] == row[group]), default=len(rows)), row
            )
        return {**self.cells, table: rows}

    def without_row(self, table: str, identity: str) -> Cells:
        """The cells without this row. A process takes its factors with it."""
        cells = {**self.cells, table: [row for row in self.cells[table] if TABLES[table].identity_in(row) != identity]}
        if table == "processes":
            cells["factors"] = [row for row in cells["factors"] if row["process"] != identity]
        return cells

    def save(self, cells: Cells, made_by: object) -> list[Difference]:
        """Make the draft hold these cells, and record each difference. With no difference, no draft is made."""
        if found := differences(self.cells, cells):
            tables = {each.table for each in found} if self.draft else TABLES
            draft = self.draft = self.draft or self._new_draft()
            fill(draft, {table: cells[table] for table in tables})
            stamp = str(made_by), timezone.now()
            insert(
                Change,
                ["edition_id", "table", "identity", "summary", "made_by", "made_at"],
                ((draft.pk, each.table, each.identity, each.summary, *stamp) for each in found),
            )
        return found

    def _new_draft(self) -> Edition:
        taken = list(Edition.objects.values_list("name", flat=True))
        first = max(len(taken) + 1, 3)  # A new site starts on the second.
        name = next(name for number in count(first) if (name := f"Edition {number}") not in taken)
        return Edition.objects.create(name=name, based_on=self.current, shipment_id=self.current.shipment_id)
