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
WITH_FILES = names("bills", "logger")  # Only `read_report` can read these.


def assert_agrees(outcome, want):
    """Figures agree to 1 part in 100,000, and the codes of errors and warnings exactly."""
    got = outcome.model_dump(mode="json")
    got["findings"] = {finding["code"] for finding in got["findings"] if finding["severity"] != "note"}
    _compare(want, got, "result")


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
