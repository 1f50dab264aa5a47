"""What a change to one source would save. The report itself is not touched."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal, localcontext
from typing import Annotated, ClassVar

from estimation.assessment import ARITHMETIC
from estimation.calculation.emissions import Emissions, emissions_of
from estimation.calculation.results import by_substance, kilograms
from estimation.core import display, kinds
from estimation.core.codes import TOTAL_VOC
from estimation.core.figures import settled
from estimation.inputs.report import Inputs, Source
from estimation.library import Library
from estimation.library.tables.plant import FillingMethod, TankPaint
from estimation.site.declarations import Codes, Declared, ask
from estimation.site.rows import Control, DeviceCode, Treated
from estimation.techniques import Technique
from estimation.techniques._physics.tanks import Paint, Tank
from estimation.techniques.fixed_roof_tank import FixedRoofTank
from estimation.techniques.floating_roof_tank import Fitting, FloatingRoofTank, Seal
from estimation.techniques.loading import Loading
from estimation.techniques.road_dust import RoadDust, SiltLoading

Typed = dict[str, object]


def _submerged(library: Library) -> dict[str, str]:
    return {code: name for code, name in library.table(FillingMethod).names.items() if code.startswith("submerged")}


class Improvement(Declared):
    """A change to one of a source's estimates, or to its controls. Its fields are what must be known to try it."""

    title: ClassVar[str]
    starts_with: ClassVar[Typed] = {}

    @classmethod
    def suits(cls, estimate: Technique) -> bool:
        return False

    def changed(self, estimate: Technique) -> tuple[type[Technique], Typed]:
        return type(estimate), estimate.typed() | self.typed()

    def done(self, library: Library) -> str:
        """In the words of a reduction activity."""
        raise NotImplementedError

    def applied(self, source: Source, key: str, context: Typed) -> Source:
        def read(row: Technique) -> Technique:
            technique, typed = self.changed(row)
            return technique.model_validate(typed, context=context)

        return source.model_copy(update={"estimates": [read(r) if r.key == key else r for r in source.estimates]})


class Repainting(Improvement):
    title = "Another paint"
    starts_with = {"paint": "white"}

    paint: Paint = ask("Colour of the shell and the roof")

    @classmethod
    def suits(cls, estimate: Technique) -> bool:
        return isinstance(estimate, Tank) and not getattr(estimate, "buried", False)

    def changed(self, estimate: Technique) -> tuple[type[Technique], Typed]:
        return type(estimate), estimate.typed() | {"paint": self.paint, "roof_paint": self.paint}

    def done(self, library: Library) -> str:
        return f"repainted ({library.table(TankPaint)[self.paint].name.lower()})"


class SubmergedFilling(Improvement):
    title = "Submerged filling"
    starts_with = {"filling": "submerged"}

    filling: Annotated[str, Codes("way of filling", _submerged)] = ask("How it would be filled")

    @classmethod
    def suits(cls, estimate: Technique) -> bool:
        return isinstance(estimate, Loading) and not estimate.filling.startswith("submerged")

    def done(self, library: Library) -> str:
        return "changed to submerged filling"


class FloatingRoof(Improvement):
    title = "An internal floating roof"

    seal: Seal = ask("Rim seal")
    fittings: kinds.Rows[Fitting] = ask("Fitting")

    @classmethod
    def suits(cls, estimate: Technique) -> bool:
        return isinstance(estimate, FixedRoofTank) and estimate.shape == "vertical" and not estimate.buried

    def changed(self, estimate: Technique) -> tuple[type[Technique], Typed]:
        kept = {name: value for name, value in estimate.typed().items() if name in FloatingRoofTank.model_fields}
        return FloatingRoofTank, kept | self.typed() | {"technique": "floating-roof-tank", "roof": "internal"}

    def done(self, library: Library) -> str:
        return "fitted with an internal floating roof"


