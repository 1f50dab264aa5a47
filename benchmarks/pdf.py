"""A PDF's time and memory: `python -m benchmarks.pdf`. Exits 1 if either is over its limit.

The baseline is WeasyPrint with no options, so with no tags, PDF/A or attachment, on as many A4 pages as the PDF has.
Each is filled by a plain table of 5 columns and 43 rows, in the PDF's type and margins. Times are CPU time. Memory is
the peak resident size of a new process that has loaded the site, as a worker has.
"""

import gc
import re
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from datetime import UTC, datetime
from io import BytesIO
from multiprocessing import get_context
from pathlib import Path
from statistics import median

import django
from pypdf import PdfReader
from weasyprint import HTML

from benchmarks import scaling
from benchmarks.harness import demo_site
from estimation.inputs.validation import Data
from reporting.documents import pdf
from reporting.documents.record import Record, record_of

SOURCES, MATERIALS = 200, 1000
MOST_TIME, MOST_MEGABYTES = 1.5, 400
ROUNDS, LARGE_ROUNDS = 3, 1

ROWS = 43
STYLE = """
@page { size: A4; margin: 17mm 15mm 16mm }
html { font: 8pt/1.35 Inter, "DejaVu Sans", sans-serif }
h2 { break-before: page }
table { width: 100%; border-spacing: 0 }
th, td { padding: 0.28em 0.6em; border-bottom: 1px solid silver }
"""


def plain_tables(pages: int) -> bytes:
    def table(first: int) -> str:
        rows = (
            f"<tr><td>Item {n}<td>A description of this row<td>{n * 17:,} t<td>0.{n:04} kg/t<td>{n * 131:,} kg"
            for n in range(first, first + ROWS)
        )
        return f"<h2>Table</h2><table><tr><th>Item<th>Description<th>Amount<th>Factor<th>Result{''.join(rows)}</table>"

    tables = "".join(map(table, range(0, pages * ROWS, ROWS)))
    content: bytes = HTML(string=f"<style>{STYLE}</style>{tables}").write_pdf()
    return content


def timed(make: Callable[[], bytes]) -> tuple[float, int]:
    """The seconds that a PDF takes, and its pages."""
    gc.collect()
    start = time.process_time()
    content = make()
    return time.process_time() - start, len(PdfReader(BytesIO(content)).pages)


def compare(name: str, record: Record, rounds: int) -> float:
    """The two take turns, so that other work on the machine slows both alike."""
    pairs = []
    for _ in range(rounds):
        own, pages = timed(lambda: pdf.render(record))
        plain, plain_pages = timed(lambda: plain_tables(pages))  # noqa: B023
        assert plain_pages == pages
        pairs.append((own, plain))
    ratio = median(own / plain for own, plain in pairs)
    own, plain = map(median, zip(*pairs, strict=True))
    print(f"{name:<28}{pages:>4} pages{own:>7.2f} s{plain:>7.2f} s as plain tables{ratio:>6.2f} times", flush=True)
    return ratio


def peak_megabytes(text: str) -> float:
    django.setup()
    gc.freeze()
    pdf.render(Record.read(text))
    # Not `ru_maxrss`, which a new process inherits from its parent.
    (kibibytes,) = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    return int(kibibytes) * 1024 / 1e6


def large_report() -> Data:
    """The worked sites over and over, and solvent blends of three ingredients to make up the materials."""
    data = scaling.report_with(SOURCES)
    contents = [{"substance": code, "share": "5 %"} for code in ("toluene", "xylenes", "ethanol")]
    blends = [
        {"key": f"blend-{n}", "name": f"Blend {n}", "amount": f"{n + 1} t", "contents": contents}
        for n in range(MATERIALS - len(data["materials"]))
    ]
    return {**data, "materials": [*data["materials"], *blends]}


def main() -> int:
    large = record_of(scaling.run(large_report()), made_at=datetime.now(UTC))
    with demo_site():
        from reporting.submissions.models import Submission

        sites = {each.record.facility.name: each.record for each in Submission.objects.order_by("year", "version")}
        with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as apart:
            peak = apart.submit(peak_megabytes, large.canonical()).result()

    ratios = [compare(name, record, ROUNDS) for name, record in sites.items()]
    ratios.append(compare(f"{SOURCES} sources", large, LARGE_ROUNDS))
    print(f"The slowest takes {max(ratios):.2f} times as long as plain tables (limit {MOST_TIME}).")
    print(f"{SOURCES} sources and {MATERIALS:,} materials peak at {peak:.0f} MB (limit {MOST_MEGABYTES}).")
    return int(max(ratios) > MOST_TIME or peak > MOST_MEGABYTES)


if __name__ == "__main__":
    sys.exit(main())
