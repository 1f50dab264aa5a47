"""New data that comes with the product, laid over what admins have made of the old."""

from functools import cached_property

from estimation.library import Cells
from estimation.library.tables import TABLES
from factors import shipped
from factors.cells import by_identity
from factors.differences import Difference, differences
from factors.drafts import Workspace
from factors.models import Edition, Shipment

AUTHOR = "An upgrade of NPI Reporter"


class Upgrade:
    """What the latest shipped data changes, in each row that no admin has touched.

    A row is taken whole or not at all: an admin's value with the product's new unit would be a wrong number.
    """

    def __init__(self, workspace: Workspace):
        self.workspace = workspace
        self.shipment = Shipment.objects.latest()
        self._shipped = _shipped_since(workspace.edition, self.shipment)

    @cached_property
    def cells(self) -> Cells:
        tables = {table: by_identity(table, self.workspace.cells) for table in TABLES}
        for each in self._shipped:
            rows = tables[each.table]
            if rows.get(each.identity) == each.before and not self._is_orphan(each):
                if each.after:
                    rows[each.identity] = each.after
                else:
                    del rows[each.identity]
        return {table: list(rows.values()) for table, rows in tables.items()}

    def _is_orphan(self, each: Difference) -> bool:
        """Whether it is a new factor of a process that an admin removed, or that shares its code with their own."""
        return each.table == "factors" and not each.before and (each.after or {})["process"] in self._foreign_processes

    @cached_property
    def _foreign_processes(self) -> set[str]:
        held = by_identity("processes", self.workspace.cells)
        added = {each.identity: each.after for each in self._shipped if each.table == "processes" and not each.before}
        removed = by_identity("processes", self.shipment.cells).keys() - held.keys() - added.keys()
        return removed | {code for code, row in added.items() if held.get(code, row) != row}

    @property
    def differences(self) -> list[Difference]:
        return differences(self.workspace.cells, self.cells)

    @property
    def kept(self) -> list[Difference]:
        """From an admin's row to the shipped one, wherever both have changed. The admin's stays.

        Once the draft has taken the upgrade, these are still listed until it is published.
        """
        tables = {table: by_identity(table, self.cells) for table in TABLES}
        return [
            Difference(each.table, each.identity, own, each.after)
            for each in self._shipped or _shipped_since(self.workspace.current, self.shipment)
            if (own := tables[each.table].get(each.identity)) != each.after
        ]

    def take(self) -> list[Difference]:
        """Put it in the draft, which is made if need be. It may leave faults there for an admin to mend."""
        taken = self.workspace.save(self.cells, AUTHOR)
        if draft := self.workspace.draft:
            draft.shipment = self.shipment
            if not Edition.objects.filter(name__iexact=shipped.NAME).exists():
                draft.name, draft.note = shipped.NAME, shipped.NOTE
            draft.save()
        return taken


def _shipped_since(edition: Edition, latest: Shipment) -> list[Difference]:
    old, new = (_in_todays_shape(shipment.cells if shipment else {}) for shipment in (edition.shipment, latest))
    return [each for each in differences(old, new) if each.identity]


def _in_todays_shape(cells: Cells) -> Cells:
    """A version of the product may add a table or a column, which is blank in the rows that were there before."""
    return {
        table: [{column: row.get(column, "") for column in model.model_fields} for row in cells.get(table, ())]
        for table, model in TABLES.items()
    }
