"""A site's climate: a weather station's months over the period, and any values of the site's own."""

import calendar
import math
from collections import Counter
from collections.abc import Iterable
from datetime import timedelta
from functools import cached_property
from typing import Annotated, NamedTuple

from estimation.core import kinds
from estimation.core.figures import Citation, Figure, constant, total
from estimation.core.findings import NoFigure, Place
from estimation.core.problems import Invalid
from estimation.core.quantities import Quantity, QuantityKind
from estimation.library import Library
from estimation.library.tables.climates import Station, StationMonth
from estimation.site.declarations import Codes, Declared, ask, prompts
from estimation.site.periods import Period

PLACE = Place("climate")
STANDARD_PRESSURE = constant("101.325", "kPa").named("Air pressure at sea level")
# What a station's column is in. Insolation is in MJ/m² a day.
UNITS = {
    "max_temperature": "degC",
    "min_temperature": "degC",
    "insolation": "MJ/m2",
    "pressure": "kPa",
    "wind": "m/s",
    "rain_days": "",
}
_EARTH_RADIUS_KM = 6371
_INSOLATION = QuantityKind("a number, in MJ/m² a day", implied=("MJ/m2/d", "MJ/m2/day", "MJ/m2"), most=50)


class Climate(Declared):
    station: Annotated[str, Codes("weather station", lambda library: library.table(Station).names)] | None = ask(
        "Weather station", "Its months are averaged over the period.", default=None
    )
    max_temperature: kinds.Temperature | None = ask("Mean daily maximum temperature", default=None)
    min_temperature: kinds.Temperature | None = ask("Mean daily minimum temperature", default=None)
    insolation: Annotated[Quantity, _INSOLATION] | None = ask(
        "Mean daily solar exposure", "In MJ/m² a day, as the Bureau of Meteorology gives it.", default=None
    )
    pressure: Annotated[Quantity, QuantityKind("a pressure", ("kPa", "hPa"))] | None = ask(
        "Mean air pressure", "A station's is at sea level, so give your own on high ground.", default=None
    )
    wind: Annotated[Quantity, QuantityKind("a speed", ("m/s", "km/h"))] | None = ask("Mean wind speed", default=None)
    rain_days: Annotated[Quantity, QuantityKind("a number of days", implied=("d", "days"), most=366)] | None = ask(
        "Days of rain", "In the period, with over 0.25 mm.", default=None
    )

    def check(self, library: Library) -> None:
        if self.pressure and not 50 <= self.pressure.to("kPa").value <= 110:
            raise Invalid("pressure", f"“{self.pressure.text}” is not an air pressure, which is near 101 kPa.")
        for field in ("max_temperature", "min_temperature"):
            if (own := getattr(self, field)) and abs(kinds.celsius(own).value) > 60:
                raise Invalid(field, f"“{own.text}” is not a temperature of the air. Is the unit wrong?")
        high, low = self.max_temperature, self.min_temperature
        if high and low and kinds.celsius(low).exceeds(kinds.celsius(high)):
            raise Invalid("min_temperature", "This is above the daily maximum.")


