"""Ways to spoil a sound sample, each of which knows the sample's structure. All chance comes from the caller."""

import csv
import io
import json
import re
import struct
import zipfile
from collections.abc import Iterator
from datetime import date, datetime, time
from decimal import Decimal
from random import Random
from typing import Any

import xlsxwriter

NUMBERS = [
    *["0", "-0", "0.0", "-1", "1", "100", "20.9", "-273", "-272.999999999999999999999999999999", "0e999", "1e15"],
    *["1e-30", "1e16", "1e-31", "1e308", "1e999", "1e-999", "1e999999999", "1e-99999999999999999999", "NaN", "sNaN"],
    *["inf", "-Infinity", "99.99999999999999999999999999999999", "20.89999999999999999999999999999999", "2147483648"],
    *["9" * 20, "9" * 55, "9" * 5000, "0." + "0" * 50 + "1", "1,5", "1,500", "1.234,5", "1 000", "(5)", "5-", "()"],
    *[
        "<1",
        ">1",
        "<0",
        "1-2",
        "0-0",
        "٣",
        "１２",
        "²",
        "½",
        "1_000",
        "0x10",
        "1e",
        ".",
        "-",
        "1/0",
        "0**-1",
        "9**9**9",
    ],
]
DATES = [
    *["0001-01-01", "9999-12-31", "1900-01-01", "2199-12-31", "31/02/2026", "13/13/13", "7/31/25", "29 Feb 2024", "0"],
    *["2025-07-01 24:00", "2025-07-01T23:59:60+14:00", "1/7/25 25:61", "1/7/25 - 31/7/25", "45839.99999999", "²/²/²²"],
    *["2026-06-30 23:59:59", "1970-01-01 00:00", "1/7/٢٥", "1/7/" + "9" * 50, "+262143-01-01 00:00"],
]
WORDS = [
    *["", " ", "\n", "\r", "\t", "\0", "a\0b", "\ud800", "\x1b[2J", "\u202e", "\u2028", "\ufeff", "\uffff", "İß", "💥"],
    *['"', "'", "\\", "\\N", "\\.", ",", ";", "{}", "{0}", "%s", "#1", "=1+1", "<b>", "../x", "x" * 250, "é" * 5000],
    *["Total", "ND", "N/A", "negligible", "true", "TOA5", "sep=;", "Column A", "*", "[", "(" * 300],
]
UNITS = ["", "kg", "t", "L", "m3", "Nm3", "GJ", "kW", "h", "%", "%v/v", "ppm", "K", "degC", "kmol", "kg/h", "g/L"]
UNITS += ["kW/h", "kg/kW", "h/h", "ppm/ppm", "kg/ppm", "%/h", "kg/", "/", "kg/t/h", "dimensionless", "per", "_"]
OTHER_TYPES: list[Any] = [None, True, 0, -1, 10**400, 1.5, float("nan"), float("inf"), Decimal("1e999999"), [], {}]
OTHER_TYPES += [[[]], [{}], [None], {"key": []}, date(1, 1, 1), date(9999, 12, 31), time(1)]
_SIZES = [0, 1, 255, 16_384, 65_535, 1_048_576, 2**31 - 1, 2**32 - 1]
_FIGURE = re.compile(r"\d[\d.,]*")


def extreme(chance: Random) -> str:
    if chance.randrange(40) == 0:  # For any pattern that backtracks.
        return (
            chance.choice(["", "Total of", "1"]) + chance.choice(["1", " ", "(", "a.", "-", "1,", "_"]) * 60_000 + "x"
        )
    return chance.choice(chance.choice([NUMBERS, NUMBERS, DATES, WORDS]))


def text(chance: Random, sound: str) -> str:
    """A cell, a quantity or a formula, with one part changed."""
    at, figures = chance.randint(0, len(sound)), list(_FIGURE.finditer(sound))
    match chance.randrange(8):
        case 0 | 1 | 2 | 3 if figures:
            figure = chance.choice(figures)
            return sound[: figure.start()] + chance.choice(NUMBERS) + sound[figure.end() :]
        case 4:
            return f"{sound.partition(' ')[0]} {chance.choice(UNITS)}"
        case 5:
            return sound[:at] + extreme(chance) + sound[at + chance.randrange(3) :]
    return extreme(chance)


