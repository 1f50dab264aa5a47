"""Python's garbage collector, set for a process that serves pages."""

import gc


def tune_gc() -> None:
    """Call this once everything is loaded. That lasts for good, so no request need pause to look through it."""
    gc.freeze()
    gc.set_threshold(20_000)  # With the usual 700, a large page's own objects are aged into the slow, full passes.
