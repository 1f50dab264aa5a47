"""The facility's climate: a weather station, and any values of the site's own."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from django.http import HttpRequest, HttpResponse, QueryDict

from estimation.core import display
from estimation.core.findings import Place
from estimation.library.tables.climates import Station
from estimation.site.climate import STANDARD_PRESSURE, UNITS, Climate, Nearby, Weather, stations_near
from estimation.site.declarations import Declared, Prompt, prompts
from estimation.techniques import TECHNIQUES
from reporting.reports.draft import Draft
from reporting.wizard import links
from reporting.wizard.forms.base.declared import choosing
from reporting.wizard.pages import draft_page, edit
from reporting.wizard.plant.validated import ValidatedForm

_BRIEF = {"insolation": "solar exposure", "rain_days": "rain", "max_temperature": "temperature"}
_BRIEF["min_temperature"] = _BRIEF["max_temperature"]


class ClimateValue(NamedTuple):
    label: str
    text: str
    origin: str


def weather_of(draft: Draft) -> Weather:
    return draft.assessment.inputs.shared(draft.library)[0]


def needed(draft: Draft) -> list[str]:
    """The values that the report's estimates use, or all of them if it has no such estimate yet."""
    used = {field for row in draft.estimates for field in TECHNIQUES[row.technique].climate}
    return [field for field in UNITS if field in used or not used]


def suggestion(draft: Draft) -> Nearby | None:
    site = draft.report.facility
    if site.latitude is None or site.longitude is None:
        return None
    return weather_of(draft).nearest(site.latitude, site.longitude, needed(draft))


class ClimateForm(ValidatedForm):
    model = Climate
    result_template = "wizard/plant/_climate_result.html"
    announces_thresholds = False

    def __init__(self, draft: Draft, data: QueryDict | None):
        self.suggested = None if draft.report.climate else suggestion(draft)
        super().__init__(draft, data, draft.report.climate)
        if self.suggested:
            self.initial["station"] = self.suggested.code

    def holds(self, place: Place) -> bool:
        return place.part == "climate"

    def asked(self, model: type[Declared]) -> Iterator[Prompt]:
        station, *own = prompts(model).values()
        hint = f"The nearest that has what is needed is {self.suggested}." if self.suggested else station.hint
        yield choosing(station, self._stations(), hint=hint, blank="None: I will give the values")
        yield from (replace(prompt, hint=f"{prompt.hint} Blank uses the station’s.".strip()) for prompt in own)

    def _stations(self) -> dict[str, str]:
        """Nearest first, each with what it lacks."""
        site, weather, fields = self.draft.report.facility, weather_of(self.draft), needed(self.draft)
        names = self.library.table(Station).names
        if site.latitude is not None and site.longitude is not None:
            names = {near.code: str(near) for near in stations_near(site.latitude, site.longitude, self.library)}
        lacks = {code: [_BRIEF.get(f, f) for f in fields if not weather.has(code, f)] for code in names}
        return {
            code: names[code] + (f" (no {display.series(lacks[code], 'or')})" if lacks[code] else "") for code in names
        }

    def save(self) -> None:
        self.draft.report.climate = self.answers
        self.draft.report.save(update_fields=["climate"])

    def result(self, after: Draft) -> dict[str, Any]:
        weather = weather_of(after)
        if self.suggested and not self.is_bound:
            climate = Climate.model_construct(station=self.suggested.code)
            weather = Weather(climate, after.assessment.inputs.period, self.library)
        faults = [finding for finding in after.assessment.findings if self.is_bound and self.holds(finding.place)]
        return {"climate": [self._value(weather, field) for field in UNITS], "findings": faults[:1]}

    def _value(self, weather: Weather, field: str) -> ClimateValue:
        label, figure = prompts(Climate)[field].label, weather.value(field)
        if figure is None and field == "pressure":
            return ClimateValue(label, str(STANDARD_PRESSURE), "Taken as at sea level")
        if figure is None:
            return ClimateValue(label, "None", "Enter it if an estimate needs it")
        if getattr(weather.climate, field):
            return ClimateValue(label, display.quantity(figure.value, figure.unit.symbol or UNITS[field]), "Your own")
        station = self.library.table(Station)[weather.climate.station or ""]
        return ClimateValue(label, display.summary(figure.value, UNITS[field]), station.name)


@draft_page
def climate(request: HttpRequest, draft: Draft) -> HttpResponse:
    return edit(
        request,
        ClimateForm(draft, request.POST or None),
        "plant/climate",
        then=links.page(draft, "tasks"),
        title="The site’s climate",
        lead="Tanks and dust depend on it. It is chosen once, and carried to the next year.",
        has_stations=bool(draft.library.table(Station)),
    )
