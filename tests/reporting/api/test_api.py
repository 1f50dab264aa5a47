import json
import re

import pytest
from django.test import Client
from django.urls import reverse

from estimation.readers.report_file import LARGEST, parse
from estimation.results.outcome import Outcome
from reporting.accounts.models import User
from reporting.api.models import Token
from reporting.documents.verification import verify
from reporting.submissions import workflow
from reporting.submissions.models import Action
from tests import reports, worked_cases
from tests.libraries import publish_first_edition
from tests.pages import errors, text_of

LIST = "/api/v1/submissions"
TOML = worked_cases.path("site-malt").read_text()


def client_with(secret):
    return Client(enforce_csrf_checks=True, headers={"Authorization": f"Bearer {secret}"})


def client_of(user):
    return client_with(Token.objects.issue(user, "Tests"))


def assess(client, body, content_type="application/toml", **extra):
    return client.post("/api/v1/assess", body, content_type=content_type, **extra)


def refusal(response):
    return response.status_code, " ".join(response.json()["errors"])


@pytest.fixture
def api(user, edition):
    return client_of(user)


@pytest.fixture
def submission(organisation, edition, user):
    return reports.submitted(reports.report_of_case(organisation, "site-confectionery"), user)


# Tokens


def make_token(site, name):
    form = next(form for form in site.get(reverse("api:tokens")).forms.values() if "name" in form.fields)
    form["name"] = name
    return form.submit()


def test_a_token_is_shown_once_and_dies_when_revoked(site):
    page = make_token(site, "Dashboard")
    secret = text_of(page, "#secret")
    assert "no-store" in page.headers["Cache-Control"]
    assert client_with(secret).get(LIST).status_code == 200
    assert secret[4:-4] not in str(list(Token.objects.values()))

    page = site.get(reverse("api:tokens"))
    assert secret not in page.text
    question = page.click(href="revoke")
    assert client_with(secret).get(LIST).status_code == 200
    list(question.forms.values())[-1].submit()
    assert client_with(secret).get(LIST).status_code == 401


def test_reloading_the_page_makes_no_second_token(site):
    make_token(site, "Dashboard")
    assert "already" in errors(make_token(site, "Dashboard"))["name"]
    assert Token.objects.count() == 1


def test_nobody_else_can_revoke_a_token(user_client, regulator):
    Token.objects.issue(regulator, "Theirs")
    assert user_client.post(reverse("api:revoke", args=[Token.objects.get().pk])).status_code == 404


def test_a_token_dies_with_its_user(api, user, regulator):
    theirs = client_of(regulator)
    User.objects.filter(pk=user.pk).update(is_active=False)
    regulator.delete()
    assert {api.get(LIST).status_code, theirs.get(LIST).status_code} == {401}


def test_a_session_is_no_token(user_client):
    response = user_client.get(LIST)
    assert response["WWW-Authenticate"] == "Bearer"
    assert refusal(response)[1].startswith("Authorization: This header is needed.")
    assert refusal(client_with("npi_wrong").get(LIST))[1].startswith("Authorization: This is not a current token.")


# Report files


@pytest.mark.parametrize(
    ("body", "content_type"),
    [
        (TOML, "application/toml"),
        (TOML, "application/x-www-form-urlencoded"),  # What curl says unless it is told otherwise.
        (TOML.replace("\n", "\r\n").encode("utf-16"), "application/octet-stream"),
        (json.dumps(parse(TOML), default=str), "application/json"),
        (json.dumps(parse(TOML), default=str).ljust(LARGEST), "application/json"),
    ],
    ids=["toml", "unlabelled", "utf-16", "json", "largest"],
)
def test_assess(api, edition, body, content_type):
    edition = publish_first_edition()
    response = assess(api, body, content_type)
    worked_cases.assert_agrees(Outcome.model_validate_json(response.content), worked_cases.expected("site-malt"))
    assert response.json()["edition"] == edition.name


@pytest.mark.parametrize("case", [name for name in worked_cases.REFUSED if name.startswith(("basic", "eet"))])
def test_a_refusal_names_its_cause_and_place(api, case):
    status, message = refusal(assess(api, worked_cases.path(case).read_text()))
    assert (status, worked_cases.expected(case)["refused_naming"] in message) == (422, True)


def test_no_file_is_opened(api):
    bills = worked_cases.FOLDER / "bills-gas.csv"
    toml = worked_cases.path("bills-gas").read_text().replace('"bills-gas.csv"', f'"{bills}"')
    status, message = refusal(assess(api, toml))
    assert (status, ".file" in message) == (422, True)


