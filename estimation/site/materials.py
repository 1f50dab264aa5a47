"""Materials: what was used in the year, and which substances are in it."""

import re
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from typing import Annotated

from pydantic import AfterValidator
from stdnum import casrn

from estimation.core import kinds
from estimation.core.chemistry import ELEMENTS, checked_formula, share_of_element
from estimation.core.codes import NOT_LISTED, TOTAL_VOC
from estimation.core.conversions import check_share, content, measured_as
from estimation.core.figures import Figure, constant, total
from estimation.core.findings import NoFigure, Place
from estimation.core.problems import Invalid, MissingAnswer
from estimation.core.quantities import THE_REST, Quantity
from estimation.core.units import PERCENT
from estimation.library import Library
from estimation.library.tables.liquids import Liquid, PetroleumLiquid
from estimation.site.declarations import Codes, Declared, ask
from estimation.site.rows import Yearly

Ingredient = Annotated[
    str, Codes("substance", lambda library: library.substance_names | {NOT_LISTED: "Not an NPI substance"})
]
_BY_MASS = ("fraction", "mass/mass")
PRINTED_SHARE = replace(kinds.SHARE, takes_rest=True)
POINTS = {"lower": "The lower end", "middle": "The mid-point", "upper": "The upper end"}
_STOCK = ("opening", "purchased", "closing")
WATER_CAS, AMMONIUM_HYDROXIDE_CAS = "7732-18-5", "1336-21-6"
AMMONIA_IN_HYDROXIDE = Decimal("48.6")  # The percentage of NH4OH that is NH3.
RESTS = {"water": "Water", "solids": "Solids, or liquids that do not evaporate"}
_PETROLEUM = re.compile(r"petrol|gasoline|naphtha\b|kerosene|diesel|(white|mineral) (spirit|turp)", re.I)
_LEAST_VOC_PRESSURE = constant("0.01", "kPa")  # The NPI's definition of a VOC, at 20 °C.


def _cas_number(text: str) -> str:
    if not casrn.is_valid(text) or casrn.compact(text) != text or text.startswith("0"):
        raise ValueError(f"“{text}” is not a CAS number, such as 64-17-5, or its check digit does not match.")
    return text


def _liquid_names(library: Library) -> dict[str, str]:
    return library.table(PetroleumLiquid).names | library.table(Liquid).names


