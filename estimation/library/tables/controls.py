from estimation.core import kinds
from estimation.core.codes import GROUPS
from estimation.library.tables._base import TableRow, Words


class Device(TableRow):
    table_name = "controls"
    about = "Equipment that removes substances from a source's emissions, with any default efficiency."
    summary = ("applies_to", "default_removal")
    hints = {
        "default_removal": "Such as 90 %.",
        "ducted": "Yes, if it treats only what is ducted to it, and so not fugitive emissions.",
        "passes_fine_dust": "Yes, if its default removal does not hold for PM2.5, as with a cyclone.",
    }
    references = {"applies_to": "substances"}
    words = {"applies_to": GROUPS}
    recorded_whole = True
    later_columns = ("ducted", "passes_fine_dust")

    code: str
    name: str
    applies_to: Words = ()
    default_removal: kinds.Percentage | None = None
    ducted: bool | None = None
    passes_fine_dust: bool | None = None
    document: str = ""
    note: str = ""

    @property
    def needs_duct(self) -> bool:
        return self.code != "other" if self.ducted is None else self.ducted

    @property
    def catches_fine_dust(self) -> bool:
        return self.code != "cyclone" if self.passes_fine_dust is None else not self.passes_fine_dust
