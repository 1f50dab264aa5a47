"""A draft's copies of its organisation's products and factors."""

from dataclasses import dataclass
from functools import cached_property

from reporting.catalogue.models import Decision, Item, OwnFactor, Product
from reporting.reports import evidence
from reporting.reports.draft import Draft
from reporting.reports.models import Estimate, Material

OWN_FACTOR = "own-factor"
Row = Material | Estimate


@dataclass(frozen=True)
class CopyDifference:
    """It `is_news` if the item has been changed, and this report has not yet taken or declined that version."""

    item: Item
    row: Row
    is_news: bool


class Copies:
    def __init__(self, draft: Draft):
        self.draft, self.organisation_id = draft, draft.report.facility.organisation_id
        self._estimates = [row for row in draft.estimates if row.technique == OWN_FACTOR]

    @cached_property
    def originals(self) -> dict[Row, Item | None]:
        """For each material and own factor in the draft. A mark that an item has now comes before one that it had."""
        found: dict[Row, Item | None] = {}
        for model, rows in ((Product, list(self.draft.materials)), (OwnFactor, self._estimates)):
            marks = {row: model.mark_of(row.data) for row in rows}
            own = model.objects.filter(organisation=self.organisation_id, marks__overlap=list(marks.values()))
            items: list[Item] = list(own) if rows else []
            by_mark = {mark: item for item in items for mark in item.marks} | {item.marks[-1]: item for item in items}
            found |= {row: by_mark.get(mark) for row, mark in marks.items()}
        return found

    @cached_property
    def differences(self) -> list[CopyDifference]:
        differing = [(item, row) for row, item in self.originals.items() if item and item.differs_from(row)]
        decisions = Decision.objects.filter(report=self.draft.report).values_list("stamp", flat=True)
        decided = set(decisions) if differing else set()
        return [CopyDifference(item, row, item.version > 1 and item.stamp not in decided) for item, row in differing]

    @property
    def news(self) -> list[CopyDifference]:
        return [difference for difference in self.differences if difference.is_news]

    def take(self, item: Item, row: Row) -> None:
        """A product brings its safety data sheet."""
        row.fill(row.data | item.answers).save()
        if isinstance(item, Product) and isinstance(row, Material) and item.sheet:
            evidence.attach(item.sheet_name, bytes(item.sheet.content), row)
        self.decide(item)

    def decide(self, item: Item) -> None:
        Decision.objects.get_or_create(report=self.draft.report, stamp=item.stamp)

    def give(self, row: Row, by: object, item: Item | None = None) -> None:
        """Make a row the organisation's, in place of the `item`, or of any product with its name."""
        if isinstance(row, Material):
            item = product = item if isinstance(item, Product) else Product.called(row.name, self.organisation_id)
            if sheet := self.draft.report.evidence.filter(material=row).last():
                product.sheet_id, product.sheet_name = sheet.file_id, sheet.name
            name = row.name
        else:
            item = item or OwnFactor(organisation_id=self.organisation_id)
            name = item.name or row.source.name
        self.decide(item.keep(name, row.data, by))


def is_described(row: Row) -> bool:
    """Whether it says enough to be of use to another site."""
    if isinstance(row, Estimate):
        return row.data.keys() >= set(OwnFactor.copied)
    contents = row.answers.get("contents", [])
    return bool(contents) and all({"substance", "share"} <= part.keys() for part in contents)
