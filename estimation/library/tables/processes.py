import re
from fnmatch import fnmatchcase
from typing import Annotated, Literal

from pydantic import BeforeValidator, PositiveInt

from estimation.core import kinds
from estimation.core.codes import AIR, MEDIA
from estimation.library.formulas import VARIABLES
from estimation.library.tables._base import TableRow, Words

COMBUSTION = "combustion"  # In place of an industry, for equipment that any site may have.


def matches(code: str, patterns: tuple[str, ...]) -> bool:
    """Whether a process's code is in a list, where a final * stands for any ending."""
    return any(fnmatchcase(code, pattern) for pattern in patterns)


def _defaults(text: str) -> dict[str, str]:
    pairs = [pair.partition("=") for pair in re.sub(" ?= ?", "=", " ".join(text.split())).replace(";", " ").split()]
    if any(name not in VARIABLES for name, _, _ in pairs):
        raise ValueError(f"Write each default as name=number, where the name is {' or '.join(VARIABLES)}.")
    return {name: value for name, _, value in pairs}


class Process(TableRow):
    """A process activity or, if it has `fuels`, equipment that burns them."""

    table_name = "processes"
    about = "The activities, and the equipment that burns fuel, for which there are published factors."
    summary = ("industry", "activity")
    hints = {
        "activity": "What a reporter gives the amount of, such as “barley processed”. For equipment, “fuel burnt”.",
        "fuels": "With any, this is equipment, and is offered for those fuels. With none, it is an activity.",
        "kind": "Such as “Forklift”, which reporters choose first. For an activity, that of a burner that it includes.",
        "size": "Such as “Under 30 MW”. Use the same words as for others of its kind.",
        "if_unsure": "A reporter who is not sure gets the lowest number that fits. Give 1 to the one that emits most.",
        "forms_emissions": "Yes, if what it emits is made on the site. That then counts as use.",
        "includes_fuel": "Yes, if its factors were measured with that exhaust in them. They replace the burner’s own.",
        "measured_with": "The fuels whose exhaust its factors include. Any other fuel keeps its burner’s factors.",
        "covers": "What would count twice beside it.",
        "defaults": "For its factors’ formulas, where a site gives no value, such as load_factor=0.5.",
    }
    references = {"fuels": "fuels", "measured_with": "fuels"}
    words = {"to": {code: MEDIA[code] for code in AIR}, "industry": {COMBUSTION: "Combustion, at any site"}}
    process_patterns = ("covers",)
    unrecorded = ("size", "burner", "if_unsure")
    later_columns = ("kind", "size", "burner", "if_unsure", "measured_with")

    code: str
    industry: str
    name: str
    activity: str
    fuels: Words = ()
    kind: str = ""
    size: str = ""
    burner: str = ""
    if_unsure: PositiveInt | None = None
    to: Literal["air_point", "air_fugitive"]
    forms_emissions: bool
    includes_fuel: bool
    measured_with: Words = ()
    covers: Words = ()
    defaults: Annotated[dict[str, kinds.Number], BeforeValidator(_defaults)] = {}
    note: str = ""

    def includes_exhaust_of(self, fuel: str, equipment: "Process | None") -> bool:
        """Whether its factors hold this fuel's exhaust. The first edition has no columns for the fuels or the kind."""
        if equipment and (equipment.to != self.to or (self.kind and equipment.kind not in ("", self.kind))):
            return False
        if not self.includes_fuel or self.measured_with:
            return self.includes_fuel and fuel in self.measured_with
        is_engine = self.industry == COMBUSTION
        return fuel in (self.code.split("-") if is_engine else ("natural-gas", "lng", "lpg"))

    def includes(self, other: "Process") -> bool:
        """Whether using both would count an emission twice, because this one covers the other."""
        return other.code != self.code and matches(other.code, self.covers)
