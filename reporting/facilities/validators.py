from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from stdnum.au import abn, acn

anzsic_class = RegexValidator(r"\A[0-9]{4}\Z", "An ANZSIC class is four digits, such as 1161.")
postcode = RegexValidator(r"\A[0-9]{4}\Z", "A postcode is four digits.")


def business_number(text: str) -> None:
    """An ABN has 11 digits and an ACN has 9, and each ends or starts with check digits."""
    digits = abn.compact(text)
    if not digits.isdecimal() or len(digits) not in (9, 11):
        raise ValidationError("An ABN is 11 digits, and an ACN is 9.")
    name, scheme = ("ABN", abn) if len(digits) == 11 else ("ACN", acn)
    if not scheme.is_valid(digits):
        raise ValidationError(f"This is not a real {name}: its check digits do not match. Look for a mistyped digit.")
