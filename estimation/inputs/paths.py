"""Finding the way along a path into a report's data, to say where a problem is."""

from collections.abc import Iterator
from typing import Any

from estimation.core.problems import Path
from estimation.inputs.report import Inputs
from estimation.site.declarations import Declared, nested_model, prompts
from estimation.techniques import TECHNIQUES, Technique


def _walk(data: Any, path: Path) -> Iterator[tuple[type[Declared] | None, Any]]:
    """The model and the data at the start of the path, and after each step along it."""
    model: type[Declared] | None = Inputs
    yield model, data
    for step in path:
        if isinstance(step, str):
            model = nested_model(model, step) if model else None
            data = data.get(step) if isinstance(data, dict) else None
        else:
            data = data[step] if isinstance(data, list) else None
            if model is Technique and isinstance(data, dict):
                model = TECHNIQUES.get(str(data.get("technique")), model)
        yield model, data


def model_at(data: Any, path: Path) -> type[Declared] | None:
    return list(_walk(data, path))[-1][0]


def spelt(data: Any, path: Path) -> str:
    """A path as it would be found in a file, such as `sources[kiln].activities[1].amount`."""
    text = ""
    for step, (_, reached) in zip(path, list(_walk(data, path))[1:], strict=True):
        key = reached.get("key") if isinstance(reached, dict) else None
        text += f".{step}" if isinstance(step, str) else f"[{key if key and isinstance(key, str) else step + 1}]"
    return text.lstrip(".") or "The report"


def label_at(data: Any, path: Path, start: int) -> str:
    """The end of a path as a form would label it, such as "Run 2, Gas flow"."""
    text = ""
    for step, (model, _) in list(zip(path, _walk(data, path), strict=False))[start:]:
        prompt = prompts(model).get(step) if model and isinstance(step, str) else None
        text += f" {step + 1}" if isinstance(step, int) else f", {prompt.label if prompt else step}"
    return text.lstrip(", ")
