"""What an edition must satisfy before it is published, whether its rows were typed or imported.

`Library` refuses what the calculation cannot read. The checks here ask more, so that every page can use every row.
They are kept apart because a `Library` must go on reading old editions, and the few rows that a submission keeps.
"""

import fnmatch
import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import cast

from pydantic import ValidationError
from stdnum import casrn

from estimation.core import codes, display
from estimation.core.chemistry import ELEMENTS, share_of_element
from estimation.core.problems import Problem, nearest
from estimation.core.quantities import QuantityKind
from estimation.core.units import unit
from estimation.library import MEASURES, BadLibrary, Cells, Library
from estimation.library.tables import TABLES, Process, VapourPressure
from estimation.library.tables.compounds import CHROMIUM
from estimation.library.tables.processes import COMBUSTION
from estimation.library.validation import loose_ends
from estimation.readers.library_folder import doubtful_commas
from estimation.site.declarations import prompts
from estimation.site.rows import Published
from estimation.techniques.mass_balance import NOT_REPORTED
from factors import samples
from factors.cells import by_identity
from factors.wording import TECHNIQUE_TITLES, Names, labels, table_title

LONGEST_CELL, LONGEST_NAME, LONGEST_CODE = 2000, 150, 60

_CODE = re.compile(r"[a-z0-9]+(-[a-z0-9]+)*")
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffd-\uffff]")
_is_cas_number = lru_cache(maxsize=16384)(casrn.is_valid)  # Every save checks every row.
_RESERVED = {
    "substances": {*codes.GROUPS, codes.NOT_LISTED, *MEASURES},
    "transfer-destinations": {*codes.MEDIA, *NOT_REPORTED},
    "industries": {COMBUSTION},
}
_NAMED_BY_THE_METHOD = (codes.TOTAL_VOC, codes.PM25, *codes.MAIN_COMBUSTION_PRODUCTS)
_BURNING = ("fuel_burnt", "peak_fuel_rate", "electricity", "max_power")
# What each category's limits may measure. The first is needed. Category 3 measures substances.
_MEASURED = {"1": ("use",), "1a": ("use", "voc_storage_capacity"), "1b": ("use",), "2a": _BURNING, "2b": _BURNING}


@dataclass(frozen=True)
class Fault:
    """With no `column`, it is the whole table's. It is the same fault wherever its row moves to."""

    table: str
    identity: str
    column: str
    message: str
    index: int | None = field(compare=False)

    def described(self, cells: Cells, names: Names) -> str:
        if self.index is None:
            return f"{table_title(self.table)}: {self.message}"
        title = names.title(self.table, cells[self.table][self.index])
        return f"{table_title(self.table)}, “{title}”, {labels(self.table)[self.column].lower()}: {self.message}"


def faults_in(cells: Cells, published: Cells) -> list[Fault]:
    """Every fault, in the order of the tables and their rows, and one at most for each cell."""
    try:
        Library(cells, "")
        problems = []
    except BadLibrary as error:
        problems = error.problems
    problems += [*(problem for check in _CHECKS for problem in check(cells)), *_misfitting_units(cells, published)]
    return _as_faults(problems, cells)


def faults_between_rows(cells: Cells) -> list[Fault]:
    """Only where a row that is needed is not there, which is much quicker to find than every fault."""
    return _as_faults([*loose_ends(cells), *_needed_rows(cells), *_industries(cells), *_patterns(cells)], cells)


def _as_faults(problems: list[Problem], cells: Cells) -> list[Fault]:
    faults: dict[object, Fault] = {}
    for problem in problems:
        table, *cell = problem.path
        index, column = (int(cell[0]), str(cell[1])) if cell else (None, "")
        identity = "" if index is None else TABLES[str(table)].identity_in(cells[str(table)][index])
        faults.setdefault(
            problem.path if cell else problem, Fault(str(table), identity, column, problem.message, index)
        )
    return sorted(faults.values(), key=lambda fault: (list(TABLES).index(fault.table), fault.index or 0))


def _text(cells: Cells) -> Iterator[Problem]:
    for table, rows in cells.items():
        for index, row in enumerate(rows):
            for column, text in row.items():
                is_name = column in ("name", "source", "activity")
                if len(text) > (longest := LONGEST_NAME if is_name else LONGEST_CELL):
                    yield Problem((table, index, column), f"This is over the limit of {longest:,} characters.")
                elif not (text.isascii() and text.isprintable()) and (odd := _UNPRINTABLE.search(text)):
                    message = f"Character {odd.start() + 1} is not one that can be printed. Type it again."
                    yield Problem((table, index, column), message)
                elif is_name and "\n" in text:
                    yield Problem((table, index, column), "This must be on one line.")


