"""Which of a logger file's columns hold what, in which units, and what its status values mean."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from estimation.core import display, kinds
from estimation.core.problems import Invalid, MissingAnswer
from estimation.core.quantities import QuantityKind
from estimation.core.units import unit
from estimation.readers.tables.choices import Choice, ChoiceModel, Name, as_list, unit_of

MOST_STATUSES = 50
KINDS = {
    "concentration": QuantityKind("a concentration", ("ppm", "mg/Nm3", "g/Nm3", "ug/Nm3", "ppb", "ppmv")),
    "flow": QuantityKind("a gas flow", ("m3/s", "m3/min", "m3/h", "Nm3/s", "Nm3/min", "Nm3/h")),
    "temperature": QuantityKind("a temperature", ("degC", "K", "degF"), usual="degC"),
    "rate": QuantityKind("a mass for each hour", ("kg/h", "g/s", "g/min", "g/h", "kg/min", "lb/h", "t/h")),
    "mass": kinds.MASS,
    "operating": QuantityKind("a time", ("h", "min", "s")),
}
ANY_READING = QuantityKind(
    "a reading", tuple(symbol for role in ("concentration", "rate", "mass") for symbol in KINDS[role].units)
)
Names = Annotated[list[Name], BeforeValidator(as_list)]


class LoggerColumns(ChoiceModel):
    time: Annotated[Names, Field(min_length=1, max_length=6)]
    status: Name | None = None
    concentration: Name | None = None
    flow: Name | None = None
    temperature: Name | None = None
    rate: Name | None = None
    mass: Name | None = None
    operating: Name | None = None


class Units(ChoiceModel):
    concentration: Annotated[Name, unit_of(KINDS["concentration"])] | None = None
    flow: Annotated[Name, unit_of(KINDS["flow"])] | None = None
    temperature: Annotated[Name, unit_of(KINDS["temperature"])] | None = None
    rate: Annotated[Name, unit_of(KINDS["rate"])] | None = None
    mass: Annotated[Name, unit_of(KINDS["mass"])] | None = None
    operating: Literal["fraction", "%", "h", "min", "s"] | None = None


class LoggerChoice(Choice):
    """`repeats` settles which of two rows stands when they have one time.

    `stamps` says which end of its interval a row's time marks. That is the end in a TOA5 file, and else the start.
    """

    columns: LoggerColumns
    units: Units
    off: Names = []
    invalid: Names = []
    repeats: Literal["highest"] | None = None
    stamps: Literal["start", "end"] | None = None

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        given = [role for role in ("concentration", "rate", "mass") if getattr(self.columns, role)]
        if len(given) > 1:
            raise Invalid(("columns", given[1]), "Give only one of a concentration, a rate and a mass.")
        if not given:
            raise MissingAnswer(("columns", "concentration"), "A concentration, a rate or a mass is needed.")
        for role in self.roles:
            if not getattr(self.columns, role):
                raise MissingAnswer(
                    ("columns", role), "A flow in m³ needs it." if role == "temperature" else "This is needed."
                )
            if not getattr(self.units, role):
                raise MissingAnswer(("units", role), "Say what unit the column is in.")
        if self.columns.operating and not self.units.operating:
            raise MissingAnswer(("units", "operating"), "Say what unit the column is in.")
        if (self.off or self.invalid) and not self.columns.status:
            raise MissingAnswer(
                ("columns", "status"), "“off” and “invalid” are values in this column, so it is needed."
            )
        if both := set(map(status_key, self.off)) & set(map(status_key, self.invalid)):
            raise Invalid("invalid", f"“{min(both)}” cannot mean both off and invalid.")
        return self

    @property
    def roles(self) -> list[str]:
        """What is read from each row. The first is the substance's own column."""
        if self.columns.concentration:
            is_hot = self.units.flow and unit(self.units.flow).numerator.measure == "volume"
            return ["concentration", "flow", "temperature"] if is_hot else ["concentration", "flow"]
        return ["rate" if self.columns.rate else "mass"]

    @property
    def in_words(self) -> str:
        columns, units = self.columns, self.units
        parts = [f"{role} “{getattr(columns, role)}” in {display.symbol(getattr(units, role))}" for role in self.roles]
        for meaning, values in (("off", self.off), ("not valid", self.invalid)):
            parts += [f"{meaning} when “{columns.status}” is {display.series(values, 'or', most=50)}"] if values else []
        parts += [f"operating time “{columns.operating}” ({units.operating})"] if columns.operating else []
        parts += [f"each time marks the {self.stamps} of its interval"] if self.stamps else []
        parts += ["the highest of any rows with one time"] if self.repeats else []
        text = "; ".join(parts)
        return (text[0].upper() + text[1:])[:4000]


def status_key(text: str) -> str:
    """`Cal` is `CAL`, and a spreadsheet's `1.0` is `1`."""
    whole, _, decimals = text.strip().casefold().replace(",", ".").partition(".")
    return whole if whole.isdigit() and not decimals.strip("0") else text.strip().casefold()
