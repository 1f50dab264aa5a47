"""Materials from a purchase list. A row is one purchase of a product, and names at most one of its ingredients."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Annotated, Any, Literal, Self

from pydantic import model_validator

from estimation.core import kinds
from estimation.core.codes import NOT_LISTED
from estimation.core.figures import Figure, total
from estimation.core.problems import MissingAnswer, Refusal
from estimation.core.units import unit
from estimation.library import Library
from estimation.readers import names
from estimation.readers.ingredients import ListedIngredient, Match, Matcher, Meaning, contents_of
from estimation.readers.ingredients.clues import STRENGTH
from estimation.readers.packs import Packs, without_size
from estimation.readers.tables import cells, guesses, spans
from estimation.readers.tables.choices import Choice, ChoiceModel, Name, PassedOver, column_of, each, reading, unit_of
from estimation.readers.tables.ledgers import Ledger
from estimation.readers.tables.sheets import Sheet, SheetRow, Table
from estimation.readers.tables.total_rows import is_rounding_of
from estimation.site.materials import PRINTED_SHARE
from estimation.site.periods import Period

MOST_MATERIALS = 500
MOST_ROWS = 50_000
_TOTAL_OF = re.compile(r"^(?:sub\W?)?totals?[\s:-]+|[\s:-]+(?:sub\W?)?totals?:?$")
LEFT_OUT = "left-out"
LEAVE_OUT = Meaning("Leave it out", ({"substance": LEFT_OUT},))


class PurchaseColumns(ChoiceModel):
    name: Name
    amount: Name
    unit: Name | None = None
    ingredient: Name | None = None
    cas: Name | None = None
    share: Name | None = None
    density: Name | None = None
    date: Name | None = None
    pack: Name | None = None  # The size of one.


class PurchasesChoice(Choice):
    columns: PurchaseColumns
    unit: Annotated[Name, unit_of(kinds.AMOUNT)] | None = None
    share_unit: Literal["%", "fraction", "ppm", "g/kg", "g/L", "%v/v"] | None = None
    density_unit: Annotated[Name, unit_of(kinds.DENSITY)] | None = None
    counts: Literal["packs", "amounts"] | None = None  # What the amounts are, where that is in doubt.
    capital_ml: Literal["mL", "ML"] | None = None
    pure: bool = False
    others: str = ""  # What an ingredient is, if neither the library nor anyone else has said.

    @model_validator(mode="after")
    def _has_units(self) -> Self:
        if self.columns.density and not self.density_unit:
            raise MissingAnswer("density_unit", "Say what unit the densities are in.")
        return self


@dataclass
class PurchasedProduct:
    """`ingredients` are as the list has them, and `contents` as a material does."""

    name: str
    amount: str
    density: str
    ingredients: list[ListedIngredient]
    contents: list[dict[str, Any]]
    lines: list[int]
    remarks: list[str]

    @property
    def is_left_out(self) -> bool:
        return not self.contents

    @property
    def answers(self) -> dict[str, Any]:
        """As a material in a report file. What the list does not say is left unanswered."""
        return _given(name=self.name, amount=self.amount, density=self.density) | {"contents": self.contents}


@dataclass
class Purchases:
    products: list[PurchasedProduct]
    passed_over: list[PassedOver]
    columns: dict[str, str]  # What was done with those that were read, but not chosen.


@dataclass
class _Bought:
    """All purchases of one product with one ingredient, in one kind of unit."""

    name: str
    ingredient: ListedIngredient
    density: str
    unit: str
    amounts: list[Figure] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    remarks: dict[str, None] = field(default_factory=dict)


def read_purchases(
    sheets: Sequence[Sheet], choice: PurchasesChoice, period: Period, matcher: Matcher, said: Mapping[str, Meaning] = {}
) -> Purchases:
    """`said` is what each ingredient was confirmed to be, by its match's key. No suggestion is taken without it."""
    table = choice.table_in(sheets, choice.columns.model_dump().values())
    if len(table.rows) > MOST_ROWS:
        raise Refusal(f"{table.sheet.place()} is over the limit of {MOST_ROWS:,} purchases.")
    reader = _Reader(table, choice, period, matcher, said)
    each(table.rows, reader.read)
    products = list(_products(reader.bought.values(), matcher.library))
    if not products:
        raise Refusal(f"{table.sheet.place()} has no purchase in the period, {period}.")
    if len(products) > MOST_MATERIALS:
        raise Refusal(f"{table.sheet.place()} has {len(products):,} products. The limit is {MOST_MATERIALS}.")
    used = dict.fromkeys(reader.ends or (), "An end of the share's range")
    used |= dict.fromkeys(() if choice.columns.date else spans.year_columns(table), "Whether it is in the period")
    return Purchases(products, reader.passed_over, {table.heading.cell(at): use for at, use in used.items()})


