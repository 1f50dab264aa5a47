"""For each kind of file, the form that says how to read it, what that comes to, and where it goes in a draft."""

from reporting.uploads.forms.base import UploadForm
from reporting.uploads.forms.bills import BillsForm
from reporting.uploads.forms.logger import LoggerForm
from reporting.uploads.forms.materials import MaterialsForm
from reporting.uploads.forms.request import RequestForm
from reporting.uploads.forms.wastewater import WastewaterForm

FORMS: dict[str, type[UploadForm]] = {
    form.kind: form for form in (BillsForm, LoggerForm, MaterialsForm, RequestForm, WastewaterForm)
}
