import pytest

from factors.shipped import shipped_library
from reporting.documents.changes import differences, sheet_of


def sheet(ingredients):
    contents = [dict(zip(("substance", "share"), each.split(" ", 1), strict=True)) for each in ingredients]
    data = {
        "facility": {"name": "Works"},
        "period": {"start": "2025-07-01", "end": "2026-06-30"},
        "materials": [{"key": "thinner", "contents": contents}],
    }
    return sheet_of(data, shipped_library())


FIRST, MIDDLE, LAST = "acetone 10 %", "ethanol 20 %", "methanol 30 %"
REMOVED = [("Ingredient 2: NPI substance", "Ethanol", ""), ("Ingredient 2: Share", "20 %", "")]


@pytest.mark.parametrize(
    ("after", "expected"),
    [
        ([FIRST, LAST], REMOVED),
        ([LAST, FIRST, MIDDLE], []),
        ([FIRST, "methanol 20 %"], [("Ingredient 2: Share", "30 %", "20 %"), *REMOVED]),
        ([FIRST, "phenol 20 %", LAST], [("Ingredient 2: NPI substance", "Ethanol", "Phenol")]),
        (
            ["phenol 5 %", FIRST, MIDDLE, LAST],
            [("Ingredient 1: NPI substance", "", "Phenol"), ("Ingredient 1: Share", "", "5 %")],
        ),
        (
            [FIRST, FIRST, MIDDLE, LAST],
            [("Ingredient 2: NPI substance", "", "Acetone"), ("Ingredient 2: Share", "", "10 %")],
        ),
    ],
)
def test_only_what_was_changed_in_a_list_is_shown(after, expected):
    assert [found[1:] for found in differences(sheet([FIRST, MIDDLE, LAST]), sheet(after))] == expected


def test_removing_the_first_of_a_long_list_is_one_removal():
    rows = [f"acetone 0.0{number} %" for number in range(1, 500)]
    assert [found.before for found in differences(sheet(rows), sheet(rows[1:]))] == ["Acetone", "0.01 %"]
