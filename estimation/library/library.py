"""A library: every threshold, factor and default that an assessment draws on."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from pydantic import ValidationError

from estimation.core.codes import ALL_DUST, ALL_VOCS, DUSTS, GROUPS, MEDIA, TOTAL_VOC
from estimation.core.problems import Problem, nearest, problems_in
from estimation.library import tables

Cells = Mapping[str, Sequence[Mapping[str, str]]]

# What a threshold may measure, besides the amount of a named substance, and the kind of unit that it takes.
MEASURES = {
    "use": "mass",
    "voc_storage_capacity": "mass",
    "fuel_burnt": "mass",
    "peak_fuel_rate": "mass/time",
    "electricity": "energy",
    "max_power": "energy/time",
}

# The columns that name rows of another table: that table, and the words that may stand there besides its codes.
REFERENCES: dict[tuple[str, str], tuple[str, Iterable[str]]] = {
    ("factors", "process"): ("processes", ()),
    ("factors", "substance"): ("substances", ()),
    ("processes", "fuels"): ("fuels", ()),
    ("processes", "measured_with"): ("fuels", ()),
    ("controls", "applies_to"): ("substances", GROUPS),
    ("vapour-pressure", "substance"): ("substances", ()),
    ("likely-sources", "industry"): ("industries", ()),
    ("likely-sources", "substances"): ("substances", ()),
    ("likely-sources", "to"): ("transfer-destinations", MEDIA),
    ("thresholds", "measure"): ("substances", MEASURES),
}
_MOST_OFFERS = 100  # Finding the nearest code is slow, and a column of wrong ones needs no more examples.


class BadLibrary(Exception):
    """Each problem's path is the table, the row's index and the column."""

    def __init__(self, problems: list[Problem]):
        super().__init__(problems)
        self.problems = problems


class Library:
    """Built from text cells, by table, whether they come from CSV files, an edition or a stored record."""

    def __init__(self, cells: Cells, name: str):
        self.name = name
        self.cells = cells
        problems: list[Problem] = []
        read = {table: dict(_read(table, cells.get(table, ()), problems)) for table in tables.TABLES}
        problems += [*_broken_references(cells), *_unsound_limits(read["thresholds"]), *_unsound_ranges(read["fuels"])]
        if problems := problems or list(_unlimited(read["substances"].values(), read["thresholds"].values())):
            raise BadLibrary(problems)
        self.rows = {table: {row.identity: row for row in rows.values()} for table, rows in read.items()}

        self.substances: dict[str, tables.Substance] = self.rows["substances"]
        self.thresholds: list[tables.Threshold] = list(self.rows["thresholds"].values())
        self.fuels: dict[str, tables.Fuel] = self.rows["fuels"]
        self.processes: dict[str, tables.Process] = self.rows["processes"]
        self.devices: dict[str, tables.Device] = self.rows["controls"]
        self.transfer_destinations: dict[str, tables.TransferDestination] = self.rows["transfer-destinations"]
        self.vapour_pressures: dict[str, tables.VapourPressure] = self.rows["vapour-pressure"]
        self.industries: dict[str, tables.Industry] = self.rows["industries"]
        self.likely_sources: dict[str, tables.LikelySource] = self.rows["likely-sources"]
        self._factors: dict[str, list[tables.Factor]] = defaultdict(list)
        for factor in self.rows["factors"].values():
            self._factors[factor.process].append(factor)

    def factors(self, process: str) -> list[tables.Factor]:
        return self._factors.get(process, [])

    def equipment_for(self, fuel: str) -> list[tables.Process]:
        return [process for process in self.processes.values() if fuel in process.fuels]

    def processes_matching(self, patterns: tuple[str, ...]) -> list[tables.Process]:
        return [process for process in self.processes.values() if tables.matches(process.code, patterns)]

    def threshold(self, category: str, measure: str) -> tables.Threshold | None:
        found: tables.Threshold | None = self.rows["thresholds"].get(f"{category} {measure}")
        return found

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
        found = self._by_spelling.get(_spelling(text), [])
        return found[0] if len(found) == 1 else None

    @cached_property
    def _by_spelling(self) -> dict[str, list[tables.Substance]]:
        index = defaultdict(list)
        for substance in self.substances.values():
            names = (substance.name, substance.short_name, substance.cas, *substance.aliases)
            for spelling in {_spelling(name) for name in names if name}:
                index[spelling].append(substance)
        return index

    @cached_property
    def substance_names(self) -> dict[str, str]:
        return _names(self.substances)

    @cached_property
    def fuel_names(self) -> dict[str, str]:
        return _names(self.fuels)

    @cached_property
    def process_names(self) -> dict[str, str]:
        return _names(self.processes)

    @cached_property
    def device_names(self) -> dict[str, str]:
        return _names(self.devices)

    @cached_property
    def destination_names(self) -> dict[str, str]:
        return MEDIA | _names(self.transfer_destinations)

    def extract(self, wanted: Mapping[str, set[str]]) -> dict[str, list[Mapping[str, str]]]:
        """The cells of each table, cut down to the `wanted` rows of those tables that it names."""
        return {
            table: [
                cells
                for identity, cells in zip(rows, self.cells.get(table, ()), strict=True)
                if table not in wanted or identity in wanted[table]
            ]
            for table, rows in self.rows.items()
        }


def _read(table: str, cells: Sequence[Mapping[str, str]], problems: list[Problem]) -> Iterator[tuple[int, Any]]:
    """Each row that can be read, with its index."""
    model, seen = tables.TABLES[table], set()
    for index, row in enumerate(cells):
        if (identity := model.identity_in(row)) in seen and identity.strip():
            problems.append(Problem((table, index, model.identified_by[-1]), f"“{identity}” is there twice."))
        seen.add(identity)
        try:
            yield index, model.read(row)
        except ValidationError as error:
            problems += [Problem((table, index, *found.path[:1]), found.message) for found in problems_in(error)]


def _broken_references(cells: Cells) -> Iterator[Problem]:
    """Judged on the text, so that a row with a fault of its own still counts as there."""
    offers: dict[tuple[str, str], str] = {}
    for (table, column), (target, words) in REFERENCES.items():
        known = dict.fromkeys([*(row.get("code", "") for row in cells.get(target, ())), *words])
        is_list = not tables.TABLES[table].model_fields[column].is_required()
        for index, row in enumerate(cells.get(table, ())):
            text = row.get(column, "")
            for code in text.split() if is_list else [text]:
                if code and code not in known:
                    if (target, code) not in offers:
                        offers[target, code] = nearest(code, known) if len(offers) < _MOST_OFFERS else ""
                    message = f"“{code}” is not in the library.{offers[target, code]}"
                    yield Problem((table, index, column), message, unknown=True)


def _unsound_limits(thresholds: Mapping[int, tables.Threshold]) -> Iterator[Problem]:
    for index, threshold in thresholds.items():
        if threshold.limit.unit.measure != MEASURES.get(threshold.measure, "mass"):
            message = f"“{threshold.limit.text}” is in the wrong kind of unit for {threshold.measure}."
            yield Problem(("thresholds", index, "limit"), message)


def _unlimited(substances: Iterable[tables.Substance], thresholds: Iterable[tables.Threshold]) -> Iterator[Problem]:
    listed = {category for substance in substances for category in substance.categories}
    for category in sorted(listed - {threshold.category for threshold in thresholds}):
        yield Problem(("thresholds",), f"Category {category} has substances, but no limit.")


def _unsound_ranges(fuels: Mapping[int, tables.Fuel]) -> Iterator[Problem]:
    for index, fuel in fuels.items():
        for column in ("density", "energy_content"):
            default, span = getattr(fuel, column), getattr(fuel, f"{column}_range")
            if default and span and span.unit.measure != default.unit.measure:
                message = f"“{span.text}” must be in the same kind of unit as “{default.text}”."
                yield Problem(("fuels", index, f"{column}_range"), message)


def _names(rows: Mapping[str, Any]) -> dict[str, str]:
    return {code: row.name for code, row in rows.items()}


def _spelling(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold().replace("&", "and").replace("sulph", "sulf"))).lstrip("0")
