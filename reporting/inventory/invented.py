"""Peers for the demo. They are marked wherever they show, and give way to any real ones of their class."""

import random
from collections.abc import Mapping
from decimal import Decimal

from django.db import transaction

from reporting.inventory import years
from reporting.inventory.models import Emission, Listing, Load, Medium
from reporting.inventory.names import plain_name

SIZES = (0.2, 0.4, 0.6, 0.9, 1.4, 2.3, 4)  # Of each peer, beside the typical facility.


@transaction.atomic
def add_peers(anzsic: str, typical: Mapping[str, Decimal]) -> None:
    """Invent a few facilities around these kilograms to air, by substance code. Figures already invented stay."""
    load, _ = Load.objects.get_or_create(is_invented=True, name="Invented peers", state=Load.State.LOADED)
    emissions = []
    for place, size in enumerate(SIZES, 1):
        name = f"Invented facility {place} of class {anzsic}"
        listing, _ = Listing.objects.get_or_create(
            load=load, number=name, year=years.INVENTED, name=name, plain_name=plain_name(name), anzsic=anzsic
        )
        for substance, kg in typical.items():
            if kg > 0:
                scattered = float(kg) * size * random.Random(f"{name} {substance}").uniform(0.7, 1.4)
                rounded = float(f"{scattered:.3g}")
                emissions.append(Emission(listing=listing, substance=substance, medium=Medium.AIR, kg=rounded))
    Emission.objects.bulk_create(emissions, ignore_conflicts=True)
    load.added = Emission.objects.filter(listing__load=load).count()
    load.save(update_fields=["added", "changed_at"])
