import pytest

from estimation.readers.sds.parser import parse
from tests.estimation.readers.sds.printing import AFTER, BEFORE, printed, sheet

ACETONE, TOLUENE, XYLENE = ("Acetone", "67-64-1"), ("Toluene", "108-88-3"), ("Xylene", "1330-20-7")
TABLE = """
CHEMICAL ENTITY               CAS NO        PROPORTION
Acetone                       67-64-1       30 - 60 % (w/w)
Toluene                       [108-88-3]    <10 %
Non-hazardous ingredients                   Balance
                                            100%"""

LAYOUTS = {
    "a table with a total": (
        TABLE,
        [(*ACETONE, "30 - 60 % (w/w)"), (*TOLUENE, "<10 %"), ("Non-hazardous ingredients", None, "Balance")],
    ),
    "names last, and a row with no share": (
        """
CAS No          %[weight]     Name
Not Available   >80           Ketones, as
67-64-1.                      Acetone
108-88-3*       1-5           Toluene""",
        [("Ketones, as", None, ">80"), (*ACETONE, None), (*TOLUENE, "1-5")],
    ),
    "a secret ingredient above one with no share": (
        """
Ingredient      CAS No        %
Resin                         10-30
Acetone         67-64-1""",
        [("Resin", None, "10-30"), (*ACETONE, None)],
    ),
    "wrapped cells, EC numbers and concentration limits": (
        """
Chemical name      Identifiers        Classification            Concentration (%)
Solvent naphtha,   EC: 265-199-0      Skin Irrit. 2; H315       >= 10 - <
light aromatic     CAS: 64742-        Specific limit:           20
                   95-6               >= 50 %
Acetone            EC: 200-662-2      Eye Irrit. 2; H319        >= 0,1 - < 1
                   CAS: 67-64-1
                   Index: 606-001-00-8""",
        [("Solvent naphtha, light aromatic", "64742-95-6", ">= 10 - < 20"), (*ACETONE, ">= 0,1 - < 1")],
    ),
    "a name centred on its row": (
        """
Chemical name        CAS No        Weight-%
Acetone              67-64-1       5
Solvent naphtha,
^                    64742-95-6    10
^light aromatic
Toluene              108-88-3      15""",
        [(*ACETONE, "5"), ("Solvent naphtha, light aromatic", "64742-95-6", "10"), (*TOLUENE, "15")],
    ),
    "exposure limits and no shares": (
        """
Ingredient     CAS No.      OSHA PEL      ACGIH TLV
Acetone        67-64-1      1000 ppm      50""",
        [(*ACETONE, None)],
    ),
    "a wrong check digit, and a share over 100": (
        """
Ingredient     CAS No.      %
Acetone        67-64-2      40
Toluene        108-88-3     400""",
        [("Acetone", None, "40"), (*TOLUENE, None)],
    ),
    "a unit in the heading": (
        "Ingredient     CAS No.      Content (g/L)\nXylene         1330-20-7    400",
        [(*XYLENE, "400 g/L")],
    ),
    "a share that touches the next column": (
        "Ingredient     CAS No.      Wt. % Symbols\nXylene         1330-20-7    30-60 GHS07",
        [(*XYLENE, "30-60")],
    ),
    "a mass in a volume": (
        "Ingredient     CAS No.      % w/v\nXylene         1330-20-7    40",
        [(*XYLENE, "40 w/v")],
    ),
    "columns for the least and the most": (
        "Ingredient     CAS No.      Min %    Max %\nXylene         1330-20-7    10       30",
        [(*XYLENE, "10 - 30")],
    ),
    "a column for each of two grades": (
        "Ingredient     CAS No.      Gloss %    Matt %\nXylene         1330-20-7    10         30",
        [(*XYLENE, None)],
    ),
    "two ranges in one cell": (
        "Ingredient     CAS No.      %\nXylene         1330-20-7    10 - 30,\n                            40 - 60",
        [(*XYLENE, None)],
    ),
    "no headings": (
        """
CAS: 1330-20-7       Xylene                                 20-<25%
EINECS: 215-535-7    Flam. Liq. 3, H226
CAS: 67-64-1         Acetone                                5-10%
                     Eye Irrit. 2; H319:                    >= 50 %""",
        [(*XYLENE, "20-<25%"), (*ACETONE, "5-10%")],
    ),
    "the CAS number under the name": (
        """
Resin                      30-60%

Acetone                    10-30%
CAS number: 67-64-1

Xylene                     1-5%
CAS number: 1330-20-7""",
        [("Resin", None, "30-60%"), (*ACETONE, "10-30%"), (*XYLENE, "1-5%")],
    ),
    "the share before the name": (
        """
>= 7% - < 10% Acetone
    CAS: 67-64-1, EC: 200-662-2
>= 1% - < 2% Toluene
    CAS: 108-88-3, EC: 203-625-9""",
        [(*ACETONE, ">= 7% - < 10%"), (*TOLUENE, ">= 1% - < 2%")],
    ),
    "blocks of labels": (
        """
Resin
CAS             ---
Content %       40-60

Acetone
CAS             67-64-1
Content %       10-20""",
        [("Resin", None, "40-60"), (*ACETONE, "10-20")],
    ),
    "names with colons": (
        "Resin: 90-100%\nStabiliser: 0-5%",
        [("Resin", None, "90-100%"), ("Stabiliser", None, "0-5%")],
    ),
    "one substance": ("Chemical name:   Acetone\nCAS-No.:         67-64-1", [(*ACETONE, None)]),
    "one substance, with its share in a table": (
        """CAS-No.  :  67-64-1

Component      Classification      Concentration
Acetone        H225                <= 100 %""",
        [(*ACETONE, "<= 100 %")],
    ),
    "a list for each country": (
        "Name       CAS No      %" + "\nAcetone    67-64-1     60\nToluene    108-88-3    40" * 3,
        [(*ACETONE, "60"), (*TOLUENE, "40")],
    ),
    "a second table for the diluted product": (
        f"{TABLE}\nAT USE DILUTION\nIngredient     CAS No.      %\nXylene         1330-20-7    0.1",
        [(*ACETONE, "30 - 60 % (w/w)"), (*TOLUENE, "<10 %"), ("Non-hazardous ingredients", None, "Balance")],
    ),
    "a second section for the diluted product": (
        "Name       CAS No      %\nAcetone    67-64-1     60\n3. Composition on ingredients during use\n"
        "Name       CAS No      %\nToluene    108-88-3    0.6",
        [(*ACETONE, "60")],
    ),
    "each CAS number under its label": (
        """
Name of substance     Identifier     Wt%
Acetone               CAS No         60
                      67-64-1

Toluene               CAS No         40
                      108-88-3""",
        [(*ACETONE, "60"), (*TOLUENE, "40")],
    ),
    "nothing listed": ("No ingredient is hazardous at or above 0.1%", []),
}


