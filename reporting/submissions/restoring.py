"""Putting the answers of a signed version back into a draft."""

from typing import Any

from estimation.inputs.validation import read_inputs
from factors.editions import library_of
from reporting.reports.models import Estimate, Evidence, Explanation, Fuel, Material, Reason, Report, Source
from reporting.reports.starting import loading
from reporting.submissions.models import Submission

_REPORT_FIELDS = ("steps_done", "quick_check", "absent_sources")


def wizard_answers(report: Report) -> dict[str, Any]:
    """What a draft holds that its record does not."""
    return {
        **{name: getattr(report, name) for name in _REPORT_FIELDS},
        "likely": dict(Source.objects.filter(report=report).values_list("key", "likely")),
        "explanations": list(report.explanations.values("finding", "basis", "text")),
    }


def restore(submission: Submission, report: Report) -> None:
    """Replace all of a report's answers, and its edition. Its period and its facility's details stay as they are."""
    record = submission.record
    inputs = read_inputs(record.inputs, library_of(submission.edition_id), draft=True)
    answers = submission.wizard_answers or wizard_answers(submission.report)
    # Evidence that is still attached keeps its key, so that the history shows no change to it.
    attached = {
        (row.holder.key, row.file_id, row.name): row.pk for row in report.evidence.select_related("source", "material")
    }
    for model in (Source, Fuel, Material, Reason, Explanation):  # A source takes its own rows and evidence with it.
        model._default_manager.filter(report=report).delete()
    report.edition_id, report.confidentiality_claim = submission.edition_id, record.confidentiality_claim
    loading.load(inputs, report)
    for name in _REPORT_FIELDS:
        setattr(report, name, answers[name])
    report.save(update_fields=_REPORT_FIELDS)

    sources = {source.key: source for source in Source.objects.filter(report=report)}
    for key, source in sources.items():
        source.likely = answers["likely"].get(key, source.likely)
    Source.objects.bulk_update(sources.values(), ["likely"])
    Explanation.objects.bulk_create(Explanation(report=report, **said) for said in answers["explanations"])
    estimates = {(row.source_id, row.substance): row for row in Estimate.objects.filter(report=report).reverse()}
    materials = {material.key: material for material in Material.objects.filter(report=report)}
    Evidence.objects.bulk_create(
        Evidence(
            pk=attached.pop((file.source, file.digest, file.name), None),
            report=report,
            source=sources.get(file.source),
            material=materials.get(file.source),
            estimate=estimates.get((sources[file.source].pk, file.substance)) if file.substance else None,
            file_id=file.digest,
            name=file.name,
            size=file.size,
        )
        for file in record.evidence
    )
