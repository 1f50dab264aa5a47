"""Sending a batch of safety data sheets, and confirming what was read from one."""

from collections.abc import Iterable, Iterator
from copy import copy
from difflib import get_close_matches
from itertools import chain
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.http import HttpRequest, QueryDict

from estimation.core import kinds
from estimation.core.codes import TOTAL_VOC
from estimation.core.problems import Refusal
from estimation.library.library import spelling
from estimation.readers.packs import without_size
from estimation.readers.sds.answers import answers_of
from estimation.readers.sds.reader import LARGEST
from estimation.readers.sds.sheet import PrintedIngredient
from estimation.readers.text import MEGABYTE, check_size
from estimation.site.declarations import Declared, Prompt
from reporting.catalogue.copies import Copies, is_described
from reporting.catalogue.forms.items import products_of
from reporting.catalogue.models import WaitingSheet
from reporting.catalogue.tasks import read_waiting_sheet
from reporting.reports import evidence
from reporting.reports.draft import Draft
from reporting.reports.models import Answers, Material, Report
from reporting.ui.forms import Select, SiteForm
from reporting.ui.quantities import QuantityField
from reporting.wizard.forms.material import MaterialForm

MOST_AT_ONCE, MOST_WAITING, LARGEST_BATCH = 50, 100, 200 * MEGABYTE
NEW = "new"
_OF_THE_AMOUNT = ("amount", "rate", "hours", "opening", "purchased", "closing")


class FilesInput(forms.FileInput):
    allow_multiple_selected = True


class BatchForm(SiteForm, forms.Form):
    """A file that is of no use is named in the list, so that it does not hold up the others."""

    sheets = forms.Field(
        label="Choose PDFs, or drop them here",
        help_text=(
            f"Up to {MOST_AT_ONCE} at once, of {LARGEST // MEGABYTE} MB each and {LARGEST_BATCH // MEGABYTE} MB in all."
        ),
        widget=FilesInput(
            {"accept": ".pdf,application/pdf", "data-most": LARGEST_BATCH, "data-most-files": MOST_AT_ONCE}
        ),
        error_messages={"required": "Choose at least one file."},
    )

    def __init__(self, request: HttpRequest, report: Report):
        super().__init__(*((request.POST, request.FILES) if request.method == "POST" else ()))
        self.report = report

    def clean_sheets(self) -> list[UploadedFile]:
        files: list[UploadedFile] = self.cleaned_data["sheets"]
        if len(files) > MOST_AT_ONCE:
            raise forms.ValidationError(f"That is {len(files)} files. Send up to {MOST_AT_ONCE} at once.")
        if len(files) + WaitingSheet.objects.filter(report=self.report).count() > MOST_WAITING:
            raise forms.ValidationError(f"Up to {MOST_WAITING} sheets can wait. Check or discard some of those first.")
        return files

    @transaction.atomic
    def save(self) -> list[str]:
        """What to say of each file that is a copy of one which is waiting."""
        copies = []
        for file in self.cleaned_data["sheets"]:
            name = file.name[-200:]
            try:
                check_size(file.size, name, most=LARGEST)
            except Refusal as refusal:
                WaitingSheet.objects.create(report=self.report, name=name, fault=str(refusal))
                continue
            kept = evidence.keep(file.read())
            waiting, is_new = WaitingSheet.objects.get_or_create(report=self.report, file=kept, defaults={"name": name})
            if is_new:
                read_waiting_sheet.defer(sheet_id=waiting.pk)
            else:
                copies.append(f"{name} is the same file as {waiting.name}, so it is listed once.")
        return copies


