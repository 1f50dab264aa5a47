from typing import Annotated, Literal

from pydantic import BeforeValidator

from estimation.core.codes import DUSTS, MEDIA, NOT_EVAPORATING
from estimation.library.tables._base import TableRow, Words


class SourceKind(TableRow):
    """A kind of plant or waste: how it is usually estimated, and what it may emit."""

    table_name = "source-kinds"
    about = (
        "The kinds of source that reporters choose from. A kind decides which form opens and which substances are "
        "asked about, and never changes a figure. The shipped ones are model-labelled."
    )
    summary = ("heading", "to")
    hints = {
        "heading": "Kinds with the same heading are listed together.",
        "equipment": "With any, it burns fuel. A table of such sources offers these.",
        "techniques": "A new source opens on the form of the first.",
        "substances": "Those that every source of this kind may emit, whatever it handles.",
        "releases": "Which of the substances in its materials it may emit or transfer.",
    }
    references = {"substances": "substances", "to": "transfer-destinations"}
    words = {"to": MEDIA}
    process_patterns = ("equipment",)
    unrecorded = ("heading", "examples", "techniques")

    code: str
    name: str
    heading: str = ""
    examples: str = ""
    to: str
    equipment: Words = ()
    techniques: Words = ()
    substances: Words = ()
    releases: Annotated[Literal["nothing", "vapours", "dusts", "everything"], BeforeValidator(str.lower)]

    @property
    def burns_fuel(self) -> bool:
        return bool(self.equipment)

    def may_release(self, substance: str) -> bool:
        """Whether it may emit or transfer a substance that is in one of its materials."""
        if self.releases == "vapours":
            return substance not in NOT_EVAPORATING | DUSTS
        return self.releases == "everything" or (self.releases == "dusts" and substance in DUSTS)
