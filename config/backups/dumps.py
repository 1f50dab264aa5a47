"""The site's schema as plain SQL, out and in. Unlike pg_dump's other formats, that loads into an older server too."""

import os
import re
import subprocess
from collections.abc import Generator, Iterator
from tempfile import TemporaryFile
from typing import IO

from django.db import connection
from psycopg.conninfo import make_conninfo

from config.backups.archive import BLOCK
from config.cluster import postgres
from config.errors import StartupError
from config.presence import connection_parameters

# What belongs to the server, and would not suit another role or another machine.
LEFT_OUT = ["owner", "privileges", "comments", "security-labels", "tablespaces", "toast-compression"]
# Commands for psql, a setting that is new in PostgreSQL 17, and the schema, which is there already.
SKIPPED = re.compile(rb"\\(un)?restrict \w+\n|SET transaction_timeout = 0;\n|CREATE SCHEMA \S+;\n")
COPY, END_OF_ROWS = re.compile(rb"COPY .+ FROM stdin;\n"), b"\\.\n"

# Those that a database's owner may create. Any other is the server's affair, such as its monitoring.
EXTENSIONS = "SELECT name FROM pg_available_extension_versions WHERE installed AND trusted"
# Each can be dropped in any order. That leaves out an extension's objects, and those that go with their owner, such as
# a key's sequence.
CONTENTS = """
    SELECT object.type, object.identity
    FROM pg_depend AS part, pg_identify_object(classid, objid, 0) AS object
    WHERE refclassid = 'pg_namespace'::regclass AND refobjid = quote_ident(current_schema())::regnamespace
        AND object.type IN ('table', 'view', 'materialized view', 'sequence', 'function', 'procedure', 'type')
        AND NOT EXISTS (
            SELECT FROM pg_depend WHERE (classid, objid) = (part.classid, part.objid) AND deptype IN ('e', 'i')
        )
"""


def server_version() -> int:
    return int(connection.pg_version) // 10000  # type: ignore[attr-defined]


def dump() -> Generator[bytes, None, None]:
    """One moment's data, taken without holding up the site."""
    with connection.cursor() as cursor:
        extensions = [name for (name,) in cursor.execute(EXTENSIONS).fetchall()]
        (schema,) = cursor.execute("SELECT quote_ident(current_schema())").fetchone()
    parameters = connection_parameters()
    password = parameters.pop("password", None)
    parameters.pop("sslpassword", None)  # Anyone on the machine can read a command line.
    command = [
        str(postgres.pg_dump_for(server_version())),
        f"--dbname={make_conninfo(**parameters)}",
        f"--schema={schema}",
        "--encoding=UTF8",
        "--no-password",
        *(f"--extension={name}" for name in extensions),
        *(f"--no-{part}" for part in LEFT_OUT),
    ]
    environment = dict(os.environ) | ({"PGPASSWORD": password} if password else {})
    with (
        TemporaryFile() as log,
        subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, stderr=log) as process,
    ):
        assert process.stdout
        try:
            while block := process.stdout.read(BLOCK):
                yield block
        except BaseException:
            process.kill()  # It may be waiting for a lock.
            raise
        if status := process.wait():
            log.seek(0)
            said = log.read().decode(errors="replace").strip()
            raise StartupError(f"pg_dump failed with status {status}, so no backup was made.\n{said}".strip())


def replace_with(sql: IO[bytes]) -> None:
    """Empty the schema and run a dump. It is done here, and not by psql, so as to be in the caller's transaction."""
    assert connection.in_atomic_block
    with connection.connection.cursor() as cursor:
        for kind, name in cursor.execute(CONTENTS).fetchall():
            cursor.execute(f"DROP {kind} IF EXISTS {name} CASCADE")
        statements: list[bytes] = []
        for line in sql:
            if COPY.fullmatch(line):
                cursor.execute(b"".join(statements))
                statements.clear()
                with cursor.copy(line) as copy:
                    for piece in _rows(sql):
                        copy.write(piece)
            elif not SKIPPED.fullmatch(line):
                statements.append(line)
        cursor.execute(b"".join(statements))
        cursor.execute("RESET search_path; RESET check_function_bodies; ANALYZE")


def _rows(sql: IO[bytes]) -> Iterator[bytes]:
    """A row that holds a large file comes in pieces."""
    starts_row = True
    while (piece := sql.readline(BLOCK)) and not (starts_row and piece == END_OF_ROWS):
        yield piece
        starts_row = piece.endswith(b"\n")
