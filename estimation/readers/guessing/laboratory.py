from collections.abc import Callable
from typing import Any

from estimation.readers.laboratory import samples
from estimation.readers.laboratory.crosstabs import ANALYTE
from estimation.readers.tables.choices import Choice
from estimation.readers.tables.guesses import ColumnPicker, reason_against, says
from estimation.site.periods import Period
from estimation.techniques.wastewater import VOLUME

_LABELS = r"cas\w*|method|code|id|no|number|batch|job|order|depth|dilution|easting|northing|lat\w*|lon\w*|year|time"
_LATER_DATES = r"analys\w+|extract\w*|report\w*|prep\w*|issued?|print\w*"
MOST_POINTS = 50


def guess(columns: ColumnPicker, period: Period) -> dict[str, Any]:
    def has_results(name: str) -> bool:
        held = [cell for cell in columns.values(name) if any(map(str.isdigit, cell))]
        return any(cell.startswith("<") for cell in held) or columns.are_numbers(held) or columns.has_numbers(name)

    def is_name(name: str) -> bool:
        return columns.has_words(name) and not says(name, "code|group|type|id|units?")

    def is_volume(name: str) -> bool:
        return (
            says(name, "volume|flow|discharged?")
            and columns.has_numbers(name)
            and not says(name, r"sample volume|rate|per \w+|\w+ ?/ ?(?:d|day|s|h|hr|min)")
        )

    analyte = columns.take(ANALYTE, is_name) or columns.take(ANALYTE, columns.has_words)
    analyte = analyte or columns.take("test|analysis|chemical|pollutant", is_name)
    # Where each sample has a column, “Site A” and “Discharge” head results.
    is_crosstab = bool(analyte) and not columns.matching("results?|value|concentration")
    volume = columns.sole(
        "volume", fits=lambda name: is_volume(name) and (not is_crosstab or columns.unit_of(name, VOLUME))
    )
    dates = columns.matching(fits=columns.has_dates)
    date = columns.take(r"sampl\w+|collect\w+", dates.__contains__)
    date = date or columns.take(fits=lambda name: name in dates and not says(name, _LATER_DATES))
    date = date or columns.take(r"analys\w+", lambda name: name in dates and columns.is_full(name))
    guessed = {
        "analyte": analyte,
        "units": columns.take(
            "units?|uom",
            lambda name: columns.has_words(name) and not says(name, "eql|lor|limit") and samples.PARTS not in name,
        ),
        "limit": columns.take("lor|lod|loq|pql|eql|mdl|(?:detection|reporting) limit|limit of", has_results),
        "date": date,
        "volume": volume,
        "volume_unit": columns.unit_of(volume, VOLUME),
        "point": _point(columns, lambda name: not (is_crosstab and has_results(name)) and samples.PARTS not in name),
    }
    numeric = columns.matching(fits=lambda name: has_results(name) and (is_crosstab or not says(name, "volume|flow")))
    if not analyte:
        return guessed | {"results": [name for name in numeric if not why_no_analyte(name)]}
    left = [name for name in numeric if not samples.why_no_sample(name, period, Choice())]
    left = [name for name in left if samples.PARTS in name or not _is_label(name)]
    left = [name for name in left if samples.is_discharge(name) is not False] or left
    named = [name for name in left if says(name, "results?|value|concentration") and samples.PARTS not in name]
    return guessed | {"results": [] if samples.are_of_several_waters(named or left) else named or left}


def why_no_analyte(name: str) -> str:
    """Of a column in a table that has one for each analyte."""
    return reason_against(name, samples.AGAINST) or "A label" * says(name, f"{_LABELS}|sample|lab")


def _is_label(name: str) -> bool:
    """Where each sample has a column, one that is headed “Sample no 1” holds results."""
    return says(name, f"{_LABELS}|sample|lab") and not any(map(str.isdigit, name))


def _point(columns: ColumnPicker, may_be: Callable[[str], bool]) -> str:
    """A column that shows the rows to be from more than one place."""

    def has_several(name: str) -> bool:
        places = [value for value in columns.values(name) if not reason_against(value, samples.AGAINST)]
        return may_be(name) and 1 < len(places) <= MOST_POINTS

    def has_other_water(name: str) -> bool:
        values = columns.values(name)
        return has_several(name) and (
            False in map(samples.is_discharge, values) or samples.are_of_several_waters(values)
        )

    places = columns.take(r"location\w*|site|point|station|stream", has_several)
    return places or columns.take(r"sample\w*|id|description|source", has_other_water)
