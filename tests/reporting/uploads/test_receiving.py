from datetime import timedelta

import pytest
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from reporting.accounts.models import Membership, Organisation, Role, User
from reporting.reports.models import Fuel
from reporting.uploads import models, tasks
from reporting.uploads.models import Piece, Upload
from tests.pages import errors, text_of

DELIVERIES = "Date,GJ\n1/8/24,5\n"


class Unread:
    def read(self, *size):
        raise AssertionError("The request was read.")

    readline = read


def claiming(client, url, size):
    request = {"CONTENT_TYPE": "multipart/form-data; boundary=x", "CONTENT_LENGTH": str(size), "wsgi.input": Unread()}
    return client.request(REQUEST_METHOD="POST", PATH_INFO=url, **request)


@pytest.fixture
def strict(user):
    client = Client(enforce_csrf_checks=True)
    client.force_login(user)
    client.cookies["csrftoken"] = "a" * 32
    return client


@pytest.mark.parametrize(("kind", "megabytes"), [("bills", 25), ("materials", 25), ("logger", 200), ("import", 10)])
def test_an_oversized_request_is_refused_unread(strict, sender, plant, kind, megabytes):
    url = reverse("uploads:import", args=[plant.facility_id]) if kind == "import" else sender.url(kind)
    response = claiming(strict, url, (megabytes + 1) * 10**6)
    assert response.status_code == 413
    assert f"over the limit of {megabytes} MB" in response.text


def test_a_request_without_its_token_is_refused(strict, sender):
    assert strict.post(sender.url("bills"), {"pasted": DELIVERIES}).status_code == 403


def test_only_a_preparer_of_the_facility_can_send_or_see_an_upload(sender, plant, organisation):
    checking = sender.send("bills", DELIVERIES).request.path
    urls = sender.url("logger"), reverse("uploads:import", args=[plant.facility_id])
    for name, status in ((None, 404), (organisation, 403)):
        other = User.objects.create_user(f"other{status}@example.com", name="Another user")
        place = name or Organisation.objects.create(name="Another organisation")
        Membership.objects.create(user=other, organisation=place, roles=[Role.CERTIFIER if name else Role.PREPARER])
        (client := Client()).force_login(other)
        assert [claiming(client, url, 1000).status_code for url in urls] == [status, status]
        assert client.post(checking, {"confirm": ""}).status_code == status
        assert client.get(checking).status_code in (302, 404)


@pytest.mark.parametrize(
    ("content", "cause"), [(b"", "is empty"), (b"PK\x03\x04", "is damaged"), (b"%PDF-", "document")]
)
def test_a_file_that_is_no_table_is_refused_and_not_kept(sender, content, cause):
    for kind in ("bills", "logger"):
        assert cause in errors(sender.send(kind, content))["file"]
    assert not Upload.objects.exists()


@pytest.mark.parametrize("kind", ["bills", "logger", "materials", "wastewater"])
def test_a_table_of_no_use_gets_a_page_with_nothing_to_confirm(sender, kind):
    for content in ("Date,GJ\n", "a,a\n1,2,3\n", "<b>a</b>,\n,<i>\n"):
        page = sender.send(kind, content)
        assert text_of(page, ".preview .notice")
        assert not page.html.select("#confirm, main b, main i")


def test_too_many_bills_are_refused_as_they_are_sent(sender):
    assert "over the limit of 40,000 rows" in errors(sender.send("bills", DELIVERIES + "1/8/24,5\n" * 40_000))["file"]


def test_an_upload_goes_when_it_is_cancelled_abandoned_or_crowded_out(sender, monkeypatch):
    monkeypatch.setattr(models, "MOST_WAITING", 3)
    pages = [sender.send("bills", DELIVERIES, f"{number}.csv") for number in range(4)]
    sender.choose(pages[3], "cancel")
    Upload.objects.filter(name="1.csv").update(made_at=timezone.now() - timedelta(hours=25))
    tasks.clear_abandoned_uploads(0)
    assert ([upload.name for upload in Upload.objects.all()], Piece.objects.count()) == (["2.csv"], 1)


def test_an_upload_for_a_row_that_has_been_removed_says_so(sender):
    page = sender.send("bills", DELIVERIES)
    Fuel.objects.all().delete()
    assert "has been removed" in text_of(sender.confirm(page))
