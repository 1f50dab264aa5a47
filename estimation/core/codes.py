"""The few codes that the method's own rules name. Every list of substances, fuels and factors is in the library."""

from enum import IntEnum

AIR_POINT, AIR_FUGITIVE, WATER, LAND = "air_point", "air_fugitive", "water", "land"
AIR = (AIR_POINT, AIR_FUGITIVE)
MEDIA = {AIR_POINT: "Air, from a stack or vent", AIR_FUGITIVE: "Air, fugitive", WATER: "Water", LAND: "Land"}

TOTAL_VOC, PM10, PM25, SULFUR_DIOXIDE = "tvoc", "pm10", "pm25", "so2"
ABBREVIATIONS = {TOTAL_VOC: "Total VOC", PM10: "PM10", PM25: "PM2.5"}
# In a control's list: Total VOC and every named VOC.
ALL_VOCS = "voc"
# In a control's list: PM10, PM2.5, and the metals other than mercury, which leaves as a vapour.
ALL_DUST = "dust"
GROUPS = {ALL_VOCS: "All VOCs", ALL_DUST: "All dust, with its metals"}
METALS = frozenset([
    "antimony", "arsenic", "beryllium", "boron", "cadmium", "chromium-iii", "chromium-vi", "cobalt", "copper", "lead",
    "manganese", "mercury", "nickel", "selenium", "zinc",
])  # fmt: skip
DUSTS = METALS - {"mercury"} | {PM10, PM25, "magnesium-oxide-fume", "nickel-subsulfide"}
NITROGEN, PHOSPHORUS = "total-nitrogen", "total-phosphorus"
NOT_EVAPORATING = (
    METALS | DUSTS - {PM10, PM25} | {"nitric-acid", "phosphoric-acid", "sulfuric-acid", NITROGEN, PHOSPHORUS}
)
# The gases and low-boiling liquids that the library does not mark as VOCs.
VOLATILE_INORGANICS = frozenset(["ammonia", "carbon-disulfide", "chlorine", "chlorine-dioxide", "hydrogen-sulfide"])
# In a material's contents: an ingredient that was looked up, and is not an NPI substance.
NOT_LISTED = "not-listed"
# What the `fuel-unestimated` check expects every fuel to have a figure for.
MAIN_COMBUSTION_PRODUCTS = ("co", "nox", PM10, SULFUR_DIOXIDE)

JURISDICTIONS = {
    "ACT": "Australian Capital Territory",
    "NSW": "New South Wales",
    "NT": "Northern Territory",
    "QLD": "Queensland",
    "SA": "South Australia",
    "TAS": "Tasmania",
    "VIC": "Victoria",
    "WA": "Western Australia",
}

RATINGS = {
    "A": "excellent",
    "B": "above average",
    "C": "average",
    "D": "below average",
    "E": "poor",
    "U": "unrated",
}
WEAK_RATINGS = ("D", "E", "U")

STANDINGS = {
    "npi": "Read in the NPI document",
    "derived": "Worked from the document's footnote",
    "us-epa": "A US figure, converted and read second hand",
    "unconfirmed": "Not checked against an official source",
}


class Code(IntEnum):
    """The NPI's code for an emission estimation technique."""

    MASS_BALANCE = 1
    ENGINEERING_CALCULATION = 2
    DIRECT_MEASUREMENT = 3
    EMISSION_FACTOR = 4
    APPROVED_ALTERNATIVE = 5

    @property
    def label(self) -> str:
        return self.name.replace("_", " ").capitalize()
