"""Who is in the invented nation, and what each facility did in each year. Its own number seeds each one's choices."""

import random
from dataclasses import dataclass
from itertools import product
from typing import Self

from benchmarks.national.originals import SHARES, Original
from reporting.reports.models import State

FACILITIES = 8000
YEARS = range(2014, 2026)  # The last is the year of the originals.
CONSULTANTS_SITES, CONSULTANTS_CLIENTS = 200, 10
FIRST_ID = 1000  # Past those of the originals.

JURISDICTIONS = {"NSW": 24, "VIC": 21, "QLD": 21, "WA": 18, "SA": 9, "TAS": 3, "NT": 3, "ACT": 1}
OTHER_CLASSES = [str(code) for code in range(1811, 1846)]
LAST_YEAR = {State.ACCEPTED: 55, State.SUBMITTED: 20, State.IN_REVIEW: 10, State.RETURNED: 3, State.DRAFT: 8, None: 4}
# Even a small nation has a draft and a submission in review of each original, for their pages to be timed.
TIMED = dict(enumerate(product(SHARES, (State.DRAFT, State.IN_REVIEW)), CONSULTANTS_SITES))
SECOND_VERSIONS = 0.06
PLACES = [
    f"{start}{end}"
    for start in ("Ash", "Clay", "Fern", "Iron", "Red", "Salt")
    for end in ("bank", "dale", "ford", "ton")
]


@dataclass(frozen=True)
class Site:
    id: int
    organisation: int
    original: Original
    name: str
    suburb: str
    jurisdiction: str
    anzsic: str
    years: dict[int, tuple[State, int]]  # The state of each report, and how many times it was submitted.

    @classmethod
    def numbered(cls, number: int, originals: dict[str, Original]) -> Self:
        chance = random.Random(f"facility {number}")

        def one_of(weights: dict) -> object:
            return chance.choices(list(weights), list(weights.values()))[0]

        original, suburb = originals[one_of(SHARES)], chance.choice(PLACES)
        states = dict.fromkeys(YEARS, State.ACCEPTED) | {YEARS[-1]: one_of(LAST_YEAR)}
        if number in TIMED:
            name, states[YEARS[-1]] = TIMED[number]
            original = originals[name]
        is_client = number < CONSULTANTS_SITES
        return cls(
            id=FIRST_ID + number,
            organisation=FIRST_ID + (number % CONSULTANTS_CLIENTS if is_client else number * 2 // 5),
            original=original,
            name=f"{suburb} {original.facility['name'].split()[-1]} {number + 1}",
            suburb=suburb,
            jurisdiction=one_of(JURISDICTIONS),
            anzsic=original.facility["anzsic"] if chance.random() < 0.25 else chance.choice(OTHER_CLASSES),
            years={
                year: (state, 0 if state == State.DRAFT else 1 + (chance.random() < SECOND_VERSIONS))
                for year, state in states.items()
                if state
            },
        )

    def report_id(self, year: int) -> int:
        return (year - YEARS[0]) * 10_000 + self.id

    def submission_id(self, year: int, version: int) -> int:
        return self.report_id(year) * 2 + version
