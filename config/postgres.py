"""Finds the system's PostgreSQL programs, which are seldom on PATH."""

import re
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

from config.errors import StartupError

OLDEST_VERSION = 14  # The oldest that Django supports.
USUAL_PLACES = [
    "usr/lib/postgresql/*/bin/initdb",  # Debian and Ubuntu
    "usr/pgsql-*/bin/initdb",  # Red Hat
    "opt/homebrew/opt/postgresql*/bin/initdb",  # Homebrew on Apple silicon
    "usr/local/opt/postgresql*/bin/initdb",  # Homebrew on Intel
]


@dataclass(frozen=True, order=True)
class Installation:
    version: int
    programs: Path


def installations() -> list[Installation]:
    """Every usable installation, newest first."""
    candidates = {path for pattern in USUAL_PLACES for path in Path("/").glob(pattern)}
    if on_path := shutil.which("initdb"):
        candidates.add(Path(on_path).resolve())

    found = []
    for initdb in candidates:
        banner = subprocess.run([initdb, "--version"], capture_output=True, text=True, check=False).stdout
        if (match := re.search(r"\d+", banner)) and int(match[0]) >= OLDEST_VERSION:
            found.append(Installation(int(match[0]), initdb.parent))
    return sorted(found, reverse=True)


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

    version = int((data / "PG_VERSION").read_text())
    for installation in available:
        if installation.version == version:
            return installation
    raise StartupError(
        f"The database in {data} was made by PostgreSQL {version}, and this machine has PostgreSQL "
        f"{available[0].version}. Install PostgreSQL {version} again, or convert the database with pg_upgrade."
    )
