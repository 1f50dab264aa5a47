"""Which fuel a product on a fuel card or a supplier's statement is."""

from estimation.readers.tables import guesses

NO_FUEL = "no fuel"
# The first that fits. Each is a fuel's code in the shipped library, and for any other fuel the page asks.
_PRODUCTS = {
    NO_FUEL: r"ad ?blue|def|exhaust fluid|urea|additives?|lub\w*|(?:engine|motor|gear|hydraulic) oils?|grease|coolant|"
    r"(?:car|truck) ?wash|fees?|charges?|surcharge|levy|rent(?:al)?|hire|shop|merchandise|tyres?|repairs?|payment|"
    r"electricity|^water$",
    "diesel": r"(?:bio)?diesel|dsl|distillate|ulsd|ado|b5|b20",
    "petrol": r"unleaded|unl|[pu]*ulp ?(?:9\d)?|petrol|gasoline|e10|e85|9[158]",
    "lpg": r"lpg|lp gas|auto ?gas|propane|butane",
    "natural-gas": r"natural gas|cng|lng",
    "fuel-oil": r"(?:fuel|furnace|heating) oil|hfo",
    "aviation": r"avgas|jet|kero(?:sene)?",
}
_SOLD_AS = {"propane": "lpg", "butane": "lpg", "lng": "natural-gas"}
_NOT_PRODUCTS = r"site|location|station|supplier|merchant|vehicle|driver|rego|card|address|comments?|notes?|account"


def kind_of(product: str) -> str:
    """Nothing if its name does not say."""
    return guesses.reason_against(product, _PRODUCTS)


def is_fuel(product: str, fuel: str) -> bool | None:
    """None if its name does not say."""
    kind, wanted = kind_of(product), _SOLD_AS.get(fuel, fuel)
    return kind == wanted if kind and (kind == NO_FUEL or wanted in _PRODUCTS) else None


def _kinds_in(columns: guesses.ColumnPicker, name: str) -> set[str]:
    is_likely = columns.has_words(name) and not guesses.says(name, _NOT_PRODUCTS)
    return set(map(kind_of, columns.values(name))) - {""} if is_likely else set()


def column_of_several(columns: guesses.ColumnPicker) -> str:
    """A column that names a fuel and something else, whose rows therefore cannot all count."""
    return columns.take(fits=lambda name: len(_kinds_in(columns, name)) > 1)


def column_in(columns: guesses.ColumnPicker) -> str:
    """The column of products: one that names a fuel, or is headed as such and holds more than one thing."""
    return (
        column_of_several(columns)
        or columns.take(fits=lambda name: _kinds_in(columns, name) - {NO_FUEL})
        or columns.take(
            "product|fuel type|grade", lambda name: columns.has_words(name) and len(columns.values(name)) > 1
        )
    )
