from estimation.library.tables._base import Standing, TableRow


class TransferDestination(TableRow):
    table_name = "transfer-destinations"
    about = "Where waste can be sent, and whether a transfer there must be reported."
    summary = ("mandatory",)
    hints = {
        "code": "Start it with on-site for a place on the site. It cannot be changed later.",
        "mandatory": "Yes, if a transfer there must be reported.",
    }
    recorded_whole = True

    code: str
    name: str
    mandatory: bool
    standing: Standing

    @property
    def is_voluntary_on_site(self) -> bool:
        return not self.mandatory and self.code.startswith("on-site")
