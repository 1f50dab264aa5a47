"""The list of tables in `docs/library.md`."""

from estimation.library.tables import TABLES


def tables() -> str:
    """In Markdown, with the columns that identify a row in bold."""
    lines = ["| File | Holds | Columns |", "| --- | --- | --- |"]
    for name, table in TABLES.items():
        columns = (f"**`{each}`**" if each in table.identified_by else f"`{each}`" for each in table.model_fields)
        lines.append(f"| `{name}.csv` | {table.about} | {', '.join(columns)} |")
    return "\n".join(lines)
