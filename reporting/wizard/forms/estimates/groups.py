"""One test of several substances is stored as an estimate for each, and edited as one set of answers.

In that set, an answer that differs by substance carries the substance's code, as in `concentration@nox`.
"""

from collections.abc import Mapping

from estimation.site.declarations import Declared, prompts
from reporting.reports.models import Answers


def is_own(model: type[Declared], name: str) -> bool:
    """A doubt arises, and is answered, for each substance."""
    prompt = prompts(model).get(name)
    return bool(prompt and (prompt.per_substance or prompt.when_asked))


def covers_several(model: type[Declared]) -> bool:
    """Whether one test of this kind can be of several substances."""
    return any((q.per_substance and not q.rare) or (q.rows and covers_several(q.rows)) for q in prompts(model).values())


def merged(model: type[Declared], by_substance: Mapping[str, Answers]) -> Answers:
    """The estimates' answers as one. They must agree on all that is `shared`."""
    answers: Answers = {}
    for substance, own in by_substance.items():
        for name, value in own.items():
            if is_own(model, name):
                answers[f"{name}@{substance}"] = value
            elif name not in answers and (rows := name in prompts(model) and prompts(model)[name].rows):
                answers[name] = [
                    merged(rows, {code: other[name][index] for code, other in by_substance.items()})
                    for index in range(len(value))
                ]
            else:
                answers.setdefault(name, value)
    return answers


def of_substance(answers: Answers, substance: str) -> Answers:
    """One estimate's answers, from the merged ones."""
    own: Answers = {}
    for tagged, value in answers.items():
        name, _, code = tagged.partition("@")
        if code in ("", substance):
            own[name] = [of_substance(row, substance) for row in value] if _is_rows(value) else value
    return own


def shared(model: type[Declared], answers: Answers) -> Answers:
    return of_substance(merged(model, {"own": answers}), "")


def _is_rows(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(row, dict) for row in value)
