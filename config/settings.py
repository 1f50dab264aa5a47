"""Django's settings. They are read from the environment, and importing them touches nothing on disk.

The `npi-reporter` command supplies SECRET_KEY and DATABASE_URL from the data folder when they are not set.
"""

import os
from urllib.parse import urlsplit

import dj_database_url
import django_stubs_ext

from config import addresses, exposure
from reporting import folders

django_stubs_ext.monkeypatch()  # Allows annotations such as ModelAdmin[User].

DEBUG = False
DEMO = exposure.is_demo()
SECRET_KEY = exposure.given_key()

# Who can reach the site

SITE_URL = addresses.site_url()
ALLOWED_HOSTS = [urlsplit(SITE_URL).hostname, *([] if exposure.is_public() else ["127.0.0.1", "localhost"])]
CSRF_TRUSTED_ORIGINS = [SITE_URL]
CSRF_FAILURE_VIEW = "reporting.ui.errors.csrf_failure"

PROXIES = exposure.proxies()  # `config.middleware.proxy` drops the forwarded headers of anyone else.
if PROXIES:
    ALLAUTH_TRUSTED_PROXY_COUNT = 1
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")

if exposure.is_https():
    CSRF_COOKIE_SECURE = SESSION_COOKIE_SECURE = SECURE_SSL_REDIRECT = True
    SECURE_SSL_HOST = urlsplit(SITE_URL).netloc
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:"],  # Bootstrap's icons, and the QR code of two-step sign-in.
        "style-src-attr": ["'unsafe-inline'"],  # The length of a bar.
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
        "object-src": ["'none'"],
    }
}

INSTALLED_APPS = [
    "reporting.demo",
    "reporting.api",
    "reporting.catalogue",
    "reporting.corrections",
    "reporting.impact",
    "reporting.overview",
    "reporting.review",
    "reporting.uploads",
    "reporting.exports",
    "reporting.wizard",
    "reporting.submissions",
    "reporting.reports",
    "reporting.documents",
    "reporting.facilities",
    "reporting.inventory",
    "reporting.accounts",
    "reporting.ui",
    "factors",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "bootstrap",
    "crispy_forms",
    "crispy_bootstrap5",
    "django_htmx",
    "ninja",
    "pgtrigger",
    "procrastinate.contrib.django",
    "config.admin.LibraryAdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.postgres",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
]

MIDDLEWARE = [
    "config.middleware.stack.reserve_stack",
    "csp.middleware.CSPMiddleware",
    "config.middleware.proxy.trust_only_proxies",
    "config.middleware.health.answer_probes",
    "django.middleware.security.SecurityMiddleware",
    "reporting.ui.middleware.only_known_methods",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "reporting.ui.middleware.vary_on_htmx",
    "reporting.ui.middleware.watch_for_outages",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "config.middleware.body_size.BodySizeMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "reporting.accounts.middleware.SignInRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "reporting.accounts.middleware.TwoStepMiddleware",
]

ROOT_URLCONF = "config.urls"
WSGI_APPLICATION = "config.wsgi.application"

# Storage: PostgreSQL holds everything, so processes share nothing else.

_database = dj_database_url.parse(
    os.environ.get("DATABASE_URL") or "postgresql:///npi_reporter", conn_max_age=600, conn_health_checks=True
)
_database["OPTIONS"] = {"connect_timeout": 5, **_database.get("OPTIONS", {})}  # Or a silent server would hang pages.
DATABASES = {"default": _database}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.db.DatabaseCache",
        "LOCATION": "cache",
        "OPTIONS": {"MAX_ENTRIES": 100_000},  # Rate limits live here, and must not be crowded out.
    },
    # Parts of a submission's pages, under its hash. They last only as long as the process, and so as its templates.
    "template_fragments": {
        "BACKEND": "django.core.cache.backends.locmem.LocMemCache",
        "OPTIONS": {"MAX_ENTRIES": 100},
    },
}
PROCRASTINATE_IMPORT_PATHS = ["reporting.accounts.sessions"]  # Beside each app's tasks.py.

