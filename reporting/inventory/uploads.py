"""An upload waits in the database, so that a worker on any machine can read it."""

import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from tempfile import TemporaryFile
from typing import IO

from estimation.readers.text import MEGABYTE
from reporting.inventory.models import Load

PIECE = 8 * MEGABYTE


def keep(load: Load, file: IO[bytes]) -> None:
    while content := file.read(PIECE):
        load.pieces.create(content=zlib.compress(content, level=1))


@contextmanager
def opened(load: Load) -> Iterator[IO[bytes]]:
    with TemporaryFile() as file:
        for content in load.pieces.values_list("content", flat=True).iterator(chunk_size=1):
            file.write(zlib.decompress(content))
        yield file
