import json

import pytest
from django.urls import reverse

from reporting.corrections import tasks
from reporting.corrections.models import Recheck
from reporting.documents.record import Record, canonical_text
from reporting.reports.readiness import Readiness
from reporting.submissions import workflow
from reporting.submissions.models import Action, Review
from tests import reports
from tests.pages import text_of


@pytest.fixture
def submit(organisation, edition, user, monkeypatch):
    """Submit the chocolate works as an earlier method would have, which gave this much ethanol."""
    record = Readiness.record

    def submitted(ethanol):
        def earlier(*args, **kwargs):
            data = json.loads(record(*args, **kwargs).canonical())
            del data["method"]
            data["outcome"]["substances"]["ethanol"]["air_fugitive"] = ethanol
            return Record.read(canonical_text(data))

        with monkeypatch.context() as patch:
            patch.setattr(Readiness, "record", earlier)
            return reports.submitted(reports.report_of_case(organisation, "site-confectionery"), user)

    return submitted


def test_a_corrected_figure_is_shown_to_the_facility_and_its_regulator(submit, site, client, regulator, monkeypatch):
    submission, sent = submit("9000"), []
    workflow.review(submission, Action.ACCEPT, regulator, "")
    monkeypatch.setattr(tasks.mail, "send", lambda subject, body, to: sent.append((subject, list(to))))
    tasks.recheck_submissions()
    tasks.recheck(submission)

    assert Recheck.objects.get().differences == [["Ethanol, air, fugitive", "9,000 kg", "10,485.5 kg"]]
    ((subject, people),) = sent
    assert (subject.endswith("may need amending"), len(people)) == (True, 1)
    assert Review.objects.get().concerns.count(tasks.CONCERN) == 1
    page = site.get(submission.get_absolute_url())
    assert "Ethanol, air, fugitive 9,000 kg 10,485.5 kg" in text_of(page)
    assert page.click("Amend the report to use").status_code == 200
    client.force_login(regulator)
    assert "The facility can amend the report." in client.get(reverse("review:submission", args=[submission.pk])).text


def test_nothing_is_said_of_a_submission_whose_printed_figures_stand(submit, site):
    submission = submit("10485.4750001")
    tasks.recheck_submissions()
    assert not Recheck.objects.get().differs
    assert not tasks.unchecked().exists()
    assert "has been corrected" not in text_of(site.get(submission.get_absolute_url()))
