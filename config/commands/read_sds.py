"""`npi-reporter read-sds`: reads a safety data sheet, with no database and no data folder."""

import argparse
import json
import sys
from collections.abc import Iterator
from pathlib import Path

from estimation.core.problems import Refusal
from estimation.readers.sds.reader import LARGEST, read_sheet
from estimation.readers.sds.sheet import SafetyDataSheet
from estimation.readers.text import read_bytes
from reporting.documents.terminal import printable, show

REFUSED = 2


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="npi-reporter read-sds",
        description="Read a safety data sheet's product, ingredients and density. Check them against the sheet.",
        epilog="The exit status is 2 if the file cannot be read.",
    )
    parser.add_argument("file", type=Path, metavar="FILE", help="the sheet, as a PDF")
    parser.add_argument("--json", action="store_true", help="print JSON")
    options = parser.parse_args(argv)
    try:
        sheet = read_sheet(read_bytes(options.file, most=LARGEST), str(options.file))
    except Refusal as refusal:
        print(printable(f"npi-reporter: {refusal}"), file=sys.stderr)
        return REFUSED
    show(_json(sheet) if options.json else "\n".join(map(printable, _lines(sheet))))
    return 0


def _json(sheet: SafetyDataSheet) -> str:
    ingredients = [{"name": each.name, "cas": each.cas, "share": each.share} for each in sheet.ingredients]
    density = sheet.density.text if sheet.density else None
    return json.dumps({"product": sheet.product, "density": density, "ingredients": ingredients}, indent=2)


def _lines(sheet: SafetyDataSheet) -> Iterator[str]:
    yield sheet.product or "The product's name was not found."
    for found in filter(None, (sheet.density, sheet.voc)):
        yield f"{found.label}: {found.text} (page {found.page})"
    yield ""
    if not sheet.ingredients:
        yield "No ingredients were found."
        return
    rows = [("Page", "CAS number", "Share", "Ingredient")]
    for each in sheet.ingredients:
        share = (each.share or "") + " (by volume)" * each.by_volume
        rows.append((str(each.page), each.cas or "", share, each.name or ""))
    width = max(len(share) for _, _, share, _ in rows)
    for page, cas, share, name in rows:
        yield f"{page:<4}  {cas:<12}  {share:<{width}}  {name}".rstrip()