def raw(chance: Random, sound: bytes) -> bytes:
    """Bytes that are cut short, overwritten, repeated, or given a vast count."""
    at = chance.randrange(len(sound) or 1)
    match chance.randrange(6):
        case 0:
            return sound[:at]
        case 1:
            return sound[:at] + sound[at : at + chance.randrange(1, 9)] * chance.choice([2, 3000]) + sound[at:]
        case 2:
            return sound[:at] + _encoded(extreme(chance)) + sound[at:]
        case 3:
            return sound[:at] + chance.randbytes(1) + sound[at + 1 :]
    return sound[:at] + struct.pack("<I", chance.choice(_SIZES)) + sound[at + 4 :]


# Report files and records


def tree(chance: Random, data: Any, donor: Any) -> None:
    """Change one value in place. It may be swapped for one of the `donor`'s, or gain a field from there."""
    holder, key = chance.choice(list(_places(data)) or [({"": ""}, "")])
    other, name = chance.choice(list(_places(donor)))
    match chance.randrange(14):
        case 0:
            del holder[key]
        case 1:
            holder[key] = json.loads(json.dumps(other[name], default=str))
        case 2 | 3 if isinstance(holder, dict):
            alike = [part for part, _ in _places(donor) if isinstance(part, dict) and part.keys() & holder.keys()]
            holder.update(
                json.loads(json.dumps([chance.choice(list(chance.choice(alike or [holder]).items()))], default=str))
            )
        case 4 if isinstance(holder, list):
            holder += json.loads(json.dumps([holder[key]] * chance.choice([1, 60]), default=str))
        case 4 | 5 if isinstance(holder, dict):
            holder[chance.choice(["incomplete", "incomplete", "key", "file", extreme(chance)])] = True
        case 6:
            holder[key] = json.loads("[" * (depth := chance.choice([1, 150, 400])) + "]" * depth)
        case 7:
            value = chance.choice(OTHER_TYPES)
            holder[key] = json.loads(json.dumps(value)) if isinstance(value, list | dict) else value
        case _:
            holder[key] = text(chance, holder[key] if isinstance(holder[key], str) else "1")


def lists_in(data: Any) -> list[list[Any]]:
    return [holder[key] for holder, key in _places(data) if isinstance(holder[key], list)]


def _places(data: Any, depth: int = 10) -> Iterator[tuple[Any, Any]]:
    for key in data if isinstance(data, dict) else range(len(data)) if isinstance(data, list) and depth > 0 else ():
        yield data, key
        yield from _places(data[key], depth - 1)


def report_file(chance: Random, data: dict[str, Any]) -> bytes:
    """As JSON or as TOML."""
    if chance.randrange(2):
        return json.dumps(data, default=str).encode()
    return _encoded("\n".join(f"{_toml(name)} = {_toml(value)}" for name, value in data.items()))


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join([f"{_toml(name)} = {_toml(item)}" for name, item in value.items()]) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str) else str(value or 0).lower()


# Tables


def table(chance: Random, sound: str) -> bytes:
    """A CSV text with a few cells, rows or columns changed, and saved in any format."""
    rows = _changed(chance, list(csv.reader(io.StringIO(sound))))
    if chance.randrange(12) == 0:
        return _xlsx(rows) if chance.randrange(2) else workbook(chance, _xlsx(rows))
    out = io.StringIO()
    csv.writer(out, delimiter=chance.choice(",,\t;|"), lineterminator=chance.choice(["\n", "\r\n", "\r"])).writerows(
        rows
    )
    content = _encoded(out.getvalue(), chance.choice(["utf-8", "utf-8", "utf-8-sig", "utf-16", "utf-16-be"]))
    return raw(chance, content) if chance.randrange(5) == 0 else content


def pasted(chance: Random, sound: str) -> str:
    """As a spreadsheet puts it on the clipboard, at times with no headings."""
    rows = _changed(chance, list(csv.reader(io.StringIO(sound))))[chance.choice([0, 0, 1, 4]) :]
    return "\r\n".join(map("\t".join, rows)).encode(errors="replace").decode()


def page(chance: Random, sound: str) -> str:
    """Text in columns, whose cells are parted by two spaces or more."""
    rows = _changed(chance, [re.split(" {2,}", line) for line in sound.splitlines()])
    return "\n".join("".join(f"{cell[:300]:<34}  " for cell in row[:20]) for row in rows)


def _changed(chance: Random, rows: list[list[str]]) -> list[list[str]]:
    for _ in range(chance.choice([0, 1, 1, 2, 4])):
        _change_rows(chance, rows)
    return rows


