"""Names of facilities, made comparable."""

import re
import unicodedata


def plain_name(name: str) -> str:
    """Without case, accents, spaces or punctuation, so that `Café  No. 1` is `CAFE NO 1`."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", name).casefold().replace("&", "and"))
