"""From the files that an admin uploads to the tables that they hold."""

import io
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from datetime import timedelta
from pathlib import PurePosixPath
from typing import TypedDict

from django.utils import timezone

from estimation.core import display
from estimation.core.problems import Refusal
from estimation.readers.library_folder import read_table, table_in
from estimation.readers.tables.sheets import LARGEST, Sheet, read_sheets
from estimation.readers.text import MEGABYTE
from factors.models import Upload
from factors.wording import table_title

MOST_ROWS = 50_000
MOST_FILES = 50
KEPT_FOR = timedelta(days=7)

File = tuple[str, bytes]


class Found(TypedDict):
    """One table of an `Upload`. Each row has a place, such as “fuels.csv, line 3”."""

    place: str
    places: list[str]
    rows: list[dict[str, str]]


def store(files: list[File], *, keeps_other_rows: bool) -> Upload:
    """Read every table in these workbooks, CSV files and zips of them. Raises `Refusal`, with each sheet's reason."""
    tables: dict[str, Found] = {}
    remarks: list[str] = []
    reasons: list[str] = []
    for sheet in _sheets(files):
        if not (table := table_in(sheet)):
            remarks.append(f"{sheet.place()} is none of the library’s tables, so it is passed over.")
            continue
        try:
            read = read_table(sheet, table)
        except Refusal as refusal:
            reasons += refusal.reasons
            continue
        if table in tables:
            reasons.append(f"{tables[table]['place']} and {sheet.place()} both hold {table_title(table).lower()}.")
        if read.unread_columns:
            named = display.series(f"“{column}”" for column in read.unread_columns)
            remarks.append(f"{sheet.place()}: the library has no place for {named}, so that is passed over.")
        tables[table] = Found(
            place=sheet.place(), places=list(map(sheet.place, read.rows)), rows=list(read.rows.values())
        )
    names = display.series(name for name, _ in files)
    if reasons or not tables:
        raise Refusal(*reasons or [f"{names}: no heading has the columns of a table. Export one to see them."])
    Upload.objects.filter(made_at__lt=timezone.now() - KEPT_FOR).delete()
    return Upload.objects.create(names=names, tables=tables, remarks=remarks, keeps_other_rows=keeps_other_rows)


def _sheets(files: Iterable[File]) -> Iterator[Sheet]:
    rows = 0
    for outer, packed in files:
        for name, content in _unpacked(outer, packed) if outer.lower().endswith(".zip") else [(outer, packed)]:
            for sheet in read_sheets(content, name):
                if (rows := rows + len(sheet.rows)) > MOST_ROWS:
                    raise Refusal(f"{name} takes the import over the limit of {MOST_ROWS:,} rows.")
                yield sheet


def _unpacked(name: str, content: bytes) -> list[File]:
    """The files in a zip, less the hidden ones that an archiver adds."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            named = [(PurePosixPath(part.filename).name, part) for part in archive.infolist() if not part.is_dir()]
            if len(named) > MOST_FILES or sum(part.file_size for _, part in named) > LARGEST:
                raise Refusal(f"{name} holds more than the limit of {MOST_FILES} files or {LARGEST // MEGABYTE} MB.")
            return [(inner, archive.read(part)) for inner, part in named if not inner.startswith(".")]
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, ValueError):
        raise Refusal(f"{name} is damaged, has a password, or is not a zip file.") from None
