"""Invented plants of any size, with a paint works' mix of sources."""

from typing import Any

_SOLVENTS = ("toluene", "xylenes", "acetone", "ethanol", "methyl-ethyl-ketone", "ethyl-acetate")
_KINDS = (
    *["tank"] * 8, "loading-bay", "filler", *["mixer"] * 3, "reactor", "boiler", "vehicle", "vehicle",
    *["dust-collector"] * 4, "trade-waste", "waste-stream", "top-up", "spill",
)  # fmt: skip


def plant(sources: int, products: int = 40) -> dict[str, Any]:
    """A report file. Every fourth product is a pigment, and the rest are blends of two solvents."""
    return {
        "format": 1,
        "facility": {"name": f"Plant of {sources} sources", "jurisdiction": "VIC", "industry": "chemical-products"},
        "period": {"start": "2024-07-01", "end": "2025-06-30"},
        "energy": {"peak_fuel_rate": "<1 t/h", "electricity": "5000 MWh", "max_power": "2 MW"},
        "materials": list(map(_product, range(products))),
        "sources": [_source(number, products) for number in range(sources)],
    }


def _product(number: int) -> dict[str, Any]:
    if number % 4 == 3:
        name, contents = "Zinc pigment", [{"substance": "zinc", "share": "90 %", "element_share": "80 %"}]
    else:
        first, second = _SOLVENTS[number % 6], _SOLVENTS[(number + 1) % 6]
        name = f"{first.replace('-', ' ').capitalize()} blend"
        contents = [{"substance": first, "share": "70 %"}, {"substance": second, "share": "20 %"}]
    return {"key": f"m{number}", "name": f"{name} {number + 1}", "amount": f"{30 + 7 * number} t", "contents": contents}


def _source(number: int, products: int) -> dict[str, Any]:
    kind, blends = _KINDS[number % len(_KINDS)], [f"m{n}" for n in range(products) if n % 4 != 3]
    blend, size = blends[number % len(blends)], 1 + number % 5
    loss = {"technique": "material-loss", "material": blend, "part": f"{size / 5} %", "to": "air_fugitive"}
    vented = [loss | {"part": "4 %", "to": "air_point"}]
    dust = {"substance": "zinc", "technique": "total-loss", "amount": f"{size * 90} kg", "to": "air_point"}
    mixed = [{"material": key, "part": "5 %"} for key in blends[number % 3 :: 3]]
    sample = {"volume": "9 ML", "concentration": "12 mg/L"}
    sent = {"material": blend, "amount": f"{size} t"}
    parts: dict[str, dict[str, Any]] = {
        "mixer": {"estimates": [{"technique": "material-balance", "inputs": mixed, "in_product": "94 %"}]},
        "reactor": {"estimates": vented, "controls": [{"device": "condenser", "removal": "85 %"}]},
        "boiler": {"fuels": [{"fuel": "natural-gas", "amount": "30000 GJ", "equipment": "boiler-gas"}]},
        "vehicle": {"fuels": [{"fuel": "lpg", "amount": "4 t", "equipment": "forklift-lpg"}]},
        "dust-collector": {
            "materials": [f"m{n}" for n in range(3, products, 4)],
            "estimates": [dust, dust | {"substance": "pm10"}],
            "controls": [{"device": "fabric-filter", "removal": "98 %", "residue_to": "off-site-landfill"}],
        },
        "trade-waste": {
            "to": "off-site-sewerage",
            "estimates": [{"substance": "toluene", "technique": "wastewater", "samples": [sample]}],
        },
        "waste-stream": {"to": "off-site-recycling", "estimates": [{"technique": "waste-stream", **sent}]},
        "spill": {"estimates": [{"technique": "material-spill", **sent, "amount": "200 kg"}]},
    }
    name = f"{kind.replace('-', ' ').capitalize()} {number + 1}"
    return {"key": f"s{number}", "name": name, "kind": kind} | parts.get(kind, {"estimates": [loss]})