class Content(Declared):
    """One ingredient. A Total VOC row holds the VOCs that no other row names."""

    name: kinds.Text | None = ask("Ingredient", "As on the safety data sheet.", default=None)
    substance: Ingredient = ask("NPI substance")
    share: Annotated[Quantity, PRINTED_SHARE] = ask(
        "Share", "As the safety data sheet has it, such as 60-80%, <10% or to 100%.", default="100 %", insist=True
    )
    point: Annotated[str, Codes.fixed("point of a range", POINTS)] | None = ask(
        "Point of the range that counts", default=None, when_asked=True
    )
    strength: Annotated[Quantity, replace(kinds.PERCENTAGE, as_printed=True)] | None = ask(
        "Strength",
        "If the share is of a solution or a blend: how much of that is the substance.",
        default=None,
        rare=True,
    )
    within: bool = ask(
        "It is a part of another ingredient",
        "As benzene is of a petroleum liquid, whose share then includes it.",
        default=False,
        rare=True,
    )
    density: kinds.Density | None = ask(
        "Density of the substance", "Needed for a share by volume (%v/v).", default=None, rare=True
    )
    formula: Annotated[kinds.Text, AfterValidator(checked_formula)] | None = ask(
        "Formula", "Of a metal's compound, such as Sb2O3. It gives the metal's share.", default=None, rare=True
    )
    element_share: kinds.Percentage | None = ask(
        "Metal in the compound",
        "Use counts the whole compound, but an emission counts only the metal. Blank means by its formula.",
        default=None,
        rare=True,
    )
    cas: Annotated[kinds.Text, AfterValidator(_cas_number)] | None = ask(
        "CAS number", "It finds the vapour pressure, for tanks and filling.", default=None, rare=True
    )
    liquid: Annotated[str, Codes("liquid", _liquid_names)] | None = ask(
        "Evaporates like",
        "A petroleum liquid, or a stand-in for an ingredient that the library lacks, such as nonane for white spirit.",
        default=None,
        rare=True,
    )
    vapour_pressure: kinds.Pressure | None = ask(
        "Its own vapour pressure",
        "From section 9 of its safety data sheet. Enter 0 if it does not evaporate, as with a resin or a pigment.",
        default=None,
        rare=True,
    )
    vapour_pressure_at: kinds.Temperature | None = ask(
        "Temperature of that vapour pressure", "Blank means 20 °C.", default=None, rare=True
    )
    molar_mass: kinds.MolarMass | None = ask(
        "Molar mass", "Needed with its own vapour pressure.", default=None, rare=True
    )
    activity_coefficient: kinds.Number | None = ask(
        "Activity coefficient", "For a solvent in water. It multiplies the vapour pressure.", default=None, rare=True
    )

    def check(self, library: Library) -> None:
        if self.formula and self.substance in ELEMENTS:
            try:
                share_of_element(self.substance, self.formula)
            except ValueError as fault:
                raise Invalid("formula", str(fault)) from None
        is_too_strong = self.share.unit is PERCENT and self.share.value * 100 > AMMONIA_IN_HYDROXIDE
        if (self.substance, self.cas) == ("ammonia", AMMONIUM_HYDROXIDE_CAS) and is_too_strong and not self.strength:
            raise MissingAnswer("strength", f"Ammonium hydroxide cannot be {self.share.text} NH3. Give its strength.")

    @cached_property
    def substance_share(self) -> Figure:
        """Of the material, allowing for the ingredient's strength."""
        return self.share * self.strength if self.strength else self.share

    @cached_property
    def metal_share(self) -> Figure | None:
        """Of the compound, as it was given or else by its formula."""
        if self.element_share or not self.formula or self.substance not in ELEMENTS:
            return self.element_share
        share = Figure(share_of_element(self.substance, self.formula) / 100, PERCENT)
        return share.named(f"{ELEMENTS[self.substance]} in {self.formula}", None, "By the standard atomic weights.")

    def listed_liquid(self, library: Library) -> Liquid | PetroleumLiquid | None:
        """The library's row for it: the one that it names, else by its CAS number, else by its substance."""
        liquids = library.table(Liquid)
        if self.liquid:
            return library.table(PetroleumLiquid).get(self.liquid) or liquids[self.liquid]
        by_cas = liquids.where("cas", self.cas) if self.cas else []
        return next(iter(by_cas or liquids.where("substance", self.substance)), None)

    def is_unlisted_voc(self, library: Library) -> bool:
        """Whether it is no NPI substance, but its properties show that it counts toward Total VOC."""
        if self.substance != NOT_LISTED or not (self.cas or self.liquid or self.vapour_pressure):
            return False
        if self.vapour_pressure and not self.vapour_pressure.exceeds(_LEAST_VOC_PRESSURE):
            return False
        listed = self.listed_liquid(library)
        return listed.voc if listed else self.vapour_pressure is not None

    def count_share(self) -> None:
        if self.point in ("lower", "upper"):
            self.share.value = self.share.ends[self.point == "upper"]
            self.share.notes = (f"{POINTS[self.point]} of {self.share.text}.",)


