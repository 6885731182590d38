"""What is fixed about the farms of a run: their traits and their neighbours.

Both come from streams of their own, so using them shifts no other random number.
"""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from ..world.spec import Setup
from ..world.state import Array
from .places import neighbour_lists

_TRAITS, _PLACES = 1, 2


def traits(seed: int, farms: int) -> Array:
    """Three rows of uniform numbers: for splitting, testing and vaccinating."""
    return _fractions(seed, _TRAITS, farms, 3).T


def neighbours(setup: Setup, rules: Any, seed: int) -> tuple[Array, Array]:
    if rules["beta"] == 0:
        return np.zeros(0, np.uint32), np.zeros(0, np.int64)
    if setup.places is not None:
        return neighbour_lists(np.frombuffer(setup.places).reshape(-1, 3), rules["radius"])
    side = math.sqrt(setup.farms / rules["density"])
    return neighbour_lists(side * _fractions(seed, _PLACES, setup.farms, 2), rules["radius"], side)


@lru_cache(maxsize=4)
def dilution(power: float, largest_herd: int) -> Array:
    # NumPy's own power rounds differently from one processor to the next.
    return np.array([max(size, 1) ** -power for size in range(largest_herd + 1)])


def _fractions(seed: int, stream: int, *shape: int) -> Array:
    sequence = np.random.SeedSequence(seed, spawn_key=(stream,))
    words = sequence.generate_state(math.prod(shape), np.uint64)
    return ((words >> np.uint64(11)) * 2.0**-53).reshape(shape)
