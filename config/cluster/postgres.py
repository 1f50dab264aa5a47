"""Finds the system's PostgreSQL programs, which are seldom on PATH."""

import os
import re
import shlex
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from config.errors import StartupError

OLDEST_VERSION = 14  # The oldest that Django supports.
RUN = "run this with the site's settings:"
USUAL_PLACES = [
    "usr/lib/postgresql/*/bin",  # Debian and Ubuntu
    "usr/pgsql-*/bin",  # Red Hat
    "opt/homebrew/opt/postgresql*/bin",  # Homebrew on Apple silicon
    "usr/local/opt/postgresql*/bin",  # Homebrew on Intel
]


@dataclass(frozen=True, order=True)
class Installation:
    version: int
    programs: Path


def installations(program: str = "initdb") -> list[Installation]:
    """Every usable installation that has this program, newest first."""
    usual = [str(folder) for pattern in USUAL_PLACES for folder in Path("/").glob(pattern)]
    candidates = {Path(folder, program) for folder in [*usual, *os.get_exec_path()]}

    found = []
    for path in {path.resolve() for path in candidates if os.access(path, os.X_OK)}:
        if path.name == program:  # And not Debian's wrapper, which chooses among the usual places.
            banner = subprocess.run([path, "--version"], capture_output=True, text=True, check=False).stdout
            if (match := re.search(r"\d+", banner)) and int(match[0]) >= OLDEST_VERSION:
                found.append(Installation(int(match[0]), path.parent))
    return sorted(found, reverse=True)


def pg_dump_for(server_version: int) -> Path:
    """The oldest that can read this server."""
    if able := [each for each in installations("pg_dump") if each.version >= server_version]:
        return able[-1].programs / "pg_dump"
    raise StartupError(
        f"The server runs PostgreSQL {server_version}, and this machine has no pg_dump of that version or later. "
        f"Install one, as with `sudo apt-get install postgresql-client-{server_version}`."
    )


def installation_for(data: Path) -> Installation:
    """The installation that can open this cluster, or the newest if the cluster is yet to be made."""
    available = installations()
    if not available:
        raise StartupError(
            f"PostgreSQL {OLDEST_VERSION} or later is not installed. Install it with `sudo apt-get install postgresql` "
            "or `brew install postgresql@17`, or set DATABASE_URL to use a server elsewhere."
        )
    if not data.exists():
        return available[0]

    version, newest = int((data / "PG_VERSION").read_text()), available[0].version
    for installation in available:
        if installation.version == version:
            return installation
    lines = [
        f"The database in {data} was made by PostgreSQL {version}, and this machine has PostgreSQL {newest}. "
        "Nothing was changed.",
        f"Install PostgreSQL {version} again, with `sudo apt-get install postgresql-{version}` or "
        f"`brew install postgresql@{version}`, or put the bin folder of any other build of it on PATH.",
    ]
    if version < newest:
        lines += [f"The site then runs as before. To move it to PostgreSQL {newest}, {RUN}", _steps(data, version)]
    lines += [f"Or, to use a backup instead and lose what came after it, {RUN}", _steps(data, version, backup="BACKUP")]
    raise StartupError("\n".join(lines))


def advice_for(data: Path, current: Installation) -> str:
    """How to move to a newer installation, if there is one."""
    if (newest := installations()[0].version) <= current.version:
        return ""
    return (
        f"The database still runs on PostgreSQL {current.version}, so keep that installed. "
        f"To move it to PostgreSQL {newest}, stop the site and {RUN}\n{_steps(data, current.version)}"
    )


def _steps(data: Path, version: int, backup: str = "") -> str:
    """Commands to paste. Each runs only if the last succeeded, and the old cluster is kept."""
    flag = " --demo" if os.environ.get("NPI_DEMO") == "1" else ""
    command = shlex.quote(sys.argv[0]) if Path(sys.argv[0]).name == "npi-reporter" else "npi-reporter"
    aside = data.with_name(f"{data.name}-{version}")
    file = backup or shlex.quote(f"{aside}.zip")
    steps = [] if backup else [f"{command} backup{flag} {file}"]
    steps += [f"mv {shlex.quote(str(data))} {shlex.quote(str(aside))}", f"{command} restore{flag} {file}"]
    return " &&\n".join(f"  {step}" for step in steps)
