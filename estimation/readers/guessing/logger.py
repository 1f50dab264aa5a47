import re
from functools import partial
from itertools import pairwise

from estimation.core.units import unit
from estimation.library import Library
from estimation.readers import names
from estimation.readers.logger.choice import ANY_READING, KINDS
from estimation.readers.tables.guesses import ColumnPicker, reason_against, says

AGAINST = {
    "An extreme or a spread, not a mean": r"max(?:imum)?|min(?:imum)?(?!\W*$)(?<!/min)|(?<=\w )min|std|sd|stdev|"
    r"peak|t?m[xn]",
    "The instrument's own, or the air's": r"ptemp|p temp|panel|logger|internal|board|cpu|batt\w*|ambient|amb|"
    r"air ?t\w*|outside|room|shelter|cabinet|enclosure|box|probe|line|cell|oven|converter|chiller|cooler|dew|"
    r"sample|purge",
    "Not the stack's gas": r"fuel|steam|water|feed|oil|natural|inlet|combustion air|bearing",
    "Corrected to a reference level of oxygen": r"corr(?:ected)?|\d+ ?% ?(?:o2|co2)|ref o2",
    "On a wet basis": "wet(?! scrub)",
    "A limit or a running total": r"limit|elv|alarm|span|zero|set ?point|cumulative|totali[sz]er|ytd|rolling",
}
_STACK = r"stack\w*|flue\w*|exhaust|duct|outlet"
_OPERATING = (
    r"(?:operating|operation|op|run|running|on|online) ?(?:time|hours?|hrs?|min(?:ute)?s?|sec(?:ond)?s?)|uptime|"
    r"^running$|(?:boiler|plant|kiln|unit|engine|process|furnace|dryer|turbine) ?\d? (?:running|online)$"
)
_FAULTS = r"cal\w*|invalid|fault|maint\w*"
_FLAGS = r"status|state|flags?|mode|quality|validity|indicator|^(?:data )?valid$|^(?:in )?calibration$"


def guess(columns: ColumnPicker, substance: str, library: Library) -> dict[str, str]:
    named_in = partial(_named_in, library=library)

    def is_stacks(name: str) -> bool:
        return not reason_against(name, AGAINST) and not says(name, _FLAGS)

    def is_flow(name: str) -> bool:
        return is_stacks(name) and bool(says(name, r"\w*flow\w*") or columns.unit_of(name, KINDS["flow"]))

    operating = columns.take(_OPERATING, lambda name: bool(_operating_unit(columns, name)))
    time = columns.take(r"start\w*|begin\w*", columns.has_dates) or columns.take(fits=columns.has_dates)
    time = time or columns.take(r"date\w*|time\w*")
    has_clock = time and any(":" in cell for cell in columns.cells(time))
    clock = "" if has_clock else columns.take("time|hour|hr")
    flow = columns.sole(_STACK, "dry", fits=lambda name: is_flow(name) and not named_in(name))
    flow_unit = columns.unit_of(flow, KINDS["flow"])
    temperature = columns.sole(_STACK, "gas", fits=lambda name: is_stacks(name) and says(name, r"\w*temp\w*"))
    statuses = _flags(columns, substance, library)
    status = columns.take(fits=lambda name: name in statuses and any(says(v, _FAULTS) for v in columns.values(name)))
    status = status or columns.take(fits=statuses.__contains__)

    own = columns.matching(fits=lambda name: is_stacks(name) and substance in named_in(name))
    own = own or columns.matching(r"conc\w*|emissions?|rate|mass", lambda name: is_stacks(name) and not named_in(name))
    own = [name for name in own if not _counts_up(columns, name)]
    # A mass or a rate is the monitor's own result, so it comes before the concentration that it was worked out from.
    stated = {name: unit(symbol).measure for name in own if (symbol := columns.unit_of(name, ANY_READING))}
    worked = [name for name, measure in stated.items() if measure not in KINDS["concentration"].measures]
    reading = columns.sole(fits=(worked or stated or own).__contains__)
    hours = columns.values(clock) if clock else set()
    is_end = says(f"{time} {clock}", r"end\w*") or ("24" in hours and "0" not in hours)
    return {
        "time": time,
        "clock": clock,
        "stamps": "end" * is_end,
        "reading": reading,
        "reading_unit": columns.unit_of(reading, ANY_READING),
        "flow": flow,
        "flow_unit": "" if flow_unit.startswith("m3") and says(flow, "standard") else flow_unit,
        "temperature": temperature,
        "temperature_unit": columns.unit_of(temperature, KINDS["temperature"])
        or ("degF" if says(temperature, "f") else "degC"),
        "status": status,
        "operating": operating,
        "operating_unit": _operating_unit(columns, operating) if operating else "",
    }


def changing_flags(columns: ColumnPicker, substance: str, library: Library) -> list[str]:
    return [name for name in _flags(columns, substance, library) if len(columns.values(name)) > 1]


def _flags(columns: ColumnPicker, substance: str, library: Library) -> list[str]:
    """The columns of statuses, but for those of other substances."""
    return columns.matching(
        _FLAGS, lambda name: not says(name, "indicator") and _named_in(name, library) <= {substance}
    )


def _named_in(name: str, library: Library) -> set[str]:
    found = (names.substance_named(text, library) for text in (name, *re.split(r"[\s_(\[,]+", name)))
    return {each.code for each in found if each}


def _counts_up(columns: ColumnPicker, name: str) -> bool:
    """Whether it is a mass that only ever rises, as a running total does."""
    steps = [later - earlier for earlier, later in pairwise(columns.figures(name))]
    return sum(step > 0 for step in steps) > 2 and min(steps) >= 0 and bool(columns.unit_of(name, KINDS["mass"]))


def _operating_unit(columns: ColumnPicker, name: str) -> str:
    """Nothing for an hour meter, which counts up from the day that it was fitted."""
    if (most := max(columns.figures(name), default=None)) is None:
        return ""
    stated = "%" * ("%" in name) or columns.unit_of(name, KINDS["operating"], own=False)
    return stated if most <= {"%": 100, "h": 24, "min": 1440, "s": 86_400}.get(stated, -1) else "fraction" * (most <= 1)
