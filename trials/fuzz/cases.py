"""Real samples, spoilt a little."""

import json
from functools import cache
from pathlib import Path
from random import Random
from typing import Any

from estimation.readers.report_file import read_report
from factors import shipped
from tests.estimation.readers.sds.printing import printed
from trials.fuzz import mutations

ROOT, OWN = Path(__file__).parents[2], Path(__file__).with_name("samples")
TABLES = {
    "bills": ROOT / "tests/cases/bills-gas.csv",
    "logger": ROOT / "tests/cases/logger-day.csv",
    "materials": OWN / "purchases.csv",
    "wastewater": OWN / "laboratory.csv",
    "inventory": OWN / "inventory.csv",
}
EXPORTS = {"bills": "[bd]*", "logger": "logger-*", "materials": "purchases-*", "wastewater": "lab-*"}  # In tests/files.


def table(chance: Random, kind: str) -> bytes:
    return mutations.table(chance, TABLES[kind].read_text())


def export(chance: Random, kind: str) -> bytes:
    """A table in any layout that other programs give, so its columns must be guessed."""
    paths = [path for path in ROOT.glob(f"tests/files/{EXPORTS[kind]}") if ".xls" not in path.name]
    return mutations.table(chance, chance.choice([TABLES[kind], *sorted(paths)]).read_text(errors="replace"))


def pasted(chance: Random, kind: str) -> str:
    return mutations.pasted(chance, TABLES[kind].read_text())


def safety_data_sheet(chance: Random) -> bytes:
    """A sound PDF, of spoilt text."""
    text = mutations.page(chance, (OWN / "safety-data-sheet.txt").read_text())
    text = text.encode("cp1252", "replace").decode("cp1252")
    content: bytes = printed(text, backwards=chance.randrange(5) == 0, sideways=chance.randrange(5) == 0)
    return content


def library_table(chance: Random) -> tuple[str, bytes]:
    path = chance.choice(sorted(shipped.FOLDER.glob("*.csv")))
    return path.name, mutations.table(chance, path.read_text())


def workbook(chance: Random) -> bytes:
    """The gas bills, as LibreOffice saves them."""
    return mutations.workbook(chance, (OWN / f"bills-gas.{chance.choice(['xls', 'ods'])}").read_bytes())


def other_workbook(chance: Random) -> bytes:
    """One in XML, or with error cells or figures as text."""
    return mutations.workbook(chance, chance.choice(sorted(ROOT.glob("tests/files/*.xls*"))).read_bytes())


def report(chance: Random) -> str:
    """A third have a technique for a piece of plant, or for every substance of a material."""
    return chance.choice(reports("plant-*", "each-substance") if chance.randrange(3) == 0 else reports())


def report_data(chance: Random) -> dict[str, Any]:
    data: dict[str, Any] = json.loads(report(chance))
    return data


def report_file(chance: Random) -> bytes:
    data = report_data(chance)
    for _ in range(chance.choice([1, 1, 2, 3])):
        mutations.tree(chance, data, report_data(chance))
    content = mutations.report_file(chance, data)
    return mutations.raw(chance, content) if chance.randrange(10) == 0 else content


@cache
def reports(*names: str) -> list[str]:
    """Each sound report file as JSON, with what was read from any file that it names."""
    folders = [ROOT / "tests/cases", ROOT / "reporting/demo/sites", OWN]
    paths = [path for folder in folders for name in names or ["*"] for path in folder.glob(f"{name}.toml")]
    sound = (read_report(path, shipped.shipped_library()) for path in sorted(paths) if "refuse" not in path.name)
    return [json.dumps(inputs.as_typed, default=str) for inputs in sound]
