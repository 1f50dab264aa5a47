import re

from django import forms


class AmendmentForm(forms.Form):
    reason = forms.CharField(
        label="Why is it being amended?",
        help_text="The regulator sees this, and it is printed in the new version.",
        max_length=4000,
        widget=forms.Textarea({"rows": 3}),
    )


class HashForm(forms.Form):
    hash = forms.CharField(
        label="SHA-256 hash",
        help_text="It is on the last page of the PDF, under “About this record”.",
        max_length=200,
        widget=forms.TextInput({"size": 70, "autocomplete": "off", "spellcheck": "false"}),
    )

    def clean_hash(self) -> str:
        digest = re.sub(r"\s", "", self.cleaned_data["hash"]).lower()
        if not re.fullmatch("[0-9a-f]{64}", digest):
            raise forms.ValidationError("A hash is 64 characters, each a digit or a letter from a to f.")
        return digest
