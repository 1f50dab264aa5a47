"""What a purchase list does to the ingredients of a material that the draft already has."""

from estimation.core import display
from estimation.core.codes import NOT_LISTED
from reporting.reports.models import Answers, Material
from reporting.uploads.forms.columns import ONCE, ColumnsForm

_OF_THE_SHARE = ("point", "within")  # Answers that were given with the share in view, and so lapse with it.
_LISTED, _OWN = "listed", "own"


def corrected_contents(form: ColumnsForm, material: Material, listed: list[Answers]) -> list[Answers]:
    """The list's shares stand, and each ingredient keeps whatever else was entered for it.

    An ingredient that the list lacks may have been struck out of it, or have come from a safety data sheet, so the
    form asks. A list that only repeats some of them, with no column of ingredients, or that knows none, leaves them be.
    """
    own = material.answers.get("contents", [])
    unlisted = [part for part in own if part]
    pairs = _paired(listed, unlisted)
    corrected = [_corrected(new, old) for new, old in pairs]
    if not unlisted:
        return corrected
    knows_any = any(old or ("share" in new and new.get("substance", NOT_LISTED) != NOT_LISTED) for new, old in pairs)
    agrees = all(old and part.get("share") == old.get("share") for part, (_, old) in zip(corrected, pairs, strict=True))
    if not knows_any or (agrees and not form.answer("ingredient")):
        return list(own)
    name = f"{ONCE}contents-{material.key}"
    choices = {"": "Choose…", _LISTED: "The list’s", _OWN: "Those that it has now"}
    lacked = display.series([_name(part, form) for part in unlisted])
    form.select(name, f"Ingredients of {material.name}", choices, f"It has {lacked}, which the list does not name.")
    form.asked.setdefault("Ingredients that this list lacks", []).append(form[name])
    if not form.answer(name):
        form.add_error(name, "Which are right?")
    return corrected if form.answer(name) == _LISTED else list(own)


def former_shares(form: ColumnsForm, before: Material, after: Material) -> list[str]:
    """Each ingredient whose share is changed or gone, as it was."""
    gone = list(before.answers.get("contents", []))
    pairs = _paired(after.answers["contents"], gone)
    changed = [old for new, old in pairs if old.get("share") != new.get("share")]
    return [f"{_name(part, form)} {part['share']}" for part in (*changed, *gone) if "share" in part]


def _paired(listed: list[Answers], own: list[Answers]) -> list[tuple[Answers, Answers]]:
    """Each listed ingredient with the material's own, or with nothing. Those that are paired are taken out of `own`."""
    found: dict[int, Answers] = {}
    for field in ("name", "cas", "substance"):
        for index, new in enumerate(listed):
            if index in found or not (mark := new.get(field, "").casefold()):
                continue
            for old in own:
                is_another = field != "name" and "cas" in old and "cas" in new and old["cas"] != new["cas"]
                if old.get(field, "").casefold() == mark and not is_another:
                    own.remove(found.setdefault(index, old))
                    break
    return [(new, found.get(index, {})) for index, new in enumerate(listed)]


def _corrected(new: Answers, old: Answers) -> Answers:
    if any(field in old and field in new and old[field] != new[field] for field in ("substance", "cas")):
        return new
    lapsed = _OF_THE_SHARE if "share" in new and new["share"] != old.get("share") else ()
    return {field: answer for field, answer in old.items() if field not in lapsed} | new


def _name(part: Answers, form: ColumnsForm) -> str:
    return str(part.get("name") or form.library.substance_names.get(part.get("substance", ""), "an ingredient"))
