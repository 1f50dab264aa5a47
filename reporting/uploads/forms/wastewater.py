import re
from collections.abc import Iterator
from copy import copy

from django import forms

from estimation.calculation.results import kilograms
from estimation.core import display
from estimation.core.codes import AIR
from estimation.core.figures import total
from estimation.core.problems import Refusal
from estimation.readers.guessing import laboratory as guessing
from estimation.readers.laboratory import samples
from estimation.readers.laboratory.crosstabs import with_whole_heading
from estimation.readers.laboratory.results import MOST_ROWS, Analyte, LaboratoryChoice, analytes_in, read_results
from estimation.readers.tables import guesses
from estimation.readers.tables.choices import Choice
from estimation.readers.tables.sheets import Sheet
from estimation.techniques.wastewater import CONCENTRATION, VOLUME
from reporting.reports.models import Answers, Estimate, new_key
from reporting.reports.steps import Step
from reporting.ui.quantities import QuantityField
from reporting.uploads.forms.base import Gone, UploadPreview
from reporting.uploads.forms.columns import ONCE
from reporting.uploads.forms.table import TableForm, listed
from reporting.uploads.models import UploadKind
from reporting.wizard import links

_WORKED = "From the laboratory’s table. "  # Starts the line of an estimate's note that holds the working.
_MOST_ON_A_FORM = 1000  # Results. Beyond it, each substance is edited on a form of its own.


