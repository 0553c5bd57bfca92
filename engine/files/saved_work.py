"""The file of saved work: a scenario, and plans that share their large parts with it and with each other.

Plans, scenarios and parts each stand in one list, and are named by their position there. What the plans answer is
under `results`, which is the dashboard's to write and read.
"""

import json
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, Literal, TypeVar

from pydantic import Field
from pydantic_core import to_json

from engine.model.base import Model
from engine.model.errors import InputError
from engine.model.plan import Plan
from engine.model.scenario import Scenario

FORMAT = 1
MATRICES = ("road_km", "walk_km")
PARTS = ("places", "settings", "streets", "surveys", *MATRICES)  # the keys of a scenario that hold a part's position
_START = re.compile(r'\s*\{\s*("format"\s*:\s*\d+\s*,\s*)?"kind"\s*:\s*"work"')
Item = TypeVar("Item")


class _Contents(Model):
    format: int = Field(ge=1, le=FORMAT)
    kind: Literal["work"]
    scenario: int
    results: dict[str, Any]
    plans: list[dict[str, Any]]
    scenarios: list[dict[str, Any]]
    parts: list[Any]


def is_saved_work(text: str, document: Mapping[str, Any]) -> bool:
    """A file that is cut short is no JSON, and is known by its start."""
    return document.get("kind") == "work" or bool(_START.match(text))


def damaged(cause: object) -> InputError:
    return InputError(f"This file of saved work is damaged, so it cannot be opened.\n{cause}")


class Packer:
    """Gives each plan and scenario its position, and then writes the file."""

    def __init__(self, earlier: "Packer | None" = None) -> None:
        """What `earlier` has written is not turned into text again."""
        self._known = earlier._texts if earlier else {}
        self._texts: dict[int, tuple[object, bytes]] = {}  # by id, which holding the object keeps from being reused
        self._distinct: dict[bytes, bytes] = {}
        self._lists: dict[str, dict[bytes, int]] = {"plans": {}, "scenarios": {}, "parts": {}}

    def scenario(self, scenario: Scenario) -> int:
        own = scenario.model_dump(exclude={"format", *PARTS})
        for key in PARTS:
            if (part := getattr(scenario, key)) not in (None, ()) or key == "places":
                own[key] = self._position("parts", self._text(part, _in_pieces))
        return self._position("scenarios", to_json(own))

    def plan(self, plan: Plan) -> int:
        own = self._text(plan, lambda plan: to_json(plan, exclude={"format", "scenario"}))
        return self._position("plans", b'%s,"scenario":%d}' % (own[:-1], self.scenario(plan.scenario)))

    def pieces(self, scenario: Scenario, results: Model) -> Iterator[bytes]:
        """The file, bit by bit, since a copy of the whole could be very large."""
        yield b'{"format":%d,"kind":"work","scenario":%d,\n"results":' % (FORMAT, self.scenario(scenario))
        yield to_json(results)
        self._known = {}
        for key, texts in self._lists.items():
            yield b',\n"%s":[' % key.encode()
            for text, position in texts.items():
                yield b",\n" if position else b"\n"
                yield text
            yield b"]"
        yield b"}\n"

    def _position(self, key: str, text: bytes) -> int:
        return self._lists[key].setdefault(text, len(self._lists[key]))

    def _text(self, value: Item, write: Callable[[Item], bytes]) -> bytes:
        _, text = self._texts.get(id(value)) or self._known.get(id(value)) or (value, write(value))
        text = self._distinct.setdefault(text, text)  # each plan from a worker has its own copy of a matrix
        self._texts[id(value)] = value, text
        return text


class SavedWork:
    """Scenarios and plans are read as they are asked for, and share what they shared in the file."""

    def __init__(self, text: str | bytes, document: Mapping[str, Any] | None = None) -> None:
        """`document` is the text's JSON, if that is at hand."""
        document = document or _parsed(text)
        if isinstance(version := document.get("format"), int) and version > FORMAT:
            raise InputError(f"This saved work has format {version}, from a newer Lastleg. Upgrade to open it.")
        self._scenarios: dict[int, Scenario] = {}
        self._parts: dict[tuple[str, int], Any] = {}
        try:
            self._contents = _Contents.from_dict(document)
            self.scenario = self.scenario_at(self._contents.scenario)
        except InputError as error:
            raise damaged(error) from None
        self.results = self._contents.results

    def scenario_at(self, position: Any) -> Scenario:
        own = _item(self._contents.scenarios, position, "scenario")
        if position not in self._scenarios:
            self._scenarios[position] = self._assembled(own)
        return self._scenarios[position]

    def plan_at(self, position: int) -> Plan:
        """It is not audited yet."""
        own = _item(self._contents.plans, position, "plan")
        return Plan.from_dict(own | {"scenario": self.scenario_at(own.get("scenario"))})

    def _assembled(self, own: dict[str, Any]) -> Scenario:
        parts = {key: _item(self._contents.parts, own[key], "part") for key in PARTS if key in own}
        read = {key: self._parts[key, own[key]] for key in parts if (key, own[key]) in self._parts}
        # Checking a matrix copies it, and a sweep has hundreds of scenarios. One of the wrong size is left to fail.
        size = len(places) if isinstance(places := parts.get("places"), list) else None
        matrices = {key: read[key] for key in MATRICES if read.get(key) and len(read[key]) == size}
        scenario = Scenario.from_dict(own | parts | read | dict.fromkeys(matrices)).model_copy(update=matrices)
        self._parts |= {(key, own[key]): getattr(scenario, key) for key in parts}
        return scenario


def _in_pieces(part: object) -> bytes:
    """A row at a time: one long call would hold Python's lock, and with it every page."""
    return b"[%s]" % b",".join(to_json(row) for row in part) if isinstance(part, list | tuple) else to_json(part)


def _parsed(text: str | bytes) -> dict[str, Any]:
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise damaged(f"It is cut short, or has been altered ({error}).") from None
    if not isinstance(document, dict):
        raise damaged("It must hold one JSON object.")
    return document


def _item(items: Sequence[Item], position: Any, what: str) -> Item:
    if not isinstance(position, int) or not 0 <= position < len(items):
        raise InputError(f"It refers to a {what} that it does not hold.")
    return items[position]
