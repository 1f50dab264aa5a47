"""A material as a liquid: what is in it, and what each part's vapour pressure is."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from estimation.core import kinds
from estimation.core.codes import NOT_EVAPORATING, NOT_LISTED, TOTAL_VOC
from estimation.core.conversions import content
from estimation.core.figures import Citation, Figure, constant, total
from estimation.core.findings import NoFigure, Place
from estimation.library import Library
from estimation.library.tables.liquids import Liquid, PetroleumLiquid
from estimation.site.materials import WATER_CAS, Content, Material

_PASCALS = constant(1000).named("(Pa to kPa)")
_PSI = constant("6.894757").named("(psia to kPa)")
_RANKINE = constant("1.8").named("(K to °R)")
_E = constant("2.718281828459")
_ROOM = constant("293.15", "K").named("Temperature of that vapour pressure (default)")
_LEAST_DESCRIBED = Decimal("0.95")


def vapour_pressure(liquid: Liquid | PetroleumLiquid, kelvin: Figure) -> Figure:
    """In kPa, as a bare number."""
    a, b = liquid.a.named("a"), liquid.b.named("b")
    if isinstance(liquid, PetroleumLiquid):
        return _E ** (a - b / (kelvin.bare * _RANKINE)) * _PSI
    if (shifted := kelvin.bare + liquid.c.named("c")).value <= 0:
        raise NoFigure(f"{kelvin} is too cold for the vapour pressure fit of {liquid.name}.", "")
    return constant(10) ** (a - b / shifted) / _PASCALS


@dataclass(eq=False)
class Constituent:
    """One ingredient. Its `place` is its row on the material's page."""

    row: Content
    place: Place
    library: Library
    share: Figure  # By mass.
    is_within: bool

    @cached_property
    def listed(self) -> Liquid | PetroleumLiquid | None:
        return self.row.listed_liquid(self.library)

    @cached_property
    def name(self) -> str:
        if self.row.substance not in (NOT_LISTED, TOTAL_VOC):
            return self.library.substances[self.row.substance].short_name
        unnamed = "other VOCs" if self.row.substance == TOTAL_VOC else self.row.cas or "an unnamed ingredient"
        return self.row.name or (self.listed.name if self.listed else unnamed)

    @property
    def is_water(self) -> bool:
        return isinstance(self.listed, Liquid) and self.listed.cas == WATER_CAS

    @cached_property
    def is_voc(self) -> bool:
        return is_voc(self.row, self.library)

    @cached_property
    def molar_mass(self) -> Figure | None:
        listed = self.listed or self.library.substances.get(self.row.substance)
        mass = self.row.molar_mass or (listed and listed.molar_mass)
        return mass.named(f"Molar mass of {self.name}") if mass else None

    @cached_property
    def vapour_molar_mass(self) -> Figure:
        if isinstance(self.listed, PetroleumLiquid) and not self.row.molar_mass:
            return self.listed.vapour_molar_mass.named(f"Molar mass of {self.name} vapour")
        assert self.molar_mass is not None
        return self.molar_mass

    def check(self, material: str) -> None:
        """Raise `NoFigure` unless its vapour can be worked out."""
        if not (self.listed or self.row.vapour_pressure):
            field = "vapour_pressure"
            message = (
                f"the library has no vapour pressure for {self.name} in {material}. On the material, give “Its own "
                "vapour pressure” from its safety data sheet (0 if it does not evaporate), or fill in "
                "“Evaporates like”."
            )
        elif not self.molar_mass:
            field, message = "molar_mass", f"the molar mass of {self.name} in {material} is needed."
        else:
            return
        raise NoFigure(message, f"{self.place.field}.{field}", place=self.place)

    def pressure_at(self, kelvin: Figure) -> Figure:
        """Its vapour pressure when pure, in kPa, times any activity coefficient."""
        pure = vapour_pressure(self.curve, kelvin)
        pure = pure * self._scale if self.row.vapour_pressure else pure
        return self.row.activity_coefficient * pure if self.row.activity_coefficient else pure

    @cached_property
    def curve(self) -> Liquid | PetroleumLiquid:
        """One pressure gives no slope, so it follows its stand-in, or else the guide that is nearest to it."""
        if self.listed:
            return self.listed
        assert self.row.vapour_pressure is not None
        own = self.row.vapour_pressure.to("kPa").value
        liquids = self.library.table(Liquid)
        guides = [liquid for liquid in (liquids[c["code"]] for c in liquids.cells if c.get("guide")) if liquid.guide]
        if not guides:
            message = f"choose a liquid that {self.name} evaporates like, for its pressure at other temperatures."
            raise NoFigure(message, f"{self.place.field}.liquid", place=self.place)
        return min(guides, key=lambda guide: abs((vapour_pressure(guide, self._stated_at).value / own).ln()))

    @cached_property
    def _stated_at(self) -> Figure:
        return kinds.kelvin(self.row.vapour_pressure_at) if self.row.vapour_pressure_at else _ROOM

    @cached_property
    def _scale(self) -> Figure:
        assert self.row.vapour_pressure is not None
        ratio = self.row.vapour_pressure.to("kPa").bare / vapour_pressure(self.curve, self._stated_at)
        return ratio.named(f"Vapour pressure of {self.name}, as a multiple of {self.curve.name}’s")

    @property
    def known_range(self) -> tuple[Decimal, Decimal] | None:
        """The temperatures, in kelvin, between which its vapour pressure was fitted or given."""
        if self.row.vapour_pressure:
            return self._stated_at.value, self._stated_at.value
        return (self.curve.min_k.value, self.curve.max_k.value) if isinstance(self.curve, Liquid) else None

    @cached_property
    def citation(self) -> Citation:
        curve = self.curve
        return Citation(curve.document, standing=curve.standing, row=(curve.table_name, curve.code))

    @property
    def note(self) -> str:
        if self.row.vapour_pressure:
            return f"Its own vapour pressure is carried to this temperature along the curve of {self.curve.name}."
        return f"{self.curve.name} stands in for it." if self.row.liquid and self.curve.name != self.name else ""


