from django import forms
from django.core.files.uploadedfile import UploadedFile

from estimation.core.problems import Refusal
from estimation.readers.text import MEGABYTE, check_size
from reporting.inventory import years
from reporting.inventory.models import LARGEST_FILE


class LoadForm(forms.Form):
    file = forms.FileField(
        label="Published file",
        help_text=f"The NPI’s emissions.csv or facilities.csv, or part of one, of up to {LARGEST_FILE // MEGABYTE} MB.",
        error_messages={"required": "Choose a file.", "empty": "This file is empty."},
    )
    year = forms.CharField(
        label="Reporting year (optional)",
        required=False,
        help_text="Such as 2017/2018, for a file with no year column. If it has one, only this year is loaded.",
        widget=forms.TextInput({"size": 10}),
    )

    def clean_file(self) -> UploadedFile:
        file: UploadedFile = self.cleaned_data["file"]
        try:
            check_size(file.size or 0, "This file", most=LARGEST_FILE)
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None
        return file

    def clean_year(self) -> int:
        try:
            return years.read(text) if (text := self.cleaned_data["year"]) else years.UNSTATED
        except ValueError as error:
            raise forms.ValidationError(f"{error} Then choose the file again.") from None