# Pages

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [folders.TEMPLATES],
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
CRISPY_ALLOWED_TEMPLATE_PACKS = CRISPY_TEMPLATE_PACK = "bootstrap5"
FORM_RENDERER = "reporting.ui.forms.Renderer"
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000  # A test's form has some twenty inputs for each run and substance.
FILE_UPLOAD_HANDLERS = ["reporting.ui.outages.UploadHandler"]
STATIC_URL = "static/"
STATICFILES_DIRS = [folders.STATIC]
WHITENOISE_USE_FINDERS = True  # Serves the files in place, so there is no collectstatic step.

LANGUAGE_CODE = "en-au"
USE_I18N = False
TIME_ZONE = os.environ.get("NPI_TIME_ZONE") or "Australia/Sydney"

# Mail

EMAIL_BACKEND = "django.core.mail.backends.dummy.EmailBackend"
_mail_server = addresses.mail_server()
globals().update(_mail_server)  # EMAIL_BACKEND, EMAIL_HOST and the like.
SENDS_MAIL = bool(_mail_server)
DEFAULT_FROM_EMAIL = addresses.sender()
EMAIL_TIMEOUT = 15  # Seconds, for which a silent server can hold up the worker.

# Signing in

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["reporting.accounts.backend.Backend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "account_login"
PASSWORD_RESET_TIMEOUT = 3600  # Also the life of a link from `sign-in-link`.
SESSION_COOKIE_NAME = "npi_demo_session" if DEMO else "npi_session"  # Browsers share cookies between ports.

ACCOUNT_ADAPTER = "reporting.accounts.adapter.AccountAdapter"
ACCOUNT_EMAIL_SUBJECT_PREFIX = ""
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_FORMS = {
    "change_password": "reporting.accounts.forms.credentials.ChangePasswordForm",
    "login": "reporting.accounts.forms.credentials.SignInForm",
    "reauthenticate": "reporting.accounts.forms.credentials.ReauthenticateForm",
    "reset_password": "reporting.accounts.forms.credentials.AskForResetForm",
    "reset_password_from_key": "reporting.accounts.forms.credentials.ResetPasswordForm",
}
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_RATE_LIMITS = {  # Beside allauth's own, which cover signing in and codes.
    "confirm_password": "5/5m/user",
    "change_password": "5/5m/user",
    "invite": "5/h/key,100/h/user",
    "keep_form": "30/h/ip",
    "reset_password": "20/m/ip,3/15m/key",
    "use_link": "20/m/ip",
}
ACCOUNT_REAUTHENTICATION_METHODS = ["password"]
ACCOUNT_SESSION_REMEMBER = True
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*"]
ACCOUNT_USER_MODEL_USERNAME_FIELD = None

MFA_ADAPTER = "reporting.accounts.adapter.MFAAdapter"
MFA_ALLOW_UNVERIFIED_EMAIL = True  # Nobody chooses their own address: it is the invitation's.
MFA_FORMS = {
    "activate_totp": "reporting.accounts.forms.credentials.FirstCodeForm",
    "authenticate": "reporting.accounts.forms.credentials.CodeForm",
}
MFA_TOTP_ISSUER = "NPI Reporter"
MFA_TOTP_TOLERANCE = 1  # A code may be one 30-second step early or late.

# With DEBUG off, Django would otherwise log errors nowhere.

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {"class": "config.logs.Formatter", "format": "{asctime} {levelname} {name}: {message}", "style": "{"}
    },
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain", "level": "WARNING"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django.security.DisallowedHost": {"level": "CRITICAL"},  # Its advice is wrong here, and the page gives ours.
        "gunicorn.error": {"handlers": [], "propagate": True},  # It logs paths too.
        "psycopg.pool": {"level": "ERROR"},  # Or an outage is logged at each of a worker's tries to connect.
    },
}
