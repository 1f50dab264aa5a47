"""What every technique has, and what it is told about the source that it is used on."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import ClassVar

from estimation.core import kinds
from estimation.core.codes import AIR, AIR_POINT, Code
from estimation.core.figures import Figure
from estimation.core.findings import Finding, NoFigure, Place, finding
from estimation.core.problems import MissingAnswer
from estimation.library import Library
from estimation.library.tables import Substance
from estimation.site.declarations import Destination, SubstanceCode, ask
from estimation.site.fuels import Burnt
from estimation.site.materials import Material
from estimation.site.rows import SourceRow

# The confectionery, chemical and tobacco manuals number their equations alike.
MANUALS = "NPI Confectionery, Chemical product and Tobacco product manuals (1999)"
CHEMICAL_MANUAL = "NPI Chemical product manufacture manual (1999)"
COFFEE_MANUAL = "NPI Coffee roasting manual (1999)"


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

    substance: Substance
    source_name: str
    to: str | None
    place: Place
    fuels: Sequence[Burnt]
    materials: Mapping[str, Material]
    library: Library
    findings: list[Finding] = field(default_factory=list)
    weaknesses: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    asides: list[Figure] = field(default_factory=list)
    unfinished: Sequence[Place] = ()  # The report's rows that were left out.

    @property
    def about(self) -> str:
        return f"{self.substance.short_name} from {self.source_name}"

    def notice(self, code: str, message: str, field: str, *figures: Figure) -> None:
        place = self.place.at(field)
        self.findings.append(
            finding(code, f"{self.about}: {message}", place, substance=self.substance.code, figures=figures)
        )

    def molar_mass(self, own: Figure | None) -> Figure:
        listed = self.substance.molar_mass
        if molar_mass := own or (listed and listed.named("Molar mass (from the library)")):
            return molar_mass.read_as("kg/kmol")
        raise NoFigure("the molar mass is needed. For Total VOC, give that of the reference gas.", "molar_mass")


class Technique(SourceRow):
    """One estimate of one substance at one source. A subclass declares its fields, and `estimate` is its equation."""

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

    substance: SubstanceCode
    technique: str
    group: kinds.Text | None = None
    to: Destination | None = ask("Where it goes", default=None)
    adds: bool | None = ask("Added to the published figure", default=None)
    controlled: bool = ask("Already allows for the controls", default=False)
    note: kinds.LongText | None = ask("Note", "Printed in the report, beside the working.", default=None)

    @classmethod
    def suits(cls, offer: OfferContext) -> bool:
        """Whether to offer this technique."""
        return True

    @classmethod
    def can_go(cls, to: str) -> bool:
        return True

    def check_in(self, on: EstimateContext) -> None:
        """Raise `Invalid` or `MissingAnswer` if the estimate does not fit its source or the materials."""
        if on.to is None:
            raise MissingAnswer("to", "Say where it goes.")

    def estimate(self, on: EstimateContext) -> Figure:
        """The mass that goes to the estimate's destination in the year. May raise `NoFigure`."""
        raise NotImplementedError

    def elsewhere(self, on: EstimateContext) -> Iterator[tuple[str, Figure]]:
        """Any further masses, each with its own destination."""
        return iter(())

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
    def is_additional(self) -> bool:
        return self.adds_by_default if self.adds is None else self.adds

    @property
    def accounts_for_all(self) -> bool:
        """Whether the figure already holds whatever a stack test on the same source would find."""
        return False

    def hours_run(self) -> Figure | None:
        hours: Figure | None = getattr(self, "hours", None)
        return hours


class Measurement(Technique):
    """A reading of the gas that leaves a source, which is taken after its controls unless it says otherwise."""

    npi_code = Code.DIRECT_MEASUREMENT
    is_measurement = True

    upstream: bool = ask("Measured before the controls", default=False)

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