class Weather:
    """The climate over one period. Each value is one figure, which every source shares, or raises `NoFigure`."""

    def __init__(self, climate: Climate, period: Period, library: Library):
        self.climate, self._period, self._library = climate, period, library
        self._values: dict[str, Figure | None] = {}

    def value(self, field: str) -> Figure | None:
        """The site's own, or else the station's."""
        if field not in self._values:
            self._values[field] = getattr(self.climate, field) or self.at_station(self.climate.station or "", field)
        return self._values[field]

    def at_station(self, code: str, field: str) -> Figure | None:
        """None unless the station has the value for every month of the period."""
        if not self.has(code, field):
            return None
        station, terms = self._library.table(Station)[code], []
        for (year, month), days in self._days.items():
            row = self._library.table(StationMonth)[f"{code} {month}"]
            value = getattr(row, field).named(calendar.month_abbr[month])
            if field != "rain_days":
                terms.append(value * days)
            else:
                length = calendar.monthrange(year, month)[1]
                terms.append(value if days == length else value * days / length)
        whole = total(terms, "") if field == "rain_days" else total(terms, "") / self._period.days
        citation = Citation(station.document, standing=station.standing, row=(Station.table_name, code))
        return whole.read_as(UNITS[field]).named(f"{prompts(Climate)[field].label} at {station.name}", citation)

    def has(self, code: str, field: str) -> bool:
        rows = (self._library.table(StationMonth).get(f"{code} {month}") for _, month in self._days)
        return all(row and getattr(row, field) for row in rows)

    @cached_property
    def _days(self) -> Counter[tuple[int, int]]:
        """The period's days in each year and month."""
        days = (self._period.start + timedelta(days=number) for number in range(self._period.days))
        return Counter((day.year, day.month) for day in days)

    def _needed(self, field: str) -> Figure:
        if figure := self.value(field):
            return figure
        what = prompts(Climate)[field].label.lower()
        if not self.climate.station:
            raise NoFigure(f"the site’s {what} is needed. Choose a weather station, or enter it.", field, place=PLACE)
        name = self._library.table(Station)[self.climate.station].name
        raise NoFigure(f"{name} has no {what} for the period. Enter it, or choose another station.", field, place=PLACE)

    @cached_property
    def _extremes(self) -> tuple[Figure, Figure]:
        high, low = (_celsius(self._needed(field)) for field in ("max_temperature", "min_temperature"))
        if low.exceeds(high):
            raise NoFigure("the climate’s daily minimum is above its daily maximum.", "min_temperature", place=PLACE)
        return high, low

    @cached_property
    def temperature(self) -> Figure:
        high, low = self._extremes
        return ((high + low) / 2 + kinds.ABSOLUTE_ZERO).read_as("K").named("Mean air temperature, TAA")

    @cached_property
    def temperature_range(self) -> Figure:
        high, low = self._extremes
        return (high - low).read_as("K").named("Daily range of air temperature, dTA")

    @cached_property
    def sunlight(self) -> Figure:
        """AP-42 adds a multiple of the insolation in Btu/ft² to a temperature in °R. This does the same in kelvin."""
        btu = self._needed("insolation").bare * constant("88.055").named("(MJ/m² to Btu/ft²)")
        note = "The insolation, on the scale at which AP-42 adds a share of it to a temperature."
        return (btu / constant("1.8").named("(°R to K)")).read_as("K").named("Solar heating term, I", None, note)

    @cached_property
    def pressure(self) -> Figure:
        return (self.value("pressure") or STANDARD_PRESSURE).to("kPa")

    @property
    def wind(self) -> Figure:
        return self._needed("wind").to("m/s")

    @property
    def wet_share(self) -> Figure:
        """The share of the period's days that had rain."""
        days = self._needed("rain_days")
        if days.value > self._period.days:
            message = f"there are {days} days of rain, but the period has only {self._period.days} days."
            raise NoFigure(message, "rain_days", place=PLACE)
        return days / self.days

    @cached_property
    def days(self) -> Figure:
        return constant(self._period.days).named("Days in the period")

    def nearest(self, latitude: float, longitude: float, needed: Iterable[str] = ()) -> "Nearby | None":
        """The nearest station that has each needed value that the site does not give."""
        wanted = [field for field in needed if not getattr(self.climate, field)]
        stations = stations_near(latitude, longitude, self._library)
        return next((near for near in stations if all(self.has(near.code, field) for field in wanted)), None)


def _celsius(temperature: Figure) -> Figure:
    return kinds.celsius(temperature) if isinstance(temperature, Quantity) else temperature.bare


class Nearby(NamedTuple):
    km: int
    code: str
    name: str

    def __str__(self) -> str:
        return f"{self.name}, {self.km:,} km away"


def stations_near(latitude: float, longitude: float, library: Library) -> list[Nearby]:
    """Every station, nearest first, by the great circle."""

    def km(station: Station) -> int:
        here, there, east = map(math.radians, (latitude, station.latitude, station.longitude - longitude))
        haversine = math.sin((there - here) / 2) ** 2 + math.cos(here) * math.cos(there) * math.sin(east / 2) ** 2
        return round(2 * _EARTH_RADIUS_KM * math.asin(math.sqrt(min(haversine, 1))))

    return sorted(Nearby(km(station), code, station.name) for code, station in library.table(Station).items())
