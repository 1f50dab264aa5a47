"""Finding a real facility in the inventory, to save typing its details."""

from typing import Any

from django.db.models import Case, When

from reporting.inventory import years
from reporting.inventory.models import Listing, ListingQuerySet
from reporting.inventory.names import plain_name

DETAILS = (
    *("name", "jurisdiction", "anzsic", "business_name", "business_number", "street_address", "suburb", "postcode"),
    *("latitude", "longitude", "main_activities"),
)
MOST_WORDS = 10


def _real() -> ListingQuerySet:
    return Listing.objects.filter(year__gt=years.INVENTED)


def is_loaded() -> bool:
    return _real().exists()


def search(text: str, most: int) -> list[Listing]:
    """Facilities with every word in their name, business or suburb, each as last listed so. The likeliest are first."""
    words = list(filter(None, map(plain_name, text.split())))[:MOST_WORDS]
    matches = _real() if words else Listing.objects.none()
    for word in words:
        matches = matches.filter(plain_words__contains=word)
    latest = matches.order_by("number", "-year", "-pk").distinct("number").values("pk")
    whole = "".join(words)
    likeness = Case(When(plain_name=whole, then=0), When(plain_name__contains=whole, then=1), default=2)
    return list(Listing.objects.filter(pk__in=latest).order_by(likeness, "name", "suburb", "number")[:most])


def details_of(number: str) -> dict[str, Any]:
    """What the latest year's files say of a facility. An older year's are not used, since a site may change hands."""
    listings = list(_real().filter(number=number).order_by("-year", "pk").values("year", *DETAILS))
    latest = [listing for listing in listings if listing["year"] in (listings[0]["year"], years.UNSTATED)]
    return {name: listing[name] for listing in reversed(latest) for name in DETAILS if listing[name] not in (None, "")}