class WastewaterForm(TableForm):
    """A substance's results replace its earlier analysis of this stream, so that a table sent twice counts once."""

    kind = UploadKind.WASTEWATER
    title = "Check the laboratory’s results"
    action = "Use these results"
    most_rows = MOST_ROWS
    unremembered = ("to", "total")
    against, doubts = samples.AGAINST, ("over", "moved")

    def find_target(self) -> None:
        if not (source := self.draft.sources.get(self.upload.target["key"])):
            raise Gone
        self.source, self.caption = source, source.name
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
        self.column("point", "Sampling point", blank="All are of this stream")
        self.column("volume", "Volume for each sample", blank="There is none")
        self.unit("volume_unit", "volume", VOLUME, "Unit of that volume")
        hint = "It is shared equally among the samples."
        self.fields["total"] = QuantityField(VOLUME, label="Or the period’s volume", help_text=hint, required=False)
        places = {code: name for code, name in self.library.destination_names.items() if code not in AIR}
        self.select("to", "Where the water goes", {"": "Choose…"} | places)
        over = {"figure": "As that figure", "unfinished": "I will fill it in"}
        self.select("over", "Count a result such as >50", {"": "Choose…"} | over)
        moved = {"replace": "Replace them", "keep": "Keep both"}
        self.select("moved", "Earlier results for another destination", {"": "Choose…"} | moved)
        self.select(
            "quality", "Blanks, duplicates and spikes", {"": "Leave them out", "count": "Count them as samples"}
        )

    def guess(self, columns: guesses.ColumnPicker) -> Answers:
        earlier = next((row.answers["to"] for row in self.earlier if "to" in row.answers), "")
        return guessing.guess(columns, self.period) | {"to": earlier or self._own_destination}

    @property
    def _own_destination(self) -> str:
        return "" if self.source.to in AIR else self.source.to

    def read_sheets(self) -> list[Sheet]:
        return list(map(with_whole_heading, super().read_sheets()))

    def why_unused(self, name: str) -> str:
        if not self.answer("analyte"):
            return super().why_unused(name)
        elsewhere = samples.ELSEWHERE * (samples.is_discharge(name) is False)
        return samples.why_no_sample(name, self.period, Choice()) or elsewhere or super().why_unused(name)

    @property
    def cautions(self) -> Iterator[str]:
        yield from super().cautions
        for name in (self.answer("results") or []) if self.answer("analyte") else []:
            if reason := samples.why_no_sample(name, self.period, Choice()):
                yield f"“{name}” is ticked as a sample, but its heading says: {reason.lower()}."

    def _choice(self) -> LaboratoryChoice | None:
        columns = {role: self.answer(role) for role in ("results", "analyte", "limit", "volume", "date", "point")}
        fields = {name: self.answer(name) for name in ("unit", "volume_unit", "over")}
        fields |= {"counts_quality_control": bool(self.answer("quality"))}
        whole = None if self.answer("volume") else self.answer("total")
        choice = self.chosen(LaboratoryChoice, columns=columns | {"unit": self.answer("units")}, volume=whole, **fields)
        if not (choice and choice.columns.point):
            return choice
        points = sorted(guesses.ColumnPicker(self.table).values(choice.columns.point))
        if len(points := [p for p in points if not guesses.reason_against(p, samples.AGAINST)]) > guessing.MOST_POINTS:
            raise Refusal(
                f"“{choice.columns.point}” has over {guessing.MOST_POINTS} values, so it is not a sampling point."
            )
        usual = {point: samples.is_discharge(point) for point in points}
        counted = (
            self.counted("Which sampling points are this stream", usual, "This stream", "Somewhere else", ONCE) or {}
        )
        return choice.model_copy(update={"elsewhere": [point for point in counted if not counted[point]]})

    def read(self) -> UploadPreview | None:
        if not (choice := self._choice()):
            return None
        sheets, options = [self.table.sheet], list(self._substances.items())
        found, whole = analytes_in(sheets, choice, self.period, self.library), choice.volume
        blanks = {name: "Part of the sum" for analyte in found if analyte.substance for name in analyte.parts}
        fields = [
            self.decision(each.name, [("", blanks.get(each.name, "Not counted")), *options], each.substance)
            for each in found
        ]
        self.asked["What each analyte is"] = fields
        if not (whole or self.answer("volume")):
            self.add_error("total", "Give the volume, or choose a column that has it.")
        elif self.answer("total") and not whole:
            self.add_error("total", "A column has the volumes. Give one or the other.")
        if not self.answer("to"):
            self.add_error("to", "Choose one.")
        if self.errors:
            return None

        known = {analyte.name: field.data for analyte, field in zip(found, fields, strict=True)}
        results = read_results(sheets, choice.model_copy(update={"known": known}), self.period, self.library)
        used = [analyte for analyte in results.analytes if analyte.samples]
        if not used:
            self.reasons = [f"There is no result for an NPI substance in the period, {self.period}."]
            return None
        self.also_used = results.columns
        if (old := self._replaced({analyte.substance for analyte in used})) is None:
            return None
        is_one_form = len(used) > 1 and sum(len(analyte.samples) for analyte in used) <= _MOST_ON_A_FORM
        group = new_key() if is_one_form else ""
        rows = [self._row(analyte, old, group) for analyte in used]
        parts = {name for analyte in used for name in analyte.parts}
        context = {
            "lines": self._lines(used, rows),
            "unused": [
                analyte.name for analyte in results.analytes if not analyte.samples and analyte.name not in parts
            ],
            "left": [self._described(row) for row in self.earlier if row not in old],
            **listed(results.passed_over),
        }
        removed = [row for row in old if row not in rows]
        return UploadPreview(rows, context, removed, [row.answers for row in old])

    def _replaced(self, codes: set[str]) -> list[Estimate] | None:
        """The earlier analyses that these results replace. None until it is said whether those sent elsewhere are."""
        same = [row for row in self.earlier if row.substance in codes]
        moved = [row for row in same if row.answers.get("to", self._own_destination) not in (self.answer("to"), "")]
        if moved and not self.answer("moved"):
            self.add_error("moved", f"This stream already has {display.series(map(self._described, moved))}.")
            return None
        return [row for row in same if row not in moved or self.answer("moved") == "replace"]

    def _described(self, row: Estimate) -> str:
        to = self.library.destination_names.get(row.answers.get("to", self._own_destination))
        return self.library.substance_names[row.substance] + (f" ({to})" if to else "")

    @property
    def _substances(self) -> dict[str, str]:
        return dict(sorted(((code, s.short_name) for code, s in self.library.substances.items()), key=lambda s: s[1]))

    def _row(self, analyte: Analyte, old: list[Estimate], group: str) -> Estimate:
        earlier = next((row for row in old if row.substance == analyte.substance), None)
        row = copy(earlier) if earlier else Estimate(report=self.draft.report, source=self.source)
        answers = {name: answer for name, answer in row.answers.items() if name not in ("to", "incomplete")}
        answers |= {} if self.answer("to") == self._own_destination else {"to": self.answer("to")}
        notes = [line for line in answers.pop("note", "").splitlines() if not line.startswith(_WORKED)]
        notes += [_WORKED + analyte.working[:1500]] if analyte.working else []
        answers |= {"note": "\n".join(notes)} if notes else {}
        named = {"substance": analyte.substance, "technique": "wastewater", "group": group}
        return row.fill(answers | named | {"samples": analyte.samples})

    def _lines(self, used: list[Analyte], rows: list[Estimate]) -> list[Answers]:
        assessment = self.assessed(sources=[self.source.data | {"estimates": [row.data for row in rows]}])
        lines = []
        for analyte, row in zip(used, rows, strict=True):
            own = [result for result in assessment.sources[0].results if result.origin.place.row == row.key]
            substance = self.library.substances[analyte.substance]
            volumes = [VOLUME.read(sample["volume"]) for sample in analyte.samples]
            is_as_element = bool(substance.use_category and re.search(r"(?:\bas |-)[NPS]\b", analyte.name))
            lines.append(
                {
                    "name": substance.short_name,
                    "analyte": analyte,
                    "volume": total(volumes, volumes[0].unit.symbol),
                    "kg": kilograms(own) if own else None,
                    "is_as_element": is_as_element and not analyte.working,
                    "is_update": bool(row.pk),
                }
            )
        return lines

    def save(self, preview: UploadPreview) -> None:
        super().save(preview)
        for line in preview.context["lines"]:
            self.source.withdraw([line["analyte"].substance])

    def done(self, preview: UploadPreview) -> tuple[str, str]:
        names = display.series(line["name"] for line in preview.context["lines"])
        return f"{self.source}: saved the results for {names}.", links.page(self.draft, Step.WASTEWATER)
