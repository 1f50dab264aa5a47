"""Running a target's cases, and counting what came of them."""

import signal
import time
import traceback
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from random import Random

from estimation.core.problems import Refusal

PATIENCE = 30  # Seconds for one case, by the clock, since a deadlock uses no CPU.


class Hang(BaseException):
    """No reader's `except Exception` can swallow it."""


@dataclass
class Tally:
    read: int = 0
    refused: int = 0
    slowest: float = 0
    failures: list[tuple[int, str]] = field(default_factory=list)  # The case's number, and its traceback.


def run(target: Callable[[Random], None], numbers: Iterable[int], seed: int = 0) -> Tally:
    """Each case has a generator of its own, so that any one can be run again alone."""
    tally, earlier = Tally(), signal.signal(signal.SIGALRM, _hang)
    for number in numbers:
        start = time.perf_counter()
        signal.setitimer(signal.ITIMER_REAL, PATIENCE)
        try:
            if _is_read(target, Random(f"{seed} {number}")):
                tally.read += 1
            else:
                tally.refused += 1
        except (KeyboardInterrupt, SystemExit):
            raise
        except BaseException:  # A panic in Rust is no `Exception`.
            tally.failures.append((number, traceback.format_exc(limit=-6, chain=False)[-2500:]))
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
        tally.slowest = max(tally.slowest, time.perf_counter() - start)
    signal.signal(signal.SIGALRM, earlier)
    return tally


def _is_read(target: Callable[[Random], None], chance: Random) -> bool:
    try:
        target(chance)
    except Refusal as refusal:
        if not str(refusal).encode():  # A page must be able to show it.
            raise
        return False
    return True


def _hang(*_: object) -> None:
    raise Hang
