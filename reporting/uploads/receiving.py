"""Taking a file, or pasted rows, from a request. One that is too large is refused before any of it is read."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django import forms
from django.core.exceptions import RequestDataTooBig
from django.core.files.base import ContentFile, File
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.views.decorators.csrf import csrf_exempt, csrf_protect

from estimation.core.problems import Refusal
from estimation.readers import report_file
from estimation.readers.tables import blocks, sheets
from estimation.readers.text import MEGABYTE, check_size
from reporting.uploads.models import UploadKind

LIMITS = dict.fromkeys(UploadKind, sheets.LARGEST) | {
    UploadKind.LOGGER: blocks.LARGEST,
    UploadKind.REPORT: report_file.LARGEST,
}
_TABLES = "CSV, TSV, Excel or OpenDocument"
FORMATS = dict.fromkeys(UploadKind, _TABLES) | {
    UploadKind.LOGGER: f"Campbell TOA5, {_TABLES}",
    UploadKind.REPORT: "TOML or JSON",
}
PASTED = {
    UploadKind.BILLS,
    UploadKind.LOGGER,
    UploadKind.MATERIALS,
    UploadKind.WASTEWATER,
}  # Those whose rows may be pasted.
MOST_PASTED = 2 * MEGABYTE
_ENVELOPE = 100_000  # Room for the rest of the form.

View = Callable[..., HttpResponseBase]


def receives(most: int, allowed: Callable[[HttpRequest, int], object]) -> Callable[[View], View]:
    """The usual CSRF check would read the whole request, so it is put off until the sender and the size are known.

    `most` is in bytes. `allowed` raises if this user may not upload to the report or facility of that number.
    """

    def decorator(view: View) -> View:
        protected = csrf_protect(view)

        @wraps(view)
        def page(request: HttpRequest, pk: int, **kwargs: Any) -> HttpResponseBase:
            if request.method == "POST":
                allowed(request, pk)
                length = request.META.get("CONTENT_LENGTH") or "0"
                if not length.isdecimal() or int(length) > most + _ENVELOPE:
                    return _too_large(request, f"The file is over the limit of {most // MEGABYTE} MB.")
                try:
                    request.POST  # noqa: B018
                except RequestDataTooBig:
                    return _too_large(request, "That is too much to paste. Save it as a file, and choose that.")
            return protected(request, pk=pk, **kwargs)

        return csrf_exempt(page)

    return decorator


def _too_large(request: HttpRequest, message: str) -> HttpResponseBase:
    return render(request, "uploads/too_large.html", {"message": message}, status=413)


class FileForm(forms.Form):
    """`check` looks at the file, and raises `Refusal` if it cannot be of use whatever is chosen next."""

    file = forms.FileField(label="File", required=False, allow_empty_file=True)
    pasted = forms.CharField(
        label="Or paste rows from a spreadsheet",
        help_text="With their headings, if they have any.",
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 4, "wrap": "off", "spellcheck": "false", "data-most": MOST_PASTED}),
    )

    def __init__(self, request: HttpRequest, kind: UploadKind, check: Callable[["File[Any]", str], object]):
        super().__init__(*((request.POST, request.FILES) if request.method == "POST" else ()))
        self.kind, self.check = kind, check
        self.fields["file"].help_text = f"{FORMATS[kind]}, up to {LIMITS[kind] // MEGABYTE} MB."
        self.fields["file"].widget.attrs["data-most"] = LIMITS[kind]
        if kind not in PASTED:
            del self.fields["pasted"]

    def clean(self) -> dict[str, Any] | None:
        file, pasted = self.cleaned_data.get("file"), self.cleaned_data.get("pasted", "")
        if self.errors:
            return None
        if file and pasted.strip():
            self.add_error("file", "Choose a file or paste rows, but not both.")
        elif not (file or pasted.strip()):
            self.add_error("file", "Choose a file, or paste rows." if "pasted" in self.fields else "Choose a file.")
        else:
            self.file_given: File[Any] = file or ContentFile(pasted.encode())
            self.name = file.name[-200:] if file else "Pasted rows"
            try:
                check_size(self.file_given.size, self.name, most=LIMITS[self.kind])
                self.check(self.file_given, self.name)
            except Refusal as refusal:
                self.add_error("file" if file else "pasted", forms.ValidationError(list(refusal.reasons)))
        return None
