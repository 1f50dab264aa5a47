"""The agency's consent to techniques and factors from outside the NPI's manuals."""

from django import forms
from django.http import HttpRequest, HttpResponse, QueryDict

from reporting.reports.draft import Draft
from reporting.reports.steps import Step
from reporting.wizard import links
from reporting.wizard.forms.base.draft import DraftForm
from reporting.wizard.pages import draft_page, edit


class ConsentForm(DraftForm):
    reference = forms.CharField(
        label="Reference and date of the agency’s consent",
        help_text="Leave it blank if you have none.",
        max_length=200,
        required=False,
    )

    def __init__(self, draft: Draft, data: QueryDict | None):
        super().__init__(draft, data, {"reference": draft.report.agency_consent})

    def save(self) -> None:
        self.draft.report.agency_consent = self.cleaned_data["reference"]
        self.draft.report.save(update_fields=["agency_consent"])


@draft_page
def consent(request: HttpRequest, draft: Draft) -> HttpResponse:
    return edit(
        request,
        ConsentForm(draft, request.POST or None),
        "plant/consent",
        then=links.page(draft, Step.DECLARE),
        title="The agency’s consent",
        lead="The NPI’s manuals require your agency’s consent to a technique that they do not outline.",
        outside=[finding for finding in draft.assessment.findings if finding.code == "outside-npi-manuals"],
    )
