"""The weather that tanks and dust depend on."""

import calendar
from typing import Annotated

from pydantic import Field

from estimation.core import kinds
from estimation.library.tables._base import NameOf, RowCells, Signed, Standing, TableRow


class Station(TableRow):
    table_name = "climate-stations"
    about = "The weather stations that a facility may take its climate from."
    summary = ("latitude", "longitude")
    hints = {"station": "One word, such as MelbourneAirport.", "latitude": "In degrees, negative for south."}
    identified_by = ("station",)

    station: str
    name: str
    latitude: Annotated[float, Field(ge=-90, le=90)]
    longitude: Annotated[float, Field(ge=-180, le=180)]
    document: str
    standing: Standing


class StationMonth(TableRow):
    table_name = "climates"
    about = (
        "Each station's monthly means. They are not official normals: the shipped insolation is estimated from hours "
        "of sunshine, the wind is the mean of 9 am and 3 pm, and the pressure is at sea level."
    )
    summary = ("max_temperature", "min_temperature")
    hints = {"month": "From 1, for January, to 12.", "rain_days": "Days in the month with over 0.254 mm."}
    references = {"station": "climate-stations"}
    identified_by = ("station", "month")

    station: str
    month: Annotated[int, Field(ge=1, le=12)]
    max_temperature: Signed | None = None
    min_temperature: Signed | None = None
    insolation: kinds.Number | None = None
    pressure: kinds.Number | None = None
    wind: kinds.Number | None = None
    rain_days: kinds.Number | None = None

    @classmethod
    def title_in(cls, cells: RowCells, name_of: NameOf) -> str:
        months = {str(number): name for number, name in enumerate(calendar.month_name)}
        return f"{name_of('climate-stations', cells['station'])} in {months.get(cells['month'], cells['month'])}"
