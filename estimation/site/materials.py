"""Materials: what was used in the year, and which substances are in it."""

from functools import cached_property
from typing import Annotated

from estimation.core import kinds
from estimation.core.codes import NOT_LISTED, TOTAL_VOC
from estimation.core.conversions import check_share, content, measured_as
from estimation.core.figures import Figure, constant, total
from estimation.core.findings import NoFigure, Place
from estimation.core.problems import Invalid, MissingAnswer
from estimation.library import Library
from estimation.site.declarations import Codes, Declared, ask
from estimation.site.rows import Yearly

Ingredient = Annotated[
    str, Codes("substance", lambda library: library.substance_names | {NOT_LISTED: "Not an NPI substance"})
]
_BY_MASS = ("fraction", "mass/mass")
_STOCK = ("opening", "purchased", "closing")


class Content(Declared):
    """One ingredient. A Total VOC row holds the VOCs that no other row names."""

    name: kinds.Text | None = ask("Ingredient", "Its name or CAS number, as on the safety data sheet.", default=None)
    substance: Ingredient = ask("NPI substance")
    share: kinds.Share = ask(
        "Share", "From the safety data sheet. A range such as 60-80 is fine.", default="100 %", insist=True
    )
    density: kinds.Density | None = ask(
        "Density of the substance", "Needed for a share by volume (%v/v).", default=None, rare=True
    )
    element_share: kinds.Percentage | None = ask(
        "Metal in the compound",
        "Use counts the whole compound, but an emission counts only the metal.",
        default=None,
        rare=True,
    )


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
        for index, row in enumerate(self.contents):
            check_share(row.share, self.density, ("contents", index, "share"))
        vocs = [row.share for row in self.contents if row.substance in library.expand([TOTAL_VOC])]
        least = [Figure(share.ends[0], share.unit) for share in vocs if share.unit.measure in _BY_MASS]
        if total(least, "").exceeds(constant(1)):
            message = "The VOCs come to over 100%. A Total VOC row should hold only those that no other row names."
            raise Invalid(("contents", len(self.contents) - 1, "share"), message)
        if not self.needs_amount:
            self._check_stock()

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
        return mass.to("kg").named(f"{library.substances[row.substance].short_name} in {self.title}")

    def rows_of(self, substance: str, library: Library) -> list[Content]:
        wanted = library.expand([substance])
        return [row for row in self.contents if row.substance in wanted]

    def supply(self, substance: str, library: Library) -> Figure:
        """The mass of a substance that an estimate can draw on, counting only the metal of a compound."""
        rows = self.rows_of(substance, library)
        masses = [(self.holding(row, library), row.element_share) for row in rows]
        return total(mass * element if element else mass for mass, element in masses)