def _codes(cells: Cells) -> Iterator[Problem]:
    for table, rows in cells.items():
        for index, row in enumerate(rows):
            if (code := row.get("code")) and not (_CODE.fullmatch(code) and len(code) <= LONGEST_CODE):
                message = f"A code is up to {LONGEST_CODE} lower-case letters, digits and hyphens, such as natural-gas."
                yield Problem((table, index, "code"), message)
            elif code in _RESERVED.get(table, ()):
                yield Problem((table, index, "code"), f"“{code}” already has a meaning. Choose another code.")


def _having(column: str) -> list[str]:
    return [name for name, table in TABLES.items() if column in table.model_fields]


def _registry_numbers(cells: Cells) -> Iterator[Problem]:
    """A spreadsheet turns a CAS number into a date, and drops the zero that starts an ANZSIC class."""
    for table in _having("cas"):
        for index, row in enumerate(cells[table]):
            if row["cas"] and not _is_cas_number(row["cas"]):
                message = f"“{row['cas']}” is not a CAS number, such as 64-17-5, or its check digit does not match."
                yield Problem((table, index, "cas"), message)
    for index, row in enumerate(cells["industries"]):
        for column in ("anzsic", "anzsic_1993"):
            if not re.fullmatch("([0-9]{4})?", row[column]):
                yield Problem(("industries", index, column), "An ANZSIC class is four digits, with any leading zero.")


def _needed_rows(cells: Cells) -> Iterator[Problem]:
    substances, thresholds = by_identity("substances", cells), by_identity("thresholds", cells)
    for code in _NAMED_BY_THE_METHOD:
        if code not in substances:
            yield Problem(("substances",), f"The method’s rules name the substance “{code}”, so it must be there.")
    for category, (measure, *_) in _MEASURED.items():
        if f"{category} {measure}" not in thresholds:
            yield Problem(("thresholds",), f"Category {category} needs a limit on “{measure}”.")
    for table in ("industries", "fuels"):
        if not cells[table]:
            yield Problem((table,), "There must be at least one.")


def _measures(cells: Cells) -> Iterator[Problem]:
    for index, row in enumerate(cells["thresholds"]):
        allowed = _MEASURED.get(row["category"])
        if allowed and row["measure"] not in allowed:
            message = f"Category {row['category']} is measured by {display.series(allowed, 'or')}."
            yield Problem(("thresholds", index, "measure"), message)
        elif row["category"] == "3" and row["measure"] in MEASURES:
            yield Problem(("thresholds", index, "measure"), "Category 3 is measured by a substance.")


def _industries(cells: Cells) -> Iterator[Problem]:
    known = [*by_identity("industries", cells), COMBUSTION]
    for index, row in enumerate(cells["processes"]):
        if row["industry"] not in known:
            message = f"“{row['industry']}” is not in the library.{nearest(row['industry'], known)}"
            yield Problem(("processes", index, "industry"), message)


def _patterns(cells: Cells) -> Iterator[Problem]:
    processes = by_identity("processes", cells)
    for table, column in ((name, column) for name, model in TABLES.items() for column in model.process_patterns):
        for index, row in enumerate(cells[table]):
            for pattern in row[column].split():
                found = [pattern] if pattern in processes else fnmatch.filter(processes, pattern)
                matched = [processes[code] for code in found]
                if not matched:
                    yield Problem((table, index, column), f"“{pattern}” matches no process.")
                elif table == "likely-sources" and not any(
                    p["fuels"] or p["industry"] == row["industry"] for p in matched
                ):
                    message = f"“{pattern}” belongs to another industry, so this question could not offer it."
                    yield Problem((table, index, column), message)


def _techniques(cells: Cells) -> Iterator[Problem]:
    for table in _having("techniques"):
        for index, row in enumerate(cells[table]):
            for name in row["techniques"].split():
                if name not in TECHNIQUE_TITLES:
                    message = f"“{name}” is not a technique.{nearest(name, TECHNIQUE_TITLES)}"
                    yield Problem((table, index, "techniques"), message)


def _formulas(cells: Cells) -> Iterator[Problem]:
    for index, row in enumerate(cells["factors"]):
        if any(name in row["value"] for name in samples.VARIABLES):
            try:
                samples.figure_of(factor := samples.factor_in(row))
            except ValidationError:
                continue
            except ArithmeticError:
                message = f"With {samples.variables_of(factor)}, this does not come to a number that a factor can be."
                yield Problem(("factors", index, "value"), message)


