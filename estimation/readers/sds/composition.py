"""The ingredients of a sheet's composition section: which share and which CAS number belong together."""

import re
from collections.abc import Iterator
from itertools import pairwise, takewhile

from estimation.readers.sds.columns import Headings, Holds, headings_at
from estimation.readers.sds.layout import TextLine
from estimation.readers.sds.marks import (
    CAS_LABEL,
    OTHER_UNIT,
    VOLUME,
    Mark,
    MarkedLine,
    crowded_shares,
    marked,
    split_shares,
)
from estimation.readers.sds.naming import HAZARD, PiecedIngredient, is_name, name_listings
from estimation.readers.sds.sections import DILUTED
from estimation.readers.sds.sheet import PrintedIngredient

MOST_LINES = 600

_LIMIT = re.compile(
    r"limit|\bSCL|\bATE\b|M.factor|\bL[CD] ?50|\b(?:TWA|STEL|TLV|PEL|LEL|UEL|VOC)\b|\bC ?[≥>]", re.IGNORECASE
)
_TOTAL = re.compile(r"\W*(?:total\W*)?100(?:\.0+)? ?%?", re.IGNORECASE)
_REST = re.compile(r"ingredients to 100 ?%$", re.IGNORECASE)
_WEIGHT = re.compile(r"w ?/ ?[wv]|weight|\bwt|mass", re.IGNORECASE)
_ALL_BY_VOLUME = re.compile(r"\b(?:are|is)(?: \w+){0,4} (?:% )?(?:by volume|v/v)", re.IGNORECASE)
_OTHER_UNIT = re.compile(OTHER_UNIT, re.IGNORECASE)
_LONGEST_LISTED = 14  # Words in a line, beyond which it is a sentence.


def ingredients(section: list[TextLine], product: str | None) -> tuple[PrintedIngredient, ...]:
    lines = marked(section[:MOST_LINES])
    first = next((at for at, line in enumerate(lines) if line.shares or line.cas_numbers), 0)
    lines[first:] = takewhile(lambda line: not DILUTED.search(line.text), lines[first:])
    listings: list[PiecedIngredient] = []
    for headings, body in _tables(lines):  # Some sheets list them again, under a second system of classification.
        listed = {(listing.number, listing.name) for listing in listings if listing.number and listing.share}
        listings += [listing for listing in _listed(headings, body) if (listing.number, listing.name) not in listed]
    notes = " ".join(line.text for line in lines)
    all_by_volume = bool(_ALL_BY_VOLUME.search(notes)) and not _WEIGHT.search(notes)
    return tuple(_ingredient(listing, all_by_volume=all_by_volume) for listing in _once(_tidied(listings, product)))


def _tables(lines: list[MarkedLine]) -> Iterator[tuple[Headings | None, list[MarkedLine]]]:
    """The lines under each set of headings, and those before any."""
    headings: Headings | None = None
    body: list[MarkedLine] = []
    for index, line in enumerate(lines):
        if headings and line in headings.lines:
            continue
        if found := headings_at(lines, index):
            yield headings, [other for other in body if other not in found.lines]
            headings, body = found, []
        else:
            body.append(line)
    yield headings, body


def _listed(headings: Headings | None, lines: list[MarkedLine]) -> list[PiecedIngredient]:
    shares = (
        _shares_in_column(headings, lines)
        if headings and headings.has(Holds.SHARE)
        else _shares_in_list(headings, lines)
    )
    listings = _paired(shares, _cas_numbers(headings, lines, shares), headings)
    name_listings(listings, headings, lines)
    return listings


