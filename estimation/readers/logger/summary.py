"""A continuous monitor's logger file, read once into the summary that a report keeps. Importing this loads polars."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import timedelta
from decimal import Decimal
from typing import Any

import polars as pl

from estimation.core import display
from estimation.core.problems import Refusal
from estimation.readers.logger import clocks
from estimation.readers.logger.choice import MOST_STATUSES, LoggerChoice, status_key
from estimation.readers.logger.rows import DAY, HOUR, SECOND, ReadingState, RowReader, moment_of
from estimation.readers.tables.blocks import LongFile
from estimation.readers.tables.cells import Unclear, written
from estimation.readers.tables.sheets import Table
from estimation.site.logged import as_hours
from estimation.site.periods import Period

_LENGTHS = {"d": DAY, "h": HOUR, "min": 60 * SECOND, "s": SECOND}
_AT_ONCE = 250_000  # Rows.
_DIGITS = 12  # Of a sum of doubles, which are good to more than this.


def read_logger(
    pieces: Iterable[bytes], name: str, choice: LoggerChoice, period: Period, tally: dict[str, int] | None = None
) -> dict[str, Any]:
    """The `logger` of a `cems` estimate, as a report file holds it. `tally` is told what became of the rows."""
    file = LongFile(pieces, name)
    table = _table_in(file, choice)
    reader = RowReader(table, choice, period)
    blocks = [reader.read(block) for block in file.frames(table, reader.columns, reader.numeric)]
    near = pl.concat(blocks, how="diagonal", rechunk=False)
    is_within = near["time"].is_between(reader.start, reader.end, closed=reader.closed)
    rows = near if is_within.all() else near.filter(is_within)
    if not reader.ends:
        raise Refusal(f"{name} has no row with a time in “{choice.columns.time[0]}”.")
    if within := rows.height:
        rows = clocks.by_zones(rows) if "zone" in rows.columns else rows
        if not (interval := (steady := _steady_step(rows["time"]))):
            rows = _in_order(rows, table, choice)
            interval = _commonest_step(rows["time"] if rows.height > 1 else near["time"].unique().sort(), name)
        rows = rows.with_columns(pl.col("time") - interval) if reader.marks_end else rows
        start, end = rows["time"].search_sorted(pl.Series([reader.start, reader.end]), side="left")
        rows = rows[start:end]
    if rows.is_empty():
        first, last = (moment_of(end(reader.ends)).date() for end in (min, max))
        raise Refusal(f"{name} runs from {display.days(first, last)}, so it has no row in the period, {period}.")
    if tally is not None:
        tally |= {
            "used": rows.height,
            "outside the period": reader.dated - within,
            "repeated": within - rows.height,
            "with no time, such as titles and totals": reader.count - reader.dated,
        }
    rows = _with_shares(rows, interval, table, choice)
    first, last = rows["time"][0], rows["time"][-1]
    days = _by_day(rows, interval, is_steady=bool(steady), is_rate="mass" not in choice.roles)

    sums = days.sum().row(0, named=True)
    valid, off, measured, undetected = sums["valid"], sums["off"], sums["measured"], sums.get("undetected")
    filled = last + interval - first - valid - off
    if filled and not valid:
        raise Refusal(f"{name} has no valid reading in the period, so there is no mean to fill its gaps with.")
    symbol = "Nm3" if reader.gives_volume else "kg"
    return {
        "name": name.replace("\\", "/").rpartition("/")[2][-200:],
        "sha256": file.hash.hexdigest(),
        "read_as": choice.model_copy(update={"stamps": "end" if reader.marks_end else None}).in_words,
        "period": {"start": str(period.start), "end": str(period.end)},
        "first": str(moment_of(first)),
        "last": str(moment_of(last)),
        "interval": _spoken(interval),
        **{
            kind: as_hours(timedelta(milliseconds=ms))
            for kind, ms in (("valid", valid), ("off", off), ("filled", filled))
        },
        "measured": f"{_rounded(measured)} {symbol}",
        **({"undetected": f"{_rounded(undetected)} {symbol}"} if undetected else {}),
        "days": list(_days(days, first, last + interval, reader.end)),
    }


def statuses_in(pieces: Iterable[bytes], name: str, column: str, choice: LoggerChoice) -> dict[str, int]:
    """Each value of the status column, commonest first, with its number of rows."""
    file = LongFile(pieces, name)
    table = _table_in(file, choice)
    at = table.column(column)
    counts, spellings = Counter[str](), dict[str, str]()
    for block in file.frames(table, [at]):
        for text, count in sorted(block[str(at)].str.strip_chars().drop_nulls().value_counts().iter_rows()):
            if text and text != table.heading.cell(at):
                counts[spellings.setdefault(status_key(text), text[:100])] += count
        if len(counts) > MOST_STATUSES:
            raise Refusal(f"{name}: “{column}” has over {MOST_STATUSES} different values, so it is not a status.")
    return dict(sorted(counts.items(), key=lambda item: (-item[1], item[0])))


def _table_in(file: LongFile, choice: LoggerChoice) -> Table:
    columns = choice.columns
    table = choice.table_in(
        file.sheets, [*columns.time, columns.status, columns.operating, *(getattr(columns, r) for r in choice.roles)]
    )
    if not table.rows:
        raise Refusal(f"{file.name} has no rows under its heading.")
    return table


def _steady_step(times: pl.Series) -> int:
    """The step between rows if it never changes, as in most files, which then need no sorting. Otherwise zero."""
    steps = times[1:] - times[:-1]
    return int(steps[0]) if len(steps) and steps[0] > 0 and (steps == steps[0]).all() else 0


def _in_order(rows: pl.DataFrame, table: Table, choice: LoggerChoice) -> pl.DataFrame:
    """In order of time, without repeats."""
    if not rows["time"].is_sorted():
        rows = rows.sort("time", "line")
    is_repeat = (pl.col("time") == pl.col("time").shift()).fill_null(False)
    if not rows.select(is_repeat.any()).item():
        return rows
    if (times := rows["time"].unique().sort()).len() > 1:
        rows = clocks.by_repeated_hour(rows, _commonest_step(times, ""))
    if choice.repeats:
        return rows.sort("time", "state", -pl.col("emission"), "undetected").filter(~is_repeat)
    differs = pl.any_horizontal(pl.col(name) != pl.col(name).shift() for name in ("state", "emission", "undetected"))
    clashes = rows.with_columns(other=pl.col("line").shift()).filter(is_repeat, differs)
    if clashes.is_empty():
        return rows.filter(~is_repeat)
    line, other, time = clashes.select("line", "other", "time").row(0)
    word = "line" if table.sheet.delimiter else "row"
    raise Unclear(
        f"{table.sheet.place(other)} and {word} {line}: both are for {moment_of(time):%d/%m/%Y %H:%M}, but they "
        "differ. Is a column of the time missing, or should the higher of each such pair stand?",
        "repeats",
    )


def _commonest_step(times: pl.Series, name: str) -> int:
    """To the second, unless rows come faster than that. Of two that are as common as each other, the shorter."""
    steps = times.diff().drop_nulls()
    if steps.is_empty():
        raise Refusal(f"{name} has only one row, so the length of time that a row stands for is not known.")
    if (steps == steps[0]).sum() * 2 > len(steps):
        steps = steps.head(1)
    whole = ((steps + SECOND // 2) // SECOND * SECOND).set(steps < SECOND * 0.9, None)
    return int(whole.fill_null(steps).mode().sort()[0])


def _with_shares(rows: pl.DataFrame, interval: int, table: Table, choice: LoggerChoice) -> pl.DataFrame:
    """With the `share` of each row's time for which the source ran, if the file says."""
    if not (choice.columns.operating and (symbol := choice.units.operating)):
        return rows
    whole = {"fraction": 1, "%": 100}.get(symbol) or interval / _LENGTHS[symbol]
    rows = rows.with_columns(share=(pl.col("operating") / whole).fill_null(1))
    if not (over := rows.filter(pl.col("share") > 1.05)).is_empty():
        place = table.sheet.place(over["line"][0], choice.columns.operating)
        raise Refusal(
            f"{place}: this is more than a row's whole time, {_spoken(interval)}. Check the column and its unit."
        )
    return rows.with_columns(pl.col("share").clip(upper_bound=1))