def _change_rows(chance: Random, rows: list[list[str]]) -> None:
    row = chance.choice(rows)
    at, column = rows.index(row), chance.randrange(len(row) or 1)
    match chance.randrange(12):
        case 0:
            rows[at:] = [row]
        case 1:
            rows.insert(chance.randrange(len(rows)), list(row))
        case 2:
            del row[column:]
        case 3:
            row += [extreme(chance)[:5]] * chance.choice([1, 3000])
        case 4:
            cell = extreme(chance)
            for other in rows[1:]:
                other[column : column + 1] = [cell]
        case _:
            row[column : column + 1] = [text(chance, "".join(row[column : column + 1]))]


def _xlsx(rows: list[list[str]]) -> bytes:
    content = io.BytesIO()
    options = {"in_memory": True, "strings_to_numbers": True, "strings_to_urls": False, "nan_inf_to_errors": True}
    with xlsxwriter.Workbook(content, options) as book:
        book.set_properties({"created": datetime.fromisoformat("2025-07-01")})
        sheet, dated = book.add_worksheet(), book.add_format({"num_format": "d/m/yy h:mm"})
        for number, row in enumerate(rows):
            cells = [cell.encode(errors="replace").decode() for cell in row]
            sheet.write_row(number, 0, cells[:1], dated)
            sheet.write_row(number, 1, cells[1:])
    return content.getvalue()


def workbook(chance: Random, sound: bytes) -> bytes:
    """A workbook with a change inside it, such as a vast count or a far cell, or an xls with one in a record."""
    if chance.randrange(8) == 0:
        return raw(chance, sound)
    if b"<Workbook" in sound:
        return _encoded(_xml(chance, sound.decode()))
    if not sound.startswith(b"PK"):
        # The file's header, or the start of a record of the sheet's dimensions, its strings or a cell.
        records = [found.end() for found in re.finditer(rb"\0\x02\x0e\0|\xfc\0.\0|[\xfd\x7e][\0\x02]\x0a\0", sound)]
        at = chance.choice([*records, *range(28, 80, 4), *range(512, 560, 4)]) + chance.choice([0, 0, 4, 8])
        return sound[:at] + struct.pack("<I", chance.choice(_SIZES)) + sound[at + 4 :]
    with zipfile.ZipFile(io.BytesIO(sound)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    name = chance.choice([name for name in parts if re.search(r"(sheet1|Strings|workbook|content)\.xml$", name)])
    parts[name] = _encoded(_xml(chance, parts[name].decode()))
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, part in parts.items():
            archive.writestr(zipfile.ZipInfo(name), part, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def _xml(chance: Random, sound: str) -> str:
    size = chance.choice(_SIZES)
    pattern, new = chance.choice(
        [
            (r'(?<=<c r=")\w+', chance.choice([f"XFD{size}", f"xfd{size}", f"A{size}", "ZZZZZZZZ1", ""])),
            (r'<row r="\d+"[^>]*><c r="\w+"', f'<row r="{size}">{"<c/>" * 16_000}<c'),
            (r'(?<=ref=")[^"]+', f"A1:XFD{size}"),
            (r'(?<=ount=")\d+|(?<=repeated=")\d+', str(size)),
            (r"<table:table-row ", f'<table:table-row table:number-rows-repeated="{size}" '),
            (r"(?<=</sheetData>)", f'<mergeCells><mergeCell ref="B2:{chance.choice("AC")}{size}"/></mergeCells>'),
            (r"<Cell", f'<Cell ss:{chance.choice(["Index", "MergeAcross", "MergeDown"])}="{size}"'),
            (r"<Row", f'<Row ss:Index="{size}"'),
            (r"<text:p>", f'<text:p><text:s text:c="{size}"/>'),
            (r'(?<=<v>)[^<]+|(?<=value=")[^"]+', extreme(chance)),
            (r'(?<=name=")[^"]+|(?<=<t>)[^<]+', chance.choice([extreme(chance), "&#0;", "_x0000_", "_xD800_"])),
        ]
    )
    found = chance.choice(list(re.finditer(pattern, sound)) or list(re.finditer(r'(?<==")[^"]*', sound)))
    return sound[: found.start()] + new + sound[found.end() :]


def _encoded(text: str, encoding: str = "utf-8") -> bytes:
    return text.encode(encoding, "surrogatepass")
