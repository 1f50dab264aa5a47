from django.urls import path

from reporting.wizard.plant import climate, consent, what_if
from reporting.wizard.views import evidence, kinds, new_year, questions, removal, sources, task_list
from reporting.wizard.views.estimating import estimates, grid, reduction, substances, transfers
from reporting.wizard.views.screening import facility, fuel, materials, processes, quick_check, thresholds, wastewater
from reporting.wizard.views.signing import check, comments, declare, draft_pdf

# A step's route has that step's name. In place of a row's key, "new" opens an empty form.
app_name = "wizard"
urlpatterns = [
    path("", task_list.task_list, name="tasks"),
    path("draft.pdf", draft_pdf.draft_pdf, name="pdf"),
    path("facility/", facility.facility, name="facility"),
    path("new-year/", new_year.amounts, name="new-year"),
    path("changes/", new_year.changes, name="changes"),
    path("quick-check/", quick_check.fuels, name="quick-check"),
    path("quick-check/limits/", quick_check.limits, name="quick-limits"),
    path("processes/", processes.questions, name="processes"),
    path("processes/next/", kinds.describe, name="describe"),
    path("kinds/<slug:code>/", kinds.table, name="kind"),
    path("sources/<slug:key>/duplicate/", kinds.duplicate, name="duplicate"),
    path("sources/<slug:key>/", sources.source, name="source"),
    path("sources/<slug:key>/details/", sources.details, name="source-details"),
    path("sources/<slug:key>/processes/", processes.choose, name="source-processes"),
    path("activities/<slug:key>/", processes.activity, name="activity"),
    path("controls/<slug:key>/", sources.control, name="control"),
    path("fuel/", fuel.fuel_and_energy, name="fuel"),
    path("fuel/add/", fuel.choose_fuel, name="choose-fuel"),
    path("fuels/<slug:key>/", fuel.fuel_row, name="fuel-row"),
    path("materials/", materials.materials, name="materials"),
    path("materials/<slug:key>/", materials.material, name="material"),
    path("wastewater/", wastewater.wastewater, name="wastewater"),
    path("thresholds/", thresholds.thresholds, name="thresholds"),
    path("grid/", grid.grid, name="grid"),
    path("grid/cell/", grid.cell, name="cell"),
    path("grid/answer/", grid.statement, name="statement"),
    path("substances/", substances.substances, name="substances"),
    path("substances/<str:code>/", substances.substance, name="substance"),
    path("substances/<str:code>/reason/", substances.reason, name="reason"),
    path("substances/<str:code>/sources/", substances.add_likely_source, name="add-likely-source"),
    path("substances/<str:code>/sources/<slug:key>/", estimates.techniques, name="techniques"),
    path("estimates/<slug:key>/", estimates.estimate, name="estimate"),
    path("sources/<slug:key>/what-if/<slug:change>/", what_if.what_if, name="what-if"),
    path("climate/", climate.climate, name="climate"),
    path("consent/", consent.consent, name="consent"),
    path("transfers/", transfers.transfers, name="transfers"),
    path("reduction/", reduction.reduction, name="reduction"),
    path("questions/", questions.questions, name="questions"),
    path("check/", check.check, name="check"),
    path("declare/", declare.declare, name="declare"),
    path("declare/ready/", declare.mark_ready, name="mark-ready"),
    path("declare/take-back/", declare.take_back, name="take-back"),
    path("confidentiality/", declare.confidentiality, name="confidentiality"),
    path("comments/", comments.comments, name="comments"),
    path("comments/<int:comment>/", comments.answer, name="answer"),
    path("sources/<slug:key>/evidence/", evidence.attach, name="attach"),
    path("evidence/<int:evidence>/", evidence.download, name="evidence"),
    path("evidence/<int:evidence>/detach/", evidence.detach, name="detach"),
    path("<slug:part>/<slug:key>/remove/", removal.remove, name="remove"),
]
