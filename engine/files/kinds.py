"""Tell Lastleg's own JSON files apart, before any is checked."""

import json
from collections.abc import Mapping
from typing import Any, Literal

from engine.files.saved_work import is_saved_work

Kind = Literal["work", "plan", "sweep", "front", "comparison", "scenario"]


def json_object(text: str) -> dict[str, Any]:
    """Empty for anything but a JSON object; whoever reads the file then says what is wrong with it."""
    try:
        data = json.loads(text)
    except (ValueError, RecursionError):
        return {}
    return data if isinstance(data, dict) else {}


def kind_of(text: str, document: Mapping[str, Any]) -> Kind | None:
    """By the keys that only one kind has. `document` is the text's JSON."""
    if is_saved_work(text, document):
        return "work"
    if "tours" in document:
        return "plan"
    if "rows" in document:
        return "sweep"
    if "plans" in document:
        return "front" if "points" in document or "objectives" in document else "comparison"
    return "scenario" if "places" in document else None
