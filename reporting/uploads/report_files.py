"""A draft as a report file, and a report file as a new draft."""

import json
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.files.base import File
from django.db import transaction
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from pydantic import ValidationError

from estimation.assessment import assess
from estimation.core.problems import Refusal
from estimation.inputs.report import Inputs
from estimation.inputs.validation import read_inputs
from estimation.readers.report_file import WIZARD, parse_whole
from estimation.readers.text import text_of
from factors.editions import library_of
from factors.models import Edition
from reporting.accounts.models import Organisation, Role
from reporting.accounts.requests import SignedInRequest
from reporting.documents import words
from reporting.facilities.models import Facility
from reporting.reports import history
from reporting.reports.draft import WHOLE_SITE, Draft
from reporting.reports.models import Report
from reporting.reports.periods import Basis, Year
from reporting.reports.sources import expected_sources
from reporting.reports.starting import loading
from reporting.ui.forms import Select
from reporting.uploads.models import Upload, UploadKind
from reporting.uploads.receiving import LIMITS, FileForm, receives
from reporting.wizard.pages import report_page

MOST_ASKED = 200  # Sources.


class MatchSourcesForm(forms.Form):
    """Which of the manual's sources each of a file's is, so that the wizard does not ask for it and make it again."""

    def __init__(self, inputs: Inputs, report: Report, known: loading.WizardAnswers, data: QueryDict | None):
        super().__init__(data)
        expected = expected_sources.questions_for(report.facility.industries, library_of(report.edition_id))
        likely, choices = loading.likenesses(inputs, expected), [(q.identity, q.source) for q in expected]
        unsaid = [
            source
            for source in inputs.sources
            if expected and source.key not in known.likely and source.key != WHOLE_SITE["key"]
        ]
        self.known, self.keys = known, {}
        for number, source in enumerate(unsaid[:MOST_ASKED], 1):
            self.keys[name := f"source-{number}"] = source.key
            self.fields[name] = forms.ChoiceField(
                label=source.title,
                choices=[("", "None of them"), *choices],
                initial=likely[source.key],
                widget=Select,
                required=False,
            )

    @property
    def answers(self) -> loading.WizardAnswers:
        said = {key: self.cleaned_data[name] for name, key in self.keys.items()}
        return self.known.model_copy(update={"likely": self.known.likely | said})


@report_page
def export(request: HttpRequest, draft: Draft) -> HttpResponse:
    report = draft.report
    data = {name: part for name, part in draft.assessment.inputs.as_typed.items() if part is not None}
    data[WIZARD] = loading.WizardAnswers.of(draft).model_dump()
    name = slugify(f"{report.facility} {str(report.year).replace('–', '-')}")
    return HttpResponse(
        json.dumps(data, indent=2, ensure_ascii=False, default=str) + "\n",
        content_type="application/json",
        headers={"Content-Disposition": content_disposition_header(True, f"{name}.json") or ""},
    )


def _facility(request: HttpRequest, pk: int, *, lock: bool = False) -> Facility:
    """An import fills in a draft, which is a preparer's work."""
    facilities = Facility.objects.visible_to(request.user)
    facility = get_object_or_404(facilities.select_for_update(no_key=True) if lock else facilities, pk=pk)
    if not Organisation.objects.visible_to(request.user, Role.PREPARER).filter(pk=facility.organisation_id).exists():
        raise PermissionDenied("Only a preparer can import a report.")
    return facility


@receives(LIMITS[UploadKind.REPORT], _facility)
def send(request: SignedInRequest, pk: int) -> HttpResponse:
    facility = _facility(request, pk)

    def inspect(file: "File[Any]", name: str) -> None:
        inputs, edition, _ = _read(file.read(), name)
        _report_for(inputs, facility, edition)

    form = FileForm(request, UploadKind.REPORT, inspect)
    if not form.is_valid():
        return render(request, "uploads/send_report.html", {"form": form, "facility": facility})
    upload = Upload(facility=facility, made_by=request.user, kind=UploadKind.REPORT, name=form.name)
    upload.keep(form.file_given)
    return redirect("uploads:check-report", facility.pk, upload.pk)


@transaction.atomic
def check(request: SignedInRequest, pk: int, upload: int) -> HttpResponse:
    is_post = request.method == "POST"
    facility = _facility(request, pk, lock=is_post)
    if not (waiting := Upload.objects.filter(facility=facility, kind=UploadKind.REPORT, pk=upload).first()):
        messages.info(request, "That upload has been used or cleared.")
        return redirect("home")
    if "cancel" in request.POST:
        waiting.delete()
        return redirect("home")

    page: dict[str, Any] = {"facility": facility, "upload": waiting}
    try:
        inputs, edition, answers = _read(b"".join(waiting.content()), waiting.name)
        report = _report_for(inputs, facility, edition)
    except Refusal as refusal:
        return render(request, "uploads/check_report.html", page | {"reasons": refusal.reasons})
    clash = facility.reports.filter(start__lte=report.end, end__gte=report.start).first()
    form = MatchSourcesForm(inputs, report, answers, request.POST if is_post else None)
    if is_post and not clash and form.is_valid():
        report.save()
        with history.recording(Draft(report), request.user):
            loading.load(inputs, report, form.answers)
        waiting.delete()
        messages.success(request, f"Imported {waiting}. Go through each step to confirm it.")
        return redirect(report)
    assessment = assess(inputs, library_of(edition.pk))
    page |= {
        "form": form,
        "report": report,
        "clash": clash,
        "assessment": assessment,
        "totals": list(assessment.substances.values()),
    }
    return render(request, "uploads/check_report.html", page)


def _read(content: bytes, name: str) -> tuple[Inputs, Edition, loading.WizardAnswers]:
    edition = Edition.objects.current()
    library = library_of(edition.pk)
    data = parse_whole(text_of(content, name))
    try:
        answers = loading.WizardAnswers.model_validate(data.pop(WIZARD, {}))
    except ValidationError:
        raise Refusal(f"{WIZARD}: This is not as it was downloaded. Remove it.") from None
    loading.check_data(data)
    inputs = read_inputs(data, library)
    loading.check_unfinished(inputs, library)
    return inputs, edition, answers


def _report_for(inputs: Inputs, facility: Facility, edition: Edition) -> Report:
    start, end = inputs.period.start, inputs.period.end
    years = [Year.containing(start, basis) for basis in Basis] if 1900 < start.year < 2200 else []
    if not (year := next((year for year in years if end <= year.end), None)):
        raise Refusal(f"Its period, {inputs.period}, is not within one financial or calendar year.")
    if facility.closed_on and facility.closed_on < start:
        raise Refusal(f"The facility closed on {words.day(facility.closed_on)}, before this file’s period starts.")
    return Report(facility=facility, edition=edition, basis=year.basis, start=start, end=end)
