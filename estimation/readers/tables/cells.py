"""Numbers and dates, as spreadsheets and people write them. What could mean two things is asked, never guessed."""

import re
import unicodedata
from calendar import monthrange
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import lru_cache
from itertools import chain

from estimation.core.problems import Refusal
from estimation.core.quantities import DASHES, LARGEST, SMALLEST

_UNSEEN = re.compile("[\x01-\x08\x0e-\x1b\ufeff\u200b\u200e\u200f\u2060]")
_KEPT_AS_TEXT = re.compile(r"""="(.*)"|'(\d[^']*)""", re.DOTALL)
_MONTHS = "january february march april may june july august september october november december"
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\W+")
_MONTH = re.compile(r"([a-zA-Z]{3,9})[-/ .,'’]*(\d\d|\d{4})|(\d\d?)[-/](20\d\d)|(20\d\d)[-/ ](\d\d?|[a-zA-Z]{3,9})")
_RANGE = re.compile(r"\s+(?:-|to)\s+|\s*[–—]\s*|(?<=/\d\d)-|(?<=/\d{4})-", re.IGNORECASE)
_SERIAL_ZERO = datetime.fromisoformat("1899-12-30")
_SERIALS = range(25_569, 73_051)  # A spreadsheet's own numbers for 1970 to 2099.
CLOCK = r"\d{1,2}:\d\d.*"
_AND_CLOCK = re.compile(rf"(?:T|[\s,]*){CLOCK}")
_CLOCK = re.compile(r"(\d\d?)(?:\.0+|:(\d\d?)(?::(\d\d?(?:[.,]\d+)?))?)?\s*(?:([ap])\.?m\.?)?\s*(?P<zone>.*)")
_ZONE = re.compile(r"(?:z|utc|gmt|a?[ecw][sd]t)?\s*(?:[-+]\d\d?(?::?\d\d)?)?")

_DIGITS = r"\d[\d., '’]*\d\.?|\d\.?|[.,]\d+"
_NUMBER = re.compile(rf"(?P<sign>[-+]?)\s*(?P<digits>{_DIGITS})(?P<power>[eE][-+]?\d{{1,3}})?\s*(?P<rest>.*)", re.ASCII)
_WRITTEN_WITH = {
    mark: re.compile(rf"(?:\d*|[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+)(?:[{mark}]\d*)?")
    for mark, group in ((".", ","), (",", "."))
}
_ERROR = re.compile(r"#(?:N/A|[A-Z][A-Z/0_]+[!?]|#+)|Err:\d+")
_PLAINLY_A_POINT = re.compile(r"\d+\.\d\d?")
_ENOUGH_COMMAS = 3
_TOTAL = re.compile(
    r"\W*(?:(?:sub|grand)\W?)?(?:totals?|sum|average|mean|min(?:imum)?|max(?:imum)?)\b|.*\btotals?\W*$", re.I
)


class Exact(str):
    """A cell that a workbook holds as a number, so that its decimal mark is a point whatever the text cells have."""

    __slots__ = ()


class Merged(str):
    """The text of a merged range, in a cell other than its first."""

    __slots__ = ()


class MergedExact(Merged, Exact):
    __slots__ = ()


class Unclear(Refusal):
    """A file could mean two things. `option` names the part of a choice that settles it."""

    def __init__(self, reason: str, option: str):
        super().__init__(reason)
        self.option = option


class Ambiguous(ValueError):
    """As `Unclear`, before the cell's place is known."""

    def __init__(self, message: str, option: str):
        super().__init__(message)
        self.option = option


def refusal(fault: ValueError, place: str) -> Refusal:
    reason = f"{place}: {fault}"
    return Unclear(reason, fault.option) if isinstance(fault, Ambiguous) else Refusal(reason)


def cleaned(cell: str) -> str:
    """Without what cannot be seen. Exports write ="0143" or '0143 to keep a spreadsheet from reading a number."""
    if not cell.isascii() or not cell.isprintable():
        cell = _UNSEEN.sub("", unicodedata.normalize("NFC", cell)).replace("\xa0", " ").replace("\0", " ")
    cell = cell.strip()
    if cell.startswith(('="', "'")) and (kept := _KEPT_AS_TEXT.fullmatch(cell)):
        return kept[1] or kept[2] or ""
    return cell


def quoted(text: str) -> str:
    return f"“{text[:60]}…”" if len(text) > 60 else f"“{text}”"


def is_error(text: str) -> bool:
    """Whether a cell holds what a spreadsheet shows for a formula that failed."""
    return text.startswith(("#", "Err:")) and bool(_ERROR.fullmatch(text))


def is_total(cells: Iterable[str]) -> bool:
    """Whether a row is labelled as a total, or the like."""
    return any(_TOTAL.match(cell[:60]) for cell in cells)


def is_only_total(text: str) -> bool:
    """As `is_total`, for a column of names, where "Total Nitrogen" and "Total Clean" are not totals."""
    return bool(re.fullmatch(r"\W*(?:(?:sub|grand)\W?)?(?:totals?|sum)(?: (?:for|of)\b.*| purchases)?\W*", text, re.I))


