"""Published factors: each fuel with equipment, and each activity, emits its amount times each factor in its table."""

from collections.abc import Callable, Iterator

from estimation.calculation.results import Gap, Origin, Result
from estimation.core.codes import AIR_POINT, PM10, SULFUR_DIOXIDE, WEAK_RATINGS, Code
from estimation.core.doubts import Doubt
from estimation.core.figures import Figure
from estimation.core.findings import NoFigure, answer
from estimation.core.units import ONE, Unit, unit
from estimation.inputs.report import Source
from estimation.library import Library
from estimation.library.tables import Factor, Process
from estimation.site.declarations import prompts
from estimation.site.fuels import Burnt
from estimation.site.rows import Activity, FuelRow, Published
from estimation.techniques.fuel_analysis import FuelAnalysis

_CODES = frozenset([Code.EMISSION_FACTOR])


def published_results(source: Source, fuels: list[Burnt], library: Library) -> Iterator[Result | Gap]:
    for burnt in fuels:
        process = library.processes.get(burnt.row.equipment or "")
        is_analysed = _is_analysed(burnt, library)
        if process:
            origin = Origin(f"{burnt.fuel.name}: {process.name}", burnt.place, process)
            table = _table(source, burnt.row, origin, burnt.amount_in, library)
            yield from (entry for entry in table if not (is_analysed and entry.substance == SULFUR_DIOXIDE))
        if is_analysed:
            yield _analysis(source, burnt, process, library)
    for place, activity in source.placed("activities", source.activities):
        process = library.processes[activity.process]
        yield from _table(source, activity, Origin(process.name, place, process), activity.quantity.to, library)


def idle_shares(source: Source, library: Library) -> Iterator[Doubt]:
    """A size analysis cuts only a factor for total particulate."""
    for place, row in source.placed("activities", source.activities):
        if row.pm10_share and not any(_is_cut(factor) for factor in library.factors(row.process)):
            prompt = (
                f"{source.title}: “{library.process_names[row.process]}” has no factor for total particulate, so the "
                f"PM10 share of {row.pm10_share} has no effect. Is it meant?"
            )
            answers = (answer("Take the share out", place.at("pm10_share"), None),)
            yield Doubt(place.at("pm10_share"), prompt, answers, PM10, may_lower=frozenset([PM10]))


def _is_cut(factor: Factor) -> bool:
    return factor.substance == PM10 and factor.is_for_total_particulate


def _is_analysed(burnt: Burnt, library: Library) -> bool:
    """A fuel's own sulfur is always used: in its equipment's formula if there is one, and otherwise as an analysis."""
    if not burnt.row.sulfur_percent:
        return burnt.row.hydrogen_sulfide is not None
    formulas = (
        factor.formula for factor in library.factors(burnt.row.equipment or "") if factor.substance == SULFUR_DIOXIDE
    )
    return not any(formula and "sulfur_percent" in formula.variables for formula in formulas)


def _analysis(source: Source, burnt: Burnt, process: Process | None, library: Library) -> Result | Gap:
    origin = Origin(f"{burnt.fuel.name}: fuel analysis", burnt.place, process)
    to = source.air_destination or (process.to if process else AIR_POINT)
    try:
        kg = burnt.sulfur_dioxide().to("kg")
    except NoFigure as lack:
        return Gap(
            SULFUR_DIOXIDE,
            to,
            origin,
            lack.finding(burnt.about, burnt.place, substance=SULFUR_DIOXIDE, subject=source.key),
        )
    name = f"{library.substances[SULFUR_DIOXIDE].short_name} from {source.title} ({origin.label})"
    codes = frozenset([FuelAnalysis.npi_code])
    return Result(
        SULFUR_DIOXIDE, to, kg.named(name, FuelAnalysis.reference), codes, origin, before_control=True, formed=True
    )


def no_data(source: Source, library: Library) -> set[str]:
    """The substances that one of the source's tables lists with no figure."""
    processes = [row.equipment for row in source.fuels if row.equipment] + [row.process for row in source.activities]
    return {factor.substance for code in processes for factor in library.factors(code) if factor.formula is None}


def _table(
    source: Source, row: Published, origin: Origin, amount_in: Callable[[Unit], Figure], library: Library
) -> Iterator[Result | Gap]:
    process = origin.process
    assert process is not None
    to = source.air_destination or process.to
    for factor in library.factors(process.code):
        if factor.formula is None:
            continue
        try:
            kg = amount_in(factor.per) * (factor.fixed or _site_factor(factor, row, process, library))
        except NoFigure as lack:
            about = f"{origin.label}, at {source.title}"
            finding = lack.finding(about, origin.place, substance=factor.substance, subject=source.key)
            yield Gap(factor.substance, to, origin, finding)
            continue
        if isinstance(row, Activity) and row.pm10_share and _is_cut(factor):
            kg = kg * row.pm10_share
        name = f"{library.substances[factor.substance].short_name} from {source.title}"
        yield Result(
            factor.substance,
            to,
            kg.to("kg").named(f"{name} ({origin.label})"),
            _CODES,
            origin,
            factor,
            before_control=not factor.controlled,
            allows_for_control=factor.controlled,
            condensable=_condensable(factor, amount_in, name) if factor.condensable and source.controls else None,
            formed=source.forms_emissions or process.forms_emissions,
            weaknesses=(f"a factor rated {factor.rating}",) if factor.rating in WEAK_RATINGS else (),
        )


def _condensable(factor: Factor, amount_in: Callable[[Unit], Figure], name: str) -> Figure:
    assert factor.condensable is not None
    part = Figure(factor.condensable.value, unit(factor.unit)).named("Condensable part of the factor", factor.citation)
    return (amount_in(factor.per) * part).to("kg").named(f"{name}, condensable", None, "No dust device catches this.")


def default_variable(name: str, process: Process, fuel: str | None, library: Library) -> Figure | None:
    """What a formula's variable is if the row does not give it: the process's default, or else the fuel's."""
    return process.defaults.get(name) or getattr(library.fuels.get(fuel or ""), name, None)


def _site_factor(factor: Factor, row: Published, process: Process, library: Library) -> Figure:
    assert factor.formula is not None
    values = {}
    for name in factor.formula.variables:
        label = prompts(Published)[name].label
        default = default_variable(name, process, row.fuel if isinstance(row, FuelRow) else None, library)
        value = getattr(row, name) or (default and default.named(f"{label} (default)"))
        if value is None:
            raise NoFigure(f"a factor depends on “{label}”, which is not known.", name)
        values[name] = value.to(ONE)
    try:
        return factor.given(values)
    except ArithmeticError:
        field = next(iter(values), "amount")
        raise NoFigure(f"the formula “{factor.value}” has no answer for these values.", field) from None
