"""What every technique has, and what it is told about the source that it is used on."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal, NamedTuple, Self

from pydantic import ValidationInfo, model_validator

from estimation.core import kinds
from estimation.core.codes import AIR, AIR_FUGITIVE, AIR_POINT, LAND, NOT_EVAPORATING, WATER, Code
from estimation.core.doubts import Doubt
from estimation.core.figures import Figure
from estimation.core.findings import Answer, Finding, NoFigure, Place, answer, finding
from estimation.core.problems import Invalid, MissingAnswer, Path, Unknown, Waiting
from estimation.core.quantities import Quantity
from estimation.library import Library
from estimation.library.tables import Substance, TableRow
from estimation.site.climate import Weather
from estimation.site.declarations import Destination, SubstanceCode, ask
from estimation.site.fuels import Burnt
from estimation.site.materials import Material
from estimation.site.mixtures import Mixture
from estimation.site.periods import Period
from estimation.site.rows import SourceRow, ask_within_total

# The confectionery, chemical and tobacco manuals number their equations alike.
MANUALS = "NPI Confectionery, Chemical product and Tobacco product manuals (1999)"
CHEMICAL_MANUAL = "NPI Chemical product manufacture manual (1999)"
COFFEE_MANUAL = "NPI Coffee roasting manual (1999)"

REMAINDERS = {AIR_FUGITIVE: "To air, as dust or mist", WATER: "To a waterway", LAND: "To land"}


@dataclass(frozen=True)
class OfferContext:
    """What is known of a substance and a source before a technique is chosen."""

    substance: Substance
    to: str | None  # Where the source's emissions usually go, if that is known.
    burns_fuel: bool
    in_materials: bool
    emitted: frozenset[str]  # The other substances that the source emits to air.

    @property
    def may_be_air(self) -> bool:
        return self.to is None or self.to in AIR


@dataclass
class EstimateContext:
    """What an estimate may draw on, and where it leaves what it noticed on the way."""

    code: str  # The estimate's one substance, if it has one.
    source_name: str
    to: str | None
    place: Place
    fuels: Sequence[Burnt]
    materials: Mapping[str, Material]
    library: Library
    period: Period
    weather: Weather
    mixtures: dict[str, Mixture]  # Those that any of the report's estimates has asked for.
    is_directed: bool = True  # Whether `to` was stated, by the estimate or its source.
    counted: list[Figure] = field(default_factory=list)  # For a balance: the other estimates among its outputs.
    findings: list[Finding] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    weaknesses: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    asides: list[Figure] = field(default_factory=list)
    losses: dict[str, dict[str, Figure]] = field(default_factory=dict)  # Such as a tank's standing loss, by substance.
    unfinished: Sequence[Place] = ()  # The report's rows that were left out.

    @property
    def substance(self) -> Substance:
        return self.library.substances[self.code]

    @property
    def about(self) -> str:
        return f"{self.substance.short_name} from {self.source_name}" if self.code else self.source_name

    def notice(self, code: str, message: str, field: str, *figures: Figure) -> None:
        place = self.place.at(field)
        self.findings.append(finding(code, f"{self.about}: {message}", place, substance=self.code, figures=figures))

    def ask(self, question: str, place: Place, *answers: Answer, may_lower: Sequence[str] = ()) -> None:
        """Record a doubt. A typed answer could bring the substances in `may_lower` down by any amount."""
        self.doubts.append(Doubt(place, f"{self.about}: {question}", answers, self.code, frozenset(may_lower)))

    def check_material(self, key: str, path: Path = ()) -> None:
        if key not in self.materials:
            if any(place.row == key and place.part == "materials" for place in self.unfinished):
                raise Waiting((*path, "material"), "This material is not finished.")
            raise Unknown((*path, "material"), f"There is no material “{key}”.", key, self.materials)

    def mixture(self, key: str) -> Mixture:
        return self.mixtures.setdefault(key, Mixture(self.materials[key], self.library))

    def molar_mass(self, own: Figure | None) -> Figure:
        listed = self.substance.molar_mass
        if molar_mass := own or (listed and listed.named("Molar mass (from the library)")):
            return molar_mass.read_as("kg/kmol")
        raise NoFigure("the molar mass is needed. For Total VOC, give that of the reference gas.", "molar_mass")


class Draw(NamedTuple):
    """What an estimate takes from a material: all of its substance, or the `part` that `field` asks for."""

    material: str
    part: Quantity | None
    field: str


class Technique(SourceRow):
    """One estimate at one source. A subclass declares its fields, and `estimate` is its equation."""

    title: ClassVar[str]
    reference: ClassVar[str] = ""  # Where the manuals give the equation.
    needs: ClassVar[str]  # What the reporter must have at hand.
    trust: ClassVar[str]  # How far its figure can be trusted.
    rank: ClassVar[int]  # Lower ranks are offered first, after any that the industry's manual prefers.
    npi_code: ClassVar[Code]
    default_to: ClassVar[str | None] = AIR_POINT  # None: a destination must be given.
    adds_by_default: ClassVar[bool] = False
    is_measurement: ClassVar[bool] = False
    is_controllable: ClassVar[bool] = True
    main_field: ClassVar[str] = ""  # Where to look first if its figure is absurd.
    not_covered: ClassVar[str] = ""  # What a reporter might expect its figure to include, though it does not.
    is_outside_npi_manuals: ClassVar[bool] = False  # If so, the agency may need to consent to it.
    table: ClassVar[type[TableRow] | None] = None  # One that it needs, and that an older library lacks.
    climate: ClassVar[tuple[str, ...]] = ()  # The values of the site's climate that it may need.

    substance: SubstanceCode
    technique: str
    group: kinds.Text | None = None
    to: Destination | None = ask("Where it goes", default=None, offers="destinations", position=1)
    replaces: list[kinds.Text] | None = ask(
        "Stands instead of",
        "Fuels, activities or estimates of this source. A file gives their keys.",
        default=None,
        when_asked=True,
        names_rows=True,
        offers="rows",
        about="other figures",
        position=2,
    )
    adds: bool | None = ask(
        "Added to the source's other figures", default=None, when_asked=True, about="other figures", position=2
    )
    separate: bool = ask("Separate from the other estimates of its substance", default=False, when_asked=True)
    within_total: bool | None = ask_within_total()
    controlled: bool = ask("Already allows for the controls", default=False, about="controls", position=3)
    note: kinds.LongText | None = ask(
        "Note", "Printed in the report, beside the working.", default=None, rare=True, position=4
    )

    @model_validator(mode="before")
    @classmethod
    def _has_its_tables(cls, typed: Any, info: ValidationInfo) -> Any:
        assert info.context is not None
        if not cls.works_with(info.context["library"]):
            raise MissingAnswer("technique", "This library is older than its tables. Move to the current edition.")
        return typed

    @classmethod
    def works_with(cls, library: Library) -> bool:
        return cls.table is None or bool(library.table(cls.table))

    @classmethod
    def suits(cls, offer: OfferContext) -> bool:
        """Whether to offer this technique."""
        return True

    @classmethod
    def can_go(cls, to: str) -> bool:
        return True

    @classmethod
    def unasked(cls) -> set[str]:
        """The inherited fields that mean nothing for this technique, which its form leaves out."""
        return set() if cls.is_controllable and any(map(cls.can_go, AIR)) and not cls.is_measurement else {"controlled"}

    @classmethod
    def suggested(cls, offer: OfferContext) -> dict[str, str]:
        """The answers that a new form starts with."""
        return {}

    def check_in(self, on: EstimateContext) -> None:
        """Raise `Invalid` or `MissingAnswer` if the estimate does not fit its source or the materials."""
        if on.to is None:
            raise MissingAnswer("to", "Say where it goes.")

    def check_destination(self, on: EstimateContext) -> None:
        """For the remainder of a balance."""
        if self.substance in NOT_EVAPORATING and not on.is_directed:
            labels = {on.to if on.to and to in AIR else to: label for to, label in REMAINDERS.items()}
            ask_where_it_goes(on, "to", labels)

    def substances(self, on: EstimateContext) -> list[str]:
        """Those that it concerns. This is also asked of an unfinished row, so it may read only codes and keys."""
        return [self.substance]

    def results(self, on: EstimateContext) -> Iterator[tuple[str, str, Figure]]:
        """Each substance, destination and mass. May raise `NoFigure`, and what was given before then stands."""
        assert on.to is not None
        yield from ((self.substance, to, kg) for to, kg in self.elsewhere(on))
        yield self.substance, on.to, self.estimate(on)

    def estimate(self, on: EstimateContext) -> Figure:
        """The mass that goes to the estimate's destination in the year. May raise `NoFigure`."""
        raise NotImplementedError

    def elsewhere(self, on: EstimateContext) -> Iterator[tuple[str, Figure]]:
        """Any further masses, each with its own destination."""
        return iter(())

    def voc_capacity(self, on: EstimateContext) -> Figure | None:
        """For a tank: the mass of VOCs that it can hold. May raise `NoFigure`."""
        return None

    @property
    def reported_code(self) -> Code:
        return self.npi_code

    @property
    def lacks_approval(self) -> bool:
        return self.reported_code is Code.APPROVED_ALTERNATIVE and not getattr(self, "approval", None)

    @property
    def before_control(self) -> bool:
        return self.is_controllable and not self.controlled

    @property
    def is_spill(self) -> bool:
        """An event of its own, which says nothing of what escapes the source's hoods."""
        return self.adds_by_default and not self.is_controllable

    @property
    def is_additional(self) -> bool:
        """Whether it is known to replace nothing."""
        if self.replaces is not None:
            return not self.replaces
        return self.adds_by_default if self.adds is None else self.adds

    @property
    def says_how_it_combines(self) -> bool:
        """Whether the reporter has said how it sits with the source's other figures."""
        return self.replaces is not None or self.adds is not None or self.separate

    @property
    def draws(self) -> list[Draw]:
        return []

    @property
    def material_keys(self) -> list[str]:
        """Those of the materials that it names, whether or not it draws on them."""
        keys = [getattr(self, "material", None), *(draw.material for draw in self.draws)]
        return list(dict.fromkeys(filter(None, keys)))

    def check_within(self, period: Period, library: Library) -> None:
        if self.adds is not None and self.replaces is not None and self.adds == bool(self.replaces):
            raise Invalid("replaces", "This disagrees with “adds”. Give one or the other.")

    def hours_run(self) -> Figure | None:
        hours: Figure | None = getattr(self, "hours", None)
        return hours


