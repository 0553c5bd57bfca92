"""Notice coordinates that are numbers, and yet cannot be what the planner means."""

import math
from collections.abc import Mapping, Sequence
from statistics import median
from typing import Any

from engine.files.columns import Column
from engine.files.phrases import quoted, rows_named
from engine.files.table import Row
from engine.files.values import refusal
from engine.model.errors import InputError

Records = Sequence[tuple[Row, dict[str, Any]]]

KM_PER_DEGREE = 111.2
FAR_KM = 200
FAR_TIMES_USUAL = 10
POLAR_LATITUDES = (-56, 72)  # hardly anyone lives beyond them
WIDEST_PLANE_KM = 10_000


def check_positions(records: Records, columns: Mapping[str, Column], notes: list[str]) -> None:
    fields = ("lat", "lon") if "lat" in columns else ("x", "y")
    for row, values in records:
        for field in fields:
            if field not in values:
                raise refusal(row, columns[field], "gives no coordinate. Fill it in, or delete the row.")
    if "lat" in columns:
        _check_globe(records, columns, notes)
    elif not (columns["x"].unit or columns["y"].unit):
        _check_plane(records, columns)


def _check_globe(records: Records, columns: Mapping[str, Column], notes: list[str]) -> None:
    for row, values in records:
        if 90 < abs(values["lat"]) <= 180 and abs(values["lon"]) <= 90:
            raise refusal(
                row,
                columns["lat"],
                "cannot be a latitude, which is from -90 to 90. Latitude and longitude seem to be swapped: "
                "swap the two headings, or the two cells if only this row is wrong.",
            )
    if any(abs(values["lat"]) > 90 or abs(values["lon"]) > 180 for _, values in records):
        return  # the place's own bounds refuse it
    if nowhere := [row.number for row, values in records if values["lat"] == values["lon"] == 0]:
        notes.append(f"Check {rows_named(nowhere)}: (0, 0) is in the Atlantic, and often stands for a failed look-up.")
    lat, lon = (median(values[field] for _, values in records) for field in ("lat", "lon"))
    if not POLAR_LATITUDES[0] <= lat <= POLAR_LATITUDES[1]:
        notes.append(f"The places lie near a pole, at latitude {lat:.0f}. Check whether lat and lon are swapped.")
    kms = {row.number: _rough_km(values["lat"], values["lon"], lat, lon) for row, values in records}
    limit = max(FAR_KM, FAR_TIMES_USUAL * median(kms.values()))
    if far := [number for number, km in kms.items() if km > limit and number not in nowhere]:
        notes.append(
            f"Check {rows_named(far)}: over {limit:,.0f} km from the other places. "
            "A sign may be missing, or lat and lon swapped."
        )


def _rough_km(lat: float, lon: float, from_lat: float, from_lon: float) -> float:
    east = ((lon - from_lon + 180) % 360 - 180) * math.cos(math.radians(from_lat))
    return KM_PER_DEGREE * math.hypot(east, lat - from_lat)


def _check_plane(records: Records, columns: Mapping[str, Column]) -> None:
    """Mapping programs head both degrees and metres with X and Y."""
    xs, ys = ([values[field] for _, values in records] for field in ("x", "y"))
    spread, reach = max(max(xs) - min(xs), max(ys) - min(ys)), max(map(abs, xs + ys))
    headings = f"Columns {quoted(columns['x'].heading)} and {quoted(columns['y'].heading)}"
    if reach > WIDEST_PLANE_KM:
        raise InputError(
            f"{headings} reach {reach:,.0f}, which looks like metres. Name them x_m and y_m, or x_km and y_km."
        )
    finely_given = any(round(value, 2) != value for value in xs + ys)
    if finely_given and spread < 2 and 5 * spread < reach <= 180:
        raise InputError(
            f"{headings} look like degrees, such as ({xs[0]:g}, {ys[0]:g}). "
            "Name them lon and lat; or x_km and y_km, if they are kilometres."
        )
