"""Changing the library in a test: directly, or through the admin's forms."""

from estimation.library.tables import TABLES
from factors import editions
from factors.cells import by_identity
from factors.drafts import Workspace


def row_in(cells, table, identity):
    return by_identity(table, cells).get(identity)


def held(table, identity):
    """A row as the draft has it, or else as the current edition does."""
    return row_in(Workspace().cells, table, identity)


def with_row(cells, table, identity, /, **values):
    """These cells with one row changed or added. With no values, it is removed."""
    model, rows = TABLES[table], by_identity(table, cells)
    key = dict(zip(model.identified_by, identity.split(" ", len(model.identified_by) - 1), strict=True))
    rows[identity] = dict.fromkeys(model.model_fields, "") | key | dict(rows.get(identity, {})) | values
    return {**cells, table: [row for name, row in rows.items() if values or name != identity]}


def change(table, identity, /, by="An admin", **values):
    workspace = Workspace()
    workspace.save(with_row(workspace.cells, table, identity, **values), by)


def remove(table, identity):
    workspace = Workspace()
    workspace.save(workspace.without_row(table, identity), "An admin")


def publish_draft(name="Next edition"):
    workspace = Workspace()
    said = {"name": name, "note": "Some rows were corrected.", "by": "An admin"}
    return editions.publish(digest=workspace.digest, against=workspace.current.pk, **said)


def form_with(page, field):
    return next(form for form in page.forms.values() if field in form.fields)


def row_form(page):
    return form_with(page, "seen")


def submit(form, button="_save", /, **values):
    for name, value in values.items():
        form[name] = value
    return form.submit(button)
