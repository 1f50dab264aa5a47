"""Reading safety data sheets: `python -m benchmarks.sds [FOLDER]`.

It is set beside PDFium's bare extraction of the same files' text. Both run in this process, and draw no picture. Times
are medians of CPU time. With no folder of PDFs, it reads an invented sheet of eight pages. Exits 1 over the limit.
"""

import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from statistics import median

import pypdfium2
from weasyprint import HTML

from estimation.readers.sds.parser import Unreadable, parse

MOST_TIMES_BARE = 2
ROUNDS = 7

INGREDIENTS = [("Acetone", "67-64-1"), ("Toluene", "108-88-3"), ("Xylene", "1330-20-7"), ("Ethanol", "64-17-5")]
TITLES = (
    "Identification, Hazards identification, Composition and information on ingredients, First aid measures, "
    "Fire fighting measures, Accidental release measures, Handling and storage, Exposure controls, "
    "Physical and chemical properties, Stability and reactivity, Toxicological information, Ecological information, "
    "Disposal considerations, Transport information, Regulatory information, Other information"
)


def table(*rows: tuple[str, ...]) -> str:
    return "<table width=100%>" + "".join("<tr><td>" + "<td>".join(row) for row in rows) + "</table>"


def invented() -> bytes:
    advice = [("Advice", "Keep the container closed, in a cool place with fresh air, away from heat and sparks.")] * 24
    rows = {
        1: [("Product name", "Gun Wash"), *advice[:8]],
        3: [("Chemical name", "CAS No", "% w/w"), *((*each, "10 - 30") for each in INGREDIENTS)],
        9: [("Density", "0.82 g/cm³"), ("VOC content", "820 g/L"), *[("Other property", "Not available")] * 20],
    }
    sections = (
        f"<h3>{at}. {title}</h3>{table(*rows.get(at, advice))}" for at, title in enumerate(TITLES.split(", "), 1)
    )
    return HTML(string=f"<body style='font: 9pt sans-serif'><h1>Safety Data Sheet</h1>{''.join(sections)}").write_pdf()


def extract(content: bytes) -> None:
    with pypdfium2.PdfDocument(content) as pdf:
        for page in pdf:
            page.get_textpage().get_text_range()


def milliseconds(read: Callable[[bytes], object], sheets: list[bytes]) -> float:
    start = time.process_time()
    for content in sheets:
        with suppress(Unreadable, pypdfium2.PdfiumError):
            read(content)
    return (time.process_time() - start) * 1000 / len(sheets)


def main(argv: list[str]) -> int:
    if argv:
        sheets = [path.read_bytes() for path in Path(argv[0]).glob("*.[pP][dD][fF]")]
    else:
        sheets = [invented()] * 5
        assert [(each.name, each.cas) for each in parse(sheets[0]).ingredients] == INGREDIENTS
    # They take turns, so that other work on the machine slows each alike.
    rounds = [(milliseconds(parse, sheets), milliseconds(extract, sheets)) for _ in range(ROUNDS)]
    read, bare = map(median, zip(*rounds, strict=True))
    print(f"A sheet takes {read:.1f} ms to read, and its bare text {bare:.1f} ms.")
    print(f"That is {read / bare:.2f} times (limit {MOST_TIMES_BARE}).")
    return int(read > MOST_TIMES_BARE * bare)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
