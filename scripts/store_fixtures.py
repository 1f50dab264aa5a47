"""Make this version's files in tests/stored/, which every later version must open.

Run `.venv/bin/python scripts/store_fixtures.py VERSION` just before a release. It never writes over a version's files.
"""

import argparse
import json
import os
import tempfile
from pathlib import Path

import django
from django.db import connection

from config.commands.migrate import prepare_database
from config.environment import provisioned

STORED = Path(__file__).parents[1] / "tests" / "stored"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("version", help="such as 0.2")
    if (folder := STORED / parser.parse_args().version).exists():
        parser.error(f"{folder} exists. Remove it first, but only if that version has not been released.")
    with tempfile.TemporaryDirectory() as data:
        for name in ("DATABASE_URL", "SECRET_KEY", "SITE_URL", "NPI_DEMO"):
            os.environ.pop(name, None)
        # Mail is queued only if there is a server. No worker runs here, so none is sent.
        os.environ.update(NPI_DATA_DIR=data, DJANGO_SETTINGS_MODULE="config.settings", EMAIL_URL="smtp://mail.invalid")
        with provisioned() as cluster:
            django.setup()
            prepare_database(cluster)
            store(folder)
            connection.close()


def store(folder: Path) -> None:
    from config.backups.backup import back_up  # Models cannot be imported until Django is set up.
    from tests.stored import making

    site = making.Site()
    folder.mkdir()
    if empty := making.empty_tables():
        print(f"The backup has no row of {', '.join(empty)}. Add some in tests/stored/making.py.")
    back_up(folder / "backup.zip", overwrite=True)
    files = {
        "backup.expected.json": json.dumps(site.facts(), indent=1).encode() + b"\n",
        "every-technique.json": site.report_file(),
        "every-technique.expected.json": json.dumps(site.figures(), indent=1).encode() + b"\n",
        "every-technique.pdf": site.submitted_pdf(),
    }
    for name, content in files.items():
        (folder / name).write_bytes(content)
    for name in ["backup.zip", *files]:
        print(f"{(folder / name).stat().st_size:>9,} {folder / name}")


if __name__ == "__main__":
    main()
