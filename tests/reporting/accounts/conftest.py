import pytest
from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from allauth.mfa.totp.internal.auth import TOTP, generate_totp_secret

from config import addresses
from reporting.accounts.models import User
from tests.reporting.accounts.people import PASSWORD, client_of
from tests.reporting.accounts.smtp import smtp_server


@pytest.fixture
def user(user):
    user.set_password(PASSWORD)
    user.save()
    return user


@pytest.fixture
def operator(db):
    return User.objects.create_superuser("operator@example.com", PASSWORD, name="Site operator")


@pytest.fixture
def operator_client(operator):
    return client_of(operator)


@pytest.fixture
def secret(user):
    """The key in the authenticator app of `user`, who also has recovery codes."""
    TOTP.activate(user, key := generate_totp_secret())
    RecoveryCodes.activate(user)
    return key


@pytest.fixture
def set_email_url(settings, monkeypatch, transactional_db):
    def set_email_url(url):
        monkeypatch.setenv("EMAIL_URL", url)
        for name, value in addresses.mail_server().items():
            setattr(settings, name, value)
        settings.SENDS_MAIL, settings.SITE_URL = True, "https://npi.example.com"

    return set_email_url


@pytest.fixture
def smtp(set_email_url):
    """A real mail server, which the site sends to."""
    with smtp_server() as server:
        set_email_url(server.url)
        yield server
