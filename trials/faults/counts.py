"""What a trial counts, and how it waits."""

import threading
import time
from collections import Counter
from collections.abc import Callable
from typing import Self, TypeVar

T = TypeVar("T")


class Counts:
    """They are printed at the end of a `with` block. Any thread may add to them."""

    def __init__(self, title: str) -> None:
        self.title = title
        self.counted: Counter[str] = Counter()
        self.failures: list[str] = []
        self.lock = threading.Lock()

    def __enter__(self) -> Self:
        print(self.title, flush=True)
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        for name, count in self.counted.items():
            print(f"  {name:<72}{count:>7,}{'  FAILED' * (name in self.failures)}")
        print("It failed." if self.failures or error else "It passed.", flush=True)

    def add(self, name: str, count: int = 1) -> None:
        with self.lock:
            self.counted[name] += count

    def expect(self, name: str, count: int, wanted: int) -> None:
        self.add(name, count)
        if count != wanted:
            self.failures.append(name)

    def expect_some(self, name: str, count: int) -> None:
        self.expect(name, count, max(count, 1))


def eventually(condition: Callable[[], T | None], what: str, *, patience: float = 400, every: float = 0.25) -> T:
    """The limit only keeps a failure from hanging."""
    deadline = time.monotonic() + patience
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Waited {patience} s for {what}.")
        time.sleep(every)
    return result