class _Reader:
    def __init__(
        self, table: Table, choice: PurchasesChoice, period: Period, matcher: Matcher, said: Mapping[str, Meaning]
    ):
        self.table, self.choice, self.period = table, choice, period
        self.matcher, self.library, self.said = matcher, matcher.library, said
        self.at = {role: column_of(table, name) for role, name in choice.columns}
        self.numbers = choice.numbers_in(table, *(self.at[role] for role in ("amount", "share", "density", "pack")))
        self.bought: dict[tuple[object, ...], _Bought] = {}
        self.passed_over: list[PassedOver] = []
        pack_unit = guesses.ColumnPicker(table).unit_of(table.heading.cell(self.at["pack"]), kinds.AMOUNT, own=False)
        texts = (row.cell(self.at[role]) for row in table.rows for role in ("amount", "unit", "pack"))
        minds_case = any(re.search(r"[km]L\b", text) for text in texts)
        capital_ml = choice.capital_ml or ("ML" if minds_case else None)
        self.packs = Packs(self.numbers, choice.unit or "", pack_unit, choice.counts, capital_ml)
        self._ledger = Ledger(table, self.at["amount"], self.numbers)
        self._is_of_another_year = spans.by_year(table, period, choice)
        self.ends = _ends_of_range(table, self.at["share"])
        self._purchase: SheetRow | None = None
        self._sums = defaultdict[str, Decimal](Decimal)  # By product, whatever the units, as a spreadsheet would add.

    def read(self, row: SheetRow) -> None:
        name, amount, above = row.cell(self.at["name"]), row.own(self.at["amount"]), self._purchase
        held = [row.cell(self.at[role]) for role in ("ingredient", "cas")]
        is_further = above and any(held) and held != [above.cell(self.at[role]) for role in ("ingredient", "cas")]
        # A further ingredient may leave the product's own cells blank, as merged cells do.
        if above and is_further and not amount and name in ("", above.cell(self.at["name"])):
            self._add(above, row)
        elif self._is_title_or_total(row, name, amount):
            self._purchase = None
            self.passed_over.append(PassedOver(row, "A title or a total"))
        else:
            self._purchase = row
            self._add(row, row)
            with suppress(ValueError):  # Its row is refused, unless it is outside the period.
                self._sums[name.casefold()] += self.numbers.split(amount)[0]

    def _is_title_or_total(self, row: SheetRow, name: str, amount: str) -> bool:
        """“Total VOC” is a product, and so is a lone name that the library knows."""
        if name and names.substance_named(name, self.library):
            return False
        if not name:
            is_text = not (cells.is_number(amount) or cells.is_error(amount))
            return is_text or cells.is_total(row.cells) or self._is_bare_sum(row)
        product, is_labelled = _TOTAL_OF.subn("", name[:200].casefold())
        if is_labelled and product in self._sums:
            with reading(self.table, row, self.at["amount"]):
                return not amount or is_rounding_of(self.numbers.split(amount)[0], self._sums[product])
        return cells.is_only_total(name) or (not amount and sum(map(bool, row.cells)) == 1)

    def _is_bare_sum(self, row: SheetRow) -> bool:
        """Whether a row with no name is the last, and the sum of the purchases. Otherwise it may be one more."""
        if row is not self.table.rows[-1]:
            return False
        with reading(self.table, row, self.at["amount"]) as text:
            return is_rounding_of(self.numbers.split(text)[0], sum(self._sums.values()))

    def _why_passed_over(self, purchase: SheetRow) -> str:
        with reading(self.table, purchase, self.at["date"]) as text:
            if self.at["date"] is None:
                is_outside = self._is_of_another_year(purchase)
            else:
                is_outside = not self.period.start <= self.choice.day_in(text) <= self.period.end
        with reading(self.table, purchase):
            return spans.OUTSIDE if is_outside else self._ledger.why_left_out(purchase)

    def _add(self, purchase: SheetRow, row: SheetRow) -> None:
        if why := self._why_passed_over(purchase):
            return self.passed_over.append(PassedOver(row, why))
        with reading(self.table, purchase, self.at["name"]) as text:
            if not (name := " ".join(text.split())[:150]):
                raise ValueError("The product has no name.")
        with reading(self.table, purchase, self.at["amount"]) as text:
            self.numbers.split(text and purchase.own(self.at["amount"]))
        for role in ("unit", "ingredient", "cas"):
            with reading(self.table, purchase if role == "unit" else row, self.at[role]):
                pass  # This refuses a spreadsheet's error.
        with reading(self.table, purchase, self.at["pack"]) as pack:
            value, symbol, working = self.packs.amount(text, purchase.cell(self.at["unit"]), pack, name)
        with reading(self.table, purchase, self.at["density"]) as text:
            number, own = self.numbers.split(text) if text else (None, "")
            typed = "" if number is None else f"{cells.written(number)} {own or self.choice.density_unit}"
            density = typed and kinds.DENSITY.read(typed).text

        remarks = [f"Line {purchase.number}: {working}."] if working else []
        ingredient = self._ingredient(name, row, remarks)
        measure = _measure_of(symbol)
        key = name.casefold(), ingredient.match.key, ingredient.share, *STRENGTH.findall(ingredient.match.name), density
        bought = self.bought.setdefault((*key, measure or symbol), _Bought(name, ingredient, density, symbol))
        if measure:
            bought.amounts.append(Figure(value, unit(symbol)))
        else:
            remarks.append(f"“{symbol}” is not a mass or a volume." if symbol else "Its amount has no unit.")
        bought.lines.append(row.number)
        bought.remarks |= dict.fromkeys(remarks)
        return None

    def _ingredient(self, product: str, row: SheetRow, remarks: list[str]) -> ListedIngredient:
        name = " ".join(row.cell(self.at["ingredient"]).split())[:150] or product
        match = replace(self.matcher.match(without_size(name), row.cell(self.at["cas"])), name=name)
        meaning = match.suggested if match.is_found else self._said(match)
        text = self._range(row, *self.ends, remarks) if self.ends else row.cell(self.at["share"])
        listed = ListedIngredient(match, meaning, text and self._share(text, row, remarks))
        is_pure = self.choice.pure and meaning and not (text or listed.is_solution or "%" in name)
        return (
            replace(listed, share="100 %")
            if is_pure or (listed.substance == NOT_LISTED and not listed.share)
            else listed
        )

    def _range(self, row: SheetRow, low: int, high: int, remarks: list[str]) -> str:
        with reading(self.table, row, low) as least, reading(self.table, row, high) as most:
            if least == most:
                return least
        remarks.append(f"Its shares run from “{self.table.heading.cell(low)}” to “{self.table.heading.cell(high)}”.")
        return f"{least.rstrip(' %') or 0} - {most}" if most else f">{least.lstrip('>≥= ')}"

    def _said(self, match: Match) -> Meaning | None:
        if match.key in self.said:
            return self.said[match.key]
        return LEAVE_OUT if self.choice.others == LEFT_OUT else match.meaning(self.choice.others, self.library)

    def _share(self, text: str, row: SheetRow, remarks: list[str]) -> str:
        """As it was printed. One that cannot be used is left for the material's own form to ask."""
        symbol = self.choice.share_unit or ""
        has_unit = bool(re.search(r"%|[a-z]{2}|/", text.replace("to", ""), re.IGNORECASE))
        scale = 100 if symbol == "fraction" and not has_unit else 1
        with reading(self.table, row, self.at["share"]):
            typed = self.numbers.respelt(text, Decimal(scale))
        try:
            return PRINTED_SHARE.read(typed if has_unit else f"{typed} {'%' if scale > 1 else symbol}").text
        except ValueError as fault:
            remarks.append(f"Its share was not taken. {fault}")
            return ""


