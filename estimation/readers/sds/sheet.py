"""What is read from a safety data sheet. Text is as it was printed, and pages count from 1."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PrintedIngredient:
    name: str | None
    cas: str | None  # It has passed its check digit.
    share: str | None  # Such as ">= 10 - < 20", "0.5 g/kg" or "Balance". With no unit, it is a percentage.
    by_volume: bool
    page: int


@dataclass(frozen=True)
class Property:
    label: str  # Such as "Specific gravity" or "Density (g/ml @ 15°C)". It may hold the unit.
    text: str
    page: int


@dataclass(frozen=True)
class SafetyDataSheet:
    product: str | None
    ingredients: tuple[PrintedIngredient, ...]
    density: Property | None
    voc: Property | None
    composition_page: int | None
    pages: int
