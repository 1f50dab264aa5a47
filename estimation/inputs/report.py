"""A report's inputs, in the shape of the report file."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Annotated, Any, Literal, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator, PrivateAttr, ValidationInfo

from estimation.core import kinds
from estimation.core.codes import AIR, JURISDICTIONS
from estimation.core.findings import Place
from estimation.core.problems import MissingAnswer, Problem, Unknown
from estimation.core.quantities import Quantity, QuantityKind
from estimation.library import Library
from estimation.library.tables.source_kinds import SourceKind
from estimation.site.climate import Climate, Weather
from estimation.site.declarations import Codes, Declared, Destination, SubstanceCode, ask
from estimation.site.materials import Material
from estimation.site.mixtures import Mixture
from estimation.site.periods import Period
from estimation.site.rows import Activity, Control, FuelRow, SourceRow
from estimation.techniques import TECHNIQUES, Technique

R = TypeVar("R", bound=SourceRow)

SOURCE_PARTS = ("fuels", "activities", "controls", "estimates")
MOST_SOURCES, MOST_CONTROLS = 5000, 50

IndustryCode = Annotated[str, Codes("industry", lambda library: {c: i.name for c, i in library.industries.items()})]
KindCode = Annotated[str, Codes("kind of source", lambda library: library.table(SourceKind).names)]
Detail = Annotated[kinds.LongText, BeforeValidator(str)] | None


def _as_list(value: object) -> object:
    return [value] if isinstance(value, str) else value


def _shared(period: Period, info: ValidationInfo) -> Period:
    """Bills and logger files are counted within the period, so the rows that follow it are told of it."""
    assert info.context is not None
    info.context["period"] = period
    return period


def _known_format(value: object) -> int:
    if str(value) != "1":
        raise ValueError(f"This version reads format 1, and not “{value}”.")
    return 1


class Facility(Declared):
    name: kinds.Text = ask("Facility name", public=True)
    jurisdiction: Annotated[str, Codes.fixed("jurisdiction", JURISDICTIONS)] | None = ask(
        "Jurisdiction", default=None, public=True
    )
    industry: Annotated[list[IndustryCode], BeforeValidator(_as_list)] = ask(
        "Industry manuals", default=[], public=True
    )
    business_name: Detail = ask("Registered business name", default=None, public=True)
    business_number: Detail = ask("ABN or ACN", default=None, public=True)
    address: Detail = ask("Address", default=None, public=True)
    latitude: Detail = ask("Latitude", default=None, public=True)
    longitude: Detail = ask("Longitude", default=None, public=True)
    anzsic: Detail = ask("ANZSIC class", default=None, public=True)
    main_activities: Detail = ask("Main activities", default=None, public=True)
    employees: Detail = ask("Employees", default=None, public=True)
    public_contact: Detail = ask("Public contact", default=None, public=True)
    technical_contact: Detail = ask("Technical contact", default=None)


_BOUNDED = "If you know only that it is under a figure, type that, as in <1."


class Energy(Declared):
    """A figure may be given as only under (`<1 t/h`) or at least (`>=1 t/h`) something."""

    peak_fuel_rate: Annotated[Quantity, QuantityKind("a mass for each hour", ("t/h", "kg/h"), bounds="<≥")] | None = (
        ask("Most fuel burnt in one hour", f"All fuels together. {_BOUNDED}", default=None)
    )
    electricity: Annotated[Quantity, QuantityKind("an energy", ("MWh", "kWh", "GWh"), bounds="<≥")] | None = ask(
        "Electricity used", "For the whole period, leaving out lighting and motive use.", default=None
    )
    max_power: Annotated[Quantity, QuantityKind("a power", ("MW", "kW"), bounds="<≥")] | None = ask(
        "Maximum power rating",
        "The most that the site can draw, leaving out lighting and motive use. If heat or steam generation would bring "
        "it to the limit, ask your agency whether that counts.",
        default=None,
    )
    voc_storage_capacity: Annotated[Quantity, QuantityKind("a mass", ("t", "kt"), bounds="<≥")] | None = ask(
        "Capacity to store VOCs",
        "Only for a bulk storage site. Tanks that have an estimate are counted without it.",
        default=None,
        rare=True,
    )


def _estimate(data: Any, info: ValidationInfo) -> Technique:
    if not isinstance(data, dict):
        raise ValueError("This must be a table of fields.")
    if "technique" not in data:
        raise MissingAnswer("technique", "This is needed.")
    name = str(data["technique"])
    if name not in TECHNIQUES:
        raise Unknown("technique", f"“{name}” is not a known technique.", name, TECHNIQUES)
    return TECHNIQUES[name].model_validate(data, context=info.context)


class Statement(Declared):
    """Why a source has no figure for a substance."""

    substance: SubstanceCode = ask("Substance")
    reason: kinds.LongText = ask("Reason")


class Source(Declared):
    """One stack, vent, area, waste stream or event."""

    key: kinds.Text
    name: kinds.Text | None = ask("Name of the source", "As people on the site know it.", default=None)
    kind: KindCode | None = ask("Kind of source", default=None)
    materials: list[kinds.Text] = ask(
        "Materials that it handles", "Beyond any that its estimates name.", default=[], offers="materials"
    )
    to: Destination | None = ask("Where its emissions go", default=None)
    forms_emissions: bool = ask(
        "It makes the substances that it emits",
        "As a furnace or a fermenter does. They then count as use, although no material holds them.",
        default=False,
    )
    none_of: list[SubstanceCode] = ask("Stated not to emit", default=[])
    not_emitted: list[Statement] = ask("Not emitted", default=[])
    not_estimated: list[Statement] = ask("Emitted, but not estimated", default=[])
    note: kinds.LongText | None = ask("Note", "Printed in the report.", default=None)
    fuels: list[FuelRow] = []
    activities: list[Activity] = []
    controls: Annotated[list[Control], Field(max_length=MOST_CONTROLS)] = []
    estimates: list[Annotated[Technique, PlainValidator(_estimate)]] = []

    @property
    def title(self) -> str:
        return self.name or self.key

    @property
    def stated_none(self) -> dict[str, str]:
        """The substances that it is stated not to emit, each with the reason if one is given."""
        return dict.fromkeys(self.none_of, "") | {row.substance: row.reason for row in self.not_emitted}

    def placed(self, part: str, rows: Sequence[R]) -> Iterator[tuple[Place, R]]:
        """The rows of one part, each with its place. A row with no key is known by its position."""
        return ((Place(part, self.key, row.key or f"#{number}"), row) for number, row in enumerate(rows, 1))

    def destination_of(self, estimate: Technique) -> str | None:
        return self.stated_destination_of(estimate) or estimate.default_to

    def stated_destination_of(self, estimate: Technique) -> str | None:
        return estimate.to or (self.to if self.to and estimate.can_go(self.to) else None)

    @property
    def air_destination(self) -> str | None:
        return self.to if self.to in AIR else None


class Unestimated(Declared):
    """Why a reportable substance has no figure."""

    substance: SubstanceCode = ask("Substance")
    reason: kinds.LongText = ask("Reason")
    zero: bool = ask("There is no emission", "Otherwise, no technique exists to estimate it.", default=False)


@dataclass(frozen=True)
class Incomplete:
    """A row that was left out, because it is not finished. The paths of its `problems` start inside the row."""

    place: Place
    message: str
    problems: tuple[Problem, ...] = ()
    row: Mapping[str, Any] = field(default_factory=dict)  # As it was typed, so it may hold anything.


class Inputs(Declared):
    format: Annotated[Literal[1], BeforeValidator(_known_format)]
    facility: Facility
    period: Annotated[Period, AfterValidator(_shared)]
    energy: Energy = Energy.model_construct()
    climate: Climate = Climate.model_construct()
    materials: list[Material] = []
    sources: Annotated[list[Source], Field(max_length=MOST_SOURCES)] = []
    unestimated: list[Unestimated] = []
    reduction_activities: kinds.LongText | None = ask("Emission reduction activities", default=None)
    agency_consent: kinds.Text | None = ask(
        "Agency's consent", "The reference and date of its consent to methods from outside the manuals.", default=None
    )

    _incomplete: list[Incomplete] = PrivateAttr([])
    _as_typed: dict[str, Any] = PrivateAttr({})

    @property
    def incomplete(self) -> list[Incomplete]:
        return self._incomplete

    @property
    def as_typed(self) -> dict[str, Any]:
        """The report file that these inputs were read from, with each unfinished row marked `incomplete`."""
        return self._as_typed

    def shared(self, library: Library) -> tuple[Weather, dict[str, Mixture]]:
        """The figures that all of its estimates share, so that each is one step of the working."""
        if library not in self._shared:
            self._shared[library] = Weather(self.climate, self.period, library), {}
        return self._shared[library]

    @cached_property
    def _shared(self) -> dict[Library, tuple[Weather, dict[str, Mixture]]]:
        return {}

    @cached_property
    def unfinished_places(self) -> list[Place]:
        return [row.place for row in self.incomplete]

    @cached_property
    def materials_by_key(self) -> dict[str, Material]:
        return {material.key: material for material in self.materials}

    @cached_property
    def sources_by_key(self) -> dict[str, Source]:
        return {source.key: source for source in self.sources}

    @cached_property
    def estimates_to(self) -> dict[tuple[str, str | None], list[tuple[Place, Technique]]]:
        """The whole report's estimates, by substance and destination."""
        found: dict[tuple[str, str | None], list[tuple[Place, Technique]]] = {}
        for source in self.sources:
            for place, estimate in source.placed("estimates", source.estimates):
                found.setdefault((estimate.substance, source.destination_of(estimate)), []).append((place, estimate))
        return found

    def output_named(self, name: str, source: Source) -> tuple[str, str]:
        """The keys of the source and the row that a balance on this source means by a name in its `counts`."""
        other, _, row = name.rpartition("/")
        return (other, row) if other in self.sources_by_key else (source.key, name)

    @cached_property
    def counting(self) -> dict[tuple[str, str], list[tuple[Source, Place, Technique]]]:
        """The balances that count each estimate, by the keys of its source and its row."""
        found: dict[tuple[str, str], list[tuple[Source, Place, Technique]]] = {}
        for source in self.sources:
            for place, estimate in source.placed("estimates", source.estimates):
                for name in getattr(estimate, "counts", []):
                    found.setdefault(self.output_named(name, source), []).append((source, place, estimate))
        return found

    @cached_property
    def material_names(self) -> dict[str, str]:
        return {material.key: material.title for material in self.materials}

    @cached_property
    def _holders(self) -> dict[str, set[str]]:
        holders: dict[str, set[str]] = {}
        for material in self.materials:
            for row in material.contents:
                holders.setdefault(row.substance, set()).add(material.key)
        return holders

    def materials_with(self, substance: str, library: Library) -> set[str]:
        """The keys of the materials that contain the substance. One with any VOC contains Total VOC."""
        return {key for code in library.expand([substance]) for key in self._holders.get(code, ())}

    def has_material_with(self, substance: str, library: Library) -> bool:
        return not library.expand([substance]).isdisjoint(self._holders)

    @cached_property
    def reasons(self) -> dict[str, Unestimated]:
        return {entry.substance: entry for entry in self.unestimated}
