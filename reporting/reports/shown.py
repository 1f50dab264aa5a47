"""A draft that a page only shows. A record that is signed is always worked out afresh."""

import pickle
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any, TypeVar, cast

from estimation.assessment import Assessment
from estimation.library import Library
from reporting.reports.draft import Draft, assessed

T = TypeVar("T")


@dataclass(frozen=True)
class _Kept:
    assessment: Assessment
    derived: dict[str, tuple[object, Any]] = field(default_factory=dict)


class ShownDraft(Draft):
    """Its rows are read afresh, but it shares an assessment with earlier pages that had the very same answers."""

    @cached_property
    def _kept(self) -> _Kept:
        return kept_for(pickle.dumps((self.data, self.report.quick_check)), self.library)

    @cached_property
    def assessment(self) -> Assessment:
        return self._kept.assessment

    def derive(self, name: str, work: Callable[[], T], given: object = None) -> T:
        held = self._kept.derived.get(name)
        if not held or (held[0] is not given and held[0] != given):
            held = self._kept.derived[name] = given, work()
        return cast(T, held[1])


@lru_cache(maxsize=16)
def kept_for(answers: bytes, library: Library) -> _Kept:
    """The key is all that the work is given, so nothing can go stale. The copy shares nothing with any page's rows."""
    data, quick_check = pickle.loads(answers)
    return _Kept(assessed(data, quick_check, library))
