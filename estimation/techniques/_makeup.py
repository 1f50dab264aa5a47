"""For the techniques that give every substance in a material or an analysis, so that it is entered once."""

from collections import Counter
from dataclasses import replace
from typing import Annotated, Any, Self

from estimation.core import kinds
from estimation.core.codes import AIR, NOT_EVAPORATING, TOTAL_VOC
from estimation.core.conversions import check_share, content
from estimation.core.figures import Figure, constant, total
from estimation.core.problems import Invalid, MissingAnswer
from estimation.library import Library
from estimation.site.declarations import Codes, Declared, SubstanceCode, ask
from estimation.site.materials import Material
from estimation.site.rows import Yearly
from estimation.techniques._base import (
    REMAINDERS,
    Balance,
    Draw,
    EachSubstance,
    EstimateContext,
    OfferContext,
    ask_where_it_goes,
)
from estimation.techniques._parts import Supply

PRODUCT = "product"
_RESIDUES = {PRODUCT: "It stays in the product", **REMAINDERS}
Residue = Annotated[
    str, Codes("destination", lambda library: {PRODUCT: _RESIDUES[PRODUCT]} | library.destination_names)
]


def substances_in(material: Material, library: Library) -> set[str]:
    held = {row.substance for row in material.contents} & library.substances.keys()
    return held | {TOTAL_VOC} if material.rows_of(TOTAL_VOC, library) else held


def _held(keys: list[str | None], on: EstimateContext) -> set[str]:
    materials = (on.materials[key] for key in keys if key and key in on.materials)
    return {code for material in materials for code in substances_in(material, on.library)}


class Analysed(Declared):
    substance: SubstanceCode = ask("Substance", "Total VOC includes any VOCs that are named too.")
    share: kinds.Share = ask("Share", "For one that was not detected, type <2.")

    def check(self, library: Library) -> None:
        if self.share.unit.is_by_volume:
            raise Invalid("share", "Give a share by mass, or a mass in each litre.")


class Analysis(Declared):
    """The shares of the substances in something that is not one of the report's materials."""

    density: kinds.Density | None = ask("Density", "Needed if the amount is a volume.", default=None)
    analysis: list[Analysed] = ask("Result of the analysis", default=[])

    def check(self, library: Library) -> None:
        super().check(library)
        counts = Counter(row.substance for row in self.analysis)
        for index, row in enumerate(self.analysis):
            check_share(row.share, self.density, ("analysis", index, "share"))
            if counts[row.substance] > 1:
                raise Invalid(("analysis", index, "substance"), "This substance is in the analysis twice.")
        apart = library.named_vocs if TOTAL_VOC in counts else ()
        shares = [row.share for row in self.analysis if row.substance not in apart]
        least = [Figure(s.ends[0], s.unit) for s in shares if s.unit.measure in ("fraction", "mass/mass")]
        if total(least, "").exceeds(constant(1)):
            raise Invalid(("analysis", len(self.analysis) - 1, "share"), "The shares come to over 100%.")

    def analysed(self, library: Library) -> set[str]:
        codes = {row.substance for row in self.analysis or ()}
        return codes | {TOTAL_VOC} if codes & library.named_vocs else codes

    def analysed_in(self, amount: Figure, on: EstimateContext) -> Figure:
        """Where the analysis has no Total VOC, that is the sum of the VOCs that it names."""
        own = [row for row in self.analysis if row.substance == on.code]
        rows = own or [row for row in self.analysis if row.substance in on.library.expand([on.code])]
        return total(content(amount, row.share, self.density).to("kg") for row in rows)


class Makeup(EachSubstance, Analysis, Yearly):
    """An amount of something that is made up like one of the materials, or as an analysis says."""

    material: kinds.Text | None = ask(
        "What it is made of",
        "Choose the material that it has the make-up of, or give an analysis below.",
        default=None,
        blank="I have an analysis",
    )

    def check(self, library: Library) -> None:
        super().check(library)
        if self.material and self.analysis:
            raise Invalid("material", "Choose a material or give an analysis, but not both.")
        if not (self.material or self.analysis):
            raise MissingAnswer("material", "Choose a material, or give an analysis.")

    def check_in(self, on: EstimateContext) -> None:
        super().check_in(on)
        if self.material:
            on.check_material(self.material)

    def held(self, on: EstimateContext) -> set[str]:
        return _held([self.material], on) | self.analysed(on.library)

    def substance_in(self, amount: Figure, on: EstimateContext) -> Figure:
        if not self.material:
            return self.analysed_in(amount, on)
        whole = on.materials[self.material]
        own: dict[str, Any] = {"name": f"{amount} of {whole.title}", "amount": amount}
        density = self.density or whole.density
        batch = Material.model_construct(key=whole.key, density=density, contents=whole.contents, **own)
        return Supply.model_construct(material=whole.key).supplied(replace(on, materials={whole.key: batch}))


def ask_part() -> Any:
    hint = "If it is used in more than one place. Blank means all of it."
    return ask("Part of it that is used here", hint, default=None)


class OfMaterials(EachSubstance, Balance):
    """A balance of every substance in the materials that it `draws`."""

    adds_by_default = False

    residue_to: Residue | None = ask("Where what does not evaporate goes", default=None, when_asked=True)

    @classmethod
    def suits(cls, offer: OfferContext) -> bool:
        return offer.in_materials

    def check_in(self, on: EstimateContext) -> None:
        for draw in self.draws:
            *row, _ = (int(step) if step.isdigit() else step for step in draw.field.split("."))
            on.check_material(draw.material, tuple(row))

    def held(self, on: EstimateContext) -> set[str]:
        held = _held([draw.material for draw in self.draws], on)
        return held - NOT_EVAPORATING if self.residue_to == PRODUCT else held

    def of_substance(self, code: str) -> Self:
        own = super().of_substance(code)
        return own.model_copy(update={"to": self.residue_to}) if self.residue_to and code in NOT_EVAPORATING else own

    def check_destination(self, on: EstimateContext) -> None:
        if self.substance in NOT_EVAPORATING and on.to in AIR and not self.residue_to:
            ask_where_it_goes(on, "residue_to", _RESIDUES)

    def supplies(self, on: EstimateContext) -> list[Figure]:
        def drawn(draw: Draw) -> Figure:
            return Supply.model_construct(material=draw.material, part=draw.part).supplied(on)

        return [drawn(draw) for draw in self.draws if on.materials[draw.material].rows_of(on.code, on.library)]
