"""The reporter's page for moving an open report to the current edition."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.http import url_has_allowed_host_and_scheme

from estimation.core.codes import AIR
from factors.models import Edition
from reporting.impact.move import EditionMove
from reporting.reports.draft import Draft
from reporting.reports.editions.refit import TABLES, Missing
from reporting.ui.forms import Select, revision_of
from reporting.wizard.pages import draft_page


class ReplacementForm(forms.Form):
    """What to use in place of each row that the new edition lacks. No substance can stand for another."""

    def __init__(self, move: EditionMove, data: QueryDict | None):
        super().__init__(data, use_required_attribute=False)
        self.old, self.new = move.old, move.new
        self.asked = {f"{each.noun}.{each.code}": each for each in move.refit.missing if each.noun != "substance"}
        self.substances = [each.name_in(self.old) for each in move.refit.missing if each.noun == "substance"]
        for name, missing in self.asked.items():
            is_needed = missing.noun == "destination"
            self.fields[name] = forms.ChoiceField(
                label=f"In place of “{missing.name_in(self.old)}”",
                choices=[("", "Choose" if is_needed else "Nothing: remove it"), *self._others(missing).items()],
                widget=Select,
                required=is_needed,
                error_messages={"required": "Choose where this goes now."},
            )

    def _others(self, missing: Missing) -> dict[str, str]:
        if missing.noun == "destination":
            return {code: name for code, name in self.new.destination_names.items() if code not in AIR}
        if missing.noun != "process" or not (old := self.old.processes.get(missing.code)):
            return self.new.rows[TABLES[missing.noun]].names
        alike = (p for p in self.new.processes.values() if bool(p.fuels) == bool(old.fuels))
        return {p.code: p.name for p in alike if p.industry == old.industry or set(p.fuels) & set(old.fuels)}

    @property
    def replacements(self) -> dict[Missing, str] | None:
        """None, until every choice that is needed has been made."""
        if self.is_bound:
            return (
                {missing: self.cleaned_data[name] for name, missing in self.asked.items()} if self.is_valid() else None
            )
        return None if any(field.required for field in self.fields.values()) else dict.fromkeys(self.asked.values(), "")


@draft_page
def move_page(request: HttpRequest, draft: Draft) -> HttpResponse:
    report, edition = draft.report, Edition.objects.current()
    back = request.GET.get("next", "")
    back = back if back.startswith("/") and url_has_allowed_host_and_scheme(back, None) else report.get_absolute_url()
    if report.edition_id == edition.pk:
        if request.method != "POST":  # A POST is the second of a double click.
            messages.info(request, "This report already uses the current edition of the library.")
        return redirect(back)

    form = ReplacementForm(EditionMove(draft, edition), request.POST if request.method == "POST" else None)
    replacements = form.replacements
    move = None if replacements is None else EditionMove(draft, edition, replacements)
    revision = revision_of([draft.data, report.quick_check, edition.pk, list((replacements or {}).items())])
    if move and "move" in request.POST:
        if request.POST.get("revision") == revision:
            move.make()
            messages.success(request, f"This report now uses “{edition}”.")
            return redirect(back)
        messages.warning(request, "Nothing has moved yet, because what it would do has changed. Look it over again.")

    since = Edition.objects.available().filter(published_at__gt=report.edition.published_at).reverse()
    context = {"draft": draft, "report": report, "edition": edition, "since": since, "back": back}
    return render(request, "impact/move.html", {**context, "form": form, "move": move, "revision": revision})
