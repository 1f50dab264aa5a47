"""The rows of a draft.

A row has a column for each library code that it names, and keeps its other answers as JSON, exactly as they were
typed. Which answers there are is declared once, in `estimation`, so a new field needs no migration.
"""

import secrets
from collections.abc import Collection
from typing import Any, ClassVar, Self

from django.db import models

from reporting.reports.models.report import Report

Answers = dict[str, Any]


def new_key() -> str:
    return secrets.token_hex(4)


class DraftRow(models.Model):
    """Its `key` is chosen when its form is first shown, so that saving that form twice makes one row."""

    part: ClassVar[str]  # Its name in a report file.
    columns: ClassVar[tuple[str, ...]] = ()

    report = models.ForeignKey(Report, models.CASCADE, related_name="+", db_index=False)
    key = models.SlugField(default=new_key, db_index=False)
    answers = models.JSONField(default=dict, blank=True)

    objects: ClassVar[models.Manager[Any]] = models.Manager()

    class Meta:
        abstract = True
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["report", "key"], name="%(class)s_key_once_in_report")]

    def __str__(self) -> str:
        return self.key

    @property
    def data(self) -> Answers:
        """The row as a report file has it."""
        columns = {name: value for name in ("key", *self.columns) if (value := getattr(self, name))}
        return {**columns, **self.answers}

    def fill(self, data: Answers) -> Self:
        for name in self.columns:
            setattr(self, name, data.get(name, ""))
        self.answers = {name: value for name, value in data.items() if name not in ("key", *self.columns)}
        return self


class Material(DraftRow):
    part, columns = "materials", ("name",)

    name = models.CharField(max_length=200)

    def __str__(self) -> str:
        return self.name


class Source(DraftRow):
    """One stack, vent, area, waste stream or event."""

    part, columns = "sources", ("name", "to")

    name = models.CharField(max_length=200)
    to = models.TextField(blank=True)
    likely = models.TextField(blank=True, help_text="Which of the library's likely sources it is, if any.")
    has_chosen_processes = models.BooleanField(default=False, help_text="It may have chosen none.")

    def __str__(self) -> str:
        return self.name

    @property
    def kind(self) -> str:
        return str(self.answers.get("kind", ""))

    @property
    def materials(self) -> list[str]:
        """The keys of those that it is said to handle."""
        return list(self.answers.get("materials", []))

    @materials.setter
    def materials(self, keys: list[str]) -> None:
        self.answers = {name: value for name, value in self.answers.items() if name != "materials"}
        self.answers |= {"materials": keys} if keys else {}

    @property
    def stated_none(self) -> dict[str, str]:
        """The substances that it is stated not to emit, each with the reason if one was given."""
        return dict.fromkeys(self.answers.get("none_of", []), "") | self._reasons("not_emitted")

    @property
    def not_estimated(self) -> dict[str, str]:
        """The substances that it is stated to emit with no estimate, each with the reason."""
        return self._reasons("not_estimated")

    def _reasons(self, name: str) -> dict[str, str]:
        return {row["substance"]: row["reason"] for row in self.answers.get(name, [])}

    def state_none_of(self, substance: str, reason: str = "") -> None:
        self._keep_statements(self.stated_none | {substance: reason}, _without(self.not_estimated, [substance]))

    def state_not_estimated(self, substance: str, reason: str) -> None:
        self._keep_statements(_without(self.stated_none, [substance]), self.not_estimated | {substance: reason})

    def withdraw(self, substances: Collection[str]) -> None:
        """Take back either statement about these."""
        self._keep_statements(_without(self.stated_none, substances), _without(self.not_estimated, substances))

    def _keep_statements(self, none: dict[str, str], not_estimated: dict[str, str]) -> None:
        stated = {
            "none_of": sorted(code for code, reason in none.items() if not reason),
            "not_emitted": [{"substance": code, "reason": reason} for code, reason in none.items() if reason],
            "not_estimated": [{"substance": code, "reason": reason} for code, reason in not_estimated.items()],
        }
        answers = {name: value for name, value in (self.answers | stated).items() if value or name not in stated}
        if answers != self.answers:
            self.answers = answers
            self.save(update_fields=["answers"])


def _without(reasons: dict[str, str], substances: Collection[str]) -> dict[str, str]:
    return {code: reason for code, reason in reasons.items() if code not in substances}


class Fuel(DraftRow):
    """The quick check enters a fuel with no source. It is given one at the fuel step."""

    part, columns = "fuels", ("fuel", "equipment")

    source = models.ForeignKey(Source, models.CASCADE, related_name="+", null=True, blank=True)
    fuel = models.TextField()
    equipment = models.TextField(blank=True)


class Activity(DraftRow):
    part, columns = "activities", ("process",)

    source = models.ForeignKey(Source, models.CASCADE, related_name="+")
    process = models.TextField()

    class Meta(DraftRow.Meta):
        verbose_name_plural = "activities"


class Control(DraftRow):
    part, columns = "controls", ("device",)

    source = models.ForeignKey(Source, models.CASCADE, related_name="+")
    device = models.TextField()


class Estimate(DraftRow):
    """Estimates with one `group` came from one test, and are edited on one form."""

    part, columns = "estimates", ("substance", "technique", "group")

    source = models.ForeignKey(Source, models.CASCADE, related_name="+")
    substance = models.TextField()
    technique = models.TextField()
    group = models.TextField(blank=True)

    @property
    def materials(self) -> list[str]:
        """The keys of the materials that it draws on, itself or in its rows."""
        rows = [
            row for value in self.answers.values() if isinstance(value, list) for row in value if isinstance(row, dict)
        ]
        return [part["material"] for part in (self.answers, *rows) if "material" in part]
