from procrastinate.contrib.django import app

from reporting.documents import pdf
from reporting.jobs import Queue, job, until_next_time
from reporting.reports.models import File
from reporting.submissions.models import Document, Submission


# It is never given up, since a submission must have its PDF.
@job("reporting.submissions.tasks.make_pdf", Queue.DEFAULT)
def make_pdf(submission_id: int) -> None:
    """Safe to run twice, even at once: the first PDF to be stored is the one that stays."""
    submission = Submission.objects.get(pk=submission_id)
    made = submission.documents.values_list("is_public", flat=True)
    for public in sorted({False, submission.is_confidential} - set(made)):
        record = submission.record
        filename, content = pdf.filename(record, public=public), pdf.render(record, public=public)
        document = Document(submission=submission, is_public=public, filename=filename, content=content)
        Document.objects.bulk_create([document], ignore_conflicts=True)


@app.periodic(cron="17 3 * * *")
@job("reporting.submissions.tasks.delete_unused_files", Queue.SLOW, give_up=until_next_time)
def delete_unused_files(timestamp: int) -> None:
    """Those that no draft, submission or product names any longer."""
    File.objects.filter(**{relation.name: None for relation in File._meta.related_objects}).only("pk").delete()
