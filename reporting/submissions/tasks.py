from procrastinate import RetryStrategy
from procrastinate.contrib.django import app
from procrastinate.jobs import Status

from reporting.documents import pdf
from reporting.reports.models import File
from reporting.submissions.models import Document, Submission


@app.task(retry=RetryStrategy(linear_wait=5))  # With no limit on attempts, since a submission must have its PDF.
def make_pdf(submission_id: int) -> None:
    """Safe to run twice, even at once: the first PDF to be stored is the one that stays."""
    submission = Submission.objects.get(pk=submission_id)
    made = submission.documents.values_list("is_public", flat=True)
    for public in sorted({False, submission.is_confidential} - set(made)):
        record = submission.record
        filename, content = pdf.filename(record, public=public), pdf.render(record, public=public)
        document = Document(submission=submission, is_public=public, filename=filename, content=content)
        Document.objects.bulk_create([document], ignore_conflicts=True)


@app.periodic(cron="* * * * * */20")
@app.task(queueing_lock="retry_stalled_jobs")
async def retry_stalled_jobs(timestamp: int) -> None:
    """Queue again each job whose worker was killed, which shows when that worker's heartbeat stops."""
    for job in await app.job_manager.get_stalled_jobs():
        if job.task_name == retry_stalled_jobs.name:
            await app.job_manager.finish_job(job, status=Status.ABORTED, delete_job=True)
        else:
            await app.job_manager.retry_job(job)


@app.periodic(cron="17 3 * * *")
@app.task
def delete_unused_files(timestamp: int) -> None:
    """Evidence that was removed from a draft, and that no submission names."""
    File.objects.filter(evidence=None, attachments=None).only("pk").delete()
