"""A large draft's PDF, which the worker makes."""

import pytest
from django.core.cache import cache
from django.db import DatabaseError
from procrastinate.contrib.django.models import ProcrastinateJob

from reporting.documents import pdf
from reporting.reports.models import Report
from reporting.wizard import tasks
from reporting.wizard.views.signing import draft_pdf
from tests import reports


@pytest.fixture
def ask(site, report, monkeypatch):
    """Every draft counts as large, and its PDF is only its claim of confidentiality."""
    monkeypatch.setattr(draft_pdf, "LONGEST_AT_ONCE", 0)
    monkeypatch.setattr(pdf, "render", lambda record: f"%PDF {record.confidentiality_claim}".encode())
    return lambda: site.get(reports.url(report, "pdf"))


def queued():
    return [job.args for job in ProcrastinateJob.objects.filter(task_name=tasks.make_draft_pdf.name).order_by("pk")]


def test_the_page_waits_for_the_pdf_of_the_draft_as_it_now_is(ask):
    assert [(page.status_code, page.headers["Refresh"]) for page in (ask(), ask())] == [(202, "5")] * 2
    (first,) = queued()
    tasks.make_draft_pdf(**first)
    assert (ask().content_type, ask().body) == ("application/pdf", b"%PDF ")

    for claim in ["Outdated", "Latest"]:
        Report.objects.update(confidentiality_claim=claim)
        assert ask().status_code == 202
    for job in reversed(queued()):
        tasks.make_draft_pdf(**job)
    assert ask().body == b"%PDF Latest"

    cache.clear()
    assert ask().status_code == 202


def test_a_failure_ends_the_wait_and_can_be_tried_again(ask):
    ask()
    tasks.fail_draft_pdf(**queued()[0])
    page = ask()
    assert "could not be made" in page
    assert "Refresh" not in page.headers
    assert page.click("Try again").status_code == 202
    assert len(queued()) == 2


def test_the_job_fails_if_its_pdf_is_not_stored_so_that_it_is_tried_again(ask, monkeypatch):
    ask()
    monkeypatch.setattr(cache, "set", lambda *_: None)
    with pytest.raises(DatabaseError):
        tasks.make_draft_pdf(**queued()[0])