class Sealing(Improvement):
    title = "Sealing the road"

    silt_loading: SiltLoading = ask("Silt loading once it is sealed", "The loose dust under 75 µm.")

    @classmethod
    def suits(cls, estimate: Technique) -> bool:
        return isinstance(estimate, RoadDust) and estimate.surface == "unsealed"

    def changed(self, estimate: Technique) -> tuple[type[Technique], Typed]:
        kept = {name: value for name, value in estimate.typed().items() if name != "silt"}
        return RoadDust, kept | self.typed() | {"surface": "sealed"}

    def done(self, library: Library) -> str:
        return "sealed"


class FurtherControl(Improvement):
    title = "A control"
    starts_with = {"capture": "100 %"}

    device: DeviceCode = ask("Device")
    capture: kinds.Percentage = ask("Share that reaches it")
    removal: kinds.Percentage = ask("Share of that which it removes")
    substances: list[Treated] | None = ask("What it treats", "Tick none for what its kind usually does.", default=None)

    def applied(self, source: Source, key: str, context: Typed) -> Source:
        added = Control.model_validate(self.typed() | {"additional": True}, context=context)
        return source.model_copy(update={"controls": [*source.controls, added]})

    def done(self, library: Library) -> str:
        return f"a control was added ({library.device_names[self.device].lower()}, removing {self.removal})"


IMPROVEMENTS: dict[str, type[Improvement]] = {
    "paint": Repainting,
    "submerged-filling": SubmergedFilling,
    "floating-roof": FloatingRoof,
    "sealed-road": Sealing,
    "control": FurtherControl,
}


def improvements_for(emissions: Emissions) -> Iterator[tuple[str, Technique | None]]:
    """Each that could be tried, with the estimate that it changes. There is none while a figure waits for an answer."""
    if emissions.withheld or not any(result.to_air for result in emissions.results):
        return
    for estimated in (estimated for estimated in emissions.estimates if estimated.results):
        yield from ((code, estimated.estimate) for code, kind in IMPROVEMENTS.items() if kind.suits(estimated.estimate))
    yield "control", None


@dataclass(frozen=True, slots=True)
class Saving:
    """Of one substance, in kilograms to air."""

    name: str
    before: Decimal
    after: Decimal

    @property
    def saved(self) -> Decimal:
        return self.before - self.after


@dataclass(frozen=True, slots=True)
class Effect:
    savings: list[Saving]  # Total VOC first, and then the largest.
    obstacles: list[str]  # What the changed source would lack or be asked. With any, there are no savings.

    @property
    def summary(self) -> str:
        saved = (f"{display.summary(each.saved, 'kg')} of {each.name}" for each in self.savings if each.saved > 0)
        return display.series(saved, most=4)


def tried(improvement: Improvement, now: Emissions, estimate: str, inputs: Inputs) -> Effect:
    """`estimate` is the key of the one to change. Raises `ValidationError` if the changed row cannot be."""
    library = now.library
    context: Typed = {"library": library, "draft": False, "period": inputs.period}
    with localcontext(ARITHMETIC):
        then = emissions_of(improvement.applied(now.source, estimate, context), inputs, library)
    lost, asked = {gap.finding.key for gap in now.gaps}, {doubt.place for doubt in now.doubts}
    obstacles = [gap.finding.message for gap in then.gaps if gap.finding.key not in lost]
    obstacles += [doubt.question for doubt in then.doubts if doubt.place not in asked]
    before, after = _to_air(now), _to_air(then)
    codes = sorted(before, key=lambda code: (code != TOTAL_VOC, after.get(code, 0) - before[code]))
    savings = [Saving(library.substances[code].short_name, before[code], after.get(code, Decimal(0))) for code in codes]
    return Effect([] if obstacles else [saving for saving in savings if saving.saved], list(dict.fromkeys(obstacles)))


def _to_air(emissions: Emissions) -> dict[str, Decimal]:
    groups = by_substance(result for result in emissions.results if result.to_air)
    return {code: settled(kilograms(results).value) for code, results in groups.items()}
