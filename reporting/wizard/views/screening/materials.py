from django.http import HttpRequest, HttpResponse

from reporting.reports.draft import Draft
from reporting.reports.steps import Step
from reporting.wizard import links
from reporting.wizard.forms.material import MaterialForm
from reporting.wizard.listings import listings
from reporting.wizard.pages import draft_page, edit, finish, row_for, show, step_context


@draft_page
def materials(request: HttpRequest, draft: Draft) -> HttpResponse:
    if request.method == "POST":
        return finish(request, draft, Step.MATERIALS)
    findings = [f for f in draft.assessment.findings if f.place.part == "materials" and not f.place.row]
    rows = listings(draft, draft.materials, request.path)
    return show(request, draft, "materials", rows=rows, findings=findings, **step_context(draft, Step.MATERIALS))


@draft_page
def material(request: HttpRequest, draft: Draft, key: str) -> HttpResponse:
    form = MaterialForm(draft, request.POST or None, row_for(request, draft.materials, key))
    title = "Add a material" if form.is_new else form.row.name
    return edit(request, form, "material", then=links.page(draft, Step.MATERIALS), title=title)
