"""Text that the system's fonts can draw. PDF/A forbids the empty box that stands for a missing glyph."""

import re
import subprocess
from functools import cache

# Control codes have no glyph, and a change of direction in a name could turn the figures beside it back to front.
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def drawable(text: str) -> str:
    """A character that no font has is written as its code, such as [U+70DF], so that it can still be looked up."""
    text = _UNPRINTABLE.sub("", text)
    missing = [code for code in map(ord, set(text)) if code > 0xFF and not _has_glyph(code)]
    return text.translate({code: f"[U+{code:04X}]" for code in missing})


def _has_glyph(code: int) -> bool:
    covered = _covered()
    return not covered or any(code in span for span in covered)


@cache
def _covered() -> frozenset[range]:
    """The code points of every installed font, or nothing if Fontconfig cannot say."""
    try:
        listing = subprocess.run(["fc-list", "--format", "%{charset} "], capture_output=True, text=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        return frozenset()
    ends = (span.split("-") for span in set(listing.stdout.split()))
    return frozenset(range(int(span[0], 16), int(span[-1], 16) + 1) for span in ends)
