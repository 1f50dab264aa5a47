"""For a WSGI server other than `serve`'s. Nothing here supplies a database or a key, and nothing migrates."""

import os

from django.core.wsgi import get_wsgi_application

from config import exposure
from config.commands import migrate
from config.errors import StartupError

if exposure.is_demo():
    raise StartupError(f"{exposure.NO_PUBLIC_DEMO} Unset NPI_DEMO, or run `npi-reporter serve --demo`.")
if not (exposure.given_key() and os.environ.get("DATABASE_URL")):
    raise StartupError("config.wsgi needs SECRET_KEY and DATABASE_URL. Set both, or run `npi-reporter serve`.")

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")

application = get_wsgi_application()
migrate.join()
