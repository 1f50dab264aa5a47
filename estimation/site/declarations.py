"""How inputs declare their fields, once, for the report file, the wizard's forms and the reference alike."""

from collections.abc import Callable, Container, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import Annotated, Any, ClassVar, Literal, Self, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, model_validator
from pydantic_core import CoreSchema, PydanticUndefined, core_schema

from estimation.core import display
from estimation.core.problems import MissingAnswer, Unknown
from estimation.core.quantities import Quantity, QuantityKind
from estimation.library import Library

# What a form may offer: the report's materials; what the source emits; where the technique's figure, or a waste, can
# go; the source's other rows; and the estimates that a balance can count among its outputs.
Offered = Literal["materials", "emitted", "destinations", "wastes", "rows", "outputs"]
_OF_A_MATERIAL: dict[str, Any] = {"offers": "materials", "position": -1}  # A field called `material` holds one's key.


def ask(
    label: str,
    hint: str = "",
    *,
    default: Any = PydanticUndefined,
    rare: bool = False,
    insist: bool = False,
    per_substance: bool = False,
    uploaded: bool = False,
    when_asked: bool = False,
    names_rows: bool = False,
    public: bool = False,
    offers: Offered | None = None,
    blank: str = "",
    position: int = 0,
    about: Literal["controls", "other figures"] | None = None,
    replaced_by: str = "",
    needed_with: tuple[str, ...] = (),
) -> Any:
    """Declare a field that a reporter is asked for. The label also names its figure in the working.

    A `rare` field is folded away on a form. With `insist`, a draft must answer it although a report file may leave
    it to its default. When one test covers several substances, a `per_substance` field is asked for each.
    An `uploaded` field is filled from a file, so no form asks it, and it is shown only in brief. A field that is
    `when_asked` answers a doubt, so a form shows it only once that arises. One that `names_rows` holds their keys.
    Only a facility's `public` fields are printed in a public copy.

    The rest shape an estimate's form. It `offers` a list of choices from the report, which shows `blank` until one
    is chosen. Fields are in order of `position`. One that is `about` the source's controls is folded away if it has
    none, and one about its other figures is left out if it has none. A field gives way to the one that it is
    `replaced_by`, and must be answered if any that it is `needed_with` is.
    """
    traits = {"rare": rare, "insist": insist, "per_substance": per_substance, "uploaded": uploaded}
    traits |= {"when_asked": when_asked, "names_rows": names_rows, "public": public}
    form = {"offers": offers, "blank": blank, "position": position, "about": about, "replaced_by": replaced_by}
    shaping: dict[str, Any] = {trait: value for trait, value in (form | {"needed_with": needed_with}).items() if value}
    checked = default is not None
    return Field(default, title=label, description=hint, validate_default=checked, json_schema_extra=traits | shaping)


@dataclass(frozen=True)
class Codes:
    """Marks a field that takes one of a set of codes, each of which has a name to show."""

    noun: str
    names: Callable[[Library], Mapping[str, str]]

    @classmethod
    def fixed(cls, noun: str, names: Mapping[str, str]) -> Self:
        return cls(noun, lambda _: names)

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> CoreSchema:
        return core_schema.with_info_plain_validator_function(self._check)

    def _check(self, code: object, info: Any) -> str:
        known = self.names(info.context["library"])
        if str(code) not in known:
            raise Unknown((), f"“{code}” is not a known {self.noun}.", str(code), known)
        return str(code)


SubstanceCode = Annotated[str, Codes("substance", lambda library: library.substance_names)]
Destination = Annotated[str, Codes("destination", lambda library: library.destination_names)]


@dataclass(frozen=True)
class Prompt:
    """One declared field, as a form or a reference page needs it."""

    name: str
    label: str
    hint: str
    required: bool
    default: Any
    takes: "QuantityKind | Codes | type[Declared] | type[bool] | type[str] | type[date]"
    many: bool
    longest: int
    rare: bool
    insist: bool
    per_substance: bool
    uploaded: bool = False
    when_asked: bool = False
    names_rows: bool = False
    public: bool = False
    offers: Offered | None = None
    blank: str = ""
    position: int = 0
    about: str = ""
    replaced_by: str = ""
    needed_with: tuple[str, ...] = ()

    @property
    def rows(self) -> "type[Declared] | None":
        """What each row holds, if this field is a list of rows."""
        return self.takes if isinstance(self.takes, type) and issubclass(self.takes, Declared) else None


