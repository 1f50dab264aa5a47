from dataclasses import dataclass


@dataclass(frozen=True)
class Page:
    kind: str
    email: str
    address: str
    is_long_form: bool
