"""A private PostgreSQL cluster, which runs for as long as any command is using it."""

import fcntl
import os
import pwd
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import Self
from urllib.parse import quote

from psycopg.pq import PGconn, Ping

from config.cluster.postgres import Installation, advice_for, installation_for
from config.errors import StartupError

NAME = "npi_reporter"  # Of the role, and of its database.
PATIENCE = 120  # Seconds to allow for recovery after a crash.


class Cluster:
    """The cluster kept in a folder. It listens on no port, only on a socket that other users cannot reach.

    Each user of the cluster holds a shared lock, and whoever leaves last stops the server. The kernel
    releases the locks of a killed process, so a server that it left running is adopted by the next user.
    """

    def __init__(self, folder: Path, *, durable: bool = True) -> None:
        self.folder = folder
        self.durable = durable
        self.data = folder / "postgres"
        self.log = folder / "postgres.log"
        self.socket_link = folder / "socket"

    @property
    def url(self) -> str:
        return f"postgresql://{NAME}@{quote(str(self.socket_link.readlink()), safe='')}:5432/{NAME}"

    @contextmanager
    def running(self) -> Iterator[Self]:
        with (self.folder / "users.lock").open("a") as lease:
            fcntl.flock(lease, fcntl.LOCK_SH)
            try:
                self.start()
                yield self
            finally:
                with self._start_lock():
                    try:
                        fcntl.flock(lease, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    except BlockingIOError:
                        lease.close()  # Others remain. Leave before the next of them looks.
                    else:
                        self._stop()

    def start(self) -> None:
        """Make the cluster if it is new, and start its server unless that is already running."""
        with self._start_lock():
            if self._settled_state() == Ping.OK:
                return
            if not self.data.exists():
                self._create()
            sockets = self._socket_folder()
            remove_if_stale(self.data / "postmaster.pid")
            remove_if_stale(sockets / ".s.PGSQL.5432.lock")
            options = f"-c listen_addresses= -c port=5432 -k {sockets}"
            options += " -c jit=off -c random_page_cost=1.1"  # The queries are short, and the disk is not a spindle.
            options += " -c log_error_verbosity=terse -c log_min_error_statement=panic"  # Neither rows nor statements.
            if not self.durable:
                options += " -c fsync=off"
            self._run(self.data, "pg_ctl", "start", "--silent", f"--timeout={PATIENCE}", f"--options={options}")

    def advice(self) -> str:
        return advice_for(self.data, self._installation)

    def _stop(self) -> None:
        if self._state() != Ping.NO_RESPONSE:
            self._run(self.data, "pg_ctl", "stop", "--silent", "--mode=fast")
        if sockets := self._trusted_socket_folder():
            shutil.rmtree(sockets)
        self.socket_link.unlink(missing_ok=True)

    def _create(self) -> None:
        """Build the cluster to one side, so that an interrupted first start leaves nothing half made."""
        options = [f"--username={NAME}", "--auth-local=trust", "--auth-host=reject", "--encoding=UTF8", "--locale=C"]
        if self._installation.version >= 15:
            options += ["--locale-provider=icu", "--icu-locale=en-AU"]
        if not self.durable:
            options += ["--no-sync"]

        draft = self.data.with_suffix(".new")
        shutil.rmtree(draft, ignore_errors=True)
        draft.mkdir(mode=0o700)
        os.chown(draft, *self._owner)
        self._run(draft, "initdb", *options)
        self._run(draft, "postgres", "--single", "-c", "exit_on_error=on", "postgres", stdin=f"CREATE DATABASE {NAME}")
        draft.rename(self.data)

    def _state(self) -> Ping:
        """Ask the server itself, since a process number left in a file may now be another program's."""
        return Ping(PGconn.ping(self.url.encode())) if self._trusted_socket_folder() else Ping.NO_RESPONSE

    def _settled_state(self) -> Ping:
        """The state of the server once it has finished any starting or stopping."""
        deadline = time.monotonic() + PATIENCE
        while (state := self._state()) == Ping.REJECT and time.monotonic() < deadline:
            time.sleep(0.1)
        return state

    def _socket_folder(self) -> Path:
        """A socket's path is limited to about 100 bytes, so it lives in /tmp and the data folder links to it."""
        if sockets := self._trusted_socket_folder():
            return sockets
        sockets = Path(tempfile.mkdtemp(prefix=self._socket_prefix, dir="/tmp"))
        os.chown(sockets, *self._owner)
        self.socket_link.unlink(missing_ok=True)
        self.socket_link.symlink_to(sockets)
        return sockets

    def _trusted_socket_folder(self) -> Path | None:
        """The linked folder, unless it is gone, or someone else has taken its name since /tmp was emptied."""
        with suppress(FileNotFoundError):
            sockets = self.socket_link.readlink()
            if sockets.name.startswith(self._socket_prefix) and sockets.lstat().st_uid == self._owner[0]:
                return sockets
        return None

    @property
    def _socket_prefix(self) -> str:
        """Particular to this folder, so that a copy of it never follows its link to the original's server."""
        return f"npi-reporter-{self.folder.stat().st_ino}-"

    @contextmanager
    def _start_lock(self) -> Iterator[None]:
        with (self.folder / "start.lock").open("a") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield

    @cached_property
    def _installation(self) -> Installation:
        return installation_for(self.data)

    @cached_property
    def _owner(self) -> tuple[int, int]:
        """The user and group that the server runs as. PostgreSQL refuses to run as root."""
        if os.geteuid() != 0:
            return os.geteuid(), os.getegid()
        if self.data.exists() and (status := self.data.stat()).st_uid != 0:
            return status.st_uid, status.st_gid
        try:
            account = pwd.getpwnam("postgres")
        except KeyError:
            raise StartupError(
                "PostgreSQL will not run as root, and this machine has no `postgres` account to run it as. "
                "Install your system's postgresql package, or run this as an ordinary user."
            ) from None
        return account.pw_uid, account.pw_gid

    def _run(self, data: Path, program: str, *arguments: str, stdin: str = "") -> None:
        """Run one of PostgreSQL's programs on a cluster, as the cluster's owner and out of reach of Ctrl-C."""
        as_root = os.geteuid() == 0
        # Root's data folder is closed to the owner, so root hands over the cluster's folder already open.
        handle = os.open(data, os.O_RDONLY)
        try:
            with self.log.open("a") as log:
                result = subprocess.run(
                    [self._installation.programs / program, *arguments],
                    env={"PGDATA": f"/proc/self/fd/{handle}" if as_root else str(data), "LC_ALL": "C"},
                    pass_fds=[handle],
                    user=self._owner[0] if as_root else None,
                    group=self._owner[1] if as_root else None,
                    extra_groups=[] if as_root else None,
                    cwd="/",
                    start_new_session=True,
                    input=stdin.encode(),
                    stdout=log,
                    stderr=log,
                    check=False,
                )
        finally:
            os.close(handle)
        if result.returncode:
            ending = "\n".join(self.log.read_text(errors="replace").splitlines()[-8:])
            raise StartupError(f"PostgreSQL's {program} failed. Its log, {self.log}, ends:\n{ending}")


def remove_if_stale(lock_file: Path) -> None:
    """Remove the lock file of a server that died, if its process number is now a zombie's or another program's.

    PostgreSQL asks only whether the number is in use, so it would refuse to start after a power cut or in a restarted
    container. It has a separate check, on shared memory, that none of the old server's processes remain.
    """
    with suppress(OSError, ValueError, IndexError):  # Including where there is no /proc.
        number = abs(int(lock_file.read_text().split()[0]))
        program, _, rest = Path(f"/proc/{number}/stat").read_text().partition("(")[2].rpartition(") ")
        if program not in ("postgres", "postmaster") or rest.startswith("Z"):
            lock_file.unlink()
