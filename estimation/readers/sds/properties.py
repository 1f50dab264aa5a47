"""Values that stand beside a label: the product's name, its density and its VOC content."""

import re
from collections.abc import Iterator

from estimation.readers.sds.layout import Box, TextLine
from estimation.readers.sds.sheet import Property

_BULLET = r"\W*(?:\(?[a-z]\) ?|\d[\d.]* )?\W*"
# The likeliest first. Under "Product identifier", some sheets give a code.
_PRODUCT_LABELS = [
    re.compile(rf"{_BULLET}(?:{label})(?: ?\(s\))?(?: ?[:：] ?| [-–] |$| (?=(?-i:[A-Z\d])))", re.IGNORECASE)
    for label in (
        r"(?:(?:commercial )?product|trade|material|commercial|sales|brand) ?name(?: ?/ ?(?:identifier|code"
        r"|synonyms?)| or designation(?: of the mixture)?| on label)?|name of (?:the )?product",
        r"(?:GHS |primary )?(?:product |(?<=primary ))identi(?:fiers?|ty"
        r"|fication)(?:\(s\))?(?: used on (?:the )?label)?|identification of the (?:substance|preparation"
        r"|mixture|product)(?=:|$)",
        r"(?:product(?: description)?|(?:substance |chemical )?name|identity)(?= ?:|$)",
    )
]
_NO_PRODUCT = re.compile(
    r"(?:other means|(?:product|trade|chemical|substance|material) (?:name|code|form|number|type|id|desc)"
    r"|synonym|recommended|relevant|section|\d\.\d"
    r"|primary ident|mixture$|not a|page \d|and |& |manufacture[rd]|supplier|s?ds |revision|version|date|cas\b)"
    r"|[^:]{1,30}:",
    re.IGNORECASE,
)
_QUALIFIER = (
    r"(?: ?(?:\([^)]*(?:\)|$)|\[[^\]]*\]|(?:at|@) ?\d+(?:\.\d+)? ?[°º˚o]? ?[CF]\b|(?:H2O|water) ?= ?1(?:\.0+)?"
    r"|d?2\d/\d+|,? ?(?:k?g|lbs?) ?/ ?[a-z]+[3³]?|[,%]|by \w+|wt\.?))*"
)
_DENSITY = re.compile(
    rf"{_BULLET}((?:(?:relative|liquid|product) )?(?:density|specific grav(?:ity|\.)|sp\.? ?gr\.?)"
    rf"(?: ?(?:/|or|and/or) ?(?:(?:relative )?density|specific gravity))?{_QUALIFIER})[ :.=]*?(?:[ :=]|$)(.*)",
    re.IGNORECASE,
)
_VOC = re.compile(
    rf"{_BULLET}((?:total |% ?)?(?:VOCs?|V\.O\.C\.?|volatile organic(?: compounds?"
    rf"| content)?)(?: \(VOCs?\))?(?: content| level)?{_QUALIFIER})[ :.=]*?(?:[ :=]|$)(.*)",
    re.IGNORECASE,
)
_VALUE = re.compile(
    r"(?:[<>≤≥~≈=]+ ?|(?:approx(?:imately)?|ca|about|typical(?:ly)?|max|min)[.:]? ?)?\.?\d", re.IGNORECASE
)
_CONDITION = re.compile(r"\(.*\)|(?:at|@) .*[CF]|:")
_NEXT_LABEL = re.compile(r" (?:[A-Z][A-Za-z ]+|pH):.*")
_TEMPERATURE = re.compile(r"[\d.]+ ?[°º]")
_UNIT = re.compile(r"\(? ?(?:k?g|lbs?) ?/ ?\w+ ?\)?|%", re.IGNORECASE)
_METRIC = re.compile(r"g ?/ ?(?:c|m|l|d)|relative|gravity", re.IGNORECASE)


def product(lines: list[TextLine]) -> str | None:
    for label in _PRODUCT_LABELS:
        for index, line in enumerate(lines):
            for at, cell in enumerate(line.cells):
                if (found := label.match(cell.text)) and (
                    name := _name_after(found.end(), line.cells[at:], lines[index + 1 : index + 3])
                ):
                    return name
    return None


def _name_after(label_length: int, cells: list[Box], below: list[TextLine]) -> str | None:
    label, *others = cells
    values = [cell for cell in (label.part(label_length, len(label.text)), *others) if cell.text.strip(": ●•")]
    if not values and below and len(below[0].cells) == 1:
        values, below = below[0].cells, below[1:]
    if not values or _NO_PRODUCT.match(name := values[0].text.strip(": ●•")):
        return None
    value = values[0]
    if below and len(below[0].cells) == 1 and below[0].middle - value.middle < 1.4 * below[0].height:
        rest = below[0].cells[0]
        is_aligned = rest.left > label.left + 20 and abs(rest.left - value.left) < 1.5 * value.height
        is_title = value.left < label.right and rest.height > 1.5 * label.height  # In far larger type than its label.
        if (is_aligned or is_title) and len(name) > 25 and not _NO_PRODUCT.match(rest.text):
            name = f"{name} {rest.text}"
    return name


def density(section: list[TextLine]) -> Property | None:
    """A metric or relative one, if there are several. A vapour's density and a bulk density are not taken."""
    return min(
        _labelled(_DENSITY, section), key=lambda found: not _METRIC.search(f"{found.label} {found.text}"), default=None
    )


def voc(section: list[TextLine]) -> Property | None:
    return next(_labelled(_VOC, section), None)


def _labelled(label: re.Pattern[str], section: list[TextLine]) -> Iterator[Property]:
    for before, line, after in zip([None, *section], section, [*section[1:], None], strict=False):
        if not re.search("densi|gr|vo|v.o", line.text.lower()):
            continue
        for at, cell in enumerate(line.cells):
            if not (found := label.fullmatch(cell.text)):
                continue
            if before and any(
                above.overlap(cell) > 0 and re.search(r"(?i)\b(?:vapou?r|bulk)$", above.text) for above in before.cells
            ):
                continue
            beside = line.cells[at + 1 :]
            if not (found[2] or beside) and after and abs(after.middle - line.middle) < 0.75 * cell.height:
                beside = [other for other in after.cells if other.left > cell.right]  # Centred on a label that wraps.
            name, rest = found[1], [text for text in (found[2].strip(": "), *(other.text for other in beside)) if text]
            while rest and _CONDITION.fullmatch(rest[0].removesuffix(":") or ":"):
                name = f"{name} {rest.pop(0)}"
            text, following, *_ = [*(part.strip(": ") for part in rest), "", ""]
            text = _NEXT_LABEL.sub("", text)
            if re.search("vapou?r", text, re.IGNORECASE):
                continue
            if (
                not _VALUE.match(text)
                or _TEMPERATURE.match(text)
                or (_VALUE.match(following) and not _TEMPERATURE.match(following))
            ):
                continue  # Two figures side by side are for two ingredients or grades.
            yield Property(
                name.strip(": "),
                f"{text} {following}" if _UNIT.fullmatch(following) else text.removesuffix(" at").rstrip("."),
                line.page,
            )