def _shares_in_column(headings: Headings, lines: list[MarkedLine]) -> list[Mark]:
    shares: list[Mark] = []
    for line in lines:
        is_rest = bool(_REST.search(line.text))
        if not line.shares and (line.cas_numbers or is_rest):
            split_shares(line)
        under = [mark for mark in line.shares if is_rest or headings.over(mark.box).holds is Holds.SHARE]
        if not under and line.cas_numbers:
            beside = ((mark, headings.over(mark.box)) for mark in crowded_shares(line))
            under = [
                mark for mark, column in beside if column.holds is Holds.SHARE and column.box.overlap(mark.box) > 0
            ]
        if not under or (_TOTAL.fullmatch(line.text) and (shares or line.text.lower().startswith("total"))):
            continue
        if not line.cas_numbers and any(_LIMIT.match(cell.text) for cell in line.texts[:1]):
            continue
        share = under[0]
        share.label = headings.over(share.box).box.text
        if len(under) > 1:
            other = headings.over(under[1].box).box.text
            if re.search(r"min|low|from", share.label, re.IGNORECASE) and re.search(
                r"max|up|high|to\b", other, re.IGNORECASE
            ):
                share.value = f"{share.value} - {under[1].value}"
            elif VOLUME.search(share.label) and not VOLUME.search(other):
                share, share.label = under[1], other
            elif not VOLUME.search(other) and headings.over(share.box) is not headings.over(under[1].box):
                share.value = None  # A column for each of several products.
        shares.append(share)
    return shares


def _shares_in_list(headings: Headings | None, lines: list[MarkedLine]) -> list[Mark]:
    """With no heading to vouch for it, a share needs a label or a percent sign, and no sign of being a limit."""
    if labelled := [mark for line in lines for mark in line.shares if mark.label]:
        return labelled
    shares: list[Mark] = []
    for before, line in zip([None, *lines], lines, strict=False):
        if (
            not line.shares
            and line.text.count(" ") < _LONGEST_LISTED
            and not HAZARD.search(line.text)
            and not _LIMIT.search(line.text)
        ):
            split_shares(line)
            if (
                line.shares
                and not line.cas_numbers
                and line.shares[0].box.left > line.cells[0].left + 1
                and ": " not in line.cells[0].text
            ):
                continue  # It closes a sentence.
        if not line.cas_numbers and (
            _LIMIT.search(line.text) or HAZARD.search(line.text) or _TOTAL.fullmatch(line.text)
        ):
            continue
        percentages = [mark for mark in line.shares if "%" in mark.box.text or (shares and mark.box.text[0].isalpha())]
        if headings:
            percentages = [mark for mark in percentages if not _LIMIT.search(headings.over(mark.box).box.text)]
        is_astray = (
            len(percentages) == 1 and shares and not line.cas_numbers and percentages[0].box.overlap(shares[0].box) < 0
        )
        if len(percentages) == 1 and not is_astray and not (before and not line.texts and _LIMIT.search(before.text)):
            shares += percentages
    return shares


def _cas_numbers(headings: Headings | None, lines: list[MarkedLine], shares: list[Mark]) -> list[Mark]:
    """One from each line that has any, unless it is in a sentence or repeats the one before."""
    numbers: list[Mark] = []
    sharing = {share.line for share in shares}
    for line in lines:
        if not line.cas_numbers:
            continue
        mark = line.cas_numbers[0]
        if headings and headings.has(Holds.CAS):
            mark = next((other for other in line.cas_numbers if headings.over(other.box).holds is Holds.CAS), mark)
        if line not in sharing:
            cell = max(line.cells, key=mark.box.overlap)
            if headings and headings.is_crossed_by(cell) and cell.text.count(" ") > 5:
                continue
            if (
                numbers
                and mark.value
                and mark.value == numbers[-1].value
                and numbers[-1].line in sharing
                and not any(is_name(text.text) for text in line.texts)
            ):
                continue
        numbers.append(mark)
    return numbers


def _paired(shares: list[Mark], numbers: list[Mark], headings: Headings | None) -> list[PiecedIngredient]:
    """Those that are level belong together. The rest pair upwards or downwards, whichever fits the whole table."""
    listings = [PiecedIngredient(share=share) for share in shares]
    for number in numbers:
        level = [
            listing
            for listing in listings
            if listing.share and not listing.cas and listing.share.line.is_level_with(number.line)
        ]
        nearest = min(level, key=lambda listing: abs(listing.top.middle - number.line.middle), default=None)
        if nearest and (nearest.top is number.line or not nearest.top.cas_numbers):
            nearest.cas = number
        else:
            listings.append(PiecedIngredient(cas=number))
    listings.sort(key=lambda listing: listing.top.middle)

    share_first: list[tuple[PiecedIngredient, PiecedIngredient]] = []
    cas_first: list[tuple[PiecedIngredient, PiecedIngredient]] = []
    for upper, lower in pairwise(listings):
        if not (upper.cas or lower.share) and _may_pair(upper, lower, headings):
            share_first.append((upper, lower))
        elif not (upper.share or lower.cas) and _may_pair(lower, upper, headings):
            cas_first.append((lower, upper))

    def misfit(pairs: list[tuple[PiecedIngredient, PiecedIngredient]]) -> tuple[int, float]:
        return -len(pairs), sum(abs(one.top.middle - other.top.middle) for one, other in pairs)

    for with_share, with_cas in min(share_first, cas_first, key=misfit):
        with_share.cas = with_cas.cas
        listings.remove(with_cas)
    return listings