def listed(content):
    return [(each.name, each.cas, each.share) for each in parse(content).ingredients]


@pytest.mark.parametrize(("composition", "expected"), LAYOUTS.values(), ids=LAYOUTS)
def test_ingredients(composition, expected):
    assert listed(sheet(composition)) == expected


@pytest.mark.parametrize("how", ["backwards", "sideways"])
def test_the_way_that_a_page_was_drawn_makes_no_difference(how):
    assert parse(sheet(TABLE, "Density   0.8", **{how: True})) == parse(sheet(TABLE, "Density   0.8"))


def test_a_table_runs_over_a_page_and_its_headers_and_footers_are_no_part_of_it():
    header, headings = "Gun Wash                   100%\n", "Ingredient     CAS No.     %\n"
    read = parse(
        printed(
            f"{header}{BEFORE}{headings}Acetone        67-64-1     60\nPage 1 of 2                2",
            f"{header}{headings}Toluene        108-88-3    40{AFTER}",
        )
    )
    assert [(each.name, each.share, each.page) for each in read.ingredients] == [
        ("Acetone", "60", 1),
        ("Toluene", "40", 2),
    ]
    assert (read.composition_page, read.pages) == (1, 2)


def test_an_older_sheet_has_its_ingredients_in_section_2_and_other_sections_are_not_read():
    content = printed("""MATERIAL SAFETY DATA SHEET
SECTION II - HAZARDOUS INGREDIENTS
Component      CAS#        TLV      Percent
Acetone        67-64-1     50       60
SECTION III - PHYSICAL DATA
Boiling point:  56 C       Specific gravity (H2O = 1):  0.79
SECTION IV - FIRE AND EXPLOSION DATA
Toluene        108-88-3    20       40""")
    assert listed(content) == [(*ACETONE, "60")]
    assert parse(content).density.text == "0.79"


@pytest.mark.parametrize(
    ("heading", "share", "by_volume"),
    [("% v/v", "64", True), ("Proportion", "64 % (v/v)", True), ("Vol. %", "64", True), ("% w/w", "64", False)],
)
def test_a_share_by_volume_is_marked(heading, share, by_volume):
    (only,) = parse(sheet(f"Name       CAS No      {heading}\nAcetone    67-64-1     {share}")).ingredients
    assert (only.share, only.by_volume) == (share, by_volume)


@pytest.mark.parametrize(
    ("note", "by_volume"),
    [("All concentrations are in percent by volume.", True), ("Shares are by weight. Gases are by volume.", False)],
)
def test_a_note_may_say_that_all_are_by_volume(note, by_volume):
    (only,) = parse(sheet(f"Name       CAS No      %\nAcetone    67-64-1     64\n\n{note}")).ingredients
    assert only.by_volume is by_volume


@pytest.mark.parametrize(
    ("properties", "density"),
    [
        ("Vapour density   2.1\nBulk density   500 kg/m3\nDensity   :   1,1 g/cm³ (24 °C)", "1,1 g/cm³ (24 °C)"),
        ("Relative density   Not available\nDensity at 20 °C:   0.98 g/cm³", "0.98 g/cm³"),
        ("Density   7.9 lb/gal\nSpecific gravity: 0.95 pH: 7", "0.95"),
        ("Relative density (Water =\n^                            0.69\n^1)", "0.69"),
        ("Relative density    0.549     0.501", None),
        ("Relative vapour\ndensity    2.1", None),
        ("Density   No data    Boiling point   56", None),
    ],
)
def test_density(properties, density):
    found = parse(sheet(TABLE, properties)).density
    assert (found and found.text) == density


def test_a_label_is_kept_since_it_may_hold_the_unit():
    found = parse(sheet(TABLE, "Total VOC (g/Litre):   800")).voc
    assert (found.label, found.text, found.page) == ("Total VOC (g/Litre)", "800", 1)


@pytest.mark.parametrize(
    ("identification", "product"),
    [
        ("Product identifier   83-6-105\nProduct name         Gun Wash", "Gun Wash"),
        ("1.1 Product identifier\nGun Wash", "Gun Wash"),
        ("Trade name: Gun Wash       Page 1 of 4", "Gun Wash"),
        ("Product identifier\nOther means of identification", None),
    ],
)
def test_product(identification, product):
    assert parse(printed(f"{identification}\n3. Composition{TABLE}{AFTER}")).product == product
