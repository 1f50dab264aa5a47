"""The vapour over a mixture, by Raoult's law, and the techniques that give every substance in it."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Annotated, ClassVar

from estimation.core import display, kinds
from estimation.core.codes import AIR, AIR_FUGITIVE, TOTAL_VOC, Code
from estimation.core.doubts import UNBOUNDED, Doubt
from estimation.core.figures import Figure, constant, total
from estimation.core.findings import Answer, NoFigure, Place, answer, finding
from estimation.core.problems import Invalid, MissingAnswer
from estimation.core.quantities import Quantity, QuantityKind
from estimation.core.units import unit
from estimation.library import Library
from estimation.library.tables.liquids import Liquid
from estimation.site.declarations import SubstanceCode, ask
from estimation.site.materials import RESTS
from estimation.site.mixtures import Constituent, Mixture, parts_of
from estimation.techniques._base import EstimateContext, Multisubstance, OfferContext, Technique

GAS_CONSTANT = Figure(constant("8.314").value, unit("kPa/kmol") * unit("m3/K")).named("Gas constant")
MOST_EXTRAPOLATED = 20  # Kelvin beyond the range of a fit, before that is a warning.

LiquidAmount = Annotated[Quantity, QuantityKind("a volume or a mass", ("kL", "m3", "L", "ML", "t", "kg"))]
Results = Iterator[tuple[str, str, Figure]]


def kelvin_of(temperature: Quantity) -> Figure:
    return kinds.kelvin(temperature).named(f"{temperature.name}, in kelvin")


def mixture_of(material: str, on: EstimateContext) -> Mixture:
    mixture = on.mixture(material)
    if not mixture.substances:
        raise NoFigure(f"{mixture.material.title} holds no NPI substance or VOC that evaporates.", "material")
    return mixture


class Vapour:
    """The saturated vapour over a mixture at one temperature, which `field` asks for unless the climate gives it."""

    def __init__(self, mixture: Mixture, kelvin: Figure, on: EstimateContext, field: str = "", when: str = ""):
        self.mixture, self.kelvin, self._on, self._field, self._when = mixture, kelvin, on, field, when
        self._partials = {
            part: (fraction * part.pressure_at(kelvin))
            .read_as("kPa")
            .named(f"Partial pressure of {part.name}{when}", part.citation, part.note, self._extrapolation(part))
            for part, fraction in mixture.mole_fractions.items()
        }
        self._wholes = [part for part in self._partials if not part.is_within]
        self.pressure = total(map(self._partials.__getitem__, self._wholes), "kPa").named(f"Vapour pressure{when}")
        self.check_not_boiling(kelvin, self.pressure)
        if not self.pressure.value:
            raise NoFigure(f"{mixture.material.title} has no vapour pressure. Check its shares.", "material")
        self._doubt_the_mixture()

    def check_not_boiling(self, kelvin: Figure, pressure: Figure) -> None:
        if pressure.reaches(self._on.weather.pressure):
            field = self._field or "material"
            message = (
                f"{self.mixture.material.title} boils at {_celsius(kelvin)}: its vapour pressure is "
                f"{display.summary(pressure.value, 'kPa')}. These equations hold only below the boiling point. "
                f"Check its {field.replace('_', ' ')}."
            )
            raise NoFigure(message, field)

    def pressure_at(self, kelvin: Figure) -> Figure:
        """The whole vapour pressure at another temperature, as one line of working."""
        fractions = self.mixture.mole_fractions
        return total((fractions[part] * part.pressure_at(kelvin) for part in self._wholes), "").read_as("kPa")

    def weight(self, substance: str) -> Figure:
        """The sum of p M over the parts that are this substance."""
        return self._weight(parts_of(substance, list(self._partials)))

    def _weight(self, parts: list[Constituent]) -> Figure:
        return total((self._partials[part].bare * part.vapour_molar_mass for part in parts), "")

    @cached_property
    def molar_mass(self) -> Figure:
        return (self._weight(self._wholes) / self.pressure.bare).read_as("kg/kmol").named("Molar mass of the vapour")

    def density(self, kelvin: Figure) -> Figure:
        """Of the whole vapour, in a space at this temperature."""
        mass = self.pressure * self.molar_mass / (GAS_CONSTANT * kelvin)
        return mass.read_as("kg/m3").named("Vapour in each cubic metre")

    @cached_property
    def shares(self) -> dict[str, Figure]:
        """Each substance's share of the vapour's mass."""
        whole = self.pressure.bare * self.molar_mass.bare
        return {code: self.weight(code) / whole for code in self.mixture.substances}

    def _extrapolation(self, part: Constituent) -> str:
        """The note for a pressure that is outside its fit. Far outside, it is a warning too."""
        low, high = part.known_range or (self.kelvin.value, self.kelvin.value)
        if (beyond := max(low - self.kelvin.value, self.kelvin.value - high)) <= 0:
            return ""
        ends = dict.fromkeys(_celsius(Figure(end)) for end in (low, high))
        known = f"{'from' if len(ends) > 1 else 'at'} {' to '.join(ends)}"
        if beyond > MOST_EXTRAPOLATED:
            message = f"The vapour pressure of {part.name} is known {known}, and is used at {_celsius(self.kelvin)}."
            place = self._on.place.at(self._field) if self._field else part.place.at(f"{part.place.field}.liquid")
            self._warn("outside-tested-range", message, place, part, *([self.kelvin] if self._field else []))
        return f"Extrapolated, since it is known {known}." if low < high else ""

    def _doubt_the_mixture(self) -> None:
        """These are about the material, so each is raised once however many sources hold it."""
        mixture, on, material = self.mixture, self._on, self.mixture.material
        for part in self._partials:
            if isinstance(part.curve, Liquid) and part.curve.caution:
                message = f"The vapour pressure of {part.curve.name} is doubtful. {part.curve.caution}"
                self._warn("doubtful-factor", message, part.place.at(f"{part.place.field}.vapour_pressure"), part)
            if part.is_voc and not part.row.activity_coefficient and mixture.is_mostly_water:
                message = (
                    f"{material.title} is over half water, so Raoult’s law errs low for {part.name}, perhaps many "
                    "times over. Give its activity coefficient, or explain."
                )
                place = part.place.at(f"{part.place.field}.activity_coefficient")
                self._warn("outside-tested-range", message, place, part, part.share)
        if mixture.has_unknown_rest:
            place = material.place.at("rest")
            question = f"The ingredients of {material.title} come to {mixture.described}. What is the rest of it?"
            answers = (*(answer(label, place, code) for code, label in RESTS.items()), Answer("Other ingredients"))
            rises = {(TOTAL_VOC, on.to or AIR_FUGITIVE): UNBOUNDED}
            on.doubts.append(Doubt(place, question, answers, material.key, frozenset(mixture.substances), rises))

    def _warn(self, code: str, message: str, place: Place, part: Constituent, *figures: Figure) -> None:
        self._on.findings.append(finding(code, message, place, subject=part.name, figures=figures))


def _celsius(kelvin: Figure) -> str:
    return display.summary(kelvin.value - kinds.ABSOLUTE_ZERO.value, "degC")


def split(on: EstimateContext, *losses: tuple[Figure, Mapping[str, Figure]]) -> Results:
    """Each substance's mass, from named losses and each one's shares. The context keeps the table, for pages."""
    assert on.to is not None
    substances = [on.code] if on.code else list(losses[0][1])
    on.losses = {loss.name: {code: loss * shares[code] for code in substances} for loss, shares in losses}
    first = losses[0][1]
    together = total(loss for loss, _ in losses) if all(shares is first for _, shares in losses) else None
    for code in substances:
        yield code, on.to, together * first[code] if together else total(each[code] for each in on.losses.values())


class OfVapour(Technique):
    """Takes its vapour from its own fields or else from a `material`, which gives every substance if none is named."""

    own_fields: ClassVar[tuple[str, ...]]  # Those that a material stands for.

    substance: SubstanceCode = ""
    material: kinds.Text | None = ask(
        "Material", "Its ingredients give the vapour.", default=None, blank="None: I will give the figures"
    )

    def check(self, library: Library) -> None:
        if not (self.substance or self.material):
            raise MissingAnswer("substance", "This is needed, unless a material is named.")
        if self.material and (extra := self.model_fields_set.intersection(self.own_fields)):
            raise Invalid(min(extra), "The material already gives this. Give one or the other.")

    def check_in(self, on: EstimateContext) -> None:
        if self.material:
            on.check_material(self.material)
            if (mixture := on.mixture(self.material)) and on.code not in ("", *mixture.substances):
                raise Invalid("material", f"{mixture.material.title} gives off no {on.substance.short_name}.")

    def substances(self, on: EstimateContext) -> list[str]:
        if self.substance:
            return [self.substance]
        return on.mixture(self.material).substances if self.material and self.material in on.materials else []

    def results(self, on: EstimateContext) -> Results:
        return self.of_mixture(mixture_of(self.material, on), on) if self.material else super().results(on)

    def of_mixture(self, mixture: Mixture, on: EstimateContext) -> Results:
        raise NotImplementedError


class OfMixture(Multisubstance):
    """Gives every substance that evaporates from one material, and their Total VOC."""

    npi_code = Code.ENGINEERING_CALCULATION
    default_to = AIR_FUGITIVE
    is_outside_npi_manuals = True
    table = Liquid

    material: kinds.Text = ask("Material", "Each of its substances gets a figure from this one form.")

    @classmethod
    def suits(cls, offer: OfferContext) -> bool:
        volatile = offer.substance.voc or offer.substance.code == TOTAL_VOC
        return volatile and offer.in_materials and offer.may_be_air and not offer.burns_fuel

    @classmethod
    def can_go(cls, to: str) -> bool:
        return to in AIR

    def check_in(self, on: EstimateContext) -> None:
        on.check_material(self.material)

    def substances(self, on: EstimateContext) -> list[str]:
        return on.mixture(self.material).substances if self.material in on.materials else []
