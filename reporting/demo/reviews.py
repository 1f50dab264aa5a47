"""What has happened to the demo's finished reports, through the same moves that people make."""

from reporting.accounts.demo import REGULATOR, REPORTER, account_for
from reporting.documents.record import Declaration
from reporting.reports import evidence, history
from reporting.reports.draft import Draft
from reporting.reports.models import Activity, Estimate, Report
from reporting.submissions import workflow
from reporting.submissions.models import Action, Submission
from reporting.wizard.forms.declaration import STATEMENT


def ready(report: Report) -> None:
    workflow.mark_ready(report, account_for(REPORTER))


def submitted(report: Report) -> Submission:
    for test in Estimate.objects.filter(report=report, technique__in=["stack-test", "cems"]):
        note = f"An invented stand-in for the test report of {test.source}.\n"
        evidence.attach(f"{test.source} test.txt", note.encode(), test.source, test)
    declaration = Declaration(REPORTER.name, "Plant engineer", REPORTER.email, STATEMENT)
    return workflow.certify(report, account_for(REPORTER), declaration)


def in_review(report: Report) -> None:
    report.confidentiality_claim = "Each line’s throughput would show our market share to competitors."
    report.save()
    workflow.review(submitted(report), Action.START_REVIEW, account_for(REGULATOR))


def returned(report: Report) -> None:
    text = "The carbon bed is credited with the default removal. Has it been tested?"
    _return(submitted(report), "ethanol", text)


def accepted(report: Report) -> None:
    """The first version had a digit missing. It was returned, corrected and then accepted."""
    cooler = Activity.objects.filter(report=report, process="coffee-cooler-cyclone")
    right = cooler.get().answers
    cooler.update(answers={"amount": "900 t"})
    _return(submitted(report), "pm10", "The cooler takes a tenth of what the roaster does. Is a digit missing?")
    with history.recording(Draft(report), REPORTER.name):
        cooler.update(answers=right)
        report.comments.update(answer="Yes. It is corrected.", answered_by=REPORTER.name)
    workflow.review(submitted(report), Action.ACCEPT, account_for(REGULATOR))


def _return(submission: Submission, substance: str, text: str) -> None:
    about = submission.record.outcome.substances[substance].name
    submission.report.comments.create(
        version=submission.version, substance=substance, about=about, author=REGULATOR.name, text=text
    )
    workflow.review(submission, Action.RETURN, account_for(REGULATOR))
