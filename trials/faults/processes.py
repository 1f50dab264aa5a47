"""Running the site's commands, and finding and killing the processes that they start."""

import os
import subprocess
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import NamedTemporaryFile

import psutil

from config.cluster.private import Cluster
from trials.faults.browser import SITE_URL
from trials.faults.counts import eventually

ROOT = Path(__file__).parents[2]


class Command:
    def __init__(self, process: psutil.Popen) -> None:
        self.process = process

    def web_server(self) -> list[psutil.Process]:
        return eventually(lambda: self._family(is_web=True), "the web server")

    def worker(self) -> list[psutil.Process]:
        return eventually(lambda: self._family(is_web=False), "the worker")

    def _family(self, *, is_web: bool) -> list[psutil.Process] | None:
        """A child, and then its forks."""
        for child in self.process.children():
            with suppress(psutil.Error):
                listens = any(each.status == psutil.CONN_LISTEN for each in child.net_connections())
                if listens == is_web and (forks := child.children()):
                    return [child, *forks]
        return None


@contextmanager
def running(*arguments: str, rigged: bool = False, **settings: str) -> Iterator[Command]:
    """Run `npi-reporter` on this process's database. If the block fails, the end of the command's log is shown."""
    program = ["-m", "trials.faults.rigged"] if rigged else ["manage.py"]
    environment = os.environ | {"SITE_URL": SITE_URL} | settings
    with NamedTemporaryFile("a") as file:
        log = Path(file.name)
        command = [sys.executable, *program, *arguments]
        process = psutil.Popen(command, cwd=ROOT, env=environment, stdout=file, stderr=subprocess.STDOUT)
        try:
            eventually(lambda: "Ctrl-C" in log.read_text() or process.poll() is not None, "a start")
            if process.poll() is not None:
                raise ChildProcessError(f"npi-reporter {arguments[0]} did not start.")
            yield Command(process)
        except Exception:
            print(*log.read_text().splitlines()[-60:], sep="\n", file=sys.stderr)
            raise
        finally:
            with suppress(psutil.NoSuchProcess):
                process.terminate()
            process.wait()


def cluster() -> Cluster:
    return Cluster(Path(os.environ["NPI_DATA_DIR"]))


def postgresql() -> list[psutil.Process]:
    """The server of the trial's own cluster, and then its children."""
    server = psutil.Process(int((cluster().data / "postmaster.pid").read_text().split()[0]))
    return [server, *server.children()]


def kill(processes: Iterable[psutil.Process]) -> None:
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.kill()


@contextmanager
def paused(processes: list[psutil.Process]) -> Iterator[None]:
    for process in processes:
        process.suspend()
    try:
        yield
    finally:
        for process in processes:
            process.resume()
