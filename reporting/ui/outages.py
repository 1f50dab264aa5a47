"""Recognises a full disk or a lost database, and keeps track of whether a request saved anything before it."""

import errno
import re
from collections.abc import Callable
from contextlib import suppress
from enum import Enum, auto
from typing import Any

import psycopg
from django.core.files.uploadedfile import SimpleUploadedFile, UploadedFile
from django.core.files.uploadhandler import FileUploadHandler, MemoryFileUploadHandler, TemporaryFileUploadHandler
from django.db import Error, connection, transaction
from django.http.multipartparser import MultiPartParser

WRITE = re.compile(r'\s*(?:INSERT INTO|UPDATE|DELETE FROM) (?!"?(?:cache|django_session)\b)')


class Outage(Enum):
    FULL_DISK = auto()
    NO_DATABASE = auto()


def outage_behind(error: BaseException | None) -> Outage | None:
    """A failed rollback can hide the first error, so the whole chain is read."""
    found = None
    while error:
        if isinstance(error, psycopg.errors.DiskFull) or getattr(error, "errno", 0) in (errno.ENOSPC, errno.EDQUOT):
            return Outage.FULL_DISK
        if isinstance(error, psycopg.OperationalError | psycopg.errors.ReadOnlySqlTransaction):
            found = Outage.NO_DATABASE
        error = error.__cause__ or error.__context__
    return found


class Watch:
    """Sees each of a request's statements, as one of Django's execute wrappers."""

    def __init__(self) -> None:
        self.has_saved = False
        self.is_in_doubt = False  # Whether a write was sent, and its commit may have been too.
        self.outage: Error | None = None

    def __call__(self, execute: Callable[..., Any], sql: object, *arguments: Any) -> Any:
        is_write = isinstance(sql, str) and bool(WRITE.match(sql))
        self.is_in_doubt |= is_write
        try:
            result = execute(sql, *arguments)
        except Error as error:
            if outage_behind(error):
                self.outage = error
                self.is_in_doubt &= not connection.in_atomic_block
            raise
        if is_write:
            transaction.on_commit(self._note_commit)
        return result

    def _note_commit(self) -> None:
        self.has_saved = True

    def may_have_saved(self, outage: Outage | None) -> bool:
        """Only a lost connection leaves a commit unanswered."""
        return self.has_saved or (self.is_in_doubt and outage is Outage.NO_DATABASE)


class UploadHandler(FileUploadHandler):
    """Django's own handlers, but a file that cannot be stored does not take the form's other answers with it."""

    def handle_raw_input(
        self, input_data: Any, meta: Any, length: int, boundary: Any, encoding: str | None = None
    ) -> Any:
        assert self.request
        on_disk = _UntilFull(self.request)
        post, files = MultiPartParser(meta, input_data, [MemoryFileUploadHandler(), on_disk], encoding).parse()
        if on_disk.error:
            self.request.POST, self.request._files = post, files  # type: ignore[assignment, attr-defined]
            raise on_disk.error
        return post, files


class _UntilFull(TemporaryFileUploadHandler):
    """After a failed write, it reads on, and keeps only which fields had files."""

    error: OSError | None = None

    def new_file(self, *args: Any, **kwargs: Any) -> None:
        try:
            super().new_file(*args, **kwargs)
        except OSError as error:
            self.error = error

    def receive_data_chunk(self, raw_data: bytes, start: int) -> None:
        if self.error:
            return
        try:
            self.file.write(raw_data)
            self.file.flush()
        except OSError as error:
            self.error = error
            with suppress(OSError):
                self.file.close()

    def file_complete(self, file_size: int) -> UploadedFile | None:
        return SimpleUploadedFile("unstored", b"") if self.error else super().file_complete(file_size)
