"""Read an instance in the VRPLIB format. A keyword that would change the problem is refused, never skipped."""

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from engine.files.instances import instance, numbers
from engine.files.phrases import listed, quoted
from engine.model.errors import InputError
from engine.model.scenario import Scenario

_CHOICES = {
    "TYPE": ("CVRP", "ACVRP", "DCVRP", "VRPTW", "CVRPTW", "VRPSPD", "VRPSPDTW"),
    "EDGE_WEIGHT_TYPE": ("EUC_2D", "EXACT_2D", "EXPLICIT"),
    "EDGE_WEIGHT_FORMAT": ("FULL_MATRIX", "LOWER_ROW", "LOWER_DIAG_ROW", "UPPER_ROW", "UPPER_DIAG_ROW", "FUNCTION"),
}
_NUMBERS = ("DIMENSION", "VEHICLES", "CAPACITY", "SERVICE_TIME", "DISTANCE")
_REMARKS = ("NAME", "COMMENT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE")
# What follows the node's number in each section; None is a value that has no meaning there.
_NODE_SECTIONS: dict[str, tuple[str | None, ...]] = {
    "DISPLAY_DATA_SECTION": ("x", "y"),
    "NODE_COORD_SECTION": ("x", "y"),
    "DEMAND_SECTION": ("weight_kg",),
    "TIME_WINDOW_SECTION": ("open", "close"),
    "SERVICE_TIME_SECTION": ("service_min",),
    "PICKUP_AND_DELIVERY_SECTION": (None, "open", "close", "service_min", "pickup_kg", "weight_kg"),
}
_SECTIONS = (*_NODE_SECTIONS, "EDGE_WEIGHT_SECTION", "DEPOT_SECTION")
_SECTION_LINE = re.compile(r"(?:^|[\r\n])[ \t]*[A-Z_]+_SECTION[ \t:]*[\r\n]")


@dataclass
class _Parts:
    words: dict[str, str] = field(default_factory=dict)
    values: dict[str, float] = field(default_factory=dict)
    sections: dict[str, list[tuple[int, list[float]]]] = field(default_factory=dict)  # with each row's line

    def flat(self, section: str) -> list[float]:
        return [value for _, row in self.sections.get(section, []) for value in row]


def is_vrplib(text: str) -> bool:
    return _SECTION_LINE.search(text) is not None


def read_vrplib(text: str, name: str) -> Scenario:
    parts, notes = _parts(text), []
    places = _nodes(parts)
    depots = [node for node in parts.flat("DEPOT_SECTION") if node != -1] or [1]
    for node in depots:
        if node not in places:
            raise InputError(f"DEPOT_SECTION names node {node:g}, which the file does not have.")
        places[node]["kind"] = "depot"
        if longest := parts.values.get("DISTANCE"):
            if "close" in places[node]:
                raise InputError("Lastleg cannot limit a route's DISTANCE in a file that also has time windows.")
            places[node]["close"] = longest  # a kilometre takes a minute, and the limit includes service
    road_km = _matrix(parts, len(places))
    if "x" not in places[1]:
        if road_km is None:
            raise InputError("The file has neither a NODE_COORD_SECTION nor an EDGE_WEIGHT_SECTION.")
        places = {node: {**place, "x": 0, "y": 0} for node, place in places.items()}
        notes.append("The file has no coordinates, so every place is put at (0, 0): maps and flights mean nothing.")
    vehicles, capacity = parts.values.get("VEHICLES"), parts.values.get("CAPACITY")
    return instance(parts.words.get("NAME") or name, list(places.values()), vehicles, capacity, road_km, notes)


def _parts(text: str) -> _Parts:
    parts, rows = _Parts(), None
    for number, line in enumerate(text.splitlines(), 1):
        keyword, colon, value = (piece.strip().strip('"') for piece in line.partition(":"))
        if not line.strip() or keyword == "EOF":
            continue
        if keyword in _SECTIONS and not value:
            rows = parts.sections.setdefault(keyword, [])
        elif keyword in _NUMBERS:
            parts.values[keyword] = numbers(number, [value])[0]
        elif keyword in _CHOICES and value not in _CHOICES[keyword]:
            known = listed(_CHOICES[keyword], len(_CHOICES[keyword]))
            raise InputError(f"Line {number}: Lastleg does not read {keyword} {quoted(value)}, only {known}.")
        elif keyword in _CHOICES or keyword in _REMARKS:
            parts.words[keyword] = value
        elif colon or rows is None or keyword.endswith("_SECTION"):
            raise InputError(f"Line {number}: Lastleg does not know the VRPLIB keyword {quoted(keyword)}.")
        else:
            rows.append((number, numbers(number, line.split())))
    return parts


def _nodes(parts: _Parts) -> dict[float, dict[str, Any]]:
    size = parts.values.get("DIMENSION", 0)
    if size % 1 or not 1 <= size <= sum(len(parts.flat(section)) for section in parts.sections):
        raise InputError("DIMENSION must give the number of nodes that the file describes.")
    service = {"service_min": parts.values["SERVICE_TIME"]} if "SERVICE_TIME" in parts.values else {}
    places: dict[float, dict[str, Any]] = {
        node: {"id": str(node), "kind": "customer", **service} for node in range(1, int(size) + 1)
    }
    if not parts.sections.keys() & {"DEMAND_SECTION", "PICKUP_AND_DELIVERY_SECTION"}:
        raise InputError("The file has no DEMAND_SECTION.")
    for section, fields in _NODE_SECTIONS.items():
        if section not in parts.sections:
            continue
        for number, (node, *values) in parts.sections[section]:
            if node not in places or len(values) != len(fields):
                raise InputError(
                    f"Line {number}: a row of {section} has {len(fields) + 1} values, "
                    f"the first being a node from 1 to {len(places)}."
                )
            places[node].update({key: value for key, value in zip(fields, values, strict=True) if key})
        if sorted(row[0] for _, row in parts.sections[section]) != list(places):
            raise InputError(f"{section} must have one row for each of the {len(places)} nodes.")
    return places


def _matrix(parts: _Parts, size: int) -> list[list[float]] | None:
    if parts.words.get("EDGE_WEIGHT_TYPE") != "EXPLICIT" and "EDGE_WEIGHT_SECTION" not in parts.sections:
        return None
    layout, weights = parts.words.get("EDGE_WEIGHT_FORMAT", "FULL_MATRIX"), parts.flat("EDGE_WEIGHT_SECTION")
    gap, triangle = int("DIAG" not in layout), layout.endswith("ROW")
    expected = size * (size + 1 - 2 * gap) // 2 if triangle else size * size
    if len(weights) != expected:
        raise InputError(f"EDGE_WEIGHT_SECTION has {len(weights):,} values; a {layout} here has {expected:,}.")
    if not triangle:
        return np.reshape(weights, (size, size)).tolist()
    rows, columns = np.tril_indices(size, -gap) if layout.startswith("LOWER") else np.triu_indices(size, gap)
    matrix = np.zeros((size, size))
    matrix[rows, columns] = matrix[columns, rows] = weights
    return matrix.tolist()
