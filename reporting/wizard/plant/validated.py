from typing import Any

from pydantic import ValidationError

from estimation.core.problems import problems_in
from reporting.wizard.forms.base.declared import DeclaredForm


class ValidatedForm(DeclaredForm):
    """For answers that are not a row of the draft, and so cannot be saved unfinished."""

    def read(self) -> None:
        """Raises `ValidationError`."""
        self.model.model_validate(self.answers, context={"library": self.library, "draft": True})

    def clean(self) -> dict[str, Any] | None:
        try:
            if not self.errors:
                self.read()
        except ValidationError as error:
            for problem in problems_in(error):
                field = self.field_at(problem.path)
                self.add_error(field.name if field else None, problem.message)
        return super().clean()
