"""The rows that describe a source, other than its estimates: fuels, activities and controls."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Annotated, Any, ClassVar, Self

from pydantic import Field, ValidationInfo, model_validator

from estimation.core import display, kinds
from estimation.core.codes import AIR, GROUPS
from estimation.core.conversions import measured_as
from estimation.core.figures import Figure
from estimation.core.problems import Invalid, MissingAnswer
from estimation.core.quantities import Quantity
from estimation.library import Library
from estimation.site.bills import FUEL_AMOUNT, MOST_ROWS, Bill, Delivery, FuelStatement
from estimation.site.declarations import Codes, Declared, Destination, ask
from estimation.site.gases import VAPOUR_DENSITIES, SourShare, ask_standard_temperature
from estimation.site.periods import MEAN, Period, Uncovered, ask_uncovered

FuelCode = Annotated[str, Codes("fuel", lambda library: library.fuel_names)]
ProcessCode = Annotated[str, Codes("process", lambda library: library.process_names)]
DeviceCode = Annotated[str, Codes("device", lambda library: library.device_names)]
Treated = Annotated[str, Codes("substance", lambda library: GROUPS | library.substance_names)]
Throughput = Annotated[Quantity, replace(kinds.ANY_AMOUNT, units=(*kinds.ANY_AMOUNT.units, "h", "km", "ha", "each"))]
FuelAmount = Annotated[Quantity, FUEL_AMOUNT]
FuelRate = Annotated[Quantity, replace(kinds.ANY_RATE, units=(*kinds.ANY_RATE.units, "Sm3/h"))]
FuelState = Annotated[str, Codes.fixed("state", {"liquid": "Liquid", "vapour": "Vapour"})]


def ask_within_total() -> Any:
    return ask("Is a part of the source's Total VOC figure", default=None, when_asked=True)


class SourceRow(Declared):
    """Its `key` is how a finding points to it."""

    key: kinds.Text = ""

    @model_validator(mode="after")
    def _finish_within_period(self, info: ValidationInfo) -> Self:
        assert info.context is not None
        if period := info.context.get("period"):
            self.check_within(period, info.context["library"])
        return self

    def check_within(self, period: Period, library: Library) -> None:
        """As `check`, for what depends on the report's period."""


class Yearly(Declared):
    """An amount for the year, which a rate and its hours may stand for."""

    amounts: ClassVar[tuple[str, ...]] = ("amount", "hours")

    amount: kinds.Amount | None = ask("Amount in the year", default=None, replaced_by="material")
    rate: kinds.Rate | None = ask("Hourly rate", "With the hours, in place of an amount.", default=None, rare=True)
    hours: kinds.Hours | None = ask("Hours at that rate", default=None, rare=True)

    @property
    def needs_amount(self) -> bool:
        return True

    @property
    def has_amount(self) -> bool:
        return bool(self.amount or self.rate)

    @property
    def amount_field(self) -> str:
        return "rate" if self.rate else "amount"

    def check(self, library: Library) -> None:
        super().check(library)
        if self.amount and self.rate:
            raise Invalid("rate", "Give an amount, or a rate with its hours, but not both.")
        if self.rate and not self.hours:
            raise MissingAnswer("hours", "A rate needs the hours for which it ran.")
        if self.hours and not self.has_amount:
            raise MissingAnswer("rate", "Hours need the rate that they were run at.")
        if self.needs_amount and not self.has_amount:
            raise MissingAnswer("amount", "An amount is needed. A blank is not zero.")

    @cached_property
    def quantity(self) -> Figure:
        if self.rate and self.hours:
            return (self.rate * self.hours).to(self.rate.unit.numerator).named("Amount in the year")
        assert self.amount is not None
        return self.amount