def _may_pair(with_share: PiecedIngredient, with_cas: PiecedIngredient, headings: Headings | None) -> bool:
    """Not if each is a whole row that lacks the other: a secret ingredient, say, above one with no share."""
    share, cas = with_share.share, with_cas.cas
    if not (share and cas) or abs(share.line.middle - cas.line.middle) > 10 * cas.line.height:
        return False
    if not headings or cas.label:
        return bool(cas.label) or not any(is_name(cell.text) for cell in cas.line.texts[:1]) or not share.line.texts
    if any(cell.overlap(share.box) > 0 for cell in cas.line.texts):
        return False
    if headings.over(cas.box).holds is Holds.CAS and any(
        cell.overlap(cas.box) > 0 and not re.search(rf"\d-\d|^{CAS_LABEL}$", cell.text) for cell in share.line.texts
    ):
        return False
    return not all(
        any(headings.over(cell).holds is Holds.NAME and is_name(cell.text) for cell in line.texts)
        for line in (share.line, cas.line)
    )


def _tidied(listings: list[PiecedIngredient], product: str | None) -> list[PiecedIngredient]:
    listings = [listing for listing in listings if listing.number or (listing.share and listing.name)]
    if len(listings) == 2:  # A single substance may have its CAS number above the table that gives its share.
        above, below = listings
        if (
            not above.share
            and not below.cas
            and above.cas
            and above.cas.label
            and (above.name or product or "").lower() in (below.name.lower(), (product or "").lower())
        ):
            below.cas = above.cas
            return [below]
    if len(listings) == 1:
        listings[0].name = listings[0].name or product or ""
    with_shares = {listing.number for listing in listings if listing.share}
    return [
        listing
        for listing in listings
        if listing.share or (listing.number not in with_shares and (listing.name or not with_shares))
    ]


def _once(listings: list[PiecedIngredient]) -> list[PiecedIngredient]:
    """Some sheets give the whole list again for each country."""
    firsts: dict[object, PiecedIngredient] = {}
    for listing in listings:
        firsts.setdefault(
            (listing.number, listing.share.value) if listing.number and listing.share else listing, listing
        )
    return list(firsts.values()) if len(listings) > 2 and len(listings) >= 2 * len(firsts) else listings


def _ingredient(listing: PiecedIngredient, *, all_by_volume: bool) -> PrintedIngredient:
    share, label = (listing.share.value, listing.share.label) if listing.share else (None, "")
    if not share:
        return PrintedIngredient(listing.name or None, listing.number, None, False, listing.top.page)
    if "%" not in share + label and not _OTHER_UNIT.search(share) and (unit := _OTHER_UNIT.search(label)):
        share = f"{share} {unit[0]}"
    elif "w/v" in label.lower() and "/" not in share:
        share = f"{share} w/v"
    basis = next((text for text in (share, label) if _WEIGHT.search(text) or VOLUME.search(text)), None)
    by_volume = bool(VOLUME.search(basis) and not _WEIGHT.search(basis)) if basis else all_by_volume
    return PrintedIngredient(
        listing.name or None, listing.number, share if _is_possible(share) else None, by_volume, listing.top.page
    )


def _is_possible(share: str) -> bool:
    figures = [float(figure.replace(",", ".")) for figure in re.findall(r"\d*[.,]?\d+", share)]
    return bool(_OTHER_UNIT.search(share)) or max(figures, default=0) <= 100