# Numbers


@dataclass(frozen=True)
class Numbers:
    """Reads a file's numbers. With no `mark` for decimals, it reads only those that mean the same with either.

    The mark is "?" if the file shows both, or too few commas to be sure of.
    """

    mark: str | None = "."
    in_workbook: bool = False

    @classmethod
    def found_in(cls, cells: Iterable[str], delimiter: str, others: Iterable[str] = ()) -> "Numbers":
        """The mark that these cells show. With semicolons neither can be assumed, so `others` may be consulted."""
        if not delimiter:
            texts = (cell for cell in chain(cells, others) if not isinstance(cell, Exact))
            return cls("?" if _evidence(texts)[1] else ".", in_workbook=True)
        points, commas = _evidence(cells)
        if delimiter == ";" and not (points or commas):
            points, commas = _evidence(others)
        if commas:
            return cls("," if not points and (delimiter == ";" or commas >= _ENOUGH_COMMAS) else "?")
        return cls("." if points or delimiter != ";" else None)

    def read(self, text: str) -> Decimal:
        value, rest = self.split(text)
        if rest:
            raise ValueError(f"{quoted(text)} is not a number.")
        return value

    def respelt(self, text: str, times: Decimal = Decimal(1)) -> str:
        """The text with each of its numbers, such as the two of a range, written as a quantity takes them."""
        if isinstance(text, Exact) and self.mark != ".":
            return Numbers().respelt(text, times)
        return re.sub(
            r"(?<![a-zA-Z\d])[.,]?\d(?:[\d.,]*\d)?", lambda number: written(self.read(number[0]) * times), text
        )

    def split(self, text: str) -> tuple[Decimal, str]:
        """The number that a cell starts with, and what follows it. (5), 5- and 5 CR are negative, as in accounts."""
        if not text:
            raise ValueError("This is blank, and a blank is not zero.")
        if not (parts := _parts(text)):
            raise ValueError(f"{quoted(text)} is {'a sum of money' if '$' in text else 'not a number'}.")
        sign, digits, power, rest = parts
        readings = _readings(digits)
        if not readings:
            raise ValueError(f"{quoted(text)} is not a number.")
        if isinstance(text, Exact) and "." in readings:
            plain = readings["."]
        elif self.mark in readings:
            plain = readings[self.mark]
        elif len(set(readings.values())) > 1 and self.mark in (None, "?"):
            either = " or ".join(f"{Decimal(reading).normalize():f}" for reading in readings.values())
            raise Ambiguous(f"{quoted(text)} could mean {either}. Is the decimal mark a point or a comma?", "decimal")
        elif self.mark is None or (self.mark == "?" and ("." in readings or self.in_workbook)):
            plain = next(iter(readings.values()))
        elif self.in_workbook:
            raise ValueError(
                f"{quoted(text)} is text with a decimal comma. Make it a number, or save the sheet as CSV."
            )
        else:
            usual = "comma" if self.mark == "," else "point"
            raise Ambiguous(f"{quoted(text)} is no number if the decimal mark is a {usual}. Which is it?", "decimal")
        value = Decimal(sign + plain + power)
        if value and not SMALLEST <= abs(value) <= LARGEST:
            raise ValueError(f"{quoted(text)} is out of range.")
        return value or Decimal(0), rest


def is_number(text: str) -> bool:
    """Whether a cell starts with a number, in any way of writing one."""
    parts = _parts(text)
    return bool(parts and _readings(parts[1]) and not re.match(r"[-/:]\w", parts[3]))


def written(value: Decimal) -> str:
    """One spelling for each value, whatever its cell's was."""
    return f"{value.normalize():,f}" if not value or value.adjusted() > -10 else f"{value.normalize():e}"


def _parts(text: str) -> tuple[str, str, str, str] | None:
    if len(text) > 60:
        return None
    if not text.isascii():
        text = unicodedata.normalize("NFKC", re.sub(r"(?<=\d)(?=[⁰¹²³⁴-⁹¼½¾])", "^", text)).translate(DASHES)
    if credit := re.fullmatch(r"\(([^-+]*)\)|([^-+]*?)\s*(?:-|\bCR|(?<=\d)CR)", text, re.IGNORECASE):
        text = f"-{credit[1] or credit[2]}"
    match = _NUMBER.fullmatch(text.removeprefix("'"))
    return (match["sign"], match["digits"], match["power"] or "", match["rest"]) if match else None


def _readings(digits: str) -> dict[str, str]:
    """The number in plain digits, for each decimal mark with which it is well written."""
    return {
        mark: re.sub(rf"[^\d{mark}]", "", digits).replace(",", ".")
        for mark, pattern in _WRITTEN_WITH.items()
        if pattern.fullmatch(digits)
    }


