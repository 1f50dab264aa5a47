"""Looks an ingredient up by its CAS number and by its name, and weighs the two."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from difflib import get_close_matches
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from estimation.core.chemistry import cas_in, without_cas
from estimation.core.codes import NOT_LISTED, TOTAL_VOC
from estimation.library import Library
from estimation.library.library import spelling
from estimation.library.tables import Substance
from estimation.library.tables.compounds import Compound
from estimation.library.tables.liquids import Liquid
from estimation.readers.ingredients import clues
from estimation.readers.ingredients.contents import parts_of
from estimation.readers.ingredients.meanings import Certainty, Match, Meaning
from estimation.readers.names import substance_named
from estimation.site.materials import WATER_CAS

_GRADE = re.compile(
    r"\b(?:solution|aqueous|anhydrous|technical|tech|grade|monomer|glacial|concentrated|conc|pure|bulk|powder|"
    r"mixed|mixture of|isomers|deioni[sz]ed|deminerali[sz]ed)\b|^n-",
    re.IGNORECASE,
)
_HYDRATE = re.compile(r"\w*hydrate", re.IGNORECASE)
_DERIVED = re.compile(r"polymer|deriv|reaction|\bsalts?\b|\bresin|oxylated|-\)", re.IGNORECASE)
_FUME = "magnesium-oxide-fume"
_OF_ONE_MATERIAL = ("name", "share", "point", "within", "strength")


class _Confirmed(NamedTuple):
    material: str
    meaning: Meaning
    listed: set[str]  # The substances of all that material's rows.

    def whole_of(self, offered: Iterable[Meaning]) -> Meaning:
        """A material holds only those of a profile's VOCs that it does not list itself, but another needs them all."""
        kept = self.meaning.substances
        alike = (each for each in offered if each.substances[0] == kept[0] and kept[1:])
        return next((each for each in alike if set(kept) < set(each.substances) <= self.listed), self.meaning)


