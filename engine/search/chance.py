"""A seeded random generator (xorshift64*) whose state travels with the search, so that a seed repeats a run."""

import numpy as np

from engine.search.compiled import kernel
from engine.search.records import single

_MULTIPLIER = np.uint64(0x2545F4914F6CDD1D)


class Chance:
    bits: np.uint64


def seeded(seed: int, stream: int = 0) -> Chance:
    bits = np.random.SeedSequence([seed, stream]).generate_state(1, np.uint64)[0]
    return single(Chance, bits=bits | np.uint64(1))


@kernel
def uniform(chance: Chance) -> float:
    """From 0 up to, but not including, 1."""
    bits = chance.bits
    bits ^= bits >> np.uint64(12)
    bits ^= bits << np.uint64(25)
    bits ^= bits >> np.uint64(27)
    chance.bits = bits
    return float(np.int64((bits * _MULTIPLIER) >> np.uint64(11))) * 2.0**-53


@kernel
def below(chance: Chance, limit: int) -> int:
    return int(uniform(chance) * limit)
