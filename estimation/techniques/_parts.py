"""Fields and arithmetic that several techniques share."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any

from estimation.core import kinds
from estimation.core.codes import METALS
from estimation.core.conversions import check_share, portion
from estimation.core.figures import Figure, constant, total
from estimation.core.findings import Answer, NoFigure, answer
from estimation.core.problems import Invalid, MissingAnswer, Path, Waiting
from estimation.core.quantities import Quantity
from estimation.core.units import Unit
from estimation.library import Library
from estimation.site.declarations import Codes, ask
from estimation.site.rows import Yearly
from estimation.techniques._base import EstimateContext

_BELOW_DETECTION = {"half": "Half the limit", "zero": "Zero", "limit": "The limit itself"}
BelowDetection = Annotated[str, Codes.fixed("way to count a result under the detection limit", _BELOW_DETECTION)]

_BALANCE_ERROR = constant("0.05")


def ask_below_detection() -> Any:
    return ask("Count a result under the detection limit as", default="half", rare=True)


def ask_approval() -> Any:
    return ask("Agency's approval", "The reference and date of its letter.", default=None)


def detected(reading: Quantity, below_detection: str, name: str) -> Figure:
    """A reading, or what stands for it if it was written as under a detection limit."""
    if not reading.bound:
        return reading
    return at_detection_limit(Figure(reading.value, reading.unit).named("Detection limit"), below_detection, name)


def at_detection_limit(limit: Figure, below_detection: str, name: str) -> Figure:
    counted = {"half": limit / 2, "zero": limit * 0, "limit": limit}[below_detection]
    return counted.named(name, None, f"Not detected. Counted as: {_BELOW_DETECTION[below_detection].lower()}.")


class Portion(Yearly):
    """An amount of something, and the substance's share of it."""

    share: kinds.Share = ask(
        "Share of the substance", "Blank means all of it.", default="100 %", replaced_by="material"
    )
    density: kinds.Density | None = ask(
        "Density", "Needed if the amount is a volume.", default=None, replaced_by="material"
    )

    def check(self, library: Library) -> None:
        super().check(library)
        check_share(self.share, self.density, "share")

    @property
    def mass(self) -> Figure:
        return self.substance_in(self.quantity)

    def substance_in(self, amount: Figure) -> Figure:
        """A mass that is all of the substance is not multiplied by 100% in the working."""
        is_whole = "share" not in self.model_fields_set and amount.unit.measure == "mass"
        return (amount if is_whole else portion(amount, self.share, self.density)).to("kg")


class Supply(Portion):
    """A portion, or else all that one of the report's materials holds of the substance."""

    material: kinds.Text | None = ask(
        "Material",
        "Takes all of the substance in it. Or choose none, and give an amount.",
        default=None,
        blank="None: I will give an amount",
    )
    part: kinds.Percentage | None = ask(
        "Part of the material", "If it is used in more than one place. Blank means all of it.", default=None, rare=True
    )

    @property
    def needs_amount(self) -> bool:
        return not self.material

    def check(self, library: Library) -> None:
        super().check(library)
        if self.material and (extra := {"amount", "rate", "share", "density"} & self.model_fields_set):
            raise Invalid(min(extra), "The material already says how much there is. Give one or the other.")
        if self.part and not self.material:
            raise Invalid("part", "This is a part of a material, and none is named.")

    def check_material(self, on: EstimateContext, path: Path = ()) -> None:
        if self.material is None:
            return
        on.check_material(self.material, path)
        material = on.materials[self.material]
        if not material.rows_of(on.substance.code, on.library):
            raise Invalid((*path, "material"), f"{material.title} holds no {on.substance.short_name}.")

    def supplied(self, on: EstimateContext) -> Figure:
        if not self.material:
            return self.mass
        material = on.materials[self.material]
        for index, row in enumerate(material.contents):
            if row.substance == on.code and on.code in METALS and not row.metal_share:
                place = material.place.at(f"contents.{index}.element_share")
                compound = f"{row.name or 'its compound'} in {material.title}"
                question = f"only the metal is reported. How much of {compound} is metal?"
                whole = answer("All of it: it is the metal itself", place, "100 %")
                on.ask(question, place, whole, Answer("The share that its formula gives"), may_lower=[on.code])
        supply = material.supply(on.code, on.library)
        return supply * self.part if self.part else supply


class OfFuel(Yearly):
    """An amount that, if it is left out, is the source's one fuel."""

    @property
    def needs_amount(self) -> bool:
        return False

    def check_fuel(self, on: EstimateContext) -> None:
        if self.has_amount:
            return
        if any((place.part, place.source) == ("fuels", on.place.source) for place in on.unfinished):
            raise Waiting("amount", "This is blank, so it means the source's fuel, which is not finished.")
        if len(on.fuels) != 1:
            fuels = f"{len(on.fuels)} fuels" if on.fuels else "no fuel"
            raise MissingAnswer("amount", f"This source burns {fuels}, so give the amount that this applies to.")

    def amount_as(self, unit: Unit, on: EstimateContext) -> Figure:
        if self.has_amount:
            return self.quantity
        is_metered = on.fuels[0].is_vapour and unit.symbol == "m3"
        return on.fuels[0].measured_as("volume") if is_metered else on.fuels[0].amount_in(unit)


@contextmanager
def in_row(field: str, index: int) -> Iterator[None]:
    """Lay a missing input at one of a list's rows, unless it belongs somewhere else, such as a material."""
    try:
        yield
    except NoFigure as lack:
        if lack.place is None:
            lack.field = f"{field}.{index}.{lack.field}"
        raise


def remainder(inputs: list[Figure], outputs: list[Figure], symbol: str, field: str, on: EstimateContext) -> Figure:
    """What went in less what came out, which must not be negative and is doubtful if it is a small difference."""
    went_in, came_out = total(inputs, symbol), total(outputs, symbol)
    if came_out.exceeds(went_in):
        message = f"the balance's outputs, {came_out}, are more than its inputs, {went_in}."
        raise NoFigure(message, field, code="negative-balance")
    left = went_in - came_out if outputs else went_in
    largest = max((term.to(symbol) for term in inputs + outputs), key=lambda term: term.value)
    if (largest * _BALANCE_ERROR).exceeds(left):
        message = f"the balance leaves {left}, which is less than a 5% error in its largest term, {largest}."
        on.notice("balance-uncertain", message, field, left, largest)
        on.weaknesses.append("an uncertain balance")
    return left
