"""The tables of a library: one class for each, whose fields are its columns. Every cell arrives as text."""

import re
from collections.abc import Mapping
from dataclasses import replace
from fnmatch import fnmatchcase
from functools import cached_property, lru_cache
from typing import Annotated, ClassVar, Literal, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict

from estimation.core import kinds
from estimation.core.codes import ABBREVIATIONS
from estimation.core.figures import Citation, Figure
from estimation.core.quantities import Kind, Quantity
from estimation.core.units import Unit, unit
from estimation.library.formulas import VARIABLES, Formula, formula

NEGLIGIBLE, NO_DATA = "negligible", "ND"

Words = Annotated[tuple[str, ...], BeforeValidator(str.split)]
Standing = Annotated[Literal["npi", "derived", "us-epa", "unconfirmed"], BeforeValidator(str.lower)]
Category = Literal["1", "1a", "1b", "2a", "2b", "3"]
Signed = Annotated[Quantity, Kind("a number", negative=True)]


def matches(code: str, patterns: tuple[str, ...]) -> bool:
    """Whether a process's code is in a list, where a final * stands for any ending."""
    return any(fnmatchcase(code, pattern) for pattern in patterns)


class TableRow(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)

    identified_by: ClassVar[tuple[str, ...]] = ("code",)
    later_columns: ClassVar[tuple[str, ...]] = ()  # Those that a folder of the first edition lacks.

    @classmethod
    def read(cls, cells: Mapping[str, str]) -> Self:
        """A draft edition and a stored record mostly repeat rows that have been read, so those are shared."""
        return cls._read(tuple(cells.items()))

    @classmethod
    @lru_cache(maxsize=4096)
    def _read(cls, cells: tuple[tuple[str, str], ...]) -> Self:
        return cls.model_validate({column: text for column, text in cells if text})

    @classmethod
    def identity_in(cls, cells: Mapping[str, str]) -> str:
        """The identity of a row that has not been read, and may have faults."""
        return " ".join([cells.get(column, "") for column in cls.identified_by])

    @property
    def identity(self) -> str:
        return " ".join(getattr(self, column) for column in self.identified_by)


class Substance(TableRow):
    code: str
    name: str
    cas: str = ""
    categories: Annotated[tuple[Category, ...], BeforeValidator(str.split)]
    voc: bool
    molar_mass: kinds.MolarMass | None = None
    aliases: Annotated[tuple[str, ...], BeforeValidator(lambda text: [a.strip() for a in text.split(";")])] = ()
    standing: Standing
    note: str = ""

    @cached_property
    def use_category(self) -> str | None:
        """The category under which this substance trips on its own use, if there is one."""
        return next((category for category in self.categories if category.startswith("1")), None)

    @property
    def is_screened(self) -> bool:
        """Whether its own amount is held against a limit, as its use or its discharge."""
        return bool(self.use_category) or "3" in self.categories

    @cached_property
    def short_name(self) -> str:
        """The name for use in a sentence or a line of working, without a synonym in brackets."""
        return ABBREVIATIONS.get(self.code) or re.sub(r" \([^()]*\)$", "", self.name)


class Threshold(TableRow):
    identified_by = ("category", "measure")

    category: Category
    measure: str
    limit: Annotated[Quantity, Kind("a limit", ("t", "t/h", "MWh", "MW"), zero=False)]
    document: str


class Fuel(TableRow):
    code: str
    name: str
    form_group: str = ""
    density: kinds.Density | None = None
    density_range: Annotated[Quantity, replace(kinds.DENSITY, ranges=True)] | None = None
    energy_content: kinds.EnergyContent | None = None
    energy_content_range: Annotated[Quantity, replace(kinds.ENERGY_CONTENT, ranges=True)] | None = None
    voc_percent: kinds.PercentNumber | None = None
    sulfur_percent: kinds.PercentNumber | None = None
    document: str = ""
    note: str = ""


def _defaults(text: str) -> dict[str, str]:
    pairs = [pair.partition("=") for pair in re.sub(" ?= ?", "=", " ".join(text.split())).replace(";", " ").split()]
    if any(name not in VARIABLES for name, _, _ in pairs):
        raise ValueError(f"Write each default as name=number, where the name is {' or '.join(VARIABLES)}.")
    return {name: value for name, _, value in pairs}


class Process(TableRow):
    """A process activity or, if it has `fuels`, equipment that burns them."""

    later_columns = ("measured_with",)

    code: str
    industry: str
    name: str
    activity: str
    fuels: Words = ()
    to: Literal["air_point", "air_fugitive"]
    forms_emissions: bool
    includes_fuel: bool
    measured_with: Words = ()
    covers: Words = ()
    defaults: Annotated[dict[str, kinds.Number], BeforeValidator(_defaults)] = {}
    note: str = ""

    def includes_exhaust_of(self, fuel: str) -> bool:
        """Whether its factors hold this fuel's exhaust. The first edition has no column to say which fuels."""
        if not self.includes_fuel or self.measured_with:
            return self.includes_fuel and fuel in self.measured_with
        is_engine = self.industry == "combustion"
        return fuel in (self.code.split("-") if is_engine else ("natural-gas", "lng", "lpg"))

    def includes(self, other: "Process") -> bool:
        """Whether using both would count an emission twice, because this one covers the other."""
        return other.code != self.code and matches(other.code, self.covers)


