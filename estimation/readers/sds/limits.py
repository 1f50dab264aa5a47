"""What the reader and the process that it starts must agree on."""

from enum import IntEnum

MOST_MEMORY = 1_000_000_000
MOST_SECONDS = 30


class SheetFault(IntEnum):
    """Why a file cannot be read. It is also the parser's exit status."""

    NOT_A_PDF = 10
    DAMAGED = 11
    LOCKED = 12
    SCANNED = 13
    NOT_A_SHEET = 14
    TOO_LARGE = 15
    NO_SUCH_PAGE = 16