def evaporates(row: Content) -> bool:
    return bool(row.vapour_pressure.value) if row.vapour_pressure else row.substance not in NOT_EVAPORATING


def is_voc(row: Content, library: Library) -> bool:
    return row.substance == TOTAL_VOC or row.substance in library.named_vocs or row.is_unlisted_voc(library)


class Mixture:
    """Worked out once, however many tanks hold it. Whatever cannot be worked out raises `NoFigure`."""

    def __init__(self, material: Material, library: Library):
        self.material, self._library = material, library

    @cached_property
    def substances(self) -> list[str]:
        """Those that can leave it as vapour, with Total VOC last."""
        rows = [row for row in self.material.contents if evaporates(row)]
        named = dict.fromkeys(row.substance for row in rows if row.substance not in (NOT_LISTED, TOTAL_VOC))
        return [*named, *([TOTAL_VOC] if any(is_voc(row, self._library) for row in rows) else [])]

    @cached_property
    def parts(self) -> list[Constituent]:
        """Its ingredients, and the water that it says is the rest."""
        material, library = self.material, self._library
        has_whole = any(not row.within for row in material.contents)
        parts = [
            Constituent(row, material.place.at(f"contents.{n}"), library, self._share(row, n), row.within and has_whole)
            for n, row in enumerate(material.contents)
        ]
        petroleum = (part.share for part in parts if not part.is_within and material.is_petroleum(part.row, library))
        if total(petroleum, "").value >= _LEAST_DESCRIBED and sum(p.share.value for p in parts if not p.is_within) > 1:
            for part in parts:  # There is no room for a named VOC but within the petroleum liquid.
                part.is_within |= part.row.substance in library.named_vocs
        rest = 1 - total((part.share for part in parts if not part.is_within), "")
        if material.rest == "water" and rest.value > 0:
            water = Content.model_construct(substance=NOT_LISTED, cas=WATER_CAS)
            parts.append(Constituent(water, material.place, library, rest.named(f"Water in {material.title}"), False))
        return parts

    def _share(self, row: Content, index: int) -> Figure:
        if row.share.unit.measure in ("fraction", "mass/mass"):
            return row.substance_share.to("")
        try:
            one = constant(1, "kg")
            share = content(one, row.share, self.material.density, row.density).to("kg") / one
            return share * row.strength if row.strength else share
        except NoFigure as lack:
            field = f"contents.{index}.density" if row.share.unit.is_by_volume and not row.density else "density"
            message = f"a density is needed to turn {row.share} of {self.material.title} into a share by mass."
            raise NoFigure(message, field, place=self.material.place) from lack

    @property
    def wholes(self) -> list[Constituent]:
        """The parts that add up to the liquid."""
        return [part for part in self.parts if not part.is_within]

    @cached_property
    def described(self) -> Figure:
        return total((part.share for part in self.wholes), "%")

    @property
    def has_unknown_rest(self) -> bool:
        return not self.material.rest and self.described.value < _LEAST_DESCRIBED

    @property
    def is_mostly_water(self) -> bool:
        water = total((part.share for part in self.wholes if part.is_water), "")
        return (water * 2).exceeds(self.described.at_least(1))

    @cached_property
    def mole_fractions(self) -> dict[Constituent, Figure]:
        """Of each part that evaporates. One that does not, and has no molar mass, dilutes nothing, which errs high."""
        title = self.material.title
        volatile = [
            part
            for part in self.parts
            if evaporates(part.row) and not (part.is_within and part.row.substance == NOT_LISTED)
        ]
        for part in volatile:
            part.check(title)
        moles = {
            part: part.share / part.molar_mass
            for part in self.parts
            if part.molar_mass and (part in volatile or part.row.molar_mass)
        }
        notes = (
            "Its shares come to over 100%, and are scaled down." if self.described.value > 1 else "",
            "What does not evaporate is left out, which errs high."
            if self.material.rest == "solids" or any(part not in moles for part in self.wholes)
            else "",
        )
        whole = total((moles[part] for part in self.wholes if part in moles), "")
        if not whole.value:
            raise NoFigure(f"nothing that makes up {title} evaporates.", "contents", place=self.material.place)
        whole = whole.read_as("kmol/kg").named(f"Moles in {title}", None, *notes)
        return {p: (moles[p] / whole.bare).named(f"Mole fraction of {p.name} in {title}") for p in volatile}

    @cached_property
    def liquid_shares(self) -> dict[str, Figure]:
        """Each substance's share of the liquid's mass. Total VOC is never more than all of it."""
        parts = [part for part in self.parts if evaporates(part.row)]
        shares = {code: total((p.share for p in parts_of(code, parts)), "") for code in self.substances}
        return {code: share.at_most(1) if share.value > 1 else share for code, share in shares.items()}

    @cached_property
    def density(self) -> Figure | None:
        """In kg/m³: its own, or else that of its ingredients in the library, if it has them all."""
        if (own := self.material.density) and own.unit.measure == "mass/volume":
            return own.to("kg/m3")
        densities = [part.row.density or (part.listed and part.listed.density) for part in self.wholes]
        known = [density for density in densities if density and density.unit.measure == "mass/volume"]
        if len(known) < len(densities) or self.described.value < _LEAST_DESCRIBED:
            return None
        volumes = (
            part.share / density.named(f"Density of {part.name}").to("kg/m3").bare
            for part, density in zip(self.wholes, known, strict=True)
        )
        return (self.described / total(volumes, "")).read_as("kg/m3").named(f"Density of {self.material.title}")

    def needed_density(self) -> Figure:
        if self.density is None:
            raise NoFigure(f"the density of {self.material.title} is needed.", "density", place=self.material.place)
        return self.density

    def volume_of(self, amount: Figure) -> Figure:
        """A mass or a volume of it, in m³."""
        if amount.unit.measure not in ("mass", "volume"):
            raise NoFigure(
                f"{amount} of {self.material.title} is a gas, and these equations are for liquids.", "material"
            )
        is_mass = amount.unit.measure == "mass"
        return (amount.to("kg") / self.needed_density() if is_mass else amount).to("m3")


def parts_of(substance: str, parts: list[Constituent]) -> list[Constituent]:
    """Total VOC is every VOC, listed or not, but for those that are within another."""
    if substance != TOTAL_VOC:
        return [part for part in parts if part.row.substance == substance]
    vocs = [part for part in parts if part.is_voc]
    return [part for part in vocs if not part.is_within] or vocs