def _ends_of_range(table: Table, share: int | None) -> tuple[int, int] | None:
    """The columns of the least and the greatest share, if this and the next are those."""
    for low, high in () if share is None else ((share, share + 1), (share + 1, share)):
        is_low = guesses.says(table.heading.cell(low), r"min(?:imum)?|from|low(?:er)?")
        if is_low and guesses.says(table.heading.cell(high), r"max(?:imum)?|to|high(?:er)?|upper"):
            return low, high
    return None


def _products(bought: Iterable[_Bought], library: Library) -> Iterator[PurchasedProduct]:
    """Ingredients of one product are one material if they came in the same amount. Otherwise each is its own."""
    alike: dict[tuple[str, str, str], list[_Bought]] = defaultdict(list)
    for part in bought:
        amount = total(part.amounts, part.unit) if part.amounts else None
        if amount and amount.value < 0:
            part.remarks[f"It comes to {amount}, which is negative."] = None
        text = f"{cells.written(amount.value)} {amount.unit.symbol}" if amount and amount.value >= 0 else ""
        # The same ingredient at two strengths is two purchases, however alike their amounts are.
        same = alike[part.name.casefold(), text, part.density]
        is_again = any(other.ingredient.match.name == part.ingredient.match.name for other in same)
        alike[part.name.casefold() + f"\n{len(alike)}" * is_again, text, part.density].append(part)
    seen: dict[str, int] = defaultdict(int)
    for (_, text, density), parts in alike.items():
        seen[name := parts[0].name.casefold()] += 1
        ingredients = [part.ingredient for part in parts]
        kept = [ingredient for ingredient in ingredients if ingredient.meaning != LEAVE_OUT]
        contents, remarks = contents_of(kept, parts[0].name, library)
        remarks += [remark for part in parts for remark in part.remarks]
        yield PurchasedProduct(
            parts[0].name + (f" ({seen[name]})" if seen[name] > 1 else ""),
            text,
            density,
            ingredients,
            contents,
            sorted(line for part in parts for line in part.lines),
            sorted(dict.fromkeys(remarks), key=lambda text: text.startswith("Line ")),
        )


def _measure_of(symbol: str) -> str:
    with suppress(ValueError):
        if (measure := unit(symbol).measure) in kinds.AMOUNT.measures:
            return measure
    return ""


def _given(**answers: str) -> dict[str, Any]:
    return {name: answer for name, answer in answers.items() if answer}
