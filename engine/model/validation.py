"""Put pydantic's complaints into plain words."""

from collections.abc import Mapping
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from engine.model.errors import unknown

MOST_PROBLEMS_LISTED = 5


def explained(error: ValidationError, root: type[BaseModel], data: Any) -> str:
    """A line for each key at fault in `data`, from which `root` could not be built."""
    # A list that loses a bad item is reported as too short as well, which would only confuse.
    inside = {problem["loc"][:-1] for problem in error.errors()}
    problems = [
        _describe(root, data, problem)
        for problem in error.errors()
        if problem["type"] != "too_short" or problem["loc"] not in inside
    ]
    more = len(problems) - MOST_PROBLEMS_LISTED
    return "\n".join(problems[:MOST_PROBLEMS_LISTED] + [f"And {more} more."] * (more > 0))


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
