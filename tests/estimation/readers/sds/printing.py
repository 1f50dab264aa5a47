"""Writes small PDFs in the layouts that suppliers use."""

import re
from io import BytesIO

from pypdf import PdfWriter
from pypdf.generic import ContentStream, DictionaryObject, NameObject

SIZE, PITCH = 9, 11
BEFORE = "SAFETY DATA SHEET\n1. Identification\nProduct name:  Gun Wash\n3. Composition/information on ingredients\n"
AFTER = "\n4. First aid measures\n"


def printed(*pages, backwards=False, sideways=False):
    """Each page is laid out as it is typed. A line that starts with ^ is only half a line below the one before."""
    writer = PdfWriter()
    font = {"/Type": "/Font", "/Subtype": "/Type1", "/BaseFont": "/Courier", "/Encoding": "/WinAnsiEncoding"}
    font = DictionaryObject({NameObject(key): NameObject(value) for key, value in font.items()})
    for text in pages:
        page, top, operators = writer.add_blank_page(842, 842), 800, []
        for line in text.split("\n"):
            top -= PITCH / 2 if line.startswith("^") else PITCH
            for cell in re.finditer(r"[^\s^]+(?: \S+)*", line):
                left = 30 + cell.start() * 0.6 * SIZE
                place = f"0 1 -1 0 {842 - top} {left}" if sideways else f"1 0 0 1 {left} {top}"
                operators.append(f"BT /F {SIZE} Tf {place} Tm <{cell[0].encode('cp1252').hex()}> Tj ET")
        stream = ContentStream(None, writer)
        stream.set_data("\n".join(operators[::-1] if backwards else operators).encode())
        page.replace_contents(stream)
        page[NameObject("/Resources")] = DictionaryObject(
            {NameObject("/Font"): DictionaryObject({NameObject("/F"): font})}
        )
        page.rotate(90 if sideways else 0)
    writer.write(file := BytesIO())
    return file.getvalue()


def sheet(composition, properties="", **options):
    text = (
        f"{BEFORE}{composition}{AFTER}9. Physical and chemical properties\n{properties}\n10. Stability and reactivity"
    )
    return printed(text, **options)
