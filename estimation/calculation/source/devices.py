"""A control device on a source: which results it acts on, and how much of each it removes."""

from functools import cached_property

from estimation.calculation.results import Origin, Result
from estimation.core.codes import ALL_DUST, DUSTS, PM10, PM25
from estimation.core.figures import Citation, Figure
from estimation.core.findings import Place
from estimation.inputs.report import Source
from estimation.library import Library
from estimation.site.rows import Control


class Fitted:
    """A source's control row, with what the library says of its kind."""

    def __init__(self, row: Control, place: Place, library: Library):
        self.row, self.place, self.device = row, place, library.devices[row.device]
        self.name, self.origin = self.device.name, Origin(self.device.name, place)
        listed = frozenset(row.substances or self.device.applies_to)
        self._named = library.expand(listed - {ALL_DUST}) | ({PM10} if ALL_DUST in listed else set())
        self._group = DUSTS - ({PM25} if not self.device.catches_fine_dust else set()) if ALL_DUST in listed else ()
        self._by_default = library.expand(PM10 if code == ALL_DUST else code for code in self.device.applies_to)

    def is_for(self, substance: str) -> bool:
        """Whether or not its removal of that is known."""
        return substance in self._named or substance in self._group

    def covers(self, result: Result) -> bool:
        return any(map(self.is_for, self._taken_as(result)))

    def treats(self, result: Result) -> bool:
        """A stated removal holds for the whole of a group, and the default for its PM10 alone."""
        return self.covers(result) if self.row.removal else not self._named.isdisjoint(self._taken_as(result))

    def _taken_as(self, result: Result) -> tuple[str, ...]:
        """A share goes with its whole, but for the fine dust that a cyclone passes."""
        is_passed = result.substance == PM25 and not self.device.catches_fine_dust
        return (PM25,) if is_passed else (result.substance, *result.carriers)

    def collects(self, result: Result) -> bool:
        """A hood takes in the fine dust with the coarse, though the device may then pass it."""
        rides = self.covers(result) or (result.substance == PM25 and PM10 in self._named)
        return self.treats(result) or (rides and self.row.capture is not None)

    def removal_of(self, result: Result) -> Figure | None:
        if result.worked_back and self.place in result.worked_back.removals:
            return result.worked_back.removals[self.place]
        has_default = not self._by_default.isdisjoint(self._taken_as(result))
        return self.row.removal or (self._default_removal if has_default else None)

    @cached_property
    def _default_removal(self) -> Figure | None:
        device = self.device
        citation = Citation(device.document, row=("controls", device.code)) if device.document else None
        return device.default_removal and device.default_removal.named(
            "Share that it removes (default)", citation, device.note
        )

    @property
    def passes_condensables(self) -> bool:
        return not self.device.applies_to or PM10 in self._by_default

    @property
    def is_bypassed(self) -> bool:
        return self.row.uptime is not None and self.row.uptime.value < 1

    @property
    def lets_escape(self) -> bool:
        return self.row.capture is not None and self.row.capture.value < 1


def devices_of(source: Source, library: Library) -> list[Fitted]:
    return [Fitted(row, place, library) for place, row in source.placed("controls", source.controls)]
