"""What all models share: they are frozen, refuse unknown keys, and explain what they refuse."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self, get_args
from uuid import uuid4

from pydantic import BaseModel, ConfigDict, Field, ValidationError
from pydantic_core import ErrorDetails

from engine.model.errors import InputError, unknown

FORMAT = 1
MAX_PROBLEMS_LISTED = 5


def omitted(default: Any, **limits: Any) -> Any:
    """A field that files leave out while it has its default."""
    return Field(default, exclude_if=lambda value: value == default, **limits)


class Model(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Build from plain data, or raise InputError naming each key at fault."""
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            # A list that loses a bad item is reported as too short as well, which would only confuse.
            inside = {problem["loc"][:-1] for problem in error.errors()}
            problems = [
                _describe(cls, data, problem)
                for problem in error.errors()
                if problem["type"] != "too_short" or problem["loc"] not in inside
            ]
            more = len(problems) - MAX_PROBLEMS_LISTED
            lines = problems[:MAX_PROBLEMS_LISTED] + [f"And {more} more."] * (more > 0)
            raise InputError("\n".join(lines)) from None


class Document(Model):
    """A model that is saved as a JSON file of its own."""

    format: int = Field(default=FORMAT, ge=1, le=FORMAT)

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        what = cls.__name__.lower()
        try:
            data = json.loads(text.lstrip("\ufeff") if isinstance(text, str) else text)
        except (ValueError, RecursionError) as error:
            raise InputError(f"This is not a {what} file, or it is damaged: {error}.") from None
        if not isinstance(data, dict):
            raise InputError(f"This is not a {what} file: it must hold one JSON object.")
        if isinstance(version := data.get("format"), int) and version > FORMAT:
            raise InputError(f"This {what} has format {version}, from a newer Lastleg. Upgrade to open it.")
        return cls.from_dict(data)

    @classmethod
    def open(cls, path: str | os.PathLike[str]) -> Self:
        try:
            return cls.from_json(Path(path).read_bytes())
        except OSError as error:
            raise InputError(f"Cannot read {path}: {error.strerror}.") from None

    def to_json(self) -> str:
        return self.model_dump_json()

    def save(self, path: str | os.PathLike[str]) -> None:
        write_whole(path, self.to_json() + "\n")


def write_whole(path: str | os.PathLike[str], text: str) -> None:
    """Write the file whole or not at all."""
    target = Path(path)
    try:
        if target.exists() and not target.is_file():  # a pipe or a device cannot be replaced
            target.write_text(text, encoding="utf-8")
            return
        draft = target.resolve().with_name(f".{uuid4().hex}.tmp")
        try:
            draft.write_text(text, encoding="utf-8")
            draft.replace(target.resolve())
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None


def _describe(root: type[BaseModel], data: Any, problem: ErrorDetails) -> str:
    location = problem["loc"]
    if problem["type"] == "extra_forbidden":
        message = unknown("key", str(location[-1]), _model_at(root, location[:-1]).model_fields)
        location = location[:-1]
    elif problem["type"] == "missing":
        message = "This key is missing."
    elif problem["type"] == "value_error":
        message = problem["msg"].removeprefix("Value error, ")
    elif problem["type"] in ("too_short", "too_long") and not isinstance(problem["input"], str):
        limits = problem.get("ctx", {})
        bound = f"at least {limits['min_length']}" if "min_length" in limits else f"at most {limits['max_length']}"
        message = f"It must have {bound} items, not {limits['actual_length']}."
    else:
        demand = problem["msg"].replace("Input should", "It must").split(", unable to")[0].split(" or instance of")[0]
        message = f"{demand.replace('valid tuple', 'list')}, not {_brief(problem['input'])}."
    return f"{_path(data, location)}: {message}" if location else message


def _brief(value: Any) -> str:
    text = repr(value)
    return text if len(text) <= 40 else text[:39] + "…"


def _path(data: Any, location: tuple[int | str, ...]) -> str:
    """A location such as `places[3] (id '007').lat`."""
    path = ""
    for step in location:
        try:
            data = data[step]
        except (LookupError, TypeError):
            data = None
        path += f"[{step}]" if isinstance(step, int) else f".{step}"
        if isinstance(step, int) and isinstance(data, Mapping) and "id" in data:
            path += f" (id {_brief(data['id'])})"
    return path.lstrip(".")


def _model_at(model: type[BaseModel], location: tuple[int | str, ...]) -> type[BaseModel]:
    for step in location:
        if isinstance(step, str):
            annotation = model.model_fields[step].annotation
            inner = (annotation, *get_args(annotation))
            model = next(kind for kind in inner if isinstance(kind, type) and issubclass(kind, BaseModel))
    return model
