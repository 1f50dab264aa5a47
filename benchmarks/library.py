"""The impact preview, an import, and what the library costs a report: `python -m benchmarks.library`.

The preview's 4,550 reports are copies of the five worked sites, and the draft changes every factor for NOx. Two
workers share it, so it needs two idle cores. Its baseline is the same `assess` calls in one process, on inputs that are
already read. The command and the records are held against the first release, which is taken from the git history.
Exits 1 if a figure is over its limit.
"""

import copy
import itertools
import multiprocessing
import os
import resource
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import psutil

from benchmarks.harness import demo_site
from estimation.assessment import assess
from estimation.inputs.validation import read_inputs
from estimation.library import Library
from estimation.readers.report_file import read_report

ROOT, RELEASE = Path(__file__).parents[1], "bbe82ff"
CASES = sorted((ROOT / "tests" / "cases").glob("site-*.toml"))
REPORTS, FACTORS = 4550, 10_000
WORKERS, MOST_TIME, MOST_MEGABYTES, MOST_SECONDS = 2, 1, 500, 5
MOST_COMMAND, MOST_RECORD = 1.2, 1.1

COMMAND = "import sys, config.cli; sys.exit(config.cli.main())"
RECORD_SIZES = """
import sys, config.cli, reporting.documents.pdf as pdf
pdf.render = lambda record: print(len(record.canonical()), file=sys.stderr) or b""
for case in sys.argv[2:]:
    config.cli.main(["assess", case, "--pdf", sys.argv[1]])
"""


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
    from reporting.reports.draft import Draft
    from reporting.reports.starting.loading import load

    edition, facility, models = Edition.objects.current(), Facility.objects.earliest("pk"), []
    for path in CASES:
        inputs = read_report(path, library_of(edition.pk))
        (own,) = copies([facility], industries=inputs.facility.industry)
        load(inputs, report := own.reports.create(edition=edition, start=inputs.period.start, end=inputs.period.end))
        models.append(Draft(report))
    for draft in itertools.islice(itertools.cycle(models), REPORTS - Facility.objects.exclude(reports=None).count()):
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
    from reporting.impact.latest import batches_of_facilities, inputs_of, reports_of
    from reporting.impact.models import Preview

    with transaction.atomic():
        add_reports()
    connection.cursor().execute("ANALYZE")
    workspace = Workspace()
    factors = [{**row, "value": "0.05"} if row["substance"] == "nox" else row for row in workspace.cells["factors"]]
    workspace.save({**workspace.cells, "factors": factors}, "The benchmark")
    libraries = [Library(cells, "") for cells in (workspace.published, Workspace().cells)]
    baseline = 0.0
    for batch in batches_of_facilities(tasks.BATCH):
        latest = [pks[0] for pks in reports_of(batch).values()]
        calls = [(read_inputs(data, each, draft=True), each) for _, data in inputs_of(latest) for each in libraries]
        start = time.perf_counter()
        for inputs, library in calls:
            assess(inputs, library)
        baseline += time.perf_counter() - start

    tasks.start_preview()
    pk = Preview.objects.get().pk
    connection.close()  # Each worker opens its own.
    workers = [multiprocessing.get_context("fork").Process(target=tasks.run_preview, args=[pk]) for _ in range(WORKERS)]
    start = time.perf_counter()
    for worker in workers:
        worker.start()
    for worker in workers:
        worker.join()
    taken, outcome = time.perf_counter() - start, Preview.objects.get().outcome
    assert outcome["assessed"] == REPORTS, outcome
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    print(
        f"Preview of {REPORTS:,} reports, of which {outcome['changed']:,} change, by {WORKERS} workers: {taken:.1f} s"
    )
    print(f"The same {2 * REPORTS:,} assess calls in one process: {baseline:.1f} s")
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


def python_in(tree: Path, *arguments: object) -> tuple[float, str]:
    """The CPU time that it takes, and what it writes to stderr."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command, env = [sys.executable, "-c", *map(str, arguments)], os.environ | {"PYTHONPATH": str(tree)}
    done = subprocess.run(command, cwd=tree, env=env, capture_output=True, text=True, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, done.stderr


def against_the_release() -> bool:
    with TemporaryDirectory() as folder:
        subprocess.run(f"git archive {RELEASE} | tar -x -C {folder}", shell=True, cwd=ROOT, check=True)
        trees, cases = (Path(folder), ROOT), Path(folder) / "tests" / "cases"
        small, sites = cases / "basic-kiln-layers.toml", sorted(cases.glob("site-*.toml"))
        rounds = [[python_in(tree, COMMAND, "assess", small)[0] for tree in trees] for _ in range(5)]
        sizes = [python_in(tree, RECORD_SIZES, Path(folder) / "unused.pdf", *sites)[1].split() for tree in trees]
    then, now = map(min, zip(*rounds, strict=True))
    growth = max(int(new) / int(old) for old, new in zip(*sizes, strict=True))
    print(f"Assessing a small site: {now:.2f} s, {now / then:.2f} times the release (limit {MOST_COMMAND})")
    print(f"The record that has grown most, of {len(sites)}: {growth:.3f} times the release's (limit {MOST_RECORD})")
    return now / then <= MOST_COMMAND and growth <= MOST_RECORD


def main() -> int:
    is_light = against_the_release()
    with demo_site():
        return int(not all([is_light, preview(), imports()]))


if __name__ == "__main__":
    sys.exit(main())
