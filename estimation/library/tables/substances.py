import re
from functools import cached_property
from typing import Annotated, Literal, get_args

from pydantic import BeforeValidator

from estimation.core import kinds
from estimation.core.codes import ABBREVIATIONS
from estimation.library.tables._base import Standing, TableRow

Category = Literal["1", "1a", "1b", "2a", "2b", "3"]
CATEGORIES = {code: f"Category {code}" for code in get_args(Category)}


class Substance(TableRow):
    table_name = "substances"
    about = (
        "The inventory's substances, and the categories of threshold that make each one reportable. In the shipped "
        "data, membership of Category 1, the VOC flags and some names are model-recalled."
    )
    summary = ("cas", "categories")
    hints = {"aliases": "Separated by semicolons."}
    words = {"categories": CATEGORIES}
    constants = ("molar_mass",)
    recorded_whole = True
    unrecorded = ("note",)

    code: str
    name: str
    cas: str = ""
    categories: Annotated[tuple[Category, ...], BeforeValidator(str.split)]
    voc: bool
    molar_mass: kinds.MolarMass | None = None
    aliases: Annotated[tuple[str, ...], BeforeValidator(lambda text: [a.strip() for a in text.split(";")])] = ()
    standing: Standing
    note: str = ""

    @cached_property
    def use_category(self) -> str | None:
        """The category under which this substance trips on its own use, if there is one."""
        return next((category for category in self.categories if category.startswith("1")), None)

    @property
    def is_screened(self) -> bool:
        """Whether its own amount is held against a limit, as its use or its discharge."""
        return bool(self.use_category) or "3" in self.categories

    @cached_property
    def short_name(self) -> str:
        """The name for use in a sentence or a line of working, without a synonym in brackets."""
        return ABBREVIATIONS.get(self.code) or re.sub(r" \([^()]*\)$", "", self.name)
