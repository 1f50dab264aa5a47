"""One year's inputs beside another's: which rows are the same rows, and which answers belong to the year."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from estimation.core.problems import Path
from estimation.core.quantities import Quantity, QuantityKind
from estimation.inputs.report import SOURCE_PARTS, Inputs, Source
from estimation.site.bills import FROM_FILE, STOCK
from estimation.site.declarations import Declared, Prompt, nested_model, prompts
from estimation.site.materials import Material
from estimation.techniques import TECHNIQUES

Data = dict[str, Any]
Pair = tuple[Data | None, Data | None]

_IDENTITY = ("fuel", "process", "device", "substance", "technique")
_FROM_BILLS = (*FROM_FILE, *STOCK)


class TypedQuantity(NamedTuple):
    """A quantity as it was typed, with where it is in its row and what declares it."""

    path: Path
    label: str
    model: type[Declared]
    prompt: Prompt
    text: str

    @property
    def field(self) -> str:
        return ".".join(map(str, self.path))

    @property
    def is_amount(self) -> bool:
        return self.prompt.name in self.model.amounts

    @property
    def is_renewed(self) -> bool:
        """Whether each year needs its own."""
        return self.is_amount or self.prompt.name in self.model.readings

    @property
    def is_readable(self) -> bool:
        """An unfinished row may hold anything."""
        try:
            return bool(self.quantity)
        except ValueError:
            return False

    @property
    def quantity(self) -> Quantity:
        assert isinstance(self.prompt.takes, QuantityKind)
        return self.prompt.takes.read(self.text)


def model_of(part: str, row: Data) -> type[Declared]:
    model = Material if part == "materials" else TECHNIQUES.get(row.get("technique", "")) or nested_model(Source, part)
    assert model is not None
    return model


def quantities(model: type[Declared], row: Data) -> Iterator[TypedQuantity]:
    """Each quantity that was typed in a row, or in its own rows."""
    for name, prompt in prompts(model).items():
        if name not in row or prompt.uploaded:
            continue
        if isinstance(prompt.takes, QuantityKind):
            yield TypedQuantity((name,), prompt.label, model, prompt, str(row[name]))
        elif prompt.rows:
            for index, part in enumerate(row[name]):
                for inner in quantities(prompt.rows, part):
                    label = f"{prompt.label} {index + 1}: {inner.label}"
                    yield inner._replace(path=(name, index, *inner.path), label=label)


def with_amounts(model: type[Declared], row: Data, amounts: Data) -> Data:
    """A row with the year's amounts of another. A list whose length has changed is taken whole."""
    blend = dict(row)
    changed_form = ("rate" in row) != ("rate" in amounts) or ("material" in row) != ("material" in amounts)
    for name, prompt in prompts(model).items():
        mine, theirs = row.get(name), amounts.get(name)
        if prompt.rows and mine and theirs and len(mine) == len(theirs):
            blend[name] = [with_amounts(prompt.rows, *pair) for pair in zip(mine, theirs, strict=True)]
        elif _counts(model, prompt) or (changed_form and name in ("rate", "material", "share", "density")):
            blend[name] = theirs
    return {name: value for name, value in blend.items() if value is not None}


def _counts(model: type[Declared], prompt: Prompt) -> bool:
    if prompt.rows:
        return bool(prompt.rows.amounts)
    return prompt.name in model.amounts or (prompt.name == "rate" and "amount" in model.amounts)


def comparable(inputs: Inputs) -> Data:
    """The finished rows as typed, but with each fuel's bills or deliveries as the amount that they come to."""

    def finished(rows: Sequence[Data]) -> list[Data]:
        return [row for row in rows if not row.get("incomplete")]

    sources = []
    for typed, source in zip(inputs.as_typed.get("sources", []), inputs.sources, strict=True):
        parts = {part: finished(typed.get(part, [])) for part in SOURCE_PARTS}
        for index, fuel in enumerate(source.fuels):
            if fuel.statement:
                site = {name: value for name, value in parts["fuels"][index].items() if name not in _FROM_BILLS}
                parts["fuels"][index] = site | {"amount": f"{fuel.quantity.value} {fuel.quantity.unit.symbol}"}
        sources.append(typed | parts)
    return inputs.as_typed | {"materials": finished(inputs.as_typed.get("materials", [])), "sources": sources}


def pairs(old: Sequence[Data], new: Sequence[Data]) -> list[Pair]:
    """Each row with its counterpart, or with None. Rows match by key, and failing that by name or by what they are."""

    def identity(row: Data) -> tuple[str, ...]:
        return tuple(str(row.get(field, "")) for field in _IDENTITY)

    def likeness(row: Data) -> tuple[str, ...]:
        return identity(row) if any(identity(row)) else (str(row.get("name", row.get("key"))).casefold(),)

    matched: dict[int, int] = {}
    for trait in (lambda row: (*identity(row), str(row.get("key"))), likeness):
        waiting: dict[tuple[str, ...], list[int]] = {}
        for index in sorted(set(range(len(old))) - set(matched.values())):
            waiting.setdefault(trait(old[index]), []).append(index)
        for index, row in enumerate(new):
            if index not in matched and (alike := waiting.get(trait(row))):
                matched[index] = alike.pop(0)
    gone = sorted(set(range(len(old))) - set(matched.values()))
    found: list[Pair] = [(old[matched[index]] if index in matched else None, row) for index, row in enumerate(new)]
    return found + [(old[index], None) for index in gone]