def _evidence(cells: Iterable[str]) -> tuple[int, int]:
    """How many cells can only have a decimal point, and how many only a decimal comma."""
    marks = [
        "." if _PLAINLY_A_POINT.fullmatch(cell) else _only_mark(cell) for cell in cells if "." in cell or "," in cell
    ]
    return marks.count("."), marks.count(",")


def _only_mark(cell: str) -> str:
    readings = _readings(parts[1]) if (parts := _parts(cell.lstrip("<$€ "))) else {}
    return next(iter(readings)) if len(readings) == 1 else ""


# Dates and times


def day_in(text: str, *, month_first: bool = False) -> date:
    """The date in a cell, whatever time of day follows it."""
    if not text:
        raise ValueError("The date is blank.")
    return moment_in(_AND_CLOCK.sub("", text[:60]), month_first=month_first).date()


def ends_of(text: str) -> list[str]:
    """The two halves of a cell such as "1/7/25 - 31/7/25"."""
    return _RANGE.split(text[:120])


def month_in(text: str) -> tuple[date, date] | None:
    """The first and last days of a month that is written as Jul-25, July 2025, 07/2025 or 2025-07."""
    if not (match := _MONTH.fullmatch(text)):
        return None
    month, year = match[1] or match[3] or match[6], match[2] or match[4] or match[5]
    if not (first := _date(year, month.lower(), "1")):
        return None
    return first.date(), first.date().replace(day=monthrange(first.year, first.month)[1])


def is_date(text: str) -> bool:
    """Whether a cell is a date, in either order. A spreadsheet's number for a day does not show that it is."""
    try:
        day_in(text)
    except ValueError as fault:
        return isinstance(fault, Ambiguous)
    return not re.fullmatch(r"\d{5}(?:[.,]\d+)?", text)


@lru_cache(maxsize=4096)
def moment_in(text: str, *, month_first: bool = False) -> datetime:
    """The start of a date. A spreadsheet's number for a day may hold a time too."""
    plain = _WEEKDAY.sub("", unicodedata.normalize("NFKC", text[:60]).lower().strip(" '"))
    if re.fullmatch(r"\d{5}(?:[.,]\d+)?", plain, re.ASCII) and int(plain[:5]) in _SERIALS:
        return _SERIAL_ZERO + timedelta(seconds=round(Decimal(plain.replace(",", ".")) * 86_400))
    if compact := re.fullmatch(r"((?:19|20)\d\d)(\d\d)(\d\d)", plain):
        plain = "-".join(compact.groups())
    words = re.findall(r"[0-9]+|[^\W0-9_]+", re.sub(r"(?<=\d)(?:st|nd|rd|th)\b(?: of)?", "", plain))
    if len(words) == 3 and not re.fullmatch(r"\d+(?:[.,]\d{3})+[.,]\d+", plain):
        first, second, year = words
        if len(first) == 4 and first.isdigit():
            orders = [(first, second, year)]
        elif first.isalpha() or second.isalpha():
            orders = [(year, first, second) if first.isalpha() else (year, second, first)]
        else:
            orders = [(year, second, first), (year, first, second)][:: -1 if month_first else 1]
        if found := _date(*orders[0]):
            return found
        if len(orders) > 1 and _date(*orders[1]):
            order = "month" if month_first else "day"
            raise Ambiguous(f"{quoted(text)} is no date with the {order} first. Which comes first?", "dates")
    raise ValueError(f"{quoted(text)} is not a date. Write it as 1/7/2025, 01-Jul-2025 or 2025-07-01.")


def _date(year: str, month: str, day: str) -> datetime | None:
    named = [n for n, name in enumerate(_MONTHS.split(), 1) if len(month) >= 3 and name.startswith(month)]
    try:
        whole_year = int(year) + 2000 if len(year) == 2 else int(year)
        found = _SERIAL_ZERO.replace(whole_year, named[0] if named else int(month), int(day))
    except (ValueError, OverflowError):
        return None
    return found if 1900 < found.year < 2200 else None


def clock_changes(year: int) -> tuple[date, date]:
    """The first Sundays of April and October, when daylight saving ends and starts in the states that have it."""
    april, october = (date(year, month, 7 - (date(year, month, 7).isoweekday() % 7)) for month in (4, 10))
    return april, october


def seconds_in(text: str) -> float:
    """A time of day, or an hour alone, as seconds from midnight. A zone is ignored, and 24:00 ends the day."""
    match = _CLOCK.fullmatch(unicodedata.normalize("NFKC", text[:60]).lower().strip())
    if match and _ZONE.fullmatch(match["zone"]) and (match[2] or not match["zone"]):
        hour, minute, second, half = (
            int(match[1]),
            int(match[2] or 0),
            float((match[3] or "0").replace(",", ".")),
            match[4],
        )
        seconds = (hour % 12 + 12 * (half == "p") if half else hour) * 3600 + minute * 60 + second
        if minute < 60 and second < 60 and seconds <= 86_400 and not (half and hour > 12):
            return seconds
    raise ValueError(f"{quoted(text)} is not a time of day. Write it as 13:30, or as an hour from 0 to 23.")
