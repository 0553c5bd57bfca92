"""What one heading says: a field, a unit, and perhaps a coordinate system."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache

from engine.files.cells import unaccented
from engine.files.lists import units
from engine.files.lists.vocabulary import FILLERS, HEADINGS, QUALIFIERS, SYSTEM_WORDS

LABELS = ("id", "kind", "name")
TIMES = ("open", "close", "window", "ordered_at")
COORDINATES = ("lat", "lon", "x", "y", "point")
ADDRESS = ("address", "house_number", "postcode", "city", "region", "country")
UNITS: dict[str, units.Units] = {
    **dict.fromkeys(("lat", "lon"), units.DEGREES),
    **dict.fromkeys(("x", "y"), units.KILOMETRES),
    "point": {**units.DEGREES, **units.KILOMETRES},
    **dict.fromkeys(("weight_kg", "pickup_kg"), units.KILOGRAMS),
    **dict.fromkeys(TIMES, units.TIMES_OF_DAY),
    "service_min": units.MINUTES,
    "parcels": units.PIECES,
}
# These count only with a unit: a bare "pickup" may as well be yes or no, and a bare "service" may be "Express".
_WITH_UNIT = {"": "weight_kg", "pickup": "pickup_kg", "collection": "pickup_kg", "service": "service_min"}
_NO_UNIT = re.compile(r"optional|required|hh?:mm(:ss)?|hhmmss|24 ?h|uhr|必填|选填|必須|任意|opcional|facultatif")
_BRACKETS = re.compile(r"[(\[【]([^()\[\]【】]*)[)\]】]")
_QUALIFIER = re.compile("^(?:{0})|(?:{0})$".format("|".join(QUALIFIERS.split())))
LONGEST_HEADING = 100


@dataclass(frozen=True)
class Meaning:
    field: str
    rank: int = 0
    sure: bool = True  # or else the cells must bear it out
    unit: str = ""  # empty where the heading names none
    system: str | None = None
    english: bool = True


def words_of(text: str) -> list[str]:
    """Also parts `weightKg` and `重量kg`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unaccented(text)).casefold()
    return re.findall(r"[a-z0-9]+|[^\W_a-z0-9]+|[#°]", spaced)


def _known() -> dict[str, list[Meaning]]:
    known: dict[str, list[Meaning]] = {}
    for field, headings in HEADINGS.items():
        english = True
        for rank, heading in enumerate(headings.split(",")):
            english &= heading.isascii()  # Chinese follows English
            meaning = Meaning(field, rank, "?" not in heading, english=english)
            known.setdefault("".join(words_of(heading)), []).append(meaning)
    return known


_KNOWN = _known()


@lru_cache(maxsize=4096)
def meanings(heading: str) -> tuple[Meaning, ...]:
    """Most headings have one meaning or none."""
    if len(heading) > LONGEST_HEADING:
        return ()
    words, unit, system = _parts(heading)
    name = "".join(words)
    if name in _WITH_UNIT and unit in UNITS[_WITH_UNIT[name]] and (name or len(unit) > 1):
        return (Meaning(_WITH_UNIT[name], unit=unit),)
    found = []
    for meaning in _KNOWN.get(name) or _loosely(words):
        glossed = any(other.field == meaning.field for other in _KNOWN.get(unit, ()))  # as in "纬度 (lat)"
        if meaning.field in UNITS or unit not in units.ALL:
            found.append(replace(meaning, unit="" if glossed or meaning.field not in UNITS else unit, system=system))
    return tuple(found)


def unit_and_system(heading: str) -> tuple[str, str | None]:
    """For a column whose field the planner has named."""
    return _parts(heading)[1:]


def is_coordinate(heading: str) -> bool:
    return any(meaning.field in COORDINATES for meaning in meanings(heading))


def _parts(heading: str) -> tuple[list[str], str, str | None]:
    text, system = unicodedata.normalize("NFKC", heading), None
    for name, pattern in SYSTEM_WORDS.items():
        text, count = re.subn(f"(?:{pattern})(?:坐标系?)?(?![a-z])", " ", text, flags=re.IGNORECASE)
        system = name if count else system
    if "".join(words_of(text)) in _KNOWN:  # as in "Time window (start)"
        return words_of(text), "", system
    bracketed = _NO_UNIT.sub("", " ".join(_BRACKETS.findall(text)).lower())
    words = words_of(_BRACKETS.sub(" ", text))
    unit = "".join(word for word in words_of(bracketed) if word not in ("in", "en", "单位", "単位"))
    if "".join(words) not in _KNOWN and not unit and words and words[-1] in units.ALL:
        unit = words.pop()
        words = words[:-1] if words[-1:] in (["in"], ["en"]) else words
    return words or (["coordinates"] if system else []), unit, system


def _loosely(words: list[str]) -> list[Meaning]:
    """A known heading with little words or qualifiers round it, or the same heading in two scripts."""
    name = "".join(word for word in words if word not in FILLERS.split())
    while name not in _KNOWN and name != (shorter := _QUALIFIER.sub("", name, count=1)):
        name = shorter
    latin, other = ("".join(word for word in words if word.isascii() == wanted) for wanted in (True, False))
    translated = {meaning.field for meaning in _KNOWN.get(other, ())}
    found = [meaning for meaning in _KNOWN.get(name, ()) if meaning.field not in (*LABELS, "service_min")]
    found += [meaning for meaning in _KNOWN.get(latin, ()) if meaning.field in translated]
    return [replace(meaning, sure=False) for meaning in found]
