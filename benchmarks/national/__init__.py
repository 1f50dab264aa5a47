"""A site of national size. It is generated once, and kept in `.benchmarks/` until the models or its recipe change."""

import hashlib
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import django

from benchmarks.harness import as_when_serving
from config.environment import provisioned

ROOT = Path(__file__).parents[2]
KEPT = Path(os.environ.get("NPI_BENCHMARK_DIR") or ROOT / ".benchmarks")


@contextmanager
def national_site(fraction: float = 1.0) -> Iterator[None]:
    """A smaller site is the start of a larger one, with the same addresses. Import models inside this block."""
    folder = KEPT / f"{fraction:g}"
    stamp, recipe = folder / "recipe", _recipe()
    if not (stamp.exists() and stamp.read_text() == recipe):
        shutil.rmtree(folder, ignore_errors=True)
    for name in ("DATABASE_URL", "SECRET_KEY", "NPI_DEMO", "EMAIL_URL", "SITE_URL"):
        os.environ.pop(name, None)
    os.environ |= {"NPI_DATA_DIR": str(folder), "DJANGO_SETTINGS_MODULE": "config.settings"}
    with provisioned():
        django.setup()
        from django.conf import settings
        from django.db import connection

        settings.ROOT_URLCONF = "benchmarks.bare"
        if not stamp.exists():
            from benchmarks.national.generator import generate

            generate(fraction)
            stamp.write_text(recipe)
        as_when_serving()
        try:
            yield
        finally:
            connection.close()


def _recipe() -> str:
    patterns = ["benchmarks/national/[!_]*.py", "factors/migrations/*.py", "reporting/*/migrations/*.py"]
    files = sorted(path for pattern in patterns for path in ROOT.glob(pattern))
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()