class Material(Yearly):
    amounts = (*Yearly.amounts, *_STOCK)

    key: kinds.Text
    name: kinds.Text | None = ask("Name of the material", default=None)
    amount: kinds.Amount | None = ask("Amount used", "For the whole period.", default=None)
    density: kinds.Density | None = ask("Density", "Needed if the amount is a volume.", default=None)
    opening: kinds.Amount | None = ask(
        "Opening stock", "With purchases and closing stock, in place of an amount.", default=None, rare=True
    )
    purchased: kinds.Amount | None = ask("Purchased", default=None, rare=True)
    closing: kinds.Amount | None = ask("Closing stock", default=None, rare=True)
    contents: kinds.Rows[Content] = ask("Ingredient")
    rest: Annotated[str, Codes.fixed("rest of a mixture", RESTS)] | None = ask(
        "The rest of it is", default=None, when_asked=True
    )

    @property
    def title(self) -> str:
        return self.name or self.key

    @property
    def place(self) -> Place:
        return Place("materials", row=self.key)

    @property
    def needs_amount(self) -> bool:
        return not any(getattr(self, field) for field in _STOCK)

    def check(self, library: Library) -> None:
        super().check(library)
        self._share_out_rest()
        for index, row in enumerate(self.contents):
            row.count_share()
            check_share(row.share, self.density, ("contents", index, "share"))
        self._check_vocs(library)
        if not self.needs_amount:
            self._check_stock()

    def _check_vocs(self, library: Library) -> None:
        """A petroleum liquid's share includes the named VOCs that are listed with it, so those may bring it over."""
        rows = [row for row in self.rows_of(TOTAL_VOC, library) if not row.strength]
        if any(self.is_petroleum(row, library) for row in rows):
            rows = [row for row in rows if row.substance not in library.named_vocs]
        least = [Figure(row.share.ends[0], row.share.unit) for row in rows if row.share.unit.measure in _BY_MASS]
        if total(least, "").exceeds(constant(1)):
            message = "The VOCs come to over 100%. A Total VOC row should hold only those that no other row names."
            raise Invalid(("contents", len(self.contents) - 1, "share"), message)

    def is_petroleum(self, row: Content, library: Library) -> bool:
        is_listed = bool(row.liquid) and isinstance(row.listed_liquid(library), PetroleumLiquid)
        return row.substance not in library.named_vocs and (
            is_listed or bool(_PETROLEUM.search(row.name or self.title))
        )

    def _share_out_rest(self) -> None:
        """A share of "to 100" is what the others leave."""
        for index, row in enumerate(self.contents):
            if row.share.bound != THE_REST:
                continue
            others = [other.share for other in self.contents if other is not row and not other.within]
            if row.within:  # It is a part of the ingredient that is the rest, and has that one's share.
                others = [share for share in others if share.bound != THE_REST]
            if any(share.bound or share.unit.measure not in _BY_MASS for share in others):
                message = f"“{row.share.text}” needs each other ingredient to have a share by mass."
                raise Invalid(("contents", index, "share"), message)
            high, low = (1 - total((Figure(s.ends[end], s.unit) for s in others), "").value for end in (0, 1))
            row.share.ends = max(low, Decimal(0)), max(high, Decimal(0))
            row.share.value = max((low + high) / 2, Decimal(0))
            row.share.notes = ("What the other ingredients leave.",)

    def _check_stock(self) -> None:
        if self.has_amount:
            raise Invalid(self.amount_field, "Give the amount used, or the three stock figures, but not both.")
        for field in _STOCK:
            if getattr(self, field) is None:
                raise MissingAnswer(field, "All three stock figures are needed. If there was none, enter 0.")
        if self.used.value < 0:
            raise Invalid("closing", "The closing stock is more than the opening stock and the purchases together.")

    @cached_property
    def used(self) -> Figure:
        if self.has_amount:
            return self.quantity
        assert self.opening is not None
        opening, purchased, closing = (self._like_opening(field) for field in _STOCK)
        return (opening + purchased - closing).named(f"{self.title} used")

    def _like_opening(self, field: str) -> Figure:
        assert self.opening is not None
        figure = measured_as(getattr(self, field), self.opening.unit.measure, self.density)
        if figure is None:
            raise MissingAnswer("density", "The stock figures mix mass and volume, so a density is needed.")
        return figure

    def holding(self, row: Content, library: Library) -> Figure:
        """The mass of one ingredient that was used, counting a metal's whole compound. It is one step of working."""
        if id(row) not in self._holdings:
            self._holdings[id(row)] = self._holding(row, library)
        return self._holdings[id(row)]

    @cached_property
    def _holdings(self) -> dict[int, Figure]:
        return {}

    def _holding(self, row: Content, library: Library) -> Figure:
        try:
            mass = content(self.used, row.share, self.density, row.density)
        except NoFigure as gap:
            gap.place = self.place
            if row.share.unit.is_by_volume and row.density is None:
                gap.field = f"contents.{list(map(id, self.contents)).index(id(row))}.density"
            raise
        mass = mass * row.strength if row.strength else mass
        substance = library.substances[TOTAL_VOC if row.substance == NOT_LISTED else row.substance]
        return mass.to("kg").named(f"{substance.short_name} in {self.title}")

    def rows_of(self, substance: str, library: Library) -> list[Content]:
        """For Total VOC, every VOC but those that are part of another ingredient."""
        wanted, is_total = library.expand([substance]), substance == TOTAL_VOC
        rows = [row for row in self.contents if row.substance in wanted or (is_total and row.is_unlisted_voc(library))]
        has_whole = is_total and any(not row.within for row in rows)
        return [row for row in rows if not row.within] if has_whole else rows

    def vocs(self, library: Library) -> list[Figure]:
        """The masses that make up its Total VOC, which is never more than the material itself."""
        masses = [self.holding(row, library) for row in self.rows_of(TOTAL_VOC, library)]
        whole = measured_as(self.used, "mass", self.density) if len(masses) > 1 else None
        if whole and total(masses).exceeds(whole):
            note = "Its VOCs' shares come to over 100%, so its whole mass counts."
            return [whole.to("kg").named(f"Total VOC in {self.title}", None, note)]
        return masses

    def supply(self, substance: str, library: Library) -> Figure:
        """The mass of a substance that an estimate can draw on, counting only the metal of a compound."""
        if substance == TOTAL_VOC:
            return total(self.vocs(library))
        masses = [(self.holding(row, library), row.metal_share) for row in self.rows_of(substance, library)]
        return total(mass * element if element else mass for mass, element in masses)
