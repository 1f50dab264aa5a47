import re

from estimation.core import kinds
from estimation.core.quantities import QuantityKind
from estimation.readers.packs import has_size
from estimation.readers.tables.guesses import ColumnPicker, is_money, reason_against, says

PACK = "The size of a pack"
AGAINST = {
    PACK: r"size|pack(?:age|aging)?(?! qty| quantity| count)|each|(?:unit|drum|bag|container) (?:weight|mass|volume)|"
    r"per (?:unit|drum|bag|container|item)|(?:kg|l) ?/ ?(?:unit|drum|bag|ea)",
    "A stock": r"stock|on hand|soh|opening|closing|reorder|max(?:imum)?|min(?:imum)?|stored|capacity",
    "From another period": r"(?:last|previous|prior) year|budget|forecast|back ?order\w*|outstanding",
    "An average": r"av(?:g|erage)|per (?:day|week|month)",
}
SHARE_UNITS = ("%", "ppm", "g/kg", "g/L", "%v/v")
_COUNT = (
    r"quantity|qty|used|usage|consum\w+|purchased|bought|received|delivered|ordered|(?:no|number) of \w+|"
    r"packs|drums|bags"
)
_INGREDIENT = r"ingredients?|substance|component|constituent|contains"
_OTHER_DATES = r"expir\w*|sds|msds|revis\w*|review\w*|due|paid|best before|manufactur\w*|print\w*|updated"


def guess(columns: ColumnPicker) -> dict[str, str]:
    def is_date(name: str) -> bool:
        return columns.has_dates(name) and not says(name, _OTHER_DATES)

    cas = columns.take(r"cas(?:rn|no)?")
    date = columns.take(r"deliver\w*|receiv\w*|receipt", is_date) or columns.take("invoice", is_date)
    date = date or columns.take(fits=is_date)
    density = columns.take("density|sg|specific gravity")
    others = "discount|disc|tax|margin|solids|moisture" + "|vocs?|volatiles?" * bool(columns.matching(_INGREDIENT))
    shares = columns.matching(fits=lambda name: not (is_money(name) or says(name, others)))
    share = columns.take(r"share|conc\w*|content|strength|percent\w*|purity|fraction|proportion", shares.__contains__)
    share = share or columns.take(fits=lambda name: "%" in name and name in shares and _has_shares(columns, name))
    ingredient = columns.take(_INGREDIENT, columns.has_words)
    units = columns.take("units?|uom", lambda name: columns.has_words(name) and not says(name, "business|size|price"))
    pack = columns.take(
        fits=lambda name: (
            reason_against(name, AGAINST) == PACK
            and not is_money(name)
            and (columns.has_numbers(name) or any(map(has_size, columns.cells(name))))
        )
    )
    amount = _amount(columns)
    if says(amount, "daily|weekly|monthly") and not (date or columns.matching("day|week|month")):
        amount = ""
    unit = "" if units else columns.unit_of(amount, kinds.AMOUNT, own=False)
    unlabelled = [name for name in columns.matching(fits=columns.has_words) if not says(name, _NOT_NAMES)]
    name = columns.take("product|material|description|chemical|item|name", unlabelled.__contains__)
    if not name and ingredient:
        name, ingredient = ingredient, ""
    return {
        "name": name or columns.sole(fits=unlabelled.__contains__),
        "amount": amount,
        "units": units,
        "unit": unit,
        "pack": "" if unit else pack,
        "ingredient": ingredient,
        "cas": cas,
        "share": share,
        "share_unit": _share_unit(columns, share),
        "density": density,
        "density_unit": columns.unit_of(density, kinds.DENSITY) or "kg/L" * says(density, "sg|specific gravity"),
        "date": date,
    }


_NOT_NAMES = "code|no|number|id|sku|supplier|vendor|manufacturer|group|category|class"


def _amount(columns: ColumnPicker) -> str:
    """One with a unit of mass or volume comes before a count, and “Amount” beside either is money."""
    numeric = columns.matching(fits=lambda name: columns.has_amounts(name) and not reason_against(name, AGAINST))
    counts = [name for name in numeric if says(name, _COUNT)]
    measured = [name for name in numeric if columns.unit_of(name, kinds.AMOUNT)]
    if set(counts) - set(measured) and not any(says(name, f"total|{_COUNT}") for name in measured):
        # “Weight (kg)” beside “Qty” may be that of one pack or of the lot.
        return "" if measured else columns.sole(r"used|usage|consum\w+", "received|delivered", fits=counts.__contains__)
    likely = measured or [name for name in numeric if says(name, "amount|mass|weight|volume")] or numeric
    return columns.sole(r"used|usage|consum\w+", "total", "received|delivered", "net", fits=likely.__contains__)


def _has_shares(columns: ColumnPicker, name: str) -> bool:
    """Plain numbers, or ranges and bounds as a safety data sheet prints them."""
    return columns.has_amounts(name) or any(re.fullmatch(r"[-–<>=≤≥%., \d]+", cell) for cell in columns.cells(name))


def _share_unit(columns: ColumnPicker, name: str) -> str:
    """A column with nothing over 1 may hold fractions, whatever its heading says, so it is left to be asked."""
    stated = columns.unit_of(name, QuantityKind("a share", SHARE_UNITS), own=False) or "%" * (
        "%" in name or says(name, r"percent\w*")
    )
    if stated == "%" and says(name, "vol|volume|[vw]/v"):
        stated = "" if says(name, "w/v") else "%v/v"
    is_small = name and all(cell == "1" or cell.startswith("0") for cell in columns.cells(name))
    return stated if stated in SHARE_UNITS and not (is_small and stated == "%") else ""