class Published(SourceRow, Yearly):
    """A row that published factors apply to, with the variables that their formulas may use."""

    sulfur_percent: kinds.PercentNumber | None = ask(
        "Sulfur in the fuel (%)", "From the supplier's specification. For 1.5%, enter 1.5.", default=None
    )
    load_factor: kinds.Proportion | None = ask(
        "Load factor", "The average share of full power, from 0 to 1.", default=None
    )
    ash_percent: kinds.PercentNumber | None = ask("Ash in the fuel (%)", "As fired. For 12%, enter 12.", default=None)
    fluoride_ppm: kinds.Number | None = ask("Fluoride in the fuel (ppm)", "By mass, from the supplier.", default=None)
    diesel_sulfur_percent: kinds.PercentNumber | None = ask(
        "Sulfur in the diesel (%)", "For a dual-fuel engine. For 10 ppm, enter 0.001.", default=None
    )
    within_total: bool | None = ask_within_total()


class FuelRow(Published):
    amounts = (*Yearly.amounts, "opening", "closing")

    fuel: FuelCode = ask("Fuel")
    amount: FuelAmount | None = ask("Amount burnt", "For the whole period, in any unit on the bill.", default=None)
    rate: FuelRate | None = ask("Hourly rate", "With the hours, in place of an amount.", default=None, rare=True)
    equipment: ProcessCode | None = ask("Kind of equipment", "This decides the published factors.", default=None)
    density: kinds.Density | None = ask("Density", "From the supplier.", default=None, rare=True)
    energy_content: kinds.EnergyContent | None = ask(
        "Energy content", "A gas bill calls it the heating value.", default=None, rare=True
    )
    voc_percent: kinds.PercentNumber | None = ask(
        "VOC in the fuel (%)", "By mass, from the supplier. It counts towards Category 1a.", default=None, rare=True
    )
    voc_not_known: bool = ask("Its VOC content is not known", "It then counts as 12%.", default=False, when_asked=True)
    hydrogen_sulfide: SourShare | None = ask(
        "Hydrogen sulfide in the gas", "For a sour gas, in place of its sulfur.", default=None, rare=True
    )
    state: FuelState | None = ask(
        "State in which it was measured", "For LPG, propane, butane or LNG by volume.", default=None, when_asked=True
    )
    standard_temperature: kinds.Temperature | None = ask_standard_temperature()
    uncovered: Uncovered | None = ask_uncovered()
    bills: Annotated[list[Bill], Field(max_length=MOST_ROWS)] | None = ask(
        "Bill", "In place of an amount.", default=None, uploaded=True
    )
    deliveries: Annotated[list[Delivery], Field(max_length=MOST_ROWS)] | None = ask(
        "Delivery", "In place of an amount.", default=None, uploaded=True
    )
    read_from: kinds.Text | None = ask("Read from", "The name of their file.", default=None, uploaded=True)
    opening: kinds.AnyAmount | None = ask("Opening stock", "With deliveries. Blank means none.", default=None)
    closing: kinds.AnyAmount | None = ask("Closing stock", "With deliveries. Blank means none.", default=None)

    @property
    def needs_amount(self) -> bool:
        return not (self.bills or self.deliveries)

    @cached_property
    def statement(self) -> FuelStatement | None:
        """What became of each bill or delivery. If there are any, `check_within` sets this and the `quantity`."""
        return None

    def check(self, library: Library) -> None:
        if self.equipment and self.fuel not in library.processes[self.equipment].fuels:
            names = library.process_names[self.equipment], library.fuel_names[self.fuel]
            message = f"“{names[0]}” ({self.equipment}) does not burn {names[1]} ({self.fuel})."
            raise Invalid("equipment", message)
        if self.state and self.fuel not in VAPOUR_DENSITIES:
            raise Invalid("state", "Only LPG, propane, butane and LNG are measured both as a liquid and as a vapour.")
        if self.hydrogen_sulfide and self.sulfur_percent:
            raise Invalid("hydrogen_sulfide", "Give the sulfur or the hydrogen sulfide, but not both.")
        if self.bills and self.deliveries:
            raise Invalid("deliveries", "Give bills or deliveries, but not both.")
        if self.has_amount and not self.needs_amount:
            raise Invalid(self.amount_field, "The bills or deliveries say how much was burnt. Give one or the other.")
        if (self.opening or self.closing) and not self.deliveries:
            raise Invalid("opening" if self.opening else "closing", "Stock is counted only with deliveries.")
        super().check(library)

    def check_within(self, period: Period, library: Library) -> None:
        if self.needs_amount:
            return
        statement = FuelStatement.of_deliveries(self.deliveries, period) if self.deliveries else None
        statement = statement or FuelStatement.of_bills(self.bills or [], period)
        fuel = library.fuels[self.fuel]
        burnt = statement.total.named(f"{fuel.name} {'billed' if self.bills else 'delivered'} in the period")
        if self.uncovered == MEAN and not (self.opening or self.closing):
            filled = statement.at_mean_rate.named(f"{fuel.name} in the time not covered, at the mean rate")
            burnt = (burnt + filled).named(f"{fuel.name} burnt in the whole period")
        if self.opening or self.closing:
            through = self.density or fuel.density, self.energy_content or fuel.energy_content
            burnt = burnt + self._stock("opening", burnt, *through) if self.opening else burnt
            burnt = burnt - self._stock("closing", burnt, *through) if self.closing else burnt
            burnt = burnt.named(f"{fuel.name} burnt, allowing for stock")
        if burnt.value < 0 and self.closing:
            raise Invalid("closing", "The closing stock is more than the opening stock and the deliveries together.")
        if burnt.value < 0:
            raise Invalid(statement.noun, f"The {statement.noun} in the period come to {burnt}, which is negative.")
        self.__dict__.update(statement=statement, quantity=burnt)

    def _stock(self, field: str, delivered: Figure, *through: Figure | None) -> Figure:
        if stock := measured_as(getattr(self, field), delivered.unit.measure, *through):
            return stock
        raise Invalid(field, f"Give the stock in a unit like that of the deliveries, which come to {delivered}.")

    def uploaded_answers(self) -> Iterator[tuple[str, str]]:
        if statement := self.statement:
            yield "Amount burnt", str(self.quantity)
            yield statement.noun.capitalize(), statement.tally + (f", from {self.read_from}" if self.read_from else "")


