"""Notice coordinates that are numbers, and yet cannot be what the planner means. Remedy them only when asked."""

import math
from collections.abc import Mapping
from statistics import median

from engine.files.lists.choices import Doubt, Remedy
from engine.files.lists.columns import Column, refusal
from engine.files.lists.records import Record, numbers
from engine.files.phrases import listed, quoted
from engine.model.errors import InputError

KM_PER_DEGREE = 111.2
FAR_KM = 50
FAR_TIMES_USUAL = 10
POLAR_LATITUDES = (-56, 72)  # hardly anyone lives beyond them
WIDEST_PLANE_KM = 10_000
SWAPPED = "cannot be a latitude, which is from -90 to 90. Latitude and longitude seem to be swapped."

Point = tuple[float, float]  # east first


def rough_km(one: Point, other: Point, planar: bool) -> float:
    if planar:
        return math.dist(one, other)
    east = ((one[0] - other[0] + 180) % 360 - 180) * math.cos(math.radians(other[1]))
    return KM_PER_DEGREE * math.hypot(east, one[1] - other[1])


def middle(points: list[Point]) -> Point:
    return median(east for east, _ in points), median(north for _, north in points)


def looks_swapped(record: Record) -> bool:
    return 90 < abs(record.fields.get("lat", 0)) <= 180 and abs(record.fields["lon"]) <= 90


class Survey:
    """Each finding goes to `doubts`, and to `notes` as a warning or as what was done about it."""

    def __init__(self, planar: bool, accepted: frozenset[Remedy], doubts: list[Doubt], notes: list[str]) -> None:
        self._planar, self._accepted, self._doubts, self._notes = planar, accepted, doubts, notes
        self._axes = ("x", "y") if planar else ("lon", "lat")

    def remedied(self, records: list[Record], columns: Mapping[str, Column]) -> list[Record]:
        if "swap" in self._accepted:
            self._swap([record for record in records if not record.geocoded])
            self._notes.append(f"The list's {' and '.join(self._axes)} are swapped, as asked.")
        zeros = [] if self._planar else [record for record in records if self._point(record) == (0, 0)]
        finding = "(0, 0) is in the Atlantic, and often stands for a failed look-up."
        dropped = self._offer("drop-zeros", zeros, finding, "Leave out", "Left out, for lying at (0, 0)")
        if others := _without(records, zeros):
            if self._planar:
                given = [columns[field] for field in ("x", "y", "point") if field in columns]
                _check_plane([self._point(record) for record in others], given)
            else:
                self._check_poles(others, columns.get("lat") or columns.get("point"))
            dropped += self._outliers(others)
        return _without(records, dropped)

    def _point(self, record: Record) -> Point:
        return record.fields[self._axes[0]], record.fields[self._axes[1]]

    def _swap(self, records: list[Record]) -> None:
        for record in records:
            record.fields.update(zip(reversed(self._axes), self._point(record), strict=True))

    def _offer(self, remedy: Remedy, records: list[Record], finding: str, verb: str, done: str) -> list[Record]:
        """The records to apply the remedy to."""
        if not records:
            return []
        doubt = Doubt(remedy, f"Check {numbers(records)}: {finding}", f"{verb} {numbers(records)}")
        self._doubts.append(doubt)
        self._notes.append(f"{done}: {numbers(records)}." if remedy in self._accepted else doubt.finding)
        return records if remedy in self._accepted else []

    def _check_poles(self, records: list[Record], column: Column | None) -> None:
        lon, lat = middle([self._point(record) for record in records])
        if column is None or POLAR_LATITUDES[0] <= lat <= POLAR_LATITUDES[1] or abs(lon) > 90 or abs(lat) > 180:
            return
        offer = "Swap latitude and longitude in every row"
        if impossible := next(filter(looks_swapped, records), None):
            self._doubts.append(Doubt("swap", "", offer))
            raise refusal(impossible.row, column, SWAPPED)
        finding = f"The places lie near a pole, at latitude {lat:.0f}. Check whether lat and lon are swapped."
        self._doubts.append(Doubt("swap", finding, offer))
        self._notes.append(finding)

    def _outliers(self, records: list[Record]) -> list[Record]:
        """Those to leave out. A stray is an outlier that lies among the others once its coordinates are swapped."""
        possible = [each for each in records if self._planar or _on_globe(self._point(each))]
        if not possible:
            return []
        centre = middle([self._point(record) for record in possible])

        def km(record: Record, step: int = 1) -> float:
            east, north = self._point(record)[::step]
            return rough_km((east, north), centre, self._planar)

        limit = max(FAR_KM, FAR_TIMES_USUAL * median(map(km, possible)))
        far = f"over {limit:,.0f} km from the other places"
        strays = [each for each in records if not each.geocoded and km(each) > limit >= km(each, step=-1)]
        finding = f"{far}, but among them with {' and '.join(self._axes)} swapped."
        self._swap(self._offer("swap-strays", strays, finding, "Swap the coordinates of", "Coordinates swapped"))
        outliers = [record for record in possible if km(record) > limit]
        finding = f"{far}. A sign or a digit may be wrong."
        return self._offer("drop-outliers", outliers, finding, "Leave out", f"Left out, for lying {far}")


def _on_globe(point: Point) -> bool:
    return abs(point[0]) <= 180 and abs(point[1]) <= 90


def _without(records: list[Record], others: list[Record]) -> list[Record]:
    gone = {record.row.number for record in others}
    return [record for record in records if record.row.number not in gone]


def _check_plane(points: list[Point], columns: list[Column]) -> None:
    """Mapping programs head both degrees and metres with X and Y."""
    if any(column.unit for column in columns):
        return
    xs, ys = zip(*points, strict=True)
    spread, reach = max(max(xs) - min(xs), max(ys) - min(ys)), max(map(abs, xs + ys))
    headings = f"The coordinates in {listed(quoted(column.heading) for column in columns)}"
    if reach > WIDEST_PLANE_KM:
        raise InputError(
            f"{headings} reach {reach:,.0f}, which looks like metres. Choose their unit, or name them x_m and y_m."
        )
    finely_given = any(round(value, 2) != value for value in xs + ys)
    if finely_given and spread < 2 and 5 * spread < reach <= 180:
        raise InputError(
            f"{headings} look like degrees, such as ({xs[0]:g}, {ys[0]:g}). Choose their coordinate system or their "
            "unit, or name them lon and lat; or x_km and y_km, if they are kilometres."
        )