class Matcher:
    """What is already said of an ingredient in any of the `materials` is not asked again."""

    def __init__(self, library: Library, materials: Iterable[Mapping[str, Any]] = ()):
        self.library, self._materials = library, materials
        self._matches: dict[tuple[str, str], Match] = {}

    def match(self, name: str, cas: str = "") -> Match:
        """Either may be blank, and the name may hold the CAS number."""
        if (name, cas) not in self._matches:
            self._matches[name, cas] = self._match(name, cas)
        return self._matches[name, cas]

    def _match(self, name: str, typed_cas: str) -> Match:
        cas, bare = cas_in(typed_cas) or cas_in(name), _bare(name)
        by_cas, by_name = self._by_cas(cas, bare) if cas else None, self._by_name(bare)
        known = {"name": name, "cas": cas, "key": cas or spelling(bare) or name}
        if by_cas and by_name and not _agree(by_cas, by_name):
            reason = f"“{name}” and the CAS number {cas} are different substances."
            both = Match(Certainty.ASKED, by_cas.meanings + by_name.meanings, reason)
            return replace(both, name=name, key=f"{cas} {spelling(bare)}")
        if by_cas:
            is_fuller = by_name and by_cas.is_found and not by_name.is_found and by_name.substances >= by_cas.substances
            match = by_name if by_name and is_fuller else by_cas
        else:
            match = by_name or self._by_clues(bare, cas)
            if cas and match.is_found:
                match = clues.in_doubt(match, f"Its name matches, but the library lacks the CAS number {cas}.")
            elif not cas and re.search(r"\d", typed_cas):
                match = clues.in_doubt(match, f"“{typed_cas[:40]}” is not a CAS number, or fails its check digit.")
        if match.is_found:
            row = match.meanings[0].rows[0]
            is_itself = row["substance"] in self.library.substances and row["substance"] != TOTAL_VOC
            known["key"] = row.get("cas") or (row["substance"] if is_itself else known["key"])
        elif earlier := self._confirmed.get(known["key"]):
            meanings = (earlier.whole_of(match.meanings), *match.meanings)
            match = Match(Certainty.CONFIRMED, meanings, f"As confirmed for {earlier.material}.")
        return replace(match, **known)  # type: ignore[arg-type]

    # The tables

    def _by_cas(self, cas: str, name: str) -> Match | None:
        index = _index(self.library)
        if substance := self.library.find_substance(cas):
            return self._substance(substance, name)
        if identity := index.compounds.get(cas):
            return self._compound(self.library.table(Compound)[identity], name, "CAS number")
        if identity := index.liquids.get(cas):
            return self._liquid(self.library.table(Liquid)[identity])
        return clues.ammonia_water("", cas, self.library)

    def _by_name(self, name: str) -> Match | None:
        if solution := clues.ammonia_water(name, "", self.library):
            return solution
        index = _index(self.library)
        for text in (name, _GRADE.sub("", name).strip(" ,()")):
            if substance := substance_named(text, self.library):
                return self._substance(substance, name)
            if identity := index.compounds.get(spelling(text)):
                return self._compound(self.library.table(Compound)[identity], name, "name")
            if identity := index.liquids.get(spelling(text)):
                return self._liquid(self.library.table(Liquid)[identity])
        return clues.compound(clues.groups_in(name), name, None, "Its name suggests this.", self.library)

    def _substance(self, substance: Substance, name: str) -> Match:
        meaning = Meaning.of([substance.code], self.library)
        if substance.code == _FUME and "fume" not in name.casefold():
            return Match(Certainty.ASKED, (meaning,), "The NPI lists magnesium oxide only as a fume.")
        if re.search("isomers|mixed", name, re.IGNORECASE) and re.search(r"(?:^n|\d)-", substance.short_name):
            return Match(Certainty.ASKED, (meaning,), f"The NPI lists only the isomer {substance.short_name}.")
        return Match(Certainty.FOUND, (meaning,))

    def _compound(self, row: Compound, name: str, by: str) -> Match | None:
        """A hydrate often has the dry salt's CAS number, but not its formula."""
        hydrate = _HYDRATE.search(name)
        formula = None if hydrate and hydrate[0].casefold() not in row.name.casefold() else row.formula
        reason = f"The library has its {by}, as {row.name}."
        return clues.compound(list(row.substances), f"{name}; {row.name}", formula, reason, self.library)

    def _liquid(self, row: Liquid) -> Match:
        code = row.substance or (TOTAL_VOC if row.voc else NOT_LISTED)
        is_its_own = not row.cas or (row.substance and self.library.substances[code].cas == row.cas)
        meaning = Meaning.of([code], self.library, None, **({} if is_its_own else {"cas": row.cas}))
        if code != NOT_LISTED or row.cas == WATER_CAS:
            return Match(Certainty.FOUND, (meaning,))
        return Match(Certainty.SUGGESTED, (meaning,), f"The library has it as {row.name}, which is not a VOC.")

    # Weaker evidence, which never stands against a CAS number

    def _by_clues(self, name: str, cas: str) -> Match:
        if match := clues.petroleum(name, self.library):
            return match
        parts = [self._by_name(part.strip()) for part in re.split(r" \(|\)$|;", name) if part.strip() != name]
        if len({frozenset(part.substances) for part in parts if part}) == 1 and not _DERIVED.search(name):
            return clues.in_doubt(next(filter(None, parts)), "A part of its name matches.")
        if code := _index(self.library).unnumbered.get(spelling(name)):
            reason = "Its name matches but for the isomer, so it may be a mixture of them."
            return Match(Certainty.SUGGESTED, (Meaning.of([code], self.library),), reason)
        # With a CAS number of its own it is no misspelling, but an ammonium salt may still count as ammonia.
        near = [code for code in self._near(name) if not cas or code == "ammonia"]
        return Match(Certainty.ASKED, tuple(Meaning.of([code], self.library) for code in near))

    def _near(self, name: str) -> list[str]:
        """These are offered but never chosen, since one letter makes ethanol methanol."""
        spellings, text = _index(self.library).spellings, clues.plain(name[:80]).replace("ammonium", "ammonia")
        within = [known for known in spellings if len(known) > 3 and re.search(rf"\b{re.escape(known)}\b", text)]
        return list(dict.fromkeys(spellings[known] for known in (*within, *get_close_matches(text, spellings, 3, 0.8))))

    # What has been said before

    @cached_property
    def _confirmed(self) -> dict[str, _Confirmed]:
        return {
            key: _Confirmed(material.get("name", ""), meaning, {row.get("substance") for row in material["contents"]})
            for material in self._materials
            for key, meaning in self._said(material)
        }

    def _said(self, material: Mapping[str, Any]) -> Iterator[tuple[str, Meaning]]:
        rows = [
            row
            for row in material.get("contents", [])
            if row.get("substance") in (*self.library.substances, NOT_LISTED)
        ]
        for row in (row for row in rows if "name" in row and "strength" not in row):
            first = {field: value for field, value in row.items() if field not in _OF_ONE_MATERIAL}
            parts = [
                {field: part[field] for field in ("substance", "formula", "element_share", "strength") if field in part}
                for part in parts_of(row, rows, self.library)
            ]
            label = Meaning.of([each["substance"] for each in (first, *parts)], self.library).label
            meaning = Meaning(f"{label} ({row['formula']})" if "formula" in row else label, (first, *parts))
            yield from ((key, meaning) for key in (row.get("cas"), spelling(_bare(row["name"]))) if key)


def _bare(name: str) -> str:
    return " ".join(clues.STRENGTH.sub(" ", without_cas(name)).split())


def _agree(one: Match, other: Match) -> bool:
    return one.substances <= other.substances or other.substances <= one.substances


class _Index:
    """The identity of each row, by its CAS numbers and by its names. No row is parsed to make it."""

    def __init__(self, library: Library):
        self.compounds = {
            key: row["cas"]
            for row in library.table(Compound).cells
            for key in (*row.get("other_cas", "").split(), row["cas"], spelling(row["name"]))
        }
        self.liquids = {
            key: row["code"]
            for row in library.table(Liquid).cells
            for key in (row.get("cas", ""), *map(spelling, (row["name"], *row.get("aliases", "").split(";"))))
            if key
        }
        self.spellings = {
            text.casefold(): substance.code
            for substance in library.substances.values()
            for text in (substance.short_name, *substance.aliases)
        }
        self.unnumbered = {
            spelling(re.sub(r"\d", "", text)): code
            for text, code in self.spellings.items()
            if re.search(r"\d'?-[a-z]{5}", text)
        }


_index = lru_cache(maxsize=4)(_Index)
