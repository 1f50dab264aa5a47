from django import forms
from django.http import QueryDict

from reporting.accounts.models import User
from reporting.documents.record import Declaration
from reporting.reports.draft import Draft
from reporting.wizard.forms.base import DraftForm

STATEMENT = (
    "I am authorised to make this declaration for the facility. To the best of my knowledge, and after due "
    "enquiry, what is set out here is true and complete."
)


class DeclarationForm(DraftForm):
    """Signs exactly what the page showed: any change to the report since then refuses it."""

    STALE = "The report changed after you opened this page, so nothing was signed. Read it again, then sign."

    name = forms.CharField(label="Your full name", max_length=200)
    position = forms.CharField(label="Your position", max_length=200)
    agrees = forms.BooleanField(label=STATEMENT, error_messages={"required": "Tick this to make the declaration."})

    def __init__(self, draft: Draft, data: QueryDict | None, user: User):
        super().__init__(draft, data, {"name": user.name})
        self.user = user

    @property
    def stored(self) -> object:
        draft = self.draft
        explanations = {key: explanation.text for key, explanation in draft.explanations.items()}
        return [draft.data, explanations, draft.report.quick_check, draft.report.edition_id]

    def show_differences(self) -> None:
        """The whole report is shown again."""

    @property
    def declaration(self) -> Declaration:
        return Declaration(self.cleaned_data["name"], self.cleaned_data["position"], self.user.email, STATEMENT)
