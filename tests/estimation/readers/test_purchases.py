import pytest

from estimation.core.problems import Refusal
from estimation.readers.ingredients import Matcher
from estimation.readers.purchases import PurchasesChoice, read_purchases
from estimation.readers.tables.sheets import read_sheets
from factors.shipped import shipped_library
from tests.estimation.files import SAVED, YEAR

HEADING = "Product,Qty,Unit,Ingredient,CAS,Share\n"
COLUMNS = {
    "name": "Product",
    "amount": "Qty",
    "unit": "Unit",
    "ingredient": "Ingredient",
    "cas": "CAS",
    "share": "Share",
}


def read(content, columns=COLUMNS, **choice):
    sheets = read_sheets(content if isinstance(content, bytes) else content.encode(), "list.csv")
    choice = PurchasesChoice(columns=columns, **{"share_unit": "%"} | choice)
    return read_purchases(sheets, choice, YEAR, Matcher(shipped_library()))


def held(rows, **choice):
    """Each material as its name, its amount, and the substance and share of each ingredient."""
    products = read(HEADING + rows, **choice).products
    return [(p.name, p.amount, *map(_brief, p.contents)) for p in products]


def _brief(row):
    return f"{row.get('substance', '')} {row.get('share', '')}".strip()


@pytest.mark.parametrize("way", SAVED)
def test_a_list_is_the_same_however_it_was_saved(way):
    text = HEADING + 'Cleaner,"1,200.5",kg,Nitric acid,,35.5-45\nThinner,2,t,,108-88-3,60\n'
    assert sorted((product.answers for product in read(SAVED[way](text)).products), key=str) == [
        product.answers for product in read(text).products
    ]


def test_a_product_is_matched_by_its_name_a_synonym_or_its_cas_number():
    rows = "ethanol,1,t,,,96\nPropanone,2,t,,,99\nThinner,3,t,,108-88-3,60-80\nNitric acid 60%,4,t,,,\nSugar,5,t,,,\n"
    assert held(rows) == [
        ("ethanol", "1 t", "ethanol 96 %"),
        ("Propanone", "2 t", "acetone 99 %"),
        ("Thinner", "3 t", "toluene 60-80 %"),
        ("Nitric acid 60%", "4 t", "nitric-acid 60%"),
        ("Sugar", "5 t", ""),
    ]


def test_purchases_of_a_product_add_up_and_a_total_is_skipped():
    rows = "Acetone,1,t,,,100\nACETONE,500,kg,,,100\nAcetone,-100,kg,,,100\nTotal,1.4,t,,,\n"
    assert held(rows) == [("Acetone", "1.4 t", "acetone 100 %")]


@pytest.mark.parametrize("second", ["Mix,2,t,Acetone,,30", "Mix,,,Acetone,,30", ",,,Acetone,,30"])
def test_a_products_ingredients_share_its_amount(second):
    assert held(f"Mix,2,t,Toluene,,60\n{second}\n") == [("Mix", "2 t", "toluene 60 %", "acetone 30 %")]


def test_two_strengths_or_two_kinds_of_unit_are_two_materials():
    assert held("Acetone,2,t,,,60\nAcetone,2,t,,,90\nAcetone,5,L,,,60\n") == [
        ("Acetone", "2 t", "acetone 60 %"),
        ("Acetone (2)", "2 t", "acetone 90 %"),
        ("Acetone (3)", "5 L", "acetone 60 %"),
    ]


def test_a_share_is_never_assumed_unless_that_is_chosen():
    assert held("Acetone,2,t,,,\n") == [("Acetone", "2 t", "acetone")]
    assert held("Acetone,2,t,,,\n", pure=True) == [("Acetone", "2 t", "acetone 100 %")]
    assert held("Acetone,2,t,,,0.35\n", share_unit="fraction") == [("Acetone", "2 t", "acetone 35 %")]


@pytest.mark.parametrize(
    ("row", "remark"),
    [
        ("Acetone,3,drums,,,100", "“drums” is not a mass or a volume"),
        ("Acetone,3,t,,,120", "over 100%"),
        ("Acetone,-3,t,,,50", "negative"),
    ],
)
def test_what_cannot_be_used_is_kept_with_a_remark(row, remark):
    (product,) = read(HEADING + row).products
    assert remark in product.remarks[0]
    assert not (product.amount and product.ingredients[0].share and product.ingredients[0].substance)


def test_two_ingredients_with_one_share_stay_two_and_an_acid_is_never_taken_as_pure():
    assert held("Mix,2,t,Butyl acetate,,10\nMix,,,Isopropanol,,10\n") == [("Mix", "2 t", "tvoc 10 %", "tvoc 10 %")]
    assert held("Hydrochloric acid,2,t,,,\n", pure=True) == [("Hydrochloric acid", "2 t", "hydrochloric-acid")]


def test_purchases_outside_the_period_are_listed():
    text = "Product,Qty,Date\nAcetone,1,30/6/25\nAcetone,2,1/7/25\n"
    purchases = read(text, {"name": "Product", "amount": "Qty", "date": "Date"}, unit="t")
    assert (purchases.products[0].amount, [row.number for row, _ in purchases.passed_over]) == ("2 t", [2])


def test_every_bad_row_is_named():
    with pytest.raises(Refusal, match=r"line 2, column “Qty”: “some”.*\n.*line 3, column “Product”"):
        read(HEADING + "Acetone,some,t,,,\n,5,t,,,\nAcetone,1,t,,,\n")


def test_a_last_row_with_no_name_is_skipped_only_if_it_is_the_sum():
    rows = "Acetone,6,t,,,100\nAcetone,2,t,,,100\n"
    assert held(f"{rows},8,,,,\n") == [("Acetone", "8 t", "acetone 100 %")]
    with pytest.raises(Refusal, match="line 4, column “Product”: The product has no name"):
        held(f"{rows},5,t,,,100\n")