class SheetForm(MaterialForm):
    """A material's form, which starts from a sheet's reading. Saving it makes a material, or gives one its contents."""

    template_name = "catalogue/_sheet_form.html"

    def __init__(self, draft: Draft, data: QueryDict | None, waiting: WaitingSheet):
        self.waiting, self.sheet = waiting, waiting.sheet
        read = answers_of(self.sheet) if self.sheet else {}
        read.setdefault("name", waiting.name.rpartition(".")[0] or waiting.name)
        super().__init__(draft, data, Material(report=draft.report).fill(read))
        self._ask_which_material(read["name"])
        self["name"].help_text = "A material that is already in the report keeps its own."
        self["amount"].help_text = "Leave it blank to keep the material’s amount, or to give it later."
        self.fields["keeps"] = forms.BooleanField(
            label="Keep it in the organisation’s products", required=False, initial=True
        )
        if self.sheet:
            self._quote_sheet()

    def other_materials(self, draft: Draft, row: Material) -> Iterable[Answers]:
        return chain(products_of(draft.report.facility.organisation_id), super().other_materials(draft, row))

    def asked(self, model: type[Declared]) -> Iterator[Prompt]:
        return (q for q in super().asked(model) if q.name == "amount" or q.name not in _OF_THE_AMOUNT)

    def _ask_which_material(self, product: str) -> None:
        """Only a material of the very name is chosen for the reporter. A like name is a question."""
        wanted = spelling(without_size(product))
        spelt = {row: spelling(without_size(row.name)) for row in self.draft.materials}
        near = get_close_matches(wanted, spelt.values(), cutoff=0.7)
        alike = [
            row for row, name in spelt.items() if name in near or (len(name) > 2 and (name in wanted or wanted in name))
        ]
        same = [row for row in alike if spelt[row] == wanted]
        groups = {"With a like name": alike, "In this report": [row for row in spelt if row not in alike]}
        choices: list[tuple[str, Any]] = [("", "Choose…"), (NEW, "A new material")]
        choices += [(title, [(row.key, row.name) for row in rows]) for title, rows in groups.items() if rows]
        self.initial["joins"] = same[0].key if len(same) == 1 else "" if alike else NEW
        self.fields["joins"] = forms.ChoiceField(
            label="Which material is it?",
            help_text="One that is already in the report takes these ingredients in place of its own.",
            choices=choices,
            widget=Select,
            error_messages={"required": "Say whether it is new, or one that the report already has."},
        )

    def _quote_sheet(self) -> None:
        assert self.sheet is not None
        for number, ingredient in enumerate(self.sheet.ingredients):
            if (name := f"contents.{number}.share") in self.fields:
                self[name].help_text = _printed(ingredient)
        if density := self.sheet.density:
            self["density"].help_text = f"Page {density.page} says “{density.label}: {density.text}”."
        if voc := self.sheet.voc:
            self.fields["voc"] = QuantityField(
                kinds.SHARE,
                label="VOC content (optional)",
                help_text=f"Page {voc.page} says “{voc.label}: {voc.text}”. Type a figure here only if the ingredients "
                "leave VOCs out. It is then the Total VOC, and they are its parts.",
                required=False,
            )

    def would_overwrite(self) -> bool:
        return False

    def clean(self) -> dict[str, Any] | None:
        name = self.cleaned_data.get("name", "").casefold()
        if self.cleaned_data.get("joins") == NEW and any(row.name.casefold() == name for row in self.draft.materials):
            self.add_error("name", "The report has a material of this name. Choose it above, or give another name.")
        return super().clean()

    def save(self) -> None:
        answers = self.answers
        if voc := self.cleaned_data.get("voc"):
            vocs = self.library.expand([TOTAL_VOC])
            parts = [row | {"within": True} if row.get("substance") in vocs else row for row in answers["contents"]]
            answers["contents"] = [*parts, {"name": "VOC content", "substance": TOTAL_VOC, "share": voc}]
        if joined := self.draft.materials.get(self.cleaned_data["joins"]):
            if not any(answers["contents"]) and "contents" in joined.answers:  # The sheet is only its evidence.
                del answers["contents"]
            outdated = ("incomplete", "rest", *(_OF_THE_AMOUNT if "amount" in answers else ()))
            kept = {name: answer for name, answer in joined.answers.items() if name not in outdated}
            self.row, answers = copy(joined), kept | answers | {"name": joined.name}
        self.row.fill(answers).save()

    def keep_sheet(self, by: object) -> None:
        """Once the material is saved without fault."""
        if self.waiting.file:
            evidence.attach(self.waiting.name, bytes(self.waiting.file.content), self.row)
        if self.cleaned_data["keeps"] and is_described(self.row):
            Copies(self.draft).give(self.row, by)
        self.waiting.delete()


def _printed(ingredient: PrintedIngredient) -> str:
    if not ingredient.share:
        return f"None was read from page {ingredient.page}."
    return f"Page {ingredient.page} says “{ingredient.share}”{', by volume' * ingredient.by_volume}."
