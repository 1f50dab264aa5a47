"""A result: so much of one substance, from one row of one source, to one destination."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import TypeVar

from estimation.core.codes import AIR, Code
from estimation.core.figures import Figure, total
from estimation.core.findings import Finding, Place
from estimation.library.tables import Factor, Process
from estimation.techniques import Technique

K = TypeVar("K", bound=Hashable)


@dataclass(frozen=True, slots=True, eq=False)
class Origin:
    """The row that a result came from: a fuel or activity with its `process`, or an `estimate`."""

    label: str
    place: Place
    process: Process | None = None
    estimate: Technique | None = None

    @property
    def is_equipment(self) -> bool:
        return self.place.part == "fuels"

    @property
    def is_activity(self) -> bool:
        return self.place.part == "activities"


@dataclass(frozen=True, slots=True, eq=False)
class Result:
    substance: str
    to: str
    kg: Figure
    codes: frozenset[Code]
    origin: Origin
    factor: Factor | None = None
    before_control: bool = False
    formed: bool = False
    weaknesses: tuple[str, ...] = ()
    parents: tuple["Result", ...] = field(default=(), repr=False)  # What a share or a sum was taken of.
    asides: tuple[Figure, ...] = ()  # Shown in the working, though nothing rests on them.
    condensable: Figure | None = None  # The part of `kg` that a dust device passes.
    allows_for_control: bool = False  # It is from a factor for controlled plant, so only an additional device acts.
    measured_after_control: bool = False
    carriers: tuple[str, ...] = ()  # The substances that it is a share of. A device that treats one treats it too.
    within: tuple[Origin, ...] = ()  # For a named VOC: the rows whose Total VOC it is a part of.
    worked_back: "WorkedBack | None" = None

    @property
    def to_air(self) -> bool:
        return self.to in AIR

    @property
    def is_fuels_own_analysis(self) -> bool:
        return self.origin.is_equipment and not self.factor

    def lineage(self) -> Iterator["Result"]:
        """This and all that it was worked out from, each once: shares of shares reach one result by many ways."""
        seen, waiting = set(), [self]
        while waiting:
            if (result := waiting.pop()) not in seen:
                seen.add(result)
                waiting += reversed(result.parents)
                yield result


@dataclass(frozen=True, slots=True)
class WorkedBack:
    """The measurement that a result was worked back from, and the removal of each device on the way."""

    measured: Result
    removals: Mapping[Place, Figure]
    escapes: bool  # Whether it holds what the hoods do not capture, which has no other figure.


@dataclass(frozen=True, slots=True, eq=False)
class Gap:
    """A result that is lost for want of an input. Its finding stands unless something replaces it."""

    substance: str
    to: str
    origin: Origin
    finding: Finding


@dataclass(frozen=True, slots=True)
class Replaced:
    result: Result
    by: Origin


def kilograms(results: Iterable[Result]) -> Figure:
    return total(result.kg for result in results)


def grouped(results: Iterable[Result], key: Callable[[Result], K]) -> dict[K, list[Result]]:
    groups: dict[K, list[Result]] = {}
    for result in results:
        groups.setdefault(key(result), []).append(result)
    return groups


def by_substance(results: Iterable[Result]) -> dict[str, list[Result]]:
    return grouped(results, lambda result: result.substance)


def by_destination(results: Iterable[Result]) -> dict[str, list[Result]]:
    return grouped(results, lambda result: result.to)


def derived(substance: str, kg: Figure, origin: Origin, parents: list[Result], *codes: Code) -> Result:
    """A result worked out from others with one destination. It rests on whatever they rest on."""
    return Result(
        substance,
        parents[0].to,
        kg,
        frozenset(codes).union(*(parent.codes for parent in parents)),
        origin,
        weaknesses=tuple(dict.fromkeys(weakness for parent in parents for weakness in parent.weaknesses)),
        parents=tuple(parents),
    )
