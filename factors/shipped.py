"""The library that comes with the product. Reading it needs neither Django nor a database."""

from functools import cache
from pathlib import Path

from estimation.library import Library
from estimation.readers.library_folder import read_library

FOLDER = Path(__file__).with_name("data")
NAME = "First edition"


@cache
def shipped_library() -> Library:
    return read_library(FOLDER, NAME)
