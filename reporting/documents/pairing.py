"""Which row of a list is which, before and after a change, when the rows have no keys."""

from collections import defaultdict
from collections.abc import Mapping

Key = tuple[str, ...]
Texts = Mapping[Key, str]
Rows = dict[str, dict[Key, str]]  # By position.

_REACH = 50  # A changed row is compared with this many changed rows on each side, so that time grows with the list.


class Position(str):
    """In a key: the number of a row that has no key of its own, such as a sample or an ingredient."""


def paired(before: Texts, after: Texts) -> dict[Key, Key]:
    """The key that each earlier answer has now. Those of a removed row get keys that nothing later has."""
    moved, later_lists = {key: key for key in before}, _lists(after)
    for path, rows in _lists(before).items():
        later = later_lists.get(path, {})
        partners = _partners(rows, later)
        for position, row in rows.items():
            partner = partners.get(position, f"removed {position}")
            for rest, now in paired(row, later.get(partner, {})).items():
                moved[*path, position, *rest] = (*path, partner, *now)
    return moved


def _lists(texts: Texts) -> dict[Key, Rows]:
    """The outermost lists, by their paths."""
    lists: dict[Key, Rows] = {}
    for key, text in texts.items():
        for depth, part in enumerate(key):
            if isinstance(part, Position):
                lists.setdefault(key[:depth], {}).setdefault(part, {})[key[depth + 1 :]] = text
                break
    return lists


def _partners(before: Rows, after: Rows) -> dict[str, str]:
    """Equal rows are paired first, and then those that are most alike."""
    partners = {position: position for position, row in before.items() if after.get(position) == row}
    unpaired = defaultdict(list)
    for position in reversed(after):
        if position not in partners:
            unpaired[frozenset(after[position].items())].append(position)
    for position, row in before.items():
        if position not in partners and (equal := unpaired[frozenset(row.items())]):
            partners[position] = equal.pop()

    taken = set(partners.values())
    olds, news = [old for old in before if old not in partners], [new for new in after if new not in taken]
    candidates = [
        (_unlikeness(before[old], after[new]), abs(rank - other), old, new)
        for rank, old in enumerate(olds)
        for other, new in enumerate(news[max(rank - _REACH, 0) : rank + _REACH], max(rank - _REACH, 0))
    ]
    for (shared, _), _, old, new in sorted(candidates):
        if (shared or old == new) and old not in partners and new not in taken:
            partners[old] = new
            taken.add(new)
    return partners


def _unlikeness(old: Texts, new: Texts) -> tuple[int, list[int]]:
    """Lowest for the most answers in common. Earlier answers settle a tie, since they say what a row is."""
    shared = [number for number, (key, text) in enumerate(old.items()) if new.get(key) == text]
    return -len(shared), shared
