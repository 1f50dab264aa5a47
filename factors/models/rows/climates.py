from django.db import models

from factors.models.rows._base import EditionRow, identified_by


class Station(EditionRow):
    table_name = "climate-stations"

    station = models.TextField()
    name = models.TextField()
    latitude = models.TextField()
    longitude = models.TextField()
    document = models.TextField()
    standing = models.TextField()

    class Meta(EditionRow.Meta):
        verbose_name = "weather station"
        constraints = identified_by("station")

    def __str__(self) -> str:
        return self.name


class StationMonth(EditionRow):
    table_name = "climates"

    station = models.TextField()
    month = models.TextField()
    max_temperature = models.TextField("mean daily maximum, °C", blank=True)
    min_temperature = models.TextField("mean daily minimum, °C", blank=True)
    insolation = models.TextField("insolation, MJ/m² a day", blank=True)
    pressure = models.TextField("air pressure, kPa", blank=True)
    wind = models.TextField("wind, m/s", blank=True)
    rain_days = models.TextField("days of rain", blank=True)

    class Meta(EditionRow.Meta):
        verbose_name = "monthly climate"
        constraints = identified_by("station", "month")