class Activity(Published):
    process: ProcessCode = ask("Process")
    amount: Throughput | None = ask("Throughput", "For the whole period.", default=None)
    rate: kinds.AnyRate | None = ask("Hourly rate", "With the hours, in place of an amount.", default=None, rare=True)
    pm10_share: kinds.Percentage | None = ask(
        "PM10 share of total particulate",
        "Only from a size analysis, and only where the factor is for total particulate.",
        default=None,
        rare=True,
    )

    def check(self, library: Library) -> None:
        process = library.processes[self.process]
        if process.fuels:
            raise Invalid("process", f"“{self.process}” burns fuel. Name it as the equipment of that fuel.")
        super().check(library)
        for factor in library.factors(self.process):
            if factor.per.measure != self.quantity.unit.measure:
                typed = getattr(self, self.amount_field).text
                message = f"Give the {process.activity} in a unit such as {display.symbol(factor.per.symbol)}."
                raise Invalid(self.amount_field, f"“{typed}” is in the wrong kind of unit. {message}")


class Control(SourceRow):
    device: DeviceCode = ask("Device")
    capture: kinds.Percentage | None = ask(
        "Share that reaches the device",
        "Leave it blank if the device sits in the stack. If hoods collect the emission, the rest counts as fugitive.",
        default=None,
    )
    removal: kinds.Percentage | None = ask("Share that it removes", "From a test or the maker's data.", default=None)
    uptime: kinds.Percentage | None = ask(
        "Share of the time that it runs", "Leave it blank if it is never bypassed.", default=None, rare=True
    )
    substances: list[Treated] | None = ask("Substances that it treats", default=None)
    residue_to: Destination | None = ask("Where the catch goes", default=None)
    additional: bool = ask("It is in addition to the control that the factor allows for", default=False, rare=True)
    no_effect: bool = ask("It treats none of the substances estimated here", default=False, when_asked=True)

    def check(self, library: Library) -> None:
        if self.residue_to in AIR:
            raise Invalid("residue_to", "What a device removes cannot go to air.")
        if not self.substances and not library.devices[self.device].applies_to:
            raise MissingAnswer("substances", "Say which substances this device treats.")
