import re

from estimation.core.units import unit
from estimation.readers import products
from estimation.readers.tables import cells
from estimation.readers.tables.guesses import ColumnPicker, reason_against, says, unit_in
from estimation.site.bills import BILLED

READING = "A meter reading"
AGAINST = {
    "An average": r"av(?:e|g|erage)|mean|per day|(?:[mg]j|m3|l|kwh) ?/ ?d(?:ay)?",
    "From another period": r"(?:last|previous|prior|same) (?:year|period|bill|time|usage)|ytd|to date|"
    r"cumulative",
    "A plan, or a difference from one": r"budget|forecast|target|variance|acq",
    READING: r"(?<!profile )(?<!interval )read(?:s|ings?)?|index|dial|(?:previous|current|start|end) meter",
    "A rate or a factor": r"heating|calorific|hv|factor|multiplier|correction|pressure|rate|density|economy|temp\w*",
    "A demand": r"demand|mdq|mhq|max(?:imum)?|min(?:imum)?",
    "A stock or a tank's size": r"opening|closing|stock|dip|level|capacity|ullage|on hand|tank size",
    "Not fuel": r"odo(?:meter)?|kms?|distance|hours|co2\S*|emissions?|greenhouse|ghg|"
    r"elec(?:tric\w*)?|solar|^water(?! heat)|ad ?blue",
}
_USAGE = r"usage|use|used|consum\w+|quantity|qty|volume|delivered|energy|litres|profile read value|interval read\w*"
_OTHER_DATES = r"due|paid|payment|next|print\w*|post\w*|process\w*|statement"
_PAPER_DATES = r"invoice\w*|issue\w*|order\w*"


def guess(columns: ColumnPicker) -> dict[str, str]:
    dates = _dates(columns)
    meter = ""
    if dates["to"] or dates["days"]:

        def is_meter(name: str) -> bool:
            return not (says(name, "type|status|size|charge|date|usage") or reason_against(name, AGAINST))

        meter = columns.take("mirn|nmi|dpi", is_meter) or columns.take("meter", is_meter)
    units = columns.take("units?|uom", lambda name: columns.has_words(name) and any(map(_is_unit, columns.cells(name))))
    amount, previous = _amount(columns, is_daily=not dates["days"] and dates["to"] in ("", dates["from"]))
    named = {"amount": amount, "previous": previous, "meter": meter, "units": units}
    return dates | named | {"unit": columns.unit_of(amount, BILLED), "product": products.column_in(columns)}


def _dates(columns: ColumnPicker) -> dict[str, str]:
    def is_dated(name: str) -> bool:
        is_serial = all(re.fullmatch(r"4\d{4}(?:\.\d+)?", cell) for cell in columns.cells(name))
        is_serial = is_serial and columns.has_numbers(name) and not reason_against(name, AGAINST)
        return (columns.has_dates(name) or is_serial) and not says(name, _OTHER_DATES)

    def has_spans(name: str) -> bool:
        """Two dates in a cell, or months."""
        halves = [cells.ends_of(cell) for cell in columns.cells(name)]
        spans = [
            ends for ends in halves if all(map(cells.month_in, ends)) or (ends[1:] and all(map(cells.is_date, ends)))
        ]
        return len(spans) * 2 >= len(halves) > 0

    start = columns.take(r"from|start\w*|begin\w*|prev\w*|first|opening", is_dated)
    start = start or columns.take("last read", is_dated)
    end = columns.take(r"to|end\w*|until|current|present|last|closing", is_dated)
    end = end or columns.take(r"read\w*", is_dated)
    if start and end:
        return {"from": start, "to": end, "days": ""}
    days = columns.take("days", lambda name: columns.has_numbers(name) and not says(name, "degree|overdue|terms|per"))
    own = columns.matching(fits=lambda name: is_dated(name) and not says(name, _PAPER_DATES) and not has_spans(name))
    if (end or start or not own or days) and (both := columns.take(fits=has_spans)):
        return {"from": both, "to": both, "days": ""}
    if not (start or end) and not columns.table.heading.number and len(own) > 1:
        return {"from": columns.take(fits=own.__contains__), "to": columns.take(fits=own.__contains__), "days": ""}
    lone = start or end or _date_of_row(columns, own)
    if days:
        return {"from": start, "to": "" if start else lone, "days": days}
    if lone and _is_series(columns.cells(lone)):
        return {"from": lone, "to": lone, "days": ""}
    return {"from": "" if end else lone, "to": end, "days": ""}


