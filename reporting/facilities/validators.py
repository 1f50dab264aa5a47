import re

from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from stdnum.au import abn, acn

anzsic_class = RegexValidator(r"\A[0-9]{4}\Z", "An ANZSIC class is four digits, such as 1161.")
postcode = RegexValidator(r"\A[0-9]{4}\Z", "A postcode is four digits.")

# Loose boxes in whole degrees: south, north, west and east. They catch a slip, and mark no border.
# They hold the extents in Natural Earth, which has none for the second box or the last: those two are unconfirmed.
_AUSTRALIA = {
    "the mainland, Tasmania and the Torres Strait": (-44, -9, 112, 154),
    "the Coral Sea Islands and Lord Howe Island": (-32, -15, 154, 160),
    "Norfolk Island": (-30, -28, 167, 169),
    "Christmas Island and the Cocos (Keeling) Islands": (-13, -10, 96, 106),
    "Macquarie Island": (-56, -54, 158, 160),
    "Heard Island and the McDonald Islands": (-54, -52, 72, 74),
    "the Australian Antarctic Territory": (-90, -60, 44, 160),
}


def is_in_australia(latitude: float, longitude: float) -> bool:
    return any(
        south <= latitude <= north and west <= longitude <= east for south, north, west, east in _AUSTRALIA.values()
    )


def phone(text: str) -> None:
    number = re.sub(r"(?i)[\s,]*(x|ext\.?|extension)\s*[0-9]+\Z", "", text)
    if not re.fullmatch("[0-9]{6,15}", re.sub(r"[\s+().\-–]", "", number)):
        raise ValidationError("Give one phone number, in digits, such as (03) 5550 0100. It may end in “ext. 12”.")


def business_number(text: str) -> None:
    """An ABN has 11 digits and an ACN has 9, and each ends or starts with check digits."""
    digits = abn.compact(text)
    if not digits.isdecimal() or len(digits) not in (9, 11):
        raise ValidationError("An ABN is 11 digits, and an ACN is 9.")
    name, scheme = ("ABN", abn) if len(digits) == 11 else ("ACN", acn)
    if not scheme.is_valid(digits):
        raise ValidationError(f"This is not a real {name}: its check digits do not match. Look for a mistyped digit.")
