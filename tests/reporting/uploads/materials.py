from estimation.assessment import assess
from estimation.inputs.validation import read_inputs
from tests import reports


def use(report):
    """The kilograms of each substance in its materials, without what its boiler forms."""
    draft = reports.draft_of(report)
    assessment = assess(read_inputs(draft.data | {"sources": []}, draft.library, draft=True), draft.library)
    return {code: kg.value for code, kg in assessment.screening.use.kg.items() if code != "tvoc"}
