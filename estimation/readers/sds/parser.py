"""A program that reads a PDF from its standard input, and writes the sheet as JSON, or one page as a PNG.

It imports little, so that it starts quickly.
"""

import json
import resource
import sys
from contextlib import suppress
from dataclasses import asdict
from io import BytesIO

import pypdfium2
from pypdfium2 import raw

from estimation.readers.sds import properties
from estimation.readers.sds.composition import ingredients
from estimation.readers.sds.limits import MOST_MEMORY, MOST_SECONDS, SheetFault
from estimation.readers.sds.sections import OpenPdf
from estimation.readers.sds.sheet import SafetyDataSheet

PICTURE_SIDE = 1600  # Pixels, along the longer side.
_LEAST_TEXT = 200  # Characters. A scan may have a stamp or a page number.


class Unreadable(Exception):
    def __init__(self, fault: SheetFault):
        self.fault = fault


def parse(content: bytes) -> SafetyDataSheet:
    """In this process and with no cap, so not for a user's file."""
    with pypdfium2.PdfDocument(content) as pdf:
        document = OpenPdf(pdf)
        composition = document.composition()
        if not (document.gives_first_aid() and (composition or document.is_titled())) and not (
            composition and document.is_titled()
        ):
            is_scanned = all(len(page.text) < _LEAST_TEXT for page in document.pages()) and any(
                page.has_picture() for page in document.pages()
            )
            raise Unreadable(SheetFault.SCANNED if is_scanned else SheetFault.NOT_A_SHEET)
        first = next(page for page in document.pages() if page.text.strip())
        title = composition[0] if composition else None
        product = properties.product(
            [line for line in first.lines if not title or (line.page, line.middle) < (title.page, title.middle)]
        )
        physical = document.properties()
        return SafetyDataSheet(
            product=product,
            ingredients=ingredients(composition[1:], product),
            density=properties.density(physical),
            voc=properties.voc(physical),
            composition_page=title.page if title else None,
            pages=len(pdf),
        )


def draw(content: bytes, number: int) -> bytes:
    with pypdfium2.PdfDocument(content) as pdf:
        if not 1 <= number <= len(pdf):
            raise Unreadable(SheetFault.NO_SUCH_PAGE)
        page, png = pdf[number - 1], BytesIO()
        page.render(scale=PICTURE_SIDE / max(page.get_size())).to_pil().save(png, "PNG")
        return png.getvalue()


def main(argv: list[str]) -> int:
    for limit, most in (
        (resource.RLIMIT_AS, MOST_MEMORY),
        (resource.RLIMIT_CPU, MOST_SECONDS),
        (resource.RLIMIT_CORE, 0),
    ):
        with suppress(ValueError, OSError):  # It is lower already, or this system has no such limit.
            resource.setrlimit(limit, (most, most))
    try:
        content = sys.stdin.buffer.read()
        sys.stdout.buffer.write(draw(content, int(argv[0])) if argv else json.dumps(asdict(parse(content))).encode())
    except Unreadable as unreadable:
        return unreadable.fault
    except pypdfium2.PdfiumError as error:
        return (
            SheetFault.LOCKED
            if error.err_code in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY)
            else SheetFault.DAMAGED
        )
    except MemoryError:
        return SheetFault.TOO_LARGE
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
