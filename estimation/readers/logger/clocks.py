"""A logger whose clock follows daylight saving repeats an hour in April and skips one in October.

Its times are moved to the clock that it had at its first row, so that each hour comes once.
"""

from datetime import datetime, time
from itertools import pairwise

import polars as pl

from estimation.readers.logger.rows import HOUR, moment_of, time_of
from estimation.readers.tables.cells import clock_changes

_TIME = pl.col("time")


def by_zones(rows: pl.DataFrame) -> pl.DataFrame:
    """For times that state their zones."""
    zone = pl.col("zone").cast(pl.Int64).forward_fill().backward_fill().fill_null(0)
    return rows.with_columns(_TIME - (zone - zone.get(_TIME.arg_min())) * 60_000).drop("zone")


def by_repeated_hour(rows: pl.DataFrame, interval: int) -> pl.DataFrame:
    """For times that do not. The sign is that the hour from 2 am comes twice, and the hours around it do not."""
    years = range(moment_of(rows["time"][0]).year - 1, moment_of(rows["time"][-1]).year + 2)
    changes = [[time_of(datetime.combine(day, time(2))) for day in clock_changes(year)] for year in years]
    twice = rows.filter(_TIME.shift() == _TIME)["time"]
    is_summer, is_shown = pl.lit(False), False
    for (_, start), (end, _) in pairwise(changes):
        near = twice.filter(twice.is_between(end - 2 * HOUR, end + 3 * HOUR))
        before_end = end > _TIME
        if len(near) and near[0] >= end and near[-1] <= end + HOUR and (near[-1] - near[0] + interval) * 4 >= HOUR * 3:
            is_shown, before_end = True, (near[0] > _TIME) | ((near[-1] >= _TIME) & _TIME.is_first_distinct())
        is_summer |= (start + HOUR <= _TIME) & before_end
    if not is_shown or interval > HOUR:
        return rows
    return by_zones(rows.with_columns(zone=is_summer * 60)).sort("time", "line")