class Declared(BaseModel):
    """A group of fields. It is validated with a context that holds the `library` and whether this is a `draft`."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    # The fields that each year needs afresh: how much happened, and the results of monitoring that goes on all year.
    # Every other field describes the site, and is carried over.
    amounts: ClassVar[tuple[str, ...]] = ()
    readings: ClassVar[tuple[str, ...]] = ()

    @model_validator(mode="after")
    def _finish(self, info: ValidationInfo) -> Self:
        assert info.context is not None
        for prompt in prompts(type(self)).values():
            value, given = getattr(self, prompt.name), prompt.name in self.model_fields_set
            if isinstance(value, Quantity):
                value.name = prompt.label if given else f"{prompt.label} (default)"
            if prompt.insist and not given and info.context["draft"]:
                raise MissingAnswer(prompt.name, "This is needed.")
        self.check(info.context["library"])
        return self

    def check(self, library: Library) -> None:
        """Raise `Invalid` or `MissingAnswer` if the fields, each sound in itself, do not fit together."""

    def uploaded_answers(self) -> Iterator[tuple[str, str]]:
        """What came from a file, in brief."""
        return iter(())

    def typed(self) -> dict[str, Any]:
        """The fields that were given, as a report file holds them."""
        return {name: _typed(getattr(self, name)) for name in type(self).model_fields if name in self.model_fields_set}


def _typed(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_typed, value))
    return value.typed() if isinstance(value, Declared) else value.text if isinstance(value, Quantity) else value


@cache
def prompts(model: type[Declared]) -> dict[str, Prompt]:
    """The fields of a model that were declared with `ask`, in order."""
    found = {}
    for name, field in model.model_fields.items():
        if field.title and isinstance(field.json_schema_extra, dict):
            parts = [*field.metadata, *_parts(field.annotation)]
            markers = [part for part in parts if isinstance(part, QuantityKind | Codes)]
            types = [p for p in parts if isinstance(p, type) and issubclass(p, Declared | bool | str | date)]
            traits: dict[str, Any] = (_OF_A_MATERIAL if name == "material" else {}) | field.json_schema_extra
            found[name] = Prompt(
                name=name,
                label=field.title,
                hint=field.description or "",
                required=field.is_required(),
                default=None if field.is_required() else field.default,
                takes=[*markers, *types][0],
                many=any(get_origin(part) is list for part in parts),
                longest=max(getattr(part, "max_length", None) or 0 for part in parts),
                **traits,
            )
    return found


def nested_model(model: type[Declared], name: str) -> type[Declared] | None:
    """The model of a field that holds a table, or a list of them."""
    parts = _parts(model.model_fields[name].annotation) if name in model.model_fields else ()
    return next((part for part in parts if isinstance(part, type) and issubclass(part, Declared)), None)


def _parts(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in get_args(annotation):
        yield from _parts(argument)


def answers(
    row: Declared,
    library: Library,
    materials: Mapping[str, str],
    without: Container[str] = (),
    rows: Mapping[str, str] = {},
) -> list[tuple[str, str]]:
    """What was entered in a row, as labels and text for people to read. `materials` and `rows` name keys."""
    entered = list(row.uploaded_answers())
    for prompt in prompts(type(row)).values():
        value = None if prompt.uploaded else getattr(row, prompt.name)
        if prompt.name not in row.model_fields_set or prompt.name in without or value in (None, []):
            continue
        if prompt.rows:
            for number, item in enumerate(value, 1):
                inner = answers(item, library, materials)
                parts = (answer if label == prompt.label else f"{label}: {answer}" for label, answer in inner)
                entered.append((f"{prompt.label} {number}", "; ".join(parts)))
        else:
            entered.append((prompt.label, answer_text(prompt, value, library, materials, rows)))
    return entered


def answer_text(
    prompt: Prompt, value: Any, library: Library, materials: Mapping[str, str], rows: Mapping[str, str] = {}
) -> str:
    """One answer, whether it has been read or is as it was typed. A code or key that is unknown is shown as it is."""
    if isinstance(value, list):
        return "; ".join(answer_text(prompt, item, library, materials, rows) for item in value)
    if isinstance(value, bool):
        return "Yes" if value else "No"
    text = value.text if isinstance(value, Quantity) else str(value)
    if isinstance(prompt.takes, QuantityKind):
        return display.symbol(text)
    if isinstance(prompt.takes, Codes):
        return prompt.takes.names(library).get(text, text)
    return (rows if prompt.names_rows else materials if prompt.offers == "materials" else {}).get(text, text)
