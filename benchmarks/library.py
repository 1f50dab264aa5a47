"""The impact preview over 4,550 reports, and an import of 10,000 factors: `python -m benchmarks.library`.

The reports are copies of the five worked sites, and the draft changes every factor for NOx. The
baseline is the same `assess` calls on inputs that are in memory and already read. It runs in short turns between the
preview's batches, so that other work on the machine slows both alike. Times are CPU time, PostgreSQL's included.
Memory is the peak of the whole process. Exits 1 if a figure is over its limit.
"""

import copy
import itertools
import resource
import sys
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any
from unittest.mock import patch

import psutil

from benchmarks.harness import demo_site
from estimation.assessment import assess
from estimation.inputs.validation import read_inputs
from estimation.library import Library
from estimation.readers.report_file import read_report

CASES = sorted((Path(__file__).parents[1] / "tests" / "cases").glob("site-*.toml"))
REPORTS, FACTORS = 4550, 10_000
MOST_TIME, MOST_MEGABYTES, MOST_SECONDS = 2, 500, 5


def cpu_seconds() -> float:
    from django.db import connection

    connection.ensure_connection()
    server = psutil.Process(connection.connection.info.backend_pid).cpu_times()
    return time.process_time() + server.user + server.system


def copies(rows: Sequence[Any], **changes: Any) -> list[Any]:
    made = [copy.copy(row) for row in rows]
    for row in made:
        row.pk = None
        for name, value in changes.items():
            setattr(row, name, value)
    return type(made[0]).objects.bulk_create(made) if made else []


def add_reports() -> None:
    """Enough to make 4,550 with the demo's own."""
    from factors.editions import library_of
    from factors.models import Edition
    from reporting.facilities.models import Facility
    from reporting.impact.latest import latest_reports
    from reporting.reports.draft import Draft
    from reporting.reports.loading import load

    edition, facility, models = Edition.objects.current(), Facility.objects.earliest("pk"), []
    for path in CASES:
        inputs = read_report(path, library_of(edition.pk))
        (own,) = copies([facility], industries=inputs.facility.industry)
        load(inputs, report := own.reports.create(edition=edition, start=inputs.period.start, end=inputs.period.end))
        models.append(Draft(report))
    for draft in itertools.islice(itertools.cycle(models), REPORTS - len(latest_reports())):
        (report,) = copies([draft.report], facility=copies([draft.report.facility])[0])
        sources = dict(zip(draft.sources, copies(list(draft.sources), report=report), strict=True))
        copies(list(draft.materials), report=report)
        copies(list(draft.reasons.values()), report=report)
        for part in (draft.fuels, draft.activities, draft.controls, draft.estimates):
            rows = [copy.copy(row) for row in part]
            for row in rows:
                row.source = sources[row.source]
            copies(rows, report=report)


def preview() -> bool:
    from django.db import connection, transaction

    from factors.drafts import Workspace
    from reporting.impact import tasks
    from reporting.impact.latest import inputs_of
    from reporting.impact.models import Preview

    with transaction.atomic():
        add_reports()
    connection.cursor().execute("ANALYZE")
    workspace = Workspace()
    factors = [{**row, "value": "0.05"} if row["substance"] == "nox" else row for row in workspace.cells["factors"]]
    workspace.save({**workspace.cells, "factors": factors}, "The benchmark")
    libraries = [Library(cells, "") for cells in (workspace.published, Workspace().cells)]
    baseline = aside = 0.0

    def with_baseline(pks: Sequence[int]) -> Iterator[Any]:
        nonlocal baseline, aside
        batch, start = list(inputs_of(pks)), cpu_seconds()
        calls = [(read_inputs(data, library, draft=True), library) for _, data in batch for library in libraries]
        read = cpu_seconds()
        for inputs, library in calls:
            assess(inputs, library)
        baseline += cpu_seconds() - read
        del calls
        aside += cpu_seconds() - start
        yield from batch

    tasks.start_preview()
    with patch.object(tasks, "inputs_of", with_baseline):
        start = cpu_seconds()
        tasks.run_preview(Preview.objects.get().pk)
        taken = cpu_seconds() - start - aside
    outcome = Preview.objects.get().outcome
    assert outcome["assessed"] == REPORTS, outcome
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"Preview of {REPORTS:,} reports, of which {outcome['changed']:,} change: {taken:.1f} s")
    print(f"The same {2 * REPORTS:,} assess calls in memory: {baseline:.1f} s")
    print(f"{taken / baseline:.2f} times (limit {MOST_TIME}), with a peak of {peak:.0f} MB (limit {MOST_MEGABYTES})")
    return taken / baseline <= MOST_TIME and peak < MOST_MEGABYTES


def imports() -> bool:
    """Through the pages: upload, look over and apply. The baseline only reads the file and builds a `Library`."""
    from django.core.files.uploadedfile import SimpleUploadedFile
    from django.test import Client

    from estimation.readers.library_folder import read_table
    from estimation.readers.tables.sheets import read_sheets
    from factors.drafts import Workspace
    from factors.exchange import exporting
    from reporting.accounts.models import User

    client = Client(headers={"host": "localhost"})
    client.force_login(User.objects.filter(is_library_admin=True).earliest("pk"))
    Workspace().draft.delete()
    cells = Workspace().cells
    processes = [{**cells["processes"][0], "code": f"process-{n}", "covers": ""} for n in range(FACTORS // 50)]
    pairs = enumerate(itertools.product(processes, cells["substances"][:50]), 1)
    factors = [
        {**cells["factors"][0], "process": process["code"], "substance": substance["code"], "value": f"0.{n}"}
        for n, (process, substance) in pairs
    ]
    grown = {**cells, "processes": [*cells["processes"], *processes], "factors": [*cells["factors"], *factors]}
    is_quick = True
    for name, content in [("library.xlsx", exporting.workbook(grown)), ("library.zip", exporting.csv_files(grown))]:
        digest, start = Workspace().digest, cpu_seconds()
        upload = {"upload": SimpleUploadedFile(name, content)}
        page = client.post("/admin/factors/edition/import/", upload, follow=True)
        shown = cpu_seconds()
        client.post(page.redirect_chain[-1][0], {"digest": digest})
        done = cpu_seconds()
        assert Workspace().cells == grown
        Workspace().draft.delete()
        print(
            f"Import of {FACTORS:,} factors from {name}: {shown - start:.1f} s to check, {done - shown:.1f} s to apply"
        )
        is_quick &= done - start <= MOST_SECONDS

    content, start = exporting.workbook(grown), cpu_seconds()
    Library({s.name: list(read_table(s, s.name).rows.values()) for s in read_sheets(content, "library.xlsx")}, "")
    print(f"Reading that workbook into a Library, and no more: {cpu_seconds() - start:.1f} s")
    return is_quick


def main() -> int:
    with demo_site():
        return int(not all([preview(), imports()]))


if __name__ == "__main__":
    sys.exit(main())
