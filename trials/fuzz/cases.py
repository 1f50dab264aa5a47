"""Real samples, spoilt a little."""

import json
from functools import cache
from pathlib import Path
from random import Random
from typing import Any

from estimation.readers.report_file import read_report
from factors import shipped
from trials.fuzz import mutations

ROOT, OWN = Path(__file__).parents[2], Path(__file__).with_name("samples")
TABLES = {
    "bills": ROOT / "tests/cases/bills-gas.csv",
    "logger": ROOT / "tests/cases/logger-day.csv",
    "materials": OWN / "purchases.csv",
    "wastewater": OWN / "laboratory.csv",
    "inventory": OWN / "inventory.csv",
}


def table(chance: Random, kind: str) -> bytes:
    return mutations.table(chance, TABLES[kind].read_text())


def library_table(chance: Random) -> tuple[str, bytes]:
    path = chance.choice(sorted(shipped.FOLDER.glob("*.csv")))
    return path.name, mutations.table(chance, path.read_text())


def workbook(chance: Random) -> bytes:
    """The gas bills, as LibreOffice saves them."""
    return mutations.workbook(chance, (OWN / f"bills-gas.{chance.choice(['xls', 'ods'])}").read_bytes())


def report_data(chance: Random) -> dict[str, Any]:
    data: dict[str, Any] = json.loads(chance.choice(reports()))
    return data


def report_file(chance: Random) -> bytes:
    data = report_data(chance)
    for _ in range(chance.choice([1, 1, 2, 3])):
        mutations.tree(chance, data, report_data(chance))
    content = mutations.report_file(chance, data)
    return mutations.raw(chance, content) if chance.randrange(10) == 0 else content


@cache
def reports() -> list[str]:
    """Each sound report file as JSON, with what was read from any file that it names."""
    paths = [*ROOT.glob("tests/cases/*.toml"), *ROOT.glob("reporting/demo/sites/*.toml")]
    sound = (read_report(path, shipped.shipped_library()) for path in sorted(paths) if "refuse" not in path.name)
    return [json.dumps(inputs.as_typed, default=str) for inputs in sound]
