from typing import Any

from django import forms
from django.db import transaction
from django.db.models import QuerySet
from django.http import QueryDict

from reporting.accounts.models import User
from reporting.facilities.models import FacilityChange
from reporting.review.access import locked_state
from reporting.review.parts import ReviewPart
from reporting.submissions import workflow
from reporting.submissions.models import UNDECIDED, Action, Submission
from reporting.ui.forms import Select

LONGEST = 4000


class DecisionForm(forms.Form):
    action = forms.TypedChoiceField(
        choices=[(action.value, action.label) for action in (Action.START_REVIEW, Action.ACCEPT, Action.RETURN)],
        coerce=Action,
    )
    note = forms.CharField(
        label="Note to the facility", max_length=LONGEST, required=False, widget=forms.Textarea({"rows": 3})
    )
    leave_comments = forms.BooleanField(required=False)

    @transaction.atomic
    def save(self, submission: Submission, user: User) -> None:
        action = self.cleaned_data["action"]
        note = "" if action == Action.START_REVIEW else self.cleaned_data["note"]  # It waits for the decision.
        state = locked_state(submission)
        if submission.events.filter(action=action, made_by=str(user), note=note).exists():
            return  # A double click.
        if state not in UNDECIDED:
            raise workflow.Refused(f"This version is already {state}, so your decision was not recorded.")
        comments = submission.report.comments.filter(version=submission.version)
        if action == Action.ACCEPT and not self.cleaned_data["leave_comments"] and comments.exists():
            raise workflow.Refused(
                "It is not accepted yet. Comments reach the facility only if a version is returned. "
                "Return it, or tick the box to accept it without sending them."
            )
        workflow.review(submission, action, user, note)


class CommentForm(forms.Form):
    text = forms.CharField(
        max_length=LONGEST, widget=forms.Textarea({"rows": 2}), error_messages={"required": "Write a comment first."}
    )

    def __init__(self, data: QueryDict | None, part: ReviewPart):
        super().__init__(data, auto_id=f"{part.anchor}-%s")
        self.fields["text"].label = f"Comment on {part.name}"


class AssignForm(forms.Form):
    assignee = forms.TypedChoiceField(
        label="Assigned to",
        empty_value=None,
        required=False,
        widget=Select,
        error_messages={"invalid_choice": "That person is no longer a regulator here."},
    )

    def __init__(self, data: QueryDict | None, reviewers: list[User], initial: int | None = None):
        super().__init__(data, initial={"assignee": initial}, auto_id="assign-%s")
        by_pk = {str(user.pk): user for user in reviewers}
        field: Any = self.fields["assignee"]
        field.choices, field.coerce = [("", "No one"), *((pk, str(user)) for pk, user in by_pk.items())], by_pk.get


class AssignManyForm(AssignForm):
    submissions = forms.ModelMultipleChoiceField(
        Submission.objects.none(),
        error_messages={
            "required": "Tick the submissions to assign.",
            "invalid_choice": "Nothing was assigned, because one of those no longer waits for a decision.",
        },
    )

    def __init__(self, data: QueryDict | None, reviewers: list[User], initial: int, among: QuerySet[Submission]):
        super().__init__(data, reviewers, initial)
        self.fields["assignee"].label = "Assign those ticked to"
        self.fields["submissions"].queryset = among  # type: ignore[attr-defined]


class AcknowledgeForm(forms.Form):
    change = forms.ModelChoiceField(FacilityChange.objects.none())

    def __init__(self, data: QueryDict, among: QuerySet[FacilityChange]):
        super().__init__(data)
        self.fields["change"].queryset = among  # type: ignore[attr-defined]