class Multisubstance(Technique):
    """Gives a figure for each of several substances. A subclass overrides `substances` and `results`."""

    adds_by_default = True

    substance: Literal[""] = ""


class EachSubstance(Multisubstance):
    """Its equation is for one substance, and is worked out for each that is `held`, as if that had its own estimate."""

    def held(self, on: EstimateContext) -> set[str]:
        """This is also asked of an unfinished row, so it may read only codes and keys."""
        raise NotImplementedError

    def substances(self, on: EstimateContext) -> list[str]:
        return [self.substance] if self.substance else sorted(self.held(on))

    def of_substance(self, code: str) -> Self:
        return self.model_copy(update={"substance": code})


class Balance(Technique):
    """Accounts for all that went in, so any other estimate of its substance may be a part of it."""

    npi_code = Code.MASS_BALANCE
    default_to = AIR_FUGITIVE

    counts: list[kinds.Text] = ask(
        "Estimates that are among its outputs",
        "A file gives their keys, with source/key for one at another source.",
        default=[],
        when_asked=True,
        names_rows=True,
        offers="outputs",
        position=2,
    )

    def outputs_to(self, destination: str) -> dict[int, Figure]:
        """The masses of its typed outputs that go there, by their positions."""
        return {}

    @property
    def destinations(self) -> set[str]:
        """Those of its typed outputs."""
        return set()


