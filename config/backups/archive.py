"""The backup file: a ZIP of the secret key, a dump and a manifest, which ends with a hash of itself."""

import errno
import hashlib
import io
import os
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

from pydantic import AwareDatetime, BaseModel, ValidationError

from config.errors import StartupError

FORMAT = 1
KEY, DUMP, MANIFEST = "secret-key", "database.sql", "manifest.json"
# The ZIP's comment is this label, then the hash of every byte before the hash. No later format may change that.
LABEL, HASH_LENGTH = b"NPI Reporter backup, SHA-256 ", 64
BLOCK = 1 << 20
PARTIAL = ".partial"


class BackupOrigin(BaseModel):
    version: str
    postgresql: int
    made_at: AwareDatetime
    demo: bool
    migrations: list[str]


class Heading(BaseModel):
    """The part of a manifest that every format has."""

    format: int


class Manifest(BackupOrigin, Heading):
    sha256: dict[str, str]


def write(path: Path, origin: BackupOrigin, key: str, dump: Iterable[bytes], *, overwrite: bool = False) -> None:
    try:
        with whole_or_absent(path, overwrite=overwrite) as file:
            with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as archive:
                archive.comment = LABEL + bytes(HASH_LENGTH)
                hashes = {KEY: _add(archive, KEY, [key.encode()]), DUMP: _add(archive, DUMP, dump)}
                manifest = Manifest(format=FORMAT, sha256=hashes, **dict(origin))
                _add(archive, MANIFEST, [manifest.model_dump_json(indent=2).encode()])
            file.write(_hash_of_body(file))
    except FileExistsError:
        raise StartupError(f"{path} exists already. Choose another name, or add --overwrite to replace it.") from None
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            raise StartupError(
                f"The disk that holds {path.parent} is full, so no backup was made. Free some space, or use another."
            ) from None
        raise StartupError(f"{path} cannot be written: {error.strerror}. No backup was made.") from None


def _add(archive: ZipFile, name: str, blocks: Iterable[bytes]) -> str:
    digest = hashlib.sha256()
    with archive.open(name, "w", force_zip64=True) as member:
        for block in blocks:
            digest.update(block)
            member.write(block)
    return digest.hexdigest()


@contextmanager
def whole_or_absent(path: Path, *, overwrite: bool) -> Iterator[IO[bytes]]:
    """A private file, which takes its name only once it is all on the disk."""
    if path.exists() and not path.is_file():
        raise StartupError(f"{path} is a folder or a device. Give the name of a file.")
    if os.path.lexists(path) and not overwrite:
        raise FileExistsError
    handle, name = tempfile.mkstemp(PARTIAL, f".{path.name[:40]}.", path.parent)
    draft = Path(name)
    try:
        with os.fdopen(handle, "w+b") as file:
            yield file
            file.flush()
            os.fsync(handle)
        if overwrite:
            draft.replace(path)
        else:
            _name_unless_taken(draft, path)
    finally:
        draft.unlink(missing_ok=True)
    with suppress(OSError):  # Not every folder can be read, or synced.
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def _name_unless_taken(draft: Path, path: Path) -> None:
    try:
        path.hardlink_to(draft)
    except OSError:  # The name is taken, or this is a memory stick or a network share with no hard links.
        if os.path.lexists(path):
            raise FileExistsError from None
        draft.rename(path)


class Backup:
    """A backup file, every byte of which has been checked."""

    def __init__(self, path: Path, archive: ZipFile) -> None:
        self.path, self._archive = path, archive
        text = archive.read(MANIFEST)
        if Heading.model_validate_json(text).format > FORMAT:
            raise StartupError(f"{path} was made by a newer NPI Reporter. Upgrade this one, then restore it.")
        self.manifest = Manifest.model_validate_json(text)
        for name in (KEY, DUMP):
            with archive.open(name) as member:
                if hashlib.file_digest(member, "sha256").hexdigest() != self.manifest.sha256[name]:  # type: ignore[call-overload]
                    raise _damaged(path)
        self.key = archive.read(KEY).decode()

    def dump(self) -> IO[bytes]:
        return io.BufferedReader(self._archive.open(DUMP), BLOCK)  # type: ignore[type-var]


@contextmanager
def opened(path: Path) -> Iterator[Backup]:
    if path.exists() and not path.is_file():
        raise StartupError(f"{path} is not a file. A backup cannot be read from a folder or a pipe.")
    try:
        file = path.open("rb")
    except OSError as error:
        raise StartupError(f"{path} cannot be opened: {error.strerror}.") from None
    with file:
        try:
            _check_whole(path, file)
            backup = Backup(path, ZipFile(file))
        except OSError as error:
            raise StartupError(f"{path} cannot be read: {error.strerror}.") from None
        except (KeyError, ValidationError):
            raise _damaged(path) from None
        yield backup


def _check_whole(path: Path, file: IO[bytes]) -> None:
    start = file.read(30 + len(KEY))  # A ZIP has 30 bytes before the name of its first member.
    file.seek(max(0, file.seek(0, os.SEEK_END) - len(LABEL) - HASH_LENGTH))
    if file.read(len(LABEL)) == LABEL:
        if file.read() != _hash_of_body(file):
            raise _damaged(path)
    elif start.endswith(KEY.encode()):
        raise _damaged(path)
    else:
        raise StartupError(f"{path} is not a backup. Give a file that `npi-reporter backup` made.")


def _hash_of_body(file: IO[bytes]) -> bytes:
    """It leaves the file at the place where the hash belongs."""
    digest, length = hashlib.sha256(), file.seek(0, os.SEEK_END) - HASH_LENGTH
    file.seek(0)
    while block := file.read(min(BLOCK, length - file.tell())):
        digest.update(block)
    return digest.hexdigest().encode()


def _damaged(path: Path) -> StartupError:
    return StartupError(f"{path} is damaged: it has been cut short or altered. Copy it again, or use another backup.")
