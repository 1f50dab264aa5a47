"""What differs between the results of two records. `documents.changes` does the same for their inputs."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from estimation.calculation.totals import Total
from estimation.core import display
from estimation.core.codes import MEDIA, Code
from estimation.core.figures import settled
from reporting.documents.record import Record

Key = tuple[str, ...]


class ComparedValue(NamedTuple):
    """A figure, or something said in words. `text` stands for a figure that is not shown as its number."""

    place: str
    label: str
    value: Decimal | None = None
    unit: str = "kg"
    text: str = ""

    @property
    def essence(self) -> tuple[Decimal | None, str]:
        """The residue of a division is no change."""
        return None if self.value is None else settled(self.value), self.text

    def written(self, digits: int) -> str:
        return self.text or ("" if self.value is None else display.quantity(self.value, self.unit, digits))


Results = dict[Key, ComparedValue]


@dataclass(frozen=True, slots=True)
class VersionChange:
    """`before` is empty for a result that was added, and `after` for one that was removed."""

    key: Key
    place: str
    label: str
    before: str
    after: str
    difference: str = ""
    share: str = ""


def changes(before: Results, after: Results) -> list[VersionChange]:
    """In the order of the report, with those of one substance together."""
    groups = defaultdict(list)
    for key, named in (after | before | after).items():
        old, new = before.get(key), after.get(key)
        if old and new and old.essence != new.essence:
            groups[key[0]].append(
                VersionChange(key, named.place, named.label, *_told_apart(old, new), *_moved(old, new))
            )
        elif not (old and new):
            text = named.written(display.DIGITS)
            groups[key[0]].append(
                VersionChange(key, named.place, named.label, text if old else "", text if new else "")
            )
    return [change for group in groups.values() for change in group]


def totals_of(record: Record) -> Results:
    """The reported figures. Each key starts with its substance."""
    results = {(total.code, *key): result for total in record.totals for key, result in _parts(total)}
    for transfer in record.outcome.transfers:
        label = f"Transferred: {transfer.destination}"
        results[transfer.substance, transfer.to] = ComparedValue(transfer.substance_name, label, transfer.kg)
    return results


def sources_of(record: Record) -> Results:
    """Each source's part in them, which can change while a total does not."""
    results: Results = {}
    for account in record.outcome.accounts:
        for part in account.contributions:
            for line in (line for line in part.lines if not line.replaced_by):
                key = (account.substance, part.source, line.to)
                so_far = (key in results and results[key].value) or 0
                results[key] = ComparedValue(account.name, f"{part.name}: {line.destination}", so_far + line.kg)
    return results


def thresholds_of(record: Record) -> Results:
    results: Results = {}
    for category in record.outcome.thresholds:
        place = f"Category {category.code}: {category.title}"
        results[category.code,] = ComparedValue(place, "Reached", text="Yes" if category.state == "over" else "No")
        for measure in category.measures:
            text = measure.value_text if measure.bound or measure.value is None else ""
            results[category.code, measure.code] = ComparedValue(place, measure.name, measure.value, measure.unit, text)
    return results


def _parts(total: Total) -> Iterator[tuple[Key, ComparedValue]]:
    for cell in total.cells:
        if cell.kind != "none":
            text = cell.text if cell.kind == "negligible" else ""
            label = MEDIA[cell.medium] + " (partial)" * total.is_partial
            yield (cell.medium,), ComparedValue(total.name, label, getattr(total, cell.medium), text=text)
    said = {
        "Reportable under": f"Category {display.series(total.categories)}",
        "Technique": display.series(Code(code).label.lower() for code in total.techniques).capitalize(),
        "Gaps": "Not estimated" if not total.has_figure else "Partial" if total.is_partial else "",
    }
    yield from (((label,), ComparedValue(total.name, label, text=text)) for label, text in said.items() if text)


def _told_apart(old: ComparedValue, new: ComparedValue) -> tuple[str, str]:
    """Both, with as many digits as it takes to show that they differ."""
    pairs = [(old.written(digits), new.written(digits)) for digits in range(display.DIGITS, 21)]
    return next((pair for pair in pairs if pair[0] != pair[1]), pairs[0])


def _moved(old: ComparedValue, new: ComparedValue) -> tuple[str, str]:
    if old.text or new.text or old.value is None or new.value is None or old.unit != new.unit:
        return "", ""
    difference = settled(new.value) - settled(old.value)
    sign = "+" * (difference > 0)
    share = sign + display.quantity(difference / old.value, "%", digits=3) if old.value else ""
    return sign + display.quantity(difference, new.unit), share
