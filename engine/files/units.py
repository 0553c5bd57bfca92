"""The units that a header or a cell may name, as multiples of Lastleg's own."""

from collections.abc import Mapping

Units = Mapping[str, float]


def _units(spellings: Mapping[str, float]) -> Units:
    return {word: factor for words, factor in spellings.items() for word in words.split()}


# "ton" is absent on purpose: it has three sizes.
KILOGRAMS = _units(
    {
        "kg kgs kilo kilos kilogram kilograms": 1,
        "g gram grams": 0.001,
        "t tonne tonnes": 1000,
        "lb lbs pound pounds": 0.45359237,
        "oz ounce ounces": 0.45359237 / 16,
    }
)
KILOMETRES = _units(
    {
        "km kilometres kilometers": 1,
        "m metres meters": 0.001,
        "mi mile miles": 1.609344,
        "ft feet": 0.0003048,
    }
)
MINUTES = _units({"min mins minute minutes": 1, "h hr hrs hour hours": 60, "s sec secs second seconds": 1 / 60})
DEGREES = _units({"° deg degrees dd decimal wgs84": 1})
PIECES = _units({"pcs pieces": 1})
ALL = frozenset({*KILOGRAMS, *KILOMETRES, *MINUTES, *DEGREES, *PIECES, "ton", "tons", "st", "stone"})


def converted(value: float, factor: float) -> float:
    """Rounded only where there is a conversion, so that 700 g is 0.7 kg and not 0.7000000000000001."""
    return value if factor == 1 else round(value * factor, 9)