def ask_where_it_goes(on: EstimateContext, field: str, labels: Mapping[str, str]) -> None:
    place = on.place.at(field)
    answers = [answer(label, place, to) for to, label in labels.items()]
    on.ask("it does not evaporate, so where does it go?", place, *answers, Answer("A sewer, or a waste"))


class Measurement(Technique):
    """A reading of the gas that leaves a source, which is taken after its controls unless it says otherwise."""

    npi_code = Code.DIRECT_MEASUREMENT
    is_measurement = True

    upstream: bool = ask("Measured before the controls", default=False, about="controls", position=3)
    inlet: kinds.Mass | None = ask(
        "Mass that reached the controls",
        "For the whole period. Needed only if it cannot be worked back from their removal.",
        default=None,
        rare=True,
        per_substance=True,
    )
    all_running_time: bool = ask("Its hours are all the running time", default=False, when_asked=True)

    @classmethod
    def suits(cls, offer: OfferContext) -> bool:
        return offer.may_be_air and "3" not in offer.substance.categories

    @classmethod
    def can_go(cls, to: str) -> bool:
        return to in AIR

    @property
    def before_control(self) -> bool:
        return self.upstream and not self.controlled


class Outflow(Technique):
    """What leaves in water or in a waste. It must say where it goes, which cannot be to air."""

    default_to = None

    @classmethod
    def suits(cls, offer: OfferContext) -> bool:
        return offer.to not in AIR

    @classmethod
    def can_go(cls, to: str) -> bool:
        return to not in AIR
