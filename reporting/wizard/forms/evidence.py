from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest

from reporting.reports import evidence
from reporting.reports.draft import Draft
from reporting.reports.models import Source
from reporting.wizard.forms.base.draft import DraftForm
from reporting.wizard.listings import title_of

_LIMIT = f"{evidence.LARGEST // 1_000_000} MB"


class EvidenceForm(DraftForm):
    file = forms.FileField(label="File", help_text=f"Of any kind, up to {_LIMIT}.", max_length=200)

    def __init__(self, draft: Draft, request: HttpRequest, source: Source):
        self.source = source
        estimates = {row.key: row for row in draft.estimates.at(source)}
        about = [key for key, row in estimates.items() if request.GET.get("substance") in draft.substances_of(row)]
        super().__init__(draft, request.POST or None, {"estimate": about[0] if about else ""})
        self.files = request.FILES
        if estimates:
            choices = {"": "The source as a whole"} | {key: title_of(row, draft) for key, row in estimates.items()}
            self.fields["estimate"] = forms.ChoiceField(
                label="What does it support?", choices=choices, widget=forms.RadioSelect, required=False
            )

    def would_overwrite(self) -> bool:
        return False

    def clean_file(self) -> UploadedFile:
        file: UploadedFile = self.cleaned_data["file"]
        if (file.size or 0) > evidence.LARGEST:
            raise forms.ValidationError(f"“{file.name}” is over the limit of {_LIMIT}.")
        return file

    def save(self) -> None:
        file, estimate = self.cleaned_data["file"], self.draft.estimates.get(self.cleaned_data.get("estimate", ""))
        evidence.attach(file.name, file.read(), self.source, estimate)