@pytest.mark.parametrize(
    ("body", "status", "words"),
    [
        (" ", 422, "The file is empty."),
        ("format = ", 422, "This is not valid TOML"),
        ('{"format": 1,}', 422, "line 1 column 14"),
        (b"PK\x03\x04\x00\x00", 422, "The body is not a text file."),
        (" " * (LARGEST + 1), 413, "over the limit of 10 MB"),
        ("", 411, "Content-Length"),
    ],
    ids=["blank", "toml", "json", "binary", "large", "none"],
)
def test_a_bad_body(api, body, status, words):
    got, message = refusal(assess(api, body))
    assert (got, words in message) == (status, True)


def test_a_short_file_that_asks_for_a_vast_answer_is_refused(api):
    fuel = {"fuel": "natural-gas", "amount": "600 GJ", "equipment": "boiler-gas"}
    rows = {"fuels": [fuel] * 5, "controls": [{"device": "fabric-filter"}] * 5}
    report = parse(reports.HEADING % "malt") | {"sources": [{"key": f"boiler-{n}", **rows} for n in range(100)]}
    status, message = refusal(assess(api, json.dumps(report, default=str)))
    assert (status, "60,000 figures, which is over the limit of 50,000" in message) == (413, True)


def test_an_estimate_of_a_mixture_counts_a_figure_for_each_ingredient(api):
    blend = {"key": "blend", "amount": "1 t", "contents": [{"substance": "tvoc", "share": "0.1 %"}] * 200}
    spills = [{"technique": "material-spill", "material": "blend", "amount": "1 kg"}] * 300
    report = parse(reports.HEADING % "malt") | {"materials": [blend], "sources": [{"key": "yard", "estimates": spills}]}
    status, message = refusal(assess(api, json.dumps(report, default=str)))
    assert (status, "60,000 figures" in message) == (413, True)


def test_a_form_is_not_a_file(api):
    assert refusal(api.post("/api/v1/assess", {"file": TOML}))[0] == 415


# Submissions


def test_a_submission_comes_with_a_record_that_verifies(api, submission):
    response = api.get(f"{LIST}/{submission.pk}")
    whole = response.json()
    assert whole.pop("record") == json.loads(submission.text)
    assert api.get(LIST).json() == {"count": 1, "items": [whole]}
    assert (whole["sha256"], whole["state"], whole["year"]) == (submission.digest, "submitted", 2025)
    assert verify(response.content).is_sound


def test_filters_and_pages(api, submission, user, regulator, django_assert_num_queries):
    workflow.review(submission, Action.RETURN, regulator, "Check the gas.")
    first, second = submission.pk, reports.submitted(submission.report, user).pk

    def listed(**query):
        return [item["id"] for item in api.get(LIST, query).json()["items"]]

    with django_assert_num_queries(3):
        assert listed() == [first, second]
    assert (listed(limit=1), listed(offset=1)) == ([first], [second])
    assert (listed(is_latest="false"), listed(is_latest="true")) == ([first], [second])
    assert listed(year=2025, jurisdiction="VIC", facility_id=submission.report.facility_id) == [first, second]
    assert listed(year=2024) == listed(jurisdiction="WA") == listed(facility_id=10**30) == []


def test_a_token_sees_what_its_user_sees_now(api, submission, user, regulator, library_admin):
    def sees(client):
        return client.get(LIST).json()["count"], client.get(f"{LIST}/{submission.pk}").status_code

    theirs = client_of(regulator)
    assert sees(api) == sees(theirs) == (1, 200)
    user.memberships.all().delete()
    User.objects.filter(pk=regulator.pk).update(jurisdictions=["WA"])
    assert sees(api) == sees(theirs) == sees(client_of(library_admin)) == (0, 404)


@pytest.mark.parametrize(
    ("path", "status", "start"),
    [
        (f"{LIST}?limit=1001", 422, "limit: "),
        (f"{LIST}?offset={10**30}", 422, "offset: "),
        (f"{LIST}?jurisdiction=NZ", 422, "jurisdiction: "),
        (f"{LIST}/{10**30}", 404, f"{LIST}/1"),
        ("/api/v1/other", 404, "/api/v1/other: "),
        ("/api/v1/assess", 405, "/api/v1/assess: Use POST, not GET."),
    ],
)
def test_other_errors_are_json(user, path, status, start):
    got, message = refusal(client_of(user).get(path))
    assert (got, message[: len(start)]) == (status, start)


def test_the_reference_needs_no_token_and_no_other_site(client, db):
    document = client.get("/api/v1/openapi.json").json()
    assert set(document["paths"]) == {"/api/v1/assess", LIST, LIST + "/{id}"}
    assert {"Record", "Total", "Errors"} <= set(document["components"]["schemas"])
    page = client.get("/api/v1/", follow=True).text
    assert "//" not in page
    assets = re.findall(r'"(/static/ninja/[^"]+)"', page)
    assert [client.get(asset).status_code for asset in assets] == [200] * 3