def _defaults(cells: Cells) -> Iterator[Problem]:
    """A default is held to the same bounds as the figure that a site would give in its place."""
    for index, row in enumerate(cells["processes"]):
        try:
            for name, value in Process.read(row).defaults.items() if row["defaults"] else ():
                cast(QuantityKind, prompts(Published)[name].takes).read(value.text)
        except ValidationError:
            continue
        except ValueError as error:
            yield Problem(("processes", index, "defaults"), str(error))


def _temperatures(cells: Cells) -> Iterator[Problem]:
    for index, row in enumerate(cells["vapour-pressure"]):
        try:
            fit = VapourPressure.read(row)
        except ValidationError:
            continue
        if fit.min_k.reaches(fit.max_k):
            yield Problem(("vapour-pressure", index, "max_k"), "This must be above the lowest temperature.")


def _number(text: str) -> float:
    """Not a number, which fails every comparison, if the cell is blank or is refused by its own table."""
    try:
        return float(text.removesuffix("%").replace("−", "-"))
    except ValueError:
        return math.nan


def _weather(cells: Cells) -> Iterator[Problem]:
    """Loose bounds, for a lost sign or a wrong unit."""
    for index, row in enumerate(cells["climate-stations"]):
        if _number(row["latitude"]) > 0:
            yield Problem(("climate-stations", index, "latitude"), "South of the equator, this is negative.")
        if _number(row["longitude"]) < 0:
            yield Problem(("climate-stations", index, "longitude"), "East of Greenwich, this is positive.")
    for index, row in enumerate(cells["climates"]):
        if _number(row["max_temperature"]) < _number(row["min_temperature"]):
            yield Problem(("climates", index, "max_temperature"), "This cannot be below the minimum.")
        if abs(_number(row["pressure"]) - 100) > 50:
            yield Problem(("climates", index, "pressure"), "Give kPa, from 50 to 150. One kPa is 10 hPa.")
        if _number(row["rain_days"]) > 31:
            yield Problem(("climates", index, "rain_days"), "A month has 31 days at most.")


def _profiles(cells: Cells) -> Iterator[Problem]:
    totals: dict[str, float] = defaultdict(float)
    for row in cells["liquid-profiles"]:
        totals[row["profile"]] += _number(row["share"])
    for profile in (profile for profile, total in totals.items() if round(total, 6) > 100):
        yield Problem(("liquid-profiles",), f"The shares of the profile “{profile}” add to over 100%.")


def _compounds(cells: Cells) -> Iterator[Problem]:
    for index, row in enumerate(cells["compounds"]):
        groups = ("chromium-iii" if code == CHROMIUM else code for code in row["substances"].split())
        try:
            for group in groups:
                if row["formula"] and group in ELEMENTS:
                    share_of_element(group, row["formula"])
        except ValueError as error:
            yield Problem(("compounds", index, "formula"), str(error))


def _misfitting_units(cells: Cells, published: Cells) -> Iterator[Problem]:
    """A fuel converts between mass, volume and energy. An activity has one amount, which all its factors must suit.

    That amount stays what it is in the published edition, since reports hold it, unless the activity is reworded.
    """
    processes, published_processes = by_identity("processes", cells), by_identity("processes", published)
    units, published_units = _units(cells), _units(published)
    for index, row in enumerate(cells["factors"]):
        code = row["process"]
        if not (process := processes.get(code)) or not (measure := _measure_per(row["unit"])):
            continue
        if process["fuels"]:
            if measure == "time":
                message = "Equipment’s factors are for a mass, a volume or an energy of fuel, as in kg/GJ."
                yield Problem(("factors", index, "unit"), f"“{row['unit']}” does not fit. {message}")
            continue
        old = published_processes.get(code)
        is_fixed = old and not old["fuels"] and old["activity"] == process["activity"] and code in published_units
        if measure != _measure_per(usual := (published_units if is_fixed else units)[code]):
            message = f"The {process['activity']} is measured as {_measure_per(usual)}, so give a unit such as {usual}."
            yield Problem(("factors", index, "unit"), f"“{row['unit']}” does not fit this process. {message}")


def _units(cells: Cells) -> dict[str, str]:
    """The commonest unit of each process's factors."""
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for row in cells["factors"]:
        if _measure_per(row["unit"]):
            counts[row["process"]][row["unit"]] += 1
    return {process: count.most_common(1)[0][0] for process, count in counts.items()}


def _measure_per(text: str) -> str:
    try:
        per = unit(text).per
    except ValueError:
        return ""
    return per.measure if per else ""


_CHECKS: list[Callable[[Cells], Iterator[Problem]]] = [
    _text,
    _codes,
    _registry_numbers,
    doubtful_commas,
    _needed_rows,
    _measures,
    _industries,
    _patterns,
    _techniques,
    _formulas,
    _defaults,
    _temperatures,
    _weather,
    _profiles,
    _compounds,
]