def _by_day(rows: pl.DataFrame, interval: int, *, is_steady: bool, is_rate: bool) -> pl.DataFrame:
    """A row lasts until the next, unless that is so late that a row is absent. So an unsteady clock leaves no gap."""
    step, state, emission = pl.col("time").shift(-1) - pl.col("time"), pl.col("state"), pl.col("emission")
    lasts = pl.when(step < interval * 3 // 2).then(step).otherwise(interval)
    # Where every row is as long as the others, rows are counted, and only their sums are scaled.
    is_even = is_steady and "share" not in rows.columns
    length, scale = pl.col("length"), interval if is_even else 1
    running = (length * pl.col("share")).round().cast(pl.Int64) if "share" in rows.columns else length
    sums = {"valid": state == ReadingState.VALID, "off": state == ReadingState.OFF}
    if not is_even:
        sums = {"valid": running * sums["valid"], "off": length - running * ~sums["off"]}
        emission = emission * running if is_rate else emission
    masses = {"measured": emission}
    if rows["undetected"].any():
        masses = {"measured": emission * ~pl.col("undetected"), "undetected": emission * pl.col("undetected")}
    parts = [
        rows.slice(start, _AT_ONCE + 1)
        .with_columns([] if is_even else lasts.alias("length"))
        .head(_AT_ONCE)
        .select(day=(pl.col("time") // DAY).set_sorted(), **sums, **masses)
        .group_by("day")
        .sum()
        .with_columns(pl.col(*sums).cast(pl.Int64) * scale, pl.col(*masses) * (scale / HOUR if is_rate else 1))
        for start in range(0, rows.height, _AT_ONCE)
    ]
    return pl.concat(parts).group_by("day").sum().sort("day")


def _days(days: pl.DataFrame, first: int, end: int, period_end: int) -> Iterator[dict[str, str]]:
    """Each day that the file spans. Hours that run past midnight are carried into the next day."""
    by_day = {row["day"]: row for row in days.iter_rows(named=True)}
    valid = off = 0
    measured = 0.0
    for day in range(first // DAY, (min(end, period_end) - 1) // DAY + 1):
        if row := by_day.get(day):
            valid, off, measured = valid + row["valid"], off + row["off"], measured + row["measured"]
        spanned = min(end, (day + 1) * DAY) - max(first, day * DAY)
        on, stopped = min(valid, spanned), min(off, spanned - min(valid, spanned))
        emitted = measured * on / valid if valid else 0
        valid, off, measured = valid - on, off - stopped, measured - emitted
        hours = {"valid": on, "off": stopped, "filled": spanned - on - stopped}
        yield {
            "day": str(moment_of(day * DAY).date()),
            "measured": f"{max(emitted, 0):.5g}",
            **{kind: f"{length / HOUR:.4g}" for kind, length in hours.items()},
        }


def _rounded(value: float) -> str:
    return written(Decimal(f"{value:.{_DIGITS}g}"))


def _spoken(interval: int) -> str:
    whole = (f"{interval // length} {symbol}" for symbol, length in _LENGTHS.items() if interval % length == 0)
    return next(whole, f"{interval / SECOND:g} s")