def _date_of_row(columns: ColumnPicker, own: list[str]) -> str:
    if own:
        return columns.sole(r"deliver\w*|trans\w*|txn|fill\w*", "date", fits=own.__contains__)
    return columns.take(_PAPER_DATES, columns.has_dates) or columns.take("date")


def _is_series(texts: list[str]) -> bool:
    """Whether they are a meter's intervals or days, one after another, and not the times of deliveries."""
    try:
        days = sorted({cells.day_in(text) for text in texts if cells.is_date(text)})
    except ValueError:
        return False
    on_the_quarter = all(re.search(r"\d:(?:00|15|30|45)(?::00)?(?![:\d])", text) for text in texts[1:-1])
    is_unbroken = bool(days) and (days[-1] - days[0]).days < len(days)
    return is_unbroken and len(set(texts)) == len(texts) > 3 and on_the_quarter


def _amount(columns: ColumnPicker, *, is_daily: bool) -> tuple[str, str]:
    """The usage, or else the current and previous readings."""

    def may_be(name: str) -> bool:
        return columns.has_amounts(name) and not reason_against(name, AGAINST) and (is_daily or not says(name, "daily"))

    def symbol(name: str) -> str:
        return columns.unit_of(name, BILLED)

    numeric = columns.matching(fits=may_be)
    fuels = [name for name in numeric if products.kind_of(name) or says(name, "gas")]
    if len(set(map(products.kind_of, fuels))) > 1 or columns.matching(r"elec(?:tric\w*)?", columns.has_amounts):
        numeric = fuels or numeric  # A total is then of more than this fuel.
    named = [name for name in numeric if says(name, _USAGE)]
    likely = [name for name in numeric if symbol(name)] or named
    # Gas is billed as energy, which allows for the pressure and heating value that a metered volume leaves out.
    likely = [name for name in likely if symbol(name) and unit(symbol(name)).measure == "energy"] or likely
    if len(likely) > 1:
        likely = [name for name in likely if says(name, "total|billed|delivered")] or _sums(columns, likely) or likely
    if likely:
        return columns.sole(fits=likely.__contains__) or _same_in_two_units(columns, likely), ""
    readings = columns.matching(
        fits=lambda name: columns.has_numbers(name) and reason_against(name, AGAINST) == READING
    )
    if len(readings) == 2 and not columns.matching("factor|multiplier|correction|pressure"):
        previous = columns.take(r"prev\w*|start|opening|last", readings.__contains__)
        return columns.take(fits=readings.__contains__) if previous else "", previous
    return ("" if readings else columns.sole(fits=lambda name: may_be(name) and not says(name, "amount|total"))), ""


def _sums(columns: ColumnPicker, names: list[str]) -> list[str]:
    """The column, if any, that the others add up to."""
    sums = {name: sum(columns.figures(name)) for name in names}
    return [name for name in names if len(names) > 2 and sums[name] and sums[name] * 2 == sum(sums.values())]


def _same_in_two_units(columns: ColumnPicker, names: list[str]) -> str:
    """Either will do if the headings differ only in their units, as “Usage (MJ)” and “Usage (GJ)” do."""
    bare = {re.sub(r"\s*[(\[].*", "", name).casefold() for name in names}
    return names[0] if len(bare) == 1 and len({columns.unit_of(name, BILLED) for name in names}) == len(names) else ""


def _is_unit(text: str) -> bool:
    return not text[:1].isdigit() and bool(unit_in(text, BILLED))
