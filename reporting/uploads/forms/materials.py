from collections import Counter
from copy import copy

from django import forms

from estimation.assessment import Assessment
from estimation.core import display, kinds
from estimation.core.findings import Finding
from estimation.readers.guessing import purchases as guessing
from estimation.readers.ingredients import Matcher
from estimation.readers.packs import has_size
from estimation.readers.purchases import MOST_ROWS, PurchasedProduct, PurchasesChoice, read_purchases
from estimation.readers.tables import guesses
from reporting.reports.models import Answers, Material
from reporting.reports.steps import Step
from reporting.uploads.forms.base import UploadPreview
from reporting.uploads.forms.earlier_contents import corrected_contents, former_shares
from reporting.uploads.forms.earlier_materials import KEEP, REMOVE, Earlier, described
from reporting.uploads.forms.ingredients import FATES, IngredientQuestion
from reporting.uploads.forms.table import TableForm, listed
from reporting.uploads.models import UploadKind
from reporting.wizard import links

_ROLES = ("name", "amount", "ingredient", "cas", "share", "density", "date", "pack")
_SHARES = {"%": "%", "fraction": "A fraction: 0.35 is 35%", "ppm": "ppm", "g/kg": "g/kg", "g/L": "g/L", "%v/v": "%v/v"}
_MOST_REMARKS = 12
_LACKS = {"substance": "a substance", "share": "a share", "density": "a density", "strength": "a strength"}


