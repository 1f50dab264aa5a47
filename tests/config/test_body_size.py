import pytest
from django.test import Client
from django.urls import reverse


class Unread:
    def read(self, *size):
        raise AssertionError("The request was read.")

    readline = read


@pytest.mark.parametrize(
    ("person", "path", "megabytes", "status"),
    [
        (None, "/accounts/sign-in/", 3, 413),
        (None, "/inventory/", 120, 302),
        (None, "/api/v1/assess", 120, 401),
        ("user", "/inventory/", 120, 413),
        ("library_admin", "/inventory/", 600, 413),
    ],
)
def test_an_oversized_request_is_refused_unread(request, db, person, path, megabytes, status):
    client = Client(enforce_csrf_checks=True)
    client.cookies["csrftoken"] = "a" * 32
    if person:
        client.force_login(request.getfixturevalue(person))
    body = {"CONTENT_TYPE": "multipart/form-data; boundary=x", "CONTENT_LENGTH": str(megabytes * 10**6)}
    response = client.request(REQUEST_METHOD="POST", PATH_INFO=path, **body, **{"wsgi.input": Unread()})
    assert response.status_code == status
    if status == 302:
        assert response.url == reverse("account_login")
        assert "nothing was saved" in client.get(response.url).text
