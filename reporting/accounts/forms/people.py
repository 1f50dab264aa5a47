"""Forms for names, roles and invitations."""

from typing import Any

from allauth.core import ratelimit
from django import forms
from django.utils.html import format_html

from estimation.core.codes import JURISDICTIONS
from reporting.accounts.models import Invitation, Membership, Organisation, Policy, Role, User
from reporting.accounts.requests import SignedInRequest
from reporting.ui.forms import StaleSaveMixin

DUTIES = {
    Role.PREPARER: "Adds facilities, and fills in their reports.",
    Role.CERTIFIER: "Signs the declaration, which submits a report.",
    Role.MANAGER: "Adds facilities, and invites, changes and removes people.",
}
LAST_MANAGER = "An organisation must keep a manager. Make someone else a manager first."
TOO_MANY = "You have sent too many invitations, or too many to this address. Try again in an hour."


def may_invite(request: SignedInRequest, email: str) -> bool:
    """Count one more invitation against this person's limits."""
    return bool(ratelimit.consume(request, action="invite", key=f"{request.user.pk} {email.lower()}"))


class Ticks(forms.MultipleChoiceField):
    widget = forms.CheckboxSelectMultiple

    def clean(self, value: Any) -> list[str]:
        """Each once, in the order offered."""
        ticked = super().clean(value)
        return [choice for choice, _ in self.widget.choices if choice in ticked]


class RolesWidget(forms.CheckboxSelectMultiple):
    def create_option(self, name: str, value: Any, label: Any, *args: Any, **kwargs: Any) -> dict[str, Any]:
        explained = format_html('<span>{} <span class="hint">{}</span></span>', label, DUTIES[value])
        return super().create_option(name, value, explained, *args, **kwargs)


class RolesFields(forms.Form):
    roles = Ticks(
        choices=Role.choices,
        widget=RolesWidget,
        help_text="Every role can read the organisation’s reports. One person may have all three.",
        error_messages={"required": "Choose at least one role."},
    )


class OfficeFields(forms.Form):
    jurisdictions = Ticks(
        label="Regulator for",
        choices=JURISDICTIONS,
        required=False,
        help_text="A regulator reviews what is submitted in these places, and never sees a draft.",
    )
    is_library_admin = forms.BooleanField(
        label="Library admin", required=False, help_text="Edits the factors and thresholds, and sees no report."
    )


class InvitationForm(forms.ModelForm[Invitation]):
    class Meta:
        model = Invitation
        fields = ["email"]

    def __init__(self, request: SignedInRequest, **kwargs: Any) -> None:
        super().__init__(request.POST or None, **kwargs)
        self.request = request

    def clean(self) -> None:
        if not self.errors and not may_invite(self.request, self.cleaned_data["email"]):
            raise forms.ValidationError(TOO_MANY)


class InviteMemberForm(RolesFields, InvitationForm):
    class Meta(InvitationForm.Meta):
        fields = ["email", "roles"]

    def clean_email(self) -> str:
        email: str = self.cleaned_data["email"]
        if Membership.objects.filter(organisation=self.instance.organisation, user__email=email).exists():
            raise forms.ValidationError("This person is a member already. You can change their roles instead.")
        return email


class InviteOfficialForm(OfficeFields, InvitationForm):
    class Meta(InvitationForm.Meta):
        fields = ["email", "jurisdictions", "is_library_admin"]

    def clean(self) -> None:
        if not (self.cleaned_data.get("jurisdictions") or self.cleaned_data["is_library_admin"]):
            raise forms.ValidationError("Tick at least one state or territory, or Library admin.")
        super().clean()


class NewOrganisationForm(InvitationForm):
    name = forms.CharField(label="Organisation’s name", max_length=200)

    field_order = ["name"]

    class Meta(InvitationForm.Meta):
        labels = {"email": "Its manager’s email address"}
        help_texts = {"email": "They are invited with every role, and can then invite the others."}

    def clean_name(self) -> str:
        name: str = self.cleaned_data["name"]
        if Organisation.objects.filter(name__iexact=name).exists():
            raise forms.ValidationError("There is an organisation of this name already.")
        return name


class RolesForm(StaleSaveMixin, RolesFields, forms.ModelForm[Membership]):
    class Meta:
        model = Membership
        fields = ["roles"]

    def clean_roles(self) -> list[str]:
        roles: list[str] = self.cleaned_data["roles"]
        if Role.MANAGER not in roles and self.instance.is_last_manager():
            raise forms.ValidationError(LAST_MANAGER)
        return roles


class OfficeForm(StaleSaveMixin, OfficeFields, forms.ModelForm[User]):
    class Meta:
        model = User
        fields = ["jurisdictions", "is_library_admin"]


class OrganisationNameForm(StaleSaveMixin, forms.ModelForm[Organisation]):
    class Meta:
        model = Organisation
        fields = ["name"]


class OwnNameForm(forms.ModelForm[User]):
    class Meta:
        model = User
        fields = ["name"]
        help_texts = {"name": "It appears on what you certify. Reports that you have certified keep the earlier name."}


class PolicyForm(forms.ModelForm[Policy]):
    class Meta:
        model = Policy
        fields = ["requires_two_step"]
        labels = {"requires_two_step": "Require a code from an authenticator app at every sign-in"}
        help_texts = {
            "requires_two_step": "Anyone who has not set it up, you included, must do so before they open another page."
        }


class SearchForm(forms.Form):
    q = forms.CharField(label="Search", max_length=200, required=False)
