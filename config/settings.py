"""Django's settings. They are read from the environment, and importing them touches nothing on disk.

The `npi-reporter` command supplies SECRET_KEY and DATABASE_URL from the data folder when they are not set.
"""

import os

import dj_database_url
import django_stubs_ext

django_stubs_ext.monkeypatch()  # Allows annotations such as ModelAdmin[User].

DEBUG = False
DEMO = os.environ.get("NPI_DEMO") == "1"
SECRET_KEY = os.environ.get("SECRET_KEY", "")
ALLOWED_HOSTS = ["127.0.0.1", "localhost"]

INSTALLED_APPS = [
    "reporting.demo",
    "reporting.api",
    "reporting.impact",
    "reporting.review",
    "reporting.uploads",
    "reporting.exports",
    "reporting.wizard",
    "reporting.submissions",
    "reporting.reports",
    "reporting.documents",
    "reporting.facilities",
    "reporting.accounts",
    "reporting.ui",
    "factors",
    "allauth",
    "allauth.account",
    "bootstrap",
    "django_filters",
    "django_htmx",
    "ninja",
    "pgtrigger",
    "procrastinate.contrib.django",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.postgres",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
]

ROOT_URLCONF = "config.urls"
WSGI_APPLICATION = "config.wsgi.application"

# Storage: PostgreSQL holds everything, so processes share nothing else.

DATABASES = {
    "default": dj_database_url.parse(
        os.environ.get("DATABASE_URL") or "postgresql:///npi_reporter", conn_max_age=600, conn_health_checks=True
    )
}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.db.DatabaseCache",
        "LOCATION": "cache",
        "OPTIONS": {"MAX_ENTRIES": 100_000},  # Rate limits live here, and must not be crowded out.
    }
}

# Pages

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    }
]
FORM_RENDERER = "reporting.ui.forms.Renderer"
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000  # A test's form has some twenty inputs for each run and substance.
STATIC_URL = "static/"
WHITENOISE_USE_FINDERS = True  # Serves each app's files in place, so there is no collectstatic step.

LANGUAGE_CODE = "en-au"
USE_I18N = False
TIME_ZONE = os.environ.get("NPI_TIME_ZONE") or "Australia/Sydney"

# Mail

SENDS_MAIL = bool(os.environ.get("EMAIL_URL"))
SITE_URL = os.environ.get("SITE_URL", "http://127.0.0.1:8000").rstrip("/")

# Signing in

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "account_login"
SESSION_COOKIE_NAME = "npi_demo_session" if DEMO else "npi_session"  # Browsers share cookies between ports.

ACCOUNT_ADAPTER = "reporting.accounts.adapter.AccountAdapter"
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_RATE_LIMITS = {"confirm_password": "5/5m/user"}
ACCOUNT_SESSION_REMEMBER = True
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*"]
ACCOUNT_USER_MODEL_USERNAME_FIELD = None

# With DEBUG off, Django would otherwise log errors nowhere.

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "{asctime} {levelname} {name}: {message}", "style": "{"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain", "level": "WARNING"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
}
