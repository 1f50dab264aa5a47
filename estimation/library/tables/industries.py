from estimation.library.tables._base import TableRow


class Industry(TableRow):
    table_name = "industries"
    about = "The industries whose manuals are in the library."
    summary = ("anzsic",)
    recorded_whole = True

    code: str
    name: str
    anzsic: str = ""
    anzsic_name: str = ""
    anzsic_1993: str = ""
    document: str = ""
