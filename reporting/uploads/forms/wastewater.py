import re
from copy import copy

from django import forms

from estimation.calculation.results import kilograms
from estimation.core import display
from estimation.core.codes import AIR
from estimation.core.figures import total
from estimation.readers.laboratory import MOST_ROWS, Analyte, LaboratoryChoice, analytes_in, read_results, table_of
from estimation.readers.tables import guesses
from estimation.techniques.wastewater import CONCENTRATION, VOLUME
from reporting.reports.models import Answers, Estimate, new_key
from reporting.reports.steps import Step
from reporting.ui.quantities import QuantityField
from reporting.uploads.forms.base import Gone, Preview
from reporting.uploads.forms.table import TableForm, listed
from reporting.uploads.models import Kind
from reporting.wizard import links

_NOT_RESULTS = re.compile(r"\b(cas\w*|method|sample|id|lab)\b")
_MOST_ON_A_FORM = 1000  # Results. Beyond it, each substance is edited on a form of its own.


class WastewaterForm(TableForm):
    """A substance's results replace its earlier analysis of this stream, so that a table sent twice counts once."""

    kind = Kind.WASTEWATER
    title = "Check the laboratory’s results"
    action = "Use these results"
    most_rows = MOST_ROWS
    unremembered = ("to", "total")

    analytes: list[forms.BoundField]

    def find_target(self) -> None:
        if not (source := self.draft.sources.get(self.upload.target["key"])):
            raise Gone
        self.source, self.caption, self.analytes = source, source.name, []
        self.earlier = [row for row in self.draft.estimates.at(source) if row.technique == "wastewater"]

    def add_fields(self) -> None:
        self.column("analyte", "Analyte", blank="Each has its own column")
        self.column("units", "Unit of each row", blank="There is none")
        self.fields["results"] = forms.MultipleChoiceField(
            label="Columns of results",
            choices=[(name, name[:60]) for name in self.names],
            widget=forms.CheckboxSelectMultiple,
            error_messages={"required": "Tick at least one."},
        )
        self.unit("unit", "", CONCENTRATION, "Unit of the results", blank="As the table says")
        self.column("limit", "Detection limit", blank="It is in each result")
        self.column("date", "Date of the sample", blank="All are in the period")
        self.column("volume", "Volume for each sample", blank="There is none")
        self.unit("volume_unit", "volume", VOLUME, "Unit of that volume")
        hint = "It is shared equally among the samples."
        self.fields["total"] = QuantityField(VOLUME, label="Or the period’s volume", help_text=hint, required=False)
        places = {code: name for code, name in self.library.destination_names.items() if code not in AIR}
        self.select("to", "Where the water goes", {"": "Choose…"} | places)

    def guess(self, columns: guesses.ColumnPicker) -> Answers:
        def has_results(name: str) -> bool:
            return columns.has_numbers(name) or any(cell.startswith("<") for cell in columns.cells(name))

        analyte = columns.take(r"analytes?|parameters?|determinand|compound|substance|test|analysis", columns.has_words)
        volume = columns.take("volume|flow|discharge", columns.has_numbers)
        guessed = {
            "analyte": analyte,
            "units": columns.take("units?|uom", columns.has_words),
            "limit": columns.take("lor|lod|pql|eql|limit"),
            "date": columns.take(r"sampl\w+", columns.has_dates) or columns.take(fits=columns.has_dates),
            "volume": volume,
            "volume_unit": columns.unit_of(volume, VOLUME),
        }
        named = columns.matching("results?|value|concentration", has_results) if analyte else []
        others = [name for name in columns.matching(fits=has_results) if not _is_label(name, bool(analyte))]
        earlier = next((row.answers["to"] for row in self.earlier if "to" in row.answers), "")
        return guessed | {"results": named or others, "to": earlier or self._own_destination}

    @property
    def _own_destination(self) -> str:
        return "" if self.source.to in AIR else self.source.to

    def read(self) -> Preview | None:
        columns = {role: self.answer(role) for role in ("results", "analyte", "limit", "volume", "date")}
        whole = None if self.answer("volume") else self.answer("total")
        fields = {"unit": self.answer("unit"), "volume_unit": self.answer("volume_unit"), "volume": whole}
        if not (choice := self.chosen(LaboratoryChoice, columns=columns | {"unit": self.answer("units")}, **fields)):
            return None
        sheets, options = [self.table.sheet], [("", "Not an NPI substance"), *self._substances.items()]
        found = analytes_in(table_of(sheets, choice), choice, self.library).values()
        self.analytes = [self.decision(analyte.name, options, analyte.substance) for analyte in found]
        if not (whole or self.answer("volume")):
            self.add_error("total", "Give the volume, or choose a column that has it.")
        elif self.answer("total") and not whole:
            self.add_error("total", "A column has the volumes. Give one or the other.")
        if not self.answer("to"):
            self.add_error("to", "Choose one.")
        if self.errors:
            return None

        known = {analyte.name: field.data for analyte, field in zip(found, self.analytes, strict=True)}
        results = read_results(sheets, choice.model_copy(update={"known": known}), self.period, self.library)
        used = [analyte for analyte in results.analytes if analyte.samples]
        if not used:
            self.reasons = [f"There is no result for an NPI substance in the period, {self.period}."]
            return None
        to, codes = self.answer("to"), {analyte.substance for analyte in used}
        old = [
            row
            for row in self.earlier
            if row.substance in codes and row.answers.get("to", self._own_destination) in (to, "")
        ]
        is_one_form = len(used) > 1 and sum(len(analyte.samples) for analyte in used) <= _MOST_ON_A_FORM
        group = new_key() if is_one_form else ""
        rows = [self._row(analyte, old, group) for analyte in used]
        context = {
            "lines": self._lines(used, rows),
            "unused": [analyte.name for analyte in results.analytes if not analyte.samples],
            "passed_over": listed(results.skipped, "Not a sample") + listed(results.outside, "Outside the period"),
        }
        removed = [row for row in old if row not in rows]
        return Preview(rows, context, removed, [row.answers for row in old])

    @property
    def _substances(self) -> dict[str, str]:
        return dict(sorted(((code, s.short_name) for code, s in self.library.substances.items()), key=lambda s: s[1]))

    def _row(self, analyte: Analyte, old: list[Estimate], group: str) -> Estimate:
        earlier = next((row for row in old if row.substance == analyte.substance), None)
        row = copy(earlier) if earlier else Estimate(report=self.draft.report, source=self.source)
        answers = {name: answer for name, answer in row.answers.items() if name not in ("to", "incomplete")}
        answers |= {} if self.answer("to") == self._own_destination else {"to": self.answer("to")}
        named = {"substance": analyte.substance, "technique": "wastewater", "group": group}
        return row.fill(answers | named | {"samples": analyte.samples})

    def _lines(self, used: list[Analyte], rows: list[Estimate]) -> list[Answers]:
        assessment = self.assessed(sources=[self.source.data | {"estimates": [row.data for row in rows]}])
        lines = []
        for analyte, row in zip(used, rows, strict=True):
            own = [result for result in assessment.sources[0].results if result.origin.place.row == row.key]
            substance = self.library.substances[analyte.substance]
            volumes = [VOLUME.read(sample["volume"]) for sample in analyte.samples]
            lines.append(
                {
                    "name": substance.short_name,
                    "analyte": analyte,
                    "volume": total(volumes, volumes[0].unit.symbol),
                    "kg": kilograms(own) if own else None,
                    "is_as_element": bool(substance.use_category and re.search(r"(?:\bas |-)[NPS]\b", analyte.name)),
                    "is_update": bool(row.pk),
                }
            )
        return lines

    def save(self, preview: Preview) -> None:
        super().save(preview)
        for line in preview.context["lines"]:
            self.source.state_none_of(line["analyte"].substance, stated=False)

    def done(self, preview: Preview) -> tuple[str, str]:
        names = display.series(line["name"] for line in preview.context["lines"])
        return f"{self.source}: saved the results for {names}.", links.page(self.draft, Step.WASTEWATER)


def _is_label(name: str, by_sample: bool) -> bool:
    """Where each sample has a column, one that is headed "Sample 1" holds results."""
    found = _NOT_RESULTS.search(guesses.words(name))
    return bool(found) and not (by_sample and re.search(r"\d", name))