class MaterialsForm(TableForm):
    """A product that is already in the draft takes its new amount, so that a list sent twice counts once."""

    kind = UploadKind.MATERIALS
    title = "Check the purchase list"
    action = "Add these materials"
    caption = "Materials"
    most_rows = MOST_ROWS
    unremembered = ("others", "pure", "rest")
    against, measured, doubts = guessing.AGAINST, ("amount",), ("counts", "capital_ml", "rest")

    def add_fields(self) -> None:
        self.column("name", "Product")
        self.column("amount", "Amount")
        self.column("units", "Unit of each row", blank="All are the same")
        self.unit("unit", "amount", kinds.AMOUNT, "Or the unit of all", blank="Each row says")
        self.column("pack", "Size of a pack", blank="There is none")
        self.select(
            "counts", "The amount is", {"": "Choose…", "packs": "A number of packs", "amounts": "All that was bought"}
        )
        self.select("capital_ml", "“ML” means", {"": "Choose…", "mL": "Millilitres", "ML": "Megalitres"})
        self.column("ingredient", "Ingredient", blank="The product’s name says")
        self.column("cas", "CAS number", blank="There is none")
        self.column("share", "Share of the ingredient", blank="There is none")
        self.select("share_unit", "Unit of the share", {"": "Each cell says"} | _SHARES)
        self.column("density", "Density", blank="There is none")
        self.unit("density_unit", "density", kinds.DENSITY, "Unit of the density")
        self.column("date", "Date of purchase", blank="All are in the period")
        self.select("others", "An ingredient that you leave unanswered", {"": "Keep it, to finish later"} | FATES)
        self.select(
            "rest",
            "Earlier materials that are like a new product",
            {"": "Say for each", KEEP: "Keep them as well", REMOVE: "Remove them"},
        )
        self.fields["pure"] = forms.BooleanField(label="A matched product with no share is 100% pure", required=False)

    def guess(self, columns: guesses.ColumnPicker) -> Answers:
        return guessing.guess(columns)

    def read(self) -> UploadPreview | None:
        columns = {role: self.answer(role) for role in _ROLES} | {"unit": self.answer("units")}
        fields = {
            name: self.answer(name)
            for name in ("unit", "share_unit", "density_unit", "pure", "others", "counts", "capital_ml")
        }
        if not (choice := self.chosen(PurchasesChoice, columns=columns, **fields)):
            return None
        if not (choice.unit or choice.columns.unit or self._states_units(choice)):
            self.add_error("unit", "Say what unit the amounts are in.")
            return None
        # The first reading shows which ingredients are not found, and so which questions there are.
        matcher = Matcher(self.library, (row.data for row in self.draft.materials))
        purchases = read_purchases([self.table.sheet], choice, self.period, matcher)
        asked: dict[str, IngredientQuestion] = {}
        for match in (part.match for product in purchases.products for part in product.ingredients):
            if not match.is_found and match.key not in asked:
                asked[match.key] = IngredientQuestion(self, match)
        if said := {key: question.meaning for key, question in asked.items() if question.meaning}:
            purchases = read_purchases([self.table.sheet], choice, self.period, matcher, said)

        self.also_used = purchases.columns
        earlier = Earlier(self, [product for product in purchases.products if not product.is_left_out])
        existing = earlier.replaced
        rows = {
            product.name: self._row(product, existing.get(product.name.casefold()))
            for product in purchases.products
            if not product.is_left_out
        }
        if self.errors:
            return None
        assessment = self.assessed(materials=[row.data for row in rows.values()])
        products = [self._shown(product, rows.get(product.name), assessment) for product in purchases.products]
        context = {
            "products": products,
            "suggested": [question for question in asked.values() if question.match.suggested],
            "unknown": [question for question in asked.values() if not question.match.suggested],
            "use": [(self.library.substances[code].short_name, kg) for code, kg in assessment.screening.use.kg.items()],
            "waiting": [
                self.library.substances[code].short_name
                for code in sorted(assessment.screening.withheld & self.library.substances.keys())
                if code not in assessment.screening.use.kg
            ],
            "unfinished": len(assessment.inputs.incomplete),
            "left": earlier.left,
            "removed": earlier.removed,
            "replaced": sum(bool(row.pk) for row in rows.values()),
            "changed": [shown["product"].name for shown in products if shown["is_changed"]],
            "added": sum(not row.pk for row in rows.values()),
            **listed(purchases.passed_over),
        }
        replaces = [existing[name.casefold()].answers for name in rows if name.casefold() in existing]
        replaces += [row.data for row in earlier.removed]
        basis = choice.model_dump(exclude={"others"}), self.table.heading.number
        return UploadPreview(list(rows.values()), context, earlier.removed, replaces, basis)

    def _states_units(self, choice: PurchasesChoice) -> bool:
        columns, named = guesses.ColumnPicker(self.table), choice.columns
        has_sizes = any(has_size(cell) for name in (named.name, named.amount) for cell in columns.cells(name))
        return (
            has_sizes
            or any(columns.unit_of(name or "", kinds.AMOUNT) for name in (named.amount, named.pack))
            or bool(named.pack and any(map(has_size, columns.cells(named.pack))))
        )

    def _row(self, product: PurchasedProduct, existing: Material | None) -> Material:
        answers = product.answers
        if not existing:
            return Material(report=self.draft.report).fill(answers)
        kept = {name: answer for name, answer in existing.data.items() if name not in ("rate", "hours", "incomplete")}
        if "amount" not in answers:  # The list has one that cannot be used, so the old one is out of date.
            kept = {name: answer for name, answer in kept.items() if name not in ("amount", "purchased")}
        elif "purchased" in kept:
            answers["purchased"] = answers.pop("amount")
        answers["contents"] = corrected_contents(self, existing, answers["contents"])
        is_renamed = existing.name.casefold() != product.name.casefold()
        return copy(existing).fill(kept | answers | {"name": product.name if is_renamed else existing.name})

    def _shown(self, product: PurchasedProduct, row: Material | None, assessment: Assessment) -> Answers:
        def part(content: Answers) -> Answers:
            substance = self.library.substances.get(content.get("substance", ""))
            return {"name": ""} | content | {"substance": substance.short_name if substance else ""}

        key = row.key if row else None
        before = self.draft.materials.get(key) if key else None
        faults = [fault for row in assessment.inputs.incomplete if row.place.row == key for fault in row.problems]
        lacks = [_LACKS.get(str(fault.path[-1]), "an amount") for fault in faults if fault.lacking]
        return {
            "product": product,
            "parts": list(map(part, row.answers["contents"] if row else [])),
            "is_update": bool(before),
            "is_changed": bool(row and before and row.data != before.data),
            "before": ", ".join([described(before), *former_shares(self, before, row)]) if row and before else "",
            "lacks": display.series(lacks),
            "remarks": [
                *product.remarks[:_MOST_REMARKS],
                *(fault.message for fault in faults if not fault.lacking),
                *(finding.message for finding in assessment.findings if _is_about(finding, key)),
            ],
        }

    def done(self, preview: UploadPreview) -> tuple[str, str]:
        counts = Counter(
            product["is_update"] for product in preview.context["products"] if not product["product"].is_left_out
        )
        said = f"From {self.upload}: {counts[False]} added" + (f" and {counts[True]} updated" if counts[True] else "")
        said += f", and {len(preview.removed)} removed" if preview.removed else ""
        left = f" Still to finish: {n}." if (n := preview.context["unfinished"]) else ""
        carried = self.draft.rollover
        onward = "new-year" if carried and not carried.is_confirmed else Step.MATERIALS
        return f"{said}.{left}", links.page(self.draft, onward)


def _is_about(finding: Finding, key: str | None) -> bool:
    return finding.place.row == key and finding.code != "incomplete"