def _factor_value(text: str) -> str:
    if word := {NEGLIGIBLE: NEGLIGIBLE, "nd": NO_DATA}.get(text.lower()):
        return word
    if re.fullmatch(r"[-+]?[0-9., ]+([eE][-+]?[0-9]+)?", text):
        return str(kinds.NUMBER.read(text).value)
    if not formula(text).variables:
        try:
            formula(text).evaluate({})
        except ArithmeticError:
            raise ValueError(f"“{text}” does not come to a number that a factor can be.") from None
    return text


@lru_cache(maxsize=256)
def _factor_unit(text: str) -> str:
    if unit(text).measure not in kinds.FACTOR.measures:
        raise ValueError(f"“{text}” is the wrong kind of unit. Give {kinds.FACTOR.noun}, such as kg/t or kg/GJ.")
    return unit(text).symbol


class Factor(TableRow):
    identified_by = ("process", "substance")
    later_columns = ("condensable", "total_particulate")

    process: str
    substance: str
    value: Annotated[str, AfterValidator(_factor_value)]
    unit: Annotated[str, AfterValidator(_factor_unit)]
    condensable: kinds.Number | None = None  # The part of the value that a dust device passes, in the same unit.
    total_particulate: bool | None = None
    controlled: bool
    rating: Annotated[Literal["A", "B", "C", "D", "E", "U"], BeforeValidator(str.upper)]
    document: str
    table: str
    standing: Standing
    note: str = ""
    caution: str = ""

    @cached_property
    def formula(self) -> Formula | None:
        return None if self.value == NO_DATA else formula("0" if self.value == NEGLIGIBLE else self.value)

    @property
    def is_for_total_particulate(self) -> bool:
        """The first edition has no column for this, and says so in the note."""
        return "total particulate" in self.note.lower() if self.total_particulate is None else self.total_particulate

    @cached_property
    def per(self) -> Unit:
        """The unit of activity that the factor is for."""
        per = unit(self.unit).per
        assert per is not None
        return per

    @cached_property
    def citation(self) -> Citation:
        return Citation(self.document, self.table, self.rating, self.standing, ("factors", self.identity))

    @cached_property
    def fixed(self) -> Figure | None:
        """The factor itself, unless it depends on the site or has no data."""
        return self.given({}) if self.formula and not self.formula.variables else None

    def given(self, variables: dict[str, Figure]) -> Figure:
        assert self.formula is not None
        result = self.formula.evaluate(variables)
        figure = result.read_as(self.unit) if result.operator or result.name else Figure(result.value, unit(self.unit))
        negligible = "Published as negligible, which counts as zero." if self.value == NEGLIGIBLE else ""
        return figure.named("Emission factor", self.citation, negligible, self.note, self.caution)


class Device(TableRow):
    later_columns = ("ducted", "passes_fine_dust")

    code: str
    name: str
    applies_to: Words = ()
    default_removal: kinds.Percentage | None = None
    ducted: bool | None = None
    passes_fine_dust: bool | None = None
    document: str = ""
    note: str = ""

    @property
    def needs_duct(self) -> bool:
        return self.code != "other" if self.ducted is None else self.ducted

    @property
    def catches_fine_dust(self) -> bool:
        return self.code != "cyclone" if self.passes_fine_dust is None else not self.passes_fine_dust


class TransferDestination(TableRow):
    code: str
    name: str
    mandatory: bool
    standing: Standing

    @property
    def is_voluntary_on_site(self) -> bool:
        return not self.mandatory and self.code.startswith("on-site")


class VapourPressure(TableRow):
    """log10(p / Pa) = a - b / (T / K + c), between two temperatures."""

    identified_by = ("substance",)

    substance: str
    a: Signed
    b: Signed
    c: Signed
    min_k: kinds.Number
    max_k: kinds.Number


class Industry(TableRow):
    code: str
    name: str
    anzsic: str = ""
    anzsic_name: str = ""
    anzsic_1993: str = ""
    document: str = ""


class LikelySource(TableRow):
    """One of an industry's usual sources, and the question that finds out whether a site has it."""

    identified_by = ("industry", "source")

    industry: str
    source: str
    ask: str
    substances: Words = ()
    to: str
    techniques: Words = ()
    processes: Words = ()
    document: str = ""
    note: str = ""


TABLES: dict[str, type[TableRow]] = {
    "substances": Substance,
    "thresholds": Threshold,
    "fuels": Fuel,
    "processes": Process,
    "factors": Factor,
    "controls": Device,
    "transfer-destinations": TransferDestination,
    "vapour-pressure": VapourPressure,
    "industries": Industry,
    "likely-sources": LikelySource,
}
