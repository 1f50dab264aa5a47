"""The estimation techniques. Each is one module here, and is known by that module's name, with hyphens."""

import importlib
import pkgutil

from estimation.techniques._base import (
    Balance,
    Draw,
    EachSubstance,
    EstimateContext,
    Multisubstance,
    OfferContext,
    Outflow,
    Technique,
)
from estimation.techniques._makeup import substances_in

__all__ = [
    "TECHNIQUES",
    "Balance",
    "Draw",
    "EachSubstance",
    "EstimateContext",
    "Multisubstance",
    "OfferContext",
    "Outflow",
    "Technique",
    "substances_in",
]


def _technique_in(name: str) -> type[Technique]:
    module = importlib.import_module(f"{__name__}.{name}")
    classes = [c for c in vars(module).values() if isinstance(c, type) and c.__module__ == module.__name__]
    (technique,) = (c for c in classes if issubclass(c, Technique))
    return technique


_names = [module.name for module in pkgutil.iter_modules(__path__) if not module.name.startswith("_")]
TECHNIQUES = {name.replace("_", "-"): _technique_in(name) for name in _names}
