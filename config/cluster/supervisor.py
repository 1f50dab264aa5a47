"""Keeps child processes running, and makes sure that none outlives its parent."""

import logging
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess
from typing import Self

logger = logging.getLogger(__name__)

GRACE = 10  # Seconds that a child has to finish its work, once it is asked to stop.
FORK, SPAWN = multiprocessing.get_context("fork"), multiprocessing.get_context("spawn")
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


class Child:
    """A function that runs in a process of its own for the length of a `with` block."""

    def __init__(self, name: str, target: Callable[[], None]) -> None:
        self.name = name
        self.target = target
        resource_tracker.ensure_running()  # Or `Process.start` would, and unblock signals as it did so.

    def __enter__(self) -> Self:
        try:
            self._start()
        except KeyboardInterrupt:
            self.__exit__()
            raise
        return self

    def __exit__(self, *exception: object) -> None:
        self.process.terminate()
        self.process.join(GRACE)
        self._kill_group()
        self.process.join()

    def revive(self) -> None:
        if not self.process.is_alive():
            log_restart(self.process)
            self._kill_group()
            self._start()

    def _start(self) -> None:
        with signals_held():
            self.process = SPAWN.Process(name=self.name, target=lead, args=[self.target])
            self.process.start()

    def _kill_group(self) -> None:
        assert self.process.pid
        with suppress(ProcessLookupError, PermissionError):  # Linux and macOS, when nothing is left.
            os.killpg(self.process.pid, signal.SIGKILL)


def run_forks(targets: Mapping[str, Callable[[], None]]) -> None:
    """Keep each function running in a fork of this `Child`, until it is asked to stop.

    They share what it has loaded, so they start at once. They also share its process group, and so are killed with it.
    """
    forks: dict[str, BaseProcess] = {}
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt):
        while True:
            for name, target in targets.items():
                if name in forks:
                    if forks[name].is_alive():
                        continue
                    log_restart(forks[name])
                with signals_held():
                    forks[name] = FORK.Process(name=name, target=run, args=[target])
                    forks[name].start()
            time.sleep(1)
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    for fork in forks.values():
        fork.terminate()
    for fork in forks.values():
        fork.join()


def log_restart(process: BaseProcess) -> None:
    logger.warning("The %s stopped with status %s. Starting it again.", process.name, process.exitcode)


@contextmanager
def signals_held() -> Iterator[None]:
    """Signals wait until a new child exists, and in the child until it is ready for them."""
    signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_UNBLOCK, STOP_SIGNALS)


def lead(target: Callable[[], None]) -> None:
    os.setsid()  # Ctrl-C then reaches the parent alone, which stops things in order.
    run(target)


def run(target: Callable[[], None]) -> None:
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_DFL)  # One that came during start-up ends the child without a traceback.
    signal.pthread_sigmask(signal.SIG_UNBLOCK, STOP_SIGNALS)
    threading.Thread(target=stop_when_orphaned, daemon=True).start()
    try:
        target()
    except Exception:  # Left to Python, the traceback would not pass the log's formatter, which hides secrets.
        logger.exception("The %s failed.", multiprocessing.current_process().name)
        raise SystemExit(1) from None


def stop_when_orphaned() -> None:
    """Do what the parent would have done, had it not been killed outright."""
    parent = multiprocessing.parent_process()
    assert parent
    wait([parent.sentinel])  # `join` would import this now, and race the main thread's imports.
    os.kill(os.getpid(), signal.SIGTERM)
    time.sleep(GRACE)
    os.killpg(0, signal.SIGKILL)
