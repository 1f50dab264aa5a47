"""Each question that a facility answered, as it was signed."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from estimation.core import display
from estimation.inputs import yearly
from estimation.inputs.report import SOURCE_PARTS
from estimation.library import Library
from estimation.site.declarations import Declared, answer_text, prompts
from factors.editions import library_of
from reporting.documents.record import Record
from reporting.reports import quick_check
from reporting.submissions.models import Submission

Data = Mapping[str, Any]


class Answered(NamedTuple):
    question: str
    answer: str
    about: str = ""


def sections(submission: Submission) -> dict[str, list[Answered]]:
    record, library = submission.shown_record, library_of(submission.edition_id)
    quick = list(_quick_check(submission, library))
    stated = [Answered(*said) for said in record.statements if Answered(*said) not in quick]
    found = {
        "The quick check": quick,
        "What the site has": [*_present(submission, library), *stated],
        "Energy": [Answered(*said) for said in record.energy],
        "Where an entry could be read two ways": list(_settled(record, library)),
        "Why there is no figure": list(_without_figure(record, library)),
        "Warnings": [Answered(finding.message, explanation) for finding, explanation in record.warnings],
    }
    return {title: answers for title, answers in found.items() if answers}


def _quick_check(submission: Submission, library: Library) -> Iterator[Answered]:
    answers = submission.wizard_answers.get("quick_check", {})
    for threshold in quick_check.thresholds(library):
        if said := answers.get(threshold.identity):
            yield Answered(quick_check.question(threshold, library), str(quick_check.ThresholdAnswer(said).label))


def _present(submission: Submission, library: Library) -> Iterator[Answered]:
    """A record states each no. A yes is the source that it added."""
    likely, names = submission.wizard_answers.get("likely", {}), defaultdict(list)
    for source in submission.shown_record.inputs.get("sources", []):
        if question := library.likely_sources.get(likely.get(source["key"], "")):
            names[question.ask].append(source.get("name") or source["key"])
    return (Answered(question, f"Yes: {display.series(sources)}") for question, sources in names.items())


def _settled(record: Record, library: Library) -> Iterator[Answered]:
    sources = list(zip(record.inputs.get("sources", []), record.outcome.sources, strict=True))
    rows = [
        ("materials", "", "", row, entered.title)
        for row, entered in zip(record.inputs.get("materials", []), record.outcome.materials, strict=True)
    ]
    for source, entry in sources:
        for part in SOURCE_PARTS:
            pairs = zip(source.get(part, []), getattr(entry, part), strict=True)
            rows += [(part, source["key"], entry.title, row, entered.title) for row, entered in pairs]
    names = {row.get("key", ""): title for *_, row, title in rows}
    names |= {f"{key}/{row.get('key')}": f"{title} at {name}" for _, key, name, row, title in rows}
    for part, _, name, row, title in rows:
        for label, text in _when_asked(yearly.model_of(part, dict(row)), row, library, names):
            yield Answered(label, text, " · ".join(filter(None, [name, title])))
    for finding in record.outcome.findings:
        if finding.code == "higher-reading":
            yield Answered(finding.message, "Not asked, since it hardly matters")


def _when_asked(model: type[Declared], row: Data, library: Library, names: Data) -> Iterator[tuple[str, str]]:
    for prompt in (prompt for name, prompt in prompts(model).items() if name in row):
        value = row[prompt.name]
        if prompt.when_asked:
            yield prompt.label, answer_text(prompt, value, library, {}, names) or "None"
        elif prompt.rows and not prompt.uploaded:
            for number, item in enumerate(value, 1):
                inner = _when_asked(prompt.rows, item, library, names)
                yield from ((f"{prompt.label} {number}: {label}", text) for label, text in inner)


def _without_figure(record: Record, library: Library) -> Iterator[Answered]:
    """A source's substances that have the same reason are given together."""
    for source in record.inputs.get("sources", []):
        said = {"None is emitted": list(source.get("none_of", []))}
        for field, words in (("not_emitted", "None is emitted"), ("not_estimated", "Emitted, but not estimated")):
            for row in source.get(field, []):
                said.setdefault(f"{words}. {row['reason']}", []).append(row["substance"])
        for answer, codes in said.items():
            if names := [library.substances[code].short_name for code in codes]:
                yield Answered(display.series(names, most=len(names)), answer, source.get("name") or source["key"])
    reasons = defaultdict(list)
    for total in (total for total in record.totals if total.reason):
        reasons[total.reason].append(library.substances[total.code].short_name)
    for reason, names in reasons.items():
        yield Answered(display.series(names, most=len(names)), reason, "The whole site")
