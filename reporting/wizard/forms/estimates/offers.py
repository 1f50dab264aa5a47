"""Fitting a technique's questions to one report, as the traits in each `ask` direct."""

from dataclasses import replace

from estimation.core.codes import AIR
from estimation.site.declarations import Declared, Offered, Prompt, prompts
from estimation.techniques import TECHNIQUES, Balance
from reporting.reports.draft import Draft
from reporting.reports.models import Answers, Estimate
from reporting.reports.sources import source_kinds
from reporting.reports.sources.candidate_sources import Candidate
from reporting.wizard.forms.base.declared import choosing
from reporting.wizard.listings import title_of


class Offers:
    def __init__(self, draft: Draft, row: Estimate, members: list[Estimate]):
        """`members` are the estimates that are edited with the row, itself among them."""
        self.draft, self.library, self.row, self.members = draft, draft.library, row, members
        self.source, self.technique = row.source, TECHNIQUES[row.technique]
        self.candidate = Candidate(draft, row.source, row.substance) if row.substance else None

    def suggested(self) -> Answers:
        """What a new estimate starts with, so that nothing already known is asked again."""
        known = source_kinds.starting_answers(self.source, self.row.technique, self.library)
        if not (candidate := self.candidate):
            return known
        technique, usual = self.technique, candidate.likely and candidate.likely.to
        answers: Answers = known | technique.suggested(candidate.offer)
        is_advised = self.row.technique in candidate.advised and not technique.is_measurement
        if is_advised and usual in AIR and technique.can_go(usual) and not self.source.to:
            answers |= {} if "to" in technique.unasked() else {"to": usual}
        drawn_on = {key for row in self.draft.estimates if row.substance == self.row.substance for key in row.materials}
        free = [key for key in self._materials() if key not in drawn_on]
        for prompt in prompts(technique).values():
            for inner in prompts(prompt.rows).values() if prompt.rows and free else ():
                if inner.offers == "materials":
                    answers[prompt.name] = [{inner.name: key} for key in free]
        return answers

    def fit(self, prompt: Prompt, model: type[Declared], stored: Answers, substance: str) -> Prompt | None:
        """The question as this form puts it, or None if it has no place there. What is stored always has one."""
        is_own, held = model is self.technique, stored.get(prompt.name)
        if (
            held is None
            and is_own
            and (prompt.name in self.technique.unasked() or prompt.replaced_by in stored.keys() - prompts(model))
        ):
            return None
        if prompt.rows and prompt.replaced_by:
            prompt = replace(prompt, required=prompt.replaced_by not in stored)
        elif not is_own and (other := prompts(model).get(prompt.replaced_by)) and other.offers:
            prompt = replace(prompt, rare=bool(self._choices(other.offers, substance)))

        if prompt.about == "controls":
            prompt = replace(prompt, rare=not self.draft.controls.at(self.source))
        elif prompt.about == "other figures" and held is None and self._other_rows(substance):
            prompt = replace(prompt, when_asked=False, rare=True)

        if not prompt.offers:
            return prompt
        names = self._choices(prompt.offers, substance)
        if prompt.offers == "emitted":
            names |= {code: self.library.substance_names[code] for code in (held or prompt.default,)}
        elif prompt.offers == "destinations":
            inherited = self.source.to if self.source.to in names else self.technique.default_to
            prompt = replace(prompt, blank=self.library.destination_names.get(inherited or "", ""))
        elif prompt.many:
            names |= {reference: self._title(reference) for reference in held or () if reference not in names}
        if names:
            return choosing(prompt, names)
        hint = "There is none to choose yet. Save this, add one at the Materials step, and come back."
        return choosing(prompt, {}, hint=hint) if prompt.required else None

    def _choices(self, offers: Offered, substance: str) -> dict[str, str]:
        places = self.library.destination_names
        match offers:
            case "materials":
                return self._materials()
            case "emitted":
                emitted = self.candidate.offer.emitted if self.candidate else frozenset()
                return {code: name for code, name in self.library.substance_names.items() if code in emitted}
            case "destinations":
                return {code: name for code, name in places.items() if self.technique.can_go(code)}
            case "wastes":
                return {code: name for code, name in places.items() if code not in AIR}
            case "rows":
                return self._other_rows(substance)
            case "outputs":
                rows = [
                    row for row in self._estimates_of(substance) if not issubclass(TECHNIQUES[row.technique], Balance)
                ]
                references = (row.key if row.source == self.source else f"{row.source.key}/{row.key}" for row in rows)
                return {reference: self._title(reference) for reference in references}

    def _materials(self) -> dict[str, str]:
        """Those that hold the substance, or all for a technique of several, and any that it already draws on."""
        draft, substance = self.draft, self.row.substance
        if not substance:
            return {material.key: material.name for material in draft.materials}
        holding = [m.key for m in draft.assessment.inputs.materials if m.rows_of(substance, self.library)]
        drawn_on = [key for member in self.members for key in member.materials]
        return {key: material.name for key in (*holding, *drawn_on) if (material := draft.materials.get(key))}

    def _estimates_of(self, substance: str) -> list[Estimate]:
        """The others that concern the substance, or all the others for a technique of several."""
        own = {member.key for member in self.members}
        others = (row for row in self.draft.estimates if row.key not in own)
        return [row for row in others if not substance or substance in self.draft.substances_of(row)]

    def _other_rows(self, substance: str) -> dict[str, str]:
        """The source's rows that an estimate to air could stand instead of."""
        draft, source = self.draft, self.source
        if not any(map(self.technique.can_go, AIR)):
            return {}
        estimates = [row for row in self._estimates_of(substance) if row.source == source]
        return {
            row.key: title_of(row, draft) for row in (*draft.fuels.at(source), *draft.activities.at(source), *estimates)
        }

    def _title(self, reference: str) -> str:
        key = reference.rpartition("/")[2]
        row = next(filter(None, (rows.get(key) for rows in self.draft.tables.values())), None)
        if not row:
            return "A row that has been removed"
        return title_of(row, self.draft) + ("" if key == reference else f", at {row.source}")
