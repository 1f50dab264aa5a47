"""The inventory's reporting years. Each is a financial year, known by the calendar year in which it starts."""

import re

from estimation.readers.tables.cells import quoted

# These sort below every real year, so the latest year of a class is never a mixture, and is real wherever it can be.
UNSTATED, INVENTED = 0, -1

_SPAN = re.compile(r"((?:19|20)[0-9]{2}) ?[-/_–—−] ?((?:19|20)?[0-9]{2})")


def read(text: str) -> int:
    """From 2017/2018 or 2017–18. A single number is refused, since it could be the start or the end."""
    span = _SPAN.fullmatch(text.strip())
    if not span or not str(int(span[1]) + 1).endswith(span[2]):
        raise ValueError(f"{quoted(text)} is not a reporting year. Give its start and its end, as in 2017/2018.")
    return int(span[1])


def label(year: int) -> str:
    return f"{year}–{(year + 1) % 100:02}" if year > UNSTATED else "an unstated year"
