import hashlib

import pytest
from webtest import Upload

from reporting.reports import evidence
from reporting.reports.models import Estimate, Evidence, File
from reporting.submissions import tasks, workflow
from reporting.submissions.models import Action
from tests import reports
from tests.pages import errors, save

PAGE = b"<script>alert(1)</script>"


@pytest.fixture
def works(organisation, edition):
    return reports.report_of_case(organisation, "site-confectionery")


@pytest.fixture
def attach(site, works):
    def upload(name="stack test.html", content=PAGE):
        page = site.get(reports.url(works, "substance", "pm10")).click("Attach evidence")
        return save(page, {"file": Upload(name, content, "text/html")})

    return upload


def test_evidence_attaches_to_an_estimate_and_is_only_ever_a_download(attach):
    download = attach("résumé; <test>.html").follow().click("résumé")
    assert Evidence.objects.get().estimate == Estimate.objects.get(substance="pm10")
    assert (download.body, download.content_type) == (PAGE, "application/octet-stream")
    assert download.headers["Content-Disposition"].startswith("attachment; filename*=utf-8''r%C3%A9sum")
    assert download.headers["X-Content-Type-Options"] == "nosniff"


def test_the_same_file_twice_is_attached_once(attach):
    attach()
    attach()
    assert Evidence.objects.count() == 1


def test_an_empty_or_oversized_file_is_refused(attach, monkeypatch):
    assert "empty" in errors(attach(content=b""))["file"]
    monkeypatch.setattr(evidence, "LARGEST", 10)
    assert "over the limit" in errors(attach())["file"]
    assert not File.objects.exists()


def test_submitted_evidence_is_frozen_by_hash_and_outlives_the_draft(site, works, attach, user, regulator):
    attach()
    submission = reports.submitted(works, user)
    (exhibit,) = submission.record.evidence
    assert (exhibit.digest, exhibit.substance) == (hashlib.sha256(PAGE).hexdigest(), "pm10")

    workflow.review(submission, Action.RETURN, regulator, "That is the wrong report.")
    attach("another.pdf", b"Never submitted")
    for row in Evidence.objects.all():
        page = site.get(reports.url(works, "source", row.source.key))
        next(form for form in page.forms.values() if f"{row.pk}/detach" in form.action).submit()
    tasks.delete_unused_files(timestamp=0)
    assert File.objects.get().digest == exhibit.digest
    assert site.get(submission.get_absolute_url()).click("stack test.html").body == PAGE


def test_evidence_stays_with_the_source_if_its_estimate_is_removed(attach):
    attach()
    Estimate.objects.all().delete()
    assert Evidence.objects.get().source.name == "Winnower stack"
