"""The worked cases: report files beside the results that they must give."""

import json
from pathlib import Path

import pytest

FOLDER = Path(__file__).with_name("cases")


def names(*kinds):
    return sorted(path.stem for kind in kinds for path in FOLDER.glob(f"{kind}-*.toml"))


def path(name):
    return FOLDER / f"{name}.toml"


def expected(name):
    return json.loads((FOLDER / f"{name}.expected.json").read_text())


ALL = names("basic", "eet", "site")
REFUSED = [name for name in ALL if "refused_naming" in expected(name)]
ASSESSED = [name for name in ALL if name not in REFUSED]
PARTIAL = names("combine", "plant")  # These give some figures, on the shipped library.
WITH_FILES = names("bills", "logger")  # Only `read_report` can read these.


def assert_agrees(outcome, want):
    """Figures agree to 1 part in 100,000, and the codes of errors and warnings exactly."""
    got = outcome.model_dump(mode="json")
    got["findings"] = {finding["code"] for finding in got["findings"] if finding["severity"] != "note"}
    _compare(want, got, "result")


def assert_partly_agrees(outcome, want):
    """Each figure agrees to its tolerance or, where the case allows a question and one is asked, is withheld."""
    codes = {finding.code for finding in outcome.findings}
    asks = "unanswered" in codes
    assert codes >= set(want.get("raises", []))
    assert want.get("or_asks") or not asks
    for key, value in want.get("figures", {}).items():
        if (found := _figure(outcome, key)) is None:
            assert asks, key
        elif isinstance(value, list):
            assert set(found) <= set(value) if asks else set(found) == set(value), key
        elif isinstance(value, dict):
            assert value.get("at_least", 0) < found <= value.get("at_most", found), key
        else:
            assert float(found) == pytest.approx(value, rel=want.get("tolerance", 0.005)), key


def _figure(outcome, key):
    """Such as `ethanol.air`, `ethanol.off-site-sewerage`, `use.ethanol`, `fuel_burnt_t` or `categories`."""
    first, _, second = key.partition(".")
    if not second or first == "use":
        return outcome.use.get(second, 0) if second else getattr(outcome, key)
    amounts = outcome.substances[first].amounts if first in outcome.substances else {}
    places = ("air_point", "air_fugitive") if second == "air" else (second,)
    return sum(amounts.get(to, 0) for to in places) if amounts else None


def _compare(want, got, place):
    if isinstance(want, dict):
        if place.endswith(("substances", "transfers")):
            assert set(got) == set(want), place
        for key, value in want.items():
            _compare(value, got.get(key), f"{place}.{key}")
    elif isinstance(want, list):
        assert set(got) == set(want), place
    elif want is None or got is None:
        assert got is want, place
    else:
        assert float(got) == pytest.approx(want, rel=1e-5, abs=1e-15), place
