"""What the papers' instances have in common."""

from collections.abc import Sequence
from typing import Any

from data.make_samples import Dice
from engine import Scenario
from engine.model.place import Place


def planar(places: Sequence[dict[str, Any]], preset: str) -> Scenario:
    return Scenario.from_dict({"coordinates": "planar", "places": places}).with_preset(preset)


def place(kind: str, id: object, point: tuple[float, float], **fields: Any) -> dict[str, Any]:
    return {"id": f"{kind}-{id}", "kind": kind, "x": point[0], "y": point[1], **fields}


def drawn(places: Sequence[Place], count: int, seed: int) -> list[Place]:
    dice = Dice(seed)
    return sorted(places, key=lambda _: dice.between(0, 1))[:count]
