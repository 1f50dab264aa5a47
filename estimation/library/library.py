"""A library: every threshold, factor and default that an assessment draws on."""

from collections import defaultdict
from collections.abc import Iterable, Sequence, Set
from functools import cached_property
from typing import Any

from estimation.core.codes import ALL_DUST, ALL_VOCS, DUSTS, MEDIA, TOTAL_VOC
from estimation.library import tables
from estimation.library.rows import LibraryRows, Row
from estimation.library.tables import TABLES, Cells, RowCells
from estimation.library.validation import validate


class Library:
    """Built from text cells, by table, whether they come from CSV files, an edition or a stored record.

    Raises `BadLibrary`, unless the cells are `validated` already. Then nothing is read until it is asked for.
    """

    def __init__(self, cells: Cells, name: str, *, validated: bool = False):
        if not validated:
            validate(cells)
        self.name = name
        self.rows: dict[str, LibraryRows[Any]] = {name: LibraryRows(table, cells) for name, table in TABLES.items()}
        self._factors: dict[str, list[tables.Factor]] = {}

    def table(self, table: type[Row]) -> LibraryRows[Row]:
        """Any table's rows, as in `library.table(Fuel)["diesel"]`. It is empty if this library is older than it."""
        return self.rows[table.table_name]

    @cached_property
    def cells(self) -> dict[str, Sequence[RowCells]]:
        return {name: rows.cells for name, rows in self.rows.items()}

    @cached_property
    def substances(self) -> dict[str, tables.Substance]:
        return dict(self.table(tables.Substance))

    @cached_property
    def fuels(self) -> dict[str, tables.Fuel]:
        return dict(self.table(tables.Fuel))

    @cached_property
    def devices(self) -> dict[str, tables.Device]:
        return dict(self.table(tables.Device))

    @cached_property
    def transfer_destinations(self) -> dict[str, tables.TransferDestination]:
        return dict(self.table(tables.TransferDestination))

    @cached_property
    def industries(self) -> dict[str, tables.Industry]:
        return dict(self.table(tables.Industry))

    @cached_property
    def likely_sources(self) -> dict[str, tables.LikelySource]:
        return dict(self.table(tables.LikelySource))

    @cached_property
    def thresholds(self) -> list[tables.Threshold]:
        return list(self.table(tables.Threshold).values())

    @cached_property
    def processes(self) -> LibraryRows[tables.Process]:
        return self.table(tables.Process)

    @cached_property
    def vapour_pressures(self) -> LibraryRows[tables.VapourPressure]:
        return self.table(tables.VapourPressure)

    def factors(self, process: str) -> list[tables.Factor]:
        if process not in self._factors and process in self.processes:
            self._factors[process] = self.table(tables.Factor).where("process", process)
        return self._factors.get(process, [])

    def equipment_for(self, fuel: str) -> list[tables.Process]:
        return [process for process in self.processes.values() if fuel in process.fuels]

    @cached_property
    def is_first_edition(self) -> bool:
        """Whether it is, or was made from, the first edition, which lacks most factors for burning fuel."""
        return not any(cells.get("kind") for cells in self.processes.cells)

    def processes_matching(self, patterns: tuple[str, ...]) -> list[tables.Process]:
        return [self.processes[code] for code in self.processes if tables.matches(code, patterns)]

    def threshold(self, category: str, measure: str) -> tables.Threshold | None:
        return self.table(tables.Threshold).get(f"{category} {measure}")

    @cached_property
    def named_vocs(self) -> frozenset[str]:
        return frozenset(code for code, substance in self.substances.items() if substance.voc) - {TOTAL_VOC}

    def expand(self, codes: Iterable[str]) -> frozenset[str]:
        """The substances meant by a control's list, in which Total VOC stands for every named VOC too."""
        listed = frozenset(codes)
        listed = listed - {ALL_DUST} | DUSTS if ALL_DUST in listed else listed
        return listed - {ALL_VOCS} | self.named_vocs | {TOTAL_VOC} if listed & {ALL_VOCS, TOTAL_VOC} else listed

    def find_substance(self, text: str) -> tables.Substance | None:
        """The one substance that has this name, synonym or CAS number."""
        found = self._by_spelling.get(spelling(text), [])
        return found[0] if len(found) == 1 else None

    @cached_property
    def _by_spelling(self) -> dict[str, list[tables.Substance]]:
        index = defaultdict(list)
        for substance in self.substances.values():
            names = (substance.name, substance.short_name, substance.cas, *substance.aliases)
            for spelt in {spelling(name) for name in names if name}:
                index[spelt].append(substance)
        return index

    @cached_property
    def substance_names(self) -> dict[str, str]:
        return self.table(tables.Substance).names

    @cached_property
    def fuel_names(self) -> dict[str, str]:
        return self.table(tables.Fuel).names

    @cached_property
    def process_names(self) -> dict[str, str]:
        return self.processes.names

    @cached_property
    def device_names(self) -> dict[str, str]:
        return self.table(tables.Device).names

    @cached_property
    def destination_names(self) -> dict[str, str]:
        return MEDIA | self.table(tables.TransferDestination).names

    def extract(self, answers: Set[str]) -> dict[str, list[dict[str, str]]]:
        """The rows that a report with these answers needs, and any that they name."""
        kept = {
            name: {at for at, row in enumerate(rows.cells) if rows.table.is_recorded(row, answers)}
            for name, rows in self.rows.items()
        }
        unfollowed = [(name, set(places)) for name, places in kept.items()]
        while unfollowed:
            name, places = unfollowed.pop()
            for column, target in TABLES[name].references.items():
                codes = {code for at in places for code in TABLES[name].codes_in(self.cells[name][at], column)}
                key, rows = TABLES[target].identified_by[0], self.cells[target] if codes else ()
                if named := {at for at, row in enumerate(rows) if row[key] in codes} - kept[target]:
                    kept[target] |= named
                    unfollowed.append((target, named))
        return {
            name: [TABLES[name].as_recorded(self.cells[name][at]) for at in sorted(places)]
            for name, places in kept.items()
            if places or TABLES[name] in tables.CORE_TABLES
        }


def spelling(name: str) -> str:
    """A name without its case, spaces and punctuation."""
    return "".join(filter(str.isalnum, name.casefold().replace("&", "and").replace("sulph", "sulf"))).lstrip("0")
