import pytest

from estimation.library.equipment import NOT_SURE, answers_for, choose_equipment
from factors.shipped import shipped_library
from tests.libraries import first_edition

LIBRARY = shipped_library()
BOILER = "Boiler, oven, kiln or dryer"


def test_it_asks_the_kind_then_the_size_then_the_burner():
    answers = ["natural-gas"]
    for question, answer in [("kind", BOILER), ("size", "Under 30 MW"), ("burner", "Low-NOx burners")]:
        choice = choose_equipment(LIBRARY, *answers)
        assert (choice.question, answer in choice.options, choice.equipment) == (question, True, None)
        answers.append(answer)

    choice = choose_equipment(LIBRARY, *answers)
    assert (choice.equipment.code, choice.is_default) == ("boiler-gas-low-nox", False)


@pytest.mark.parametrize(
    ("answers", "code"),
    [
        (("natural-gas", BOILER, "Under 30 MW", NOT_SURE), "boiler-gas"),
        (("natural-gas", BOILER, NOT_SURE, NOT_SURE), "boiler-gas-large"),
        (("black-coal", "", "", NOT_SURE), "boiler-coal-stoker"),
        (("lpg", "Forklift", "", NOT_SURE), "forklift-lpg"),
    ],
)
def test_not_sure_leads_to_the_cautious_one(answers, code):
    choice = choose_equipment(LIBRARY, *answers)

    assert (choice.equipment.code, choice.is_default) == (code, True)


def test_the_kind_is_never_guessed_and_a_fuel_may_have_no_equipment():
    assert choose_equipment(LIBRARY, "diesel", NOT_SURE, NOT_SURE, NOT_SURE).question == "kind"
    assert choose_equipment(LIBRARY, "explosives").equipment is None


@pytest.mark.parametrize("library", [LIBRARY, first_edition()], ids=["second", "first"])
def test_every_piece_of_equipment_can_be_reached(library):
    for fuel in library.fuels:
        for process in (fitting := library.equipment_for(fuel)):
            assert choose_equipment(library, fuel, **answers_for(process, fitting)).equipment == process
