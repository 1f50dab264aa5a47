"""The advice under each field of a row's form."""

from factors.wording import TECHNIQUE_TITLES

_PATTERNS = "Codes of processes, separated by spaces. A final * stands for any ending, as in boiler-*."
_RANGE = "The span of other published values, such as {}. Reporters are warned if it decides a threshold."

_HINTS = {
    "code": "How files and reports name this row. It is made from the name if left blank, and cannot be changed later.",
    "transfer-destinations.code": "Start it with on-site for a place on the site. It cannot be changed later.",
    "aliases": "Separated by semicolons.",
    "limit": "With its unit, such as 400 t or 20 MW.",
    "density": "With its unit, such as 0.755 kg/m3.",
    "density_range": _RANGE.format("0.69-0.76 kg/m3"),
    "energy_content": "With its unit, such as 51.4 MJ/kg.",
    "energy_content_range": _RANGE.format("44-56 MJ/kg"),
    "voc_percent": "A blank counts as none.",
    "activity": "What a reporter gives the amount of, such as “barley processed”. For equipment, “fuel burnt”.",
    "fuels": "With any, this is equipment, and is offered for those fuels. With none, it is an activity.",
    "forms_emissions": "Yes, if what it emits is made on the site. That then counts as use.",
    "includes_fuel": "Yes, if its factors were measured with that exhaust in them. They then replace the burner’s own.",
    "covers": f"What would count twice beside it. {_PATTERNS}",
    "defaults": "For its factors’ formulas, where a site gives no value, such as load_factor=0.5.",
    "value": "A number, “negligible”, “ND” for no data, or a formula in sulfur_percent and load_factor.",
    "unit": "A mass for each unit of the process’s activity or fuel, such as kg/t, kg/kL or kg/GJ.",
    "table": "Such as “Table 3”.",
    "caution": "Any doubt about the figure. A reporter who uses it gets this as a warning.",
    "default_removal": "Such as 90 %.",
    "mandatory": "Yes, if a transfer there must be reported.",
    "a": "In log10(p / Pa) = a − b / (T / K + c).",
    "source": "The name that a yes gives to the reporter’s new source, such as “Kilns”. It cannot be changed later.",
    "ask": "One that takes a yes or a no.",
    "substances": "Those that a reporter is asked to estimate here, if they are reportable.",
    "techniques": f"Separated by spaces, from: {', '.join(TECHNIQUE_TITLES)}.",
    "processes": f"What a yes offers. {_PATTERNS}",
}


def hint(table: str, column: str) -> str:
    return _HINTS.get(f"{table}.{column}") or _HINTS.get(column, "")
