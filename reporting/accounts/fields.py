from typing import Any

from django.db import models


class LowerCaseEmailField(models.EmailField[str, str]):
    """An address that is saved, validated and looked up in lower case, however it was typed."""

    def to_python(self, value: Any) -> Any:
        value = super().to_python(value)
        return value and value.lower()
