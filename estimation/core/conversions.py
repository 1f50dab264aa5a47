"""Between mass, volume and energy, and from an amount of something to the mass of a substance in it."""

from estimation.core.figures import Figure
from estimation.core.findings import NoFigure
from estimation.core.problems import Invalid, Path
from estimation.core.quantities import Quantity


def measured_as(figure: Figure, measure: str, *through: Figure | None) -> Figure | None:
    """An amount or a rate as another measure, through ratios such as a density. None if they do not lead there."""
    return _follow(figure, figure.unit.numerator.measure, measure, [ratio for ratio in through if ratio])


def _follow(figure: Figure, have: str, want: str, ratios: list[Figure]) -> Figure | None:
    if have == want:
        return figure
    for ratio in ratios:
        top, _, per = ratio.unit.measure.partition("/")
        if have in (top, per):
            step, reached = (figure * ratio, top) if have == per else (figure / ratio, per)
            if found := _follow(step, reached, want, [other for other in ratios if other is not ratio]):
                return found
    return None


def content(amount: Figure, share: Figure, density: Figure | None, substance_density: Figure | None = None) -> Figure:
    """The mass of a substance in an amount, or in a flow. `density` is that of the whole."""
    by_volume = share.unit.is_by_volume
    if by_volume and (substance_density is None or substance_density.unit.measure != "mass/volume"):
        raise NoFigure("a share by volume needs the density of the substance itself.", "density")
    measure = "volume" if by_volume else share.unit.per.measure if share.unit.per else "mass"
    whole = measured_as(amount, measure, density)
    if whole is None:
        message = f"a density is needed to turn {amount} into a {measure}, which is what the share is of."
        raise NoFigure(message, "density")
    return whole * share * substance_density if by_volume and substance_density else whole * share


def portion(amount: Figure, share: Figure, density: Figure | None) -> Figure:
    """As `content`, for a row with one density: beside a share by volume it is the substance's own."""
    return content(amount, share, None, density) if share.unit.is_by_volume else content(amount, share, density)


def check_share(share: Quantity, density: Figure | None, field: str | Path) -> None:
    """A share given as a mass in each volume is over 100% if it is more than the density of the whole."""
    if density and share.unit.measure == density.unit.measure and share.exceeds(density):
        raise Invalid(field, f"“{share.text}” is more than the density of {density}, so it is over 100%.")
