"""Fixtures for the whole suite: a throw-away database, the system's browser, and someone to sign in as."""

import importlib
import os
import shutil
from contextlib import ExitStack
from unittest.mock import patch

import hypothesis
import pytest
from django.conf import settings as django_settings
from django.db.backends.postgresql.operations import DatabaseOperations
from django.test import TransactionTestCase
from django.urls import clear_url_caches
from django_webtest import DjangoTestApp

from config import memory
from factors.models import Edition
from reporting.accounts.models import Membership, Organisation, Role, User
from tests import database
from tests.pages import session_cookie, signed_in
from tests.reports import PASSWORD

hypothesis.settings.register_profile("repeatable", derandomize=True, deadline=None, database=None)
hypothesis.settings.load_profile("repeatable")

# Playwright keeps an event loop in the main thread, which Django would take for asynchronous code.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"


def pytest_configure():
    django_settings.SECRET_KEY = "for-tests-only"
    django_settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
    django_settings.WHITENOISE_AUTOREFRESH = True  # Or each test's client would index every static file.


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items):
    """Tests that share a costly fixture go to one process. The browser's go first, so that no long one is left last."""
    for item in items:
        for name in {"first_starts", "recalculated", "restored"}.intersection(item.fixturenames):
            item.add_marker(pytest.mark.xdist_group(name))
    yield
    items.sort(key=lambda item: "browser" not in item.fixturenames)


def pytest_collection_finish():
    memory.tune_gc()


@pytest.fixture(scope="session")
def django_db_setup(django_test_environment, django_db_blocker, tmp_path_factory):
    """Start this run's cluster, when a test first needs the database."""
    with ExitStack() as stack:
        with django_db_blocker.unblock():
            stack.enter_context(database.running(tmp_path_factory.mktemp("cluster")))
        stack.enter_context(patch.object(TransactionTestCase, "_fixture_teardown", lambda _: database.reset()))
        stack.enter_context(patch.object(DatabaseOperations, "execute_sql_flush", lambda _, sql: database.run(sql)))
        yield


@pytest.fixture(scope="session")
def browser_type_launch_args(browser_type_launch_args):
    """Use the system's Chromium. Where there is none, `scripts/test` has installed Playwright's."""
    program = shutil.which("chromium-headless-shell") or shutil.which("chromium")
    # A whole Chromium spends half its time on a toolbar that no one sees. This list takes the place of Playwright's.
    unused = "InitialWebUI,WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIReloadButton,RenderDocument,PaintHolding"
    online = "AimEnabled,HttpsUpgrades,MediaRouter,NetworkTimeServiceQuerying,OptimizationHints,PreconnectToSearch"
    arguments = ["--disable-gpu", f"--disable-features={unused},{online}"]
    return {**browser_type_launch_args, "executable_path": program, "args": arguments}


@pytest.fixture
def edition(db):
    """The first edition."""
    return Edition.objects.first()


@pytest.fixture
def organisation(db):
    return Organisation.objects.create(name="Test organisation")


@pytest.fixture
def user(organisation):
    """The preparer, certifier and manager of `organisation`."""
    user = User.objects.create_user("reporter@example.com", PASSWORD, name="Facility reporter")
    Membership.objects.create(user=user, organisation=organisation, roles=Role.values)
    return user


@pytest.fixture
def regulator(db):
    """A regulator of the jurisdiction that most of the worked cases are in."""
    return User.objects.create_user("regulator@example.com", name="Regulator", jurisdictions=["VIC"])


@pytest.fixture
def library_admin(db):
    return User.objects.create_user("library@example.com", name="Library admin", is_library_admin=True)


@pytest.fixture
def user_client(user):
    """A test client, signed in as `user`."""
    return signed_in(user)


@pytest.fixture
def user_page(live_server, page, user):
    """A browser page on the live server's home page, signed in as `user`."""
    page.context.add_cookies([{**session_cookie(user), "url": live_server.url}])
    page.goto(live_server.url)
    return page


@pytest.fixture
def django_app(db):
    """A browser with no JavaScript. Its `set_user` starts a real session, where WebTest's own would fake one."""
    app = DjangoTestApp()
    app.set_user = lambda user: app.set_cookie(*session_cookie(user).values()) if user else app.reset()
    return app


@pytest.fixture
def demo_mode(settings):
    """The settings and routes of `serve --demo`."""

    def switch(*, on):
        settings.DEMO = on
        for module in ["reporting.accounts.urls", settings.ROOT_URLCONF]:
            importlib.reload(importlib.import_module(module))
        clear_url_caches()

    switch(on=True)
    yield
    switch(on=False)
