import pytest

from tests import reports

THINNER = """
[[materials]]
key = "thinner"
name = "Gun wash"
amount = "20 t"
contents = [{ substance = "toluene", share = "50 %" }]

[[sources]]
key = "filler"
name = "Drum filler"

[[sources.estimates]]
substance = "toluene"
technique = "own-factor"
factor = "2 kg/t"
amount = "20 t"
citation = "Table 4"
"""


@pytest.fixture
def report(organisation, edition):
    return reports.report_of(organisation, THINNER)
