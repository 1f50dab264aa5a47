"""Rewrite the list of tables in `docs/library.md`: `.venv/bin/python scripts/library_tables.py`."""

import re
from pathlib import Path

from estimation.library.tables import TABLES

PAGE = Path(__file__).parents[1] / "docs" / "library.md"


def tables() -> str:
    """In Markdown, with the columns that identify a row in bold."""
    lines = ["| File | Holds | Columns |", "| --- | --- | --- |"]
    for name, table in TABLES.items():
        columns = (f"**`{each}`**" if each in table.identified_by else f"`{each}`" for each in table.model_fields)
        first_sentence = table.about.partition(". ")[0].rstrip(".")
        lines.append(f"| `{name}.csv` | {first_sentence} | {', '.join(columns)} |")
    return "\n".join(lines)


def refreshed(page: str) -> str:
    return re.sub(r"(?s)(?<=<!-- library tables -->\n).*?(?=<!-- end -->)", lambda _: f"{tables()}\n", page)


if __name__ == "__main__":
    PAGE.write_text(refreshed(PAGE.read_text("utf-8")), "utf-8")
