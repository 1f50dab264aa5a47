from django.db import models


class Step(models.TextChoices):
    """The steps of a report, in order."""

    FACILITY = "facility", "Facility"
    QUICK_CHECK = "quick-check", "Quick check"
    PROCESSES = "processes", "Processes"
    FUEL = "fuel", "Fuel and energy"
    MATERIALS = "materials", "Materials"
    WASTEWATER = "wastewater", "Wastewater"
    THRESHOLDS = "thresholds", "Thresholds"
    SUBSTANCES = "substances", "Substances"
    TRANSFERS = "transfers", "Transfers"
    REDUCTION = "reduction", "Reduction activities"
    CHECK = "check", "Check"
    DECLARE = "declare", "Declare"


# A site that the quick check finds to be under every threshold does none of these.
SCREENING = (Step.PROCESSES, Step.FUEL, Step.MATERIALS, Step.WASTEWATER, Step.THRESHOLDS)
# These are only for a site that has something to report.
REPORTING = (Step.SUBSTANCES, Step.TRANSFERS, Step.REDUCTION)
# These must be confirmed even if nothing is entered in them, because a blank is not a zero.
TO_CONFIRM = (Step.FACILITY, Step.PROCESSES, Step.FUEL, Step.MATERIALS, Step.WASTEWATER, Step.TRANSFERS)
