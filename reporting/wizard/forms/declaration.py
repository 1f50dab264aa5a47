from django import forms
from django.conf import settings

from reporting.accounts.forms import confirm_password
from reporting.accounts.requests import SignedInRequest
from reporting.documents.record import Declaration, Record
from reporting.reports import history
from reporting.reports.draft import Draft
from reporting.wizard.forms.base.draft import DraftForm

STATEMENT = (
    "I am authorised to make this declaration for the facility. To the best of my knowledge, and after due "
    "enquiry, what is set out here is true and complete."
)
_SIGNED_TOO = {"edition", "version", "amendment_reason", "compared_with", "changes", "explanations"}


class DeclarationForm(DraftForm):
    """Signs exactly what the page showed: any change to the report since then refuses it."""

    STALE = "The report changed after you opened this page, so nothing was signed. Read it again, then sign."

    position = forms.CharField(label="Your position", max_length=200)
    agrees = forms.BooleanField(label=STATEMENT, error_messages={"required": "Tick this to make the declaration."})
    password = forms.CharField(
        label="Your password",
        help_text="This confirms that it is you who signs.",
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )

    def __init__(self, draft: Draft, request: SignedInRequest, record: Record):
        super().__init__(draft, request.POST or None, {})
        self.request, self.record = request, record
        if settings.DEMO:
            del self.fields["password"]

    @property
    def stored(self) -> object:
        """All that was entered, and what else the record takes from outside the draft."""
        return [sorted(history.sheet(self.draft).items()), self.record.model_dump(include=_SIGNED_TOO)]

    def would_overwrite(self) -> bool:
        return True

    def show_differences(self) -> None:
        """The whole report is shown again."""

    def clean_password(self) -> None:
        confirm_password(self.request, self.cleaned_data["password"])

    @property
    def declaration(self) -> Declaration:
        user = self.request.user
        return Declaration(str(user), self.cleaned_data["position"], user.email, STATEMENT)
