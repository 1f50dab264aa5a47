"""Published factors: each fuel with equipment, and each activity, emits its amount times each factor in its table."""

from collections.abc import Callable, Iterator

from estimation.calculation.results import Gap, Origin, Result
from estimation.core.codes import WEAK_RATINGS, Code
from estimation.core.figures import Figure
from estimation.core.findings import NoFigure
from estimation.core.units import ONE, Unit
from estimation.inputs.report import Source
from estimation.library import Library
from estimation.library.tables import Factor, Process
from estimation.site.declarations import questions
from estimation.site.fuels import Burnt
from estimation.site.rows import Activity, FuelRow, Published

_CODES = frozenset([Code.EMISSION_FACTOR])


def published_results(source: Source, fuels: list[Burnt], library: Library) -> Iterator[Result | Gap]:
    for burnt in fuels:
        if burnt.row.equipment:
            process = library.processes[burnt.row.equipment]
            origin = Origin(f"{burnt.fuel.name}: {process.name}", burnt.place, process)
            yield from _table(source, burnt.row, origin, burnt.amount_in, library)
    for place, activity in source.placed("activities", source.activities):
        process = library.processes[activity.process]
        yield from _table(source, activity, Origin(process.name, place, process), activity.quantity.to, library)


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
        if isinstance(row, Activity) and (share := row.share_of(factor.substance)):
            kg = kg * share
        name = f"{library.substances[factor.substance].short_name} from {source.title}"
        yield Result(
            factor.substance,
            to,
            kg.to("kg").named(f"{name} ({origin.label})"),
            _CODES,
            origin,
            factor,
            before_control=not factor.controlled,
            formed=source.forms_emissions or process.forms_emissions,
            weaknesses=(f"a factor rated {factor.rating}",) if factor.rating in WEAK_RATINGS else (),
        )


def default_variable(name: str, process: Process, fuel: str | None, library: Library) -> Figure | None:
    """What a formula's variable is if the row does not give it: the process's default, or else the fuel's."""
    return process.defaults.get(name) or getattr(library.fuels.get(fuel or ""), name, None)


def _site_factor(factor: Factor, row: Published, process: Process, library: Library) -> Figure:
    assert factor.formula is not None
    values = {}
    for name in factor.formula.variables:
        label = questions(Published)[name].label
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
