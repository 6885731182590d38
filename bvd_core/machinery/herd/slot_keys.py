"""Finding animals by their keys, a block of slots at a time."""

from typing import Any

import numpy as np

from ...world.state import KEY_BLOCK, WEEK, Array
from ..compiler.intrinsics import count_bits, lowest_bit, matches, prefetch
from ..compiler.jit import inlined, outlined

HERD_SHIFT = 3
_ONE = np.uint64(1)
_WEEK = np.uint64(WEEK)
_WEEK_KEYS = 128
_FAR_FUTURE = 1e15
_USUAL_MATCHES = 5
_SCAN_AHEAD = 16 * KEY_BLOCK


@inlined
def week_key(day: float) -> int:
    """Weeks share keys in a cycle, so whoever finds an animal by one must check its day."""
    weeks = np.uint64(int(min(day, _FAR_FUTURE))) // _WEEK  # far quicker than a float's division
    return int(np.int64(weeks)) & (_WEEK_KEYS - 1)


@inlined
def market_key(number: int) -> int:
    """Market days share keys likewise."""
    return number & (_WEEK_KEYS - 1)


@inlined
def health_key(health: int, herd: int) -> int:
    return health + (herd << HERD_SHIFT)


@inlined
def herd_in(key: int) -> int:
    return int(np.int64(key)) >> HERD_SHIFT


@inlined
def nth_matching(keys: Array, start: int, key: int, n: int) -> int:
    """The slot of the n-th match from `start`, counting from 0. The match must exist."""
    found: Any = matches(keys, start, key)
    while count_bits(found) <= n:
        n -= count_bits(found)
        start += KEY_BLOCK
        found = matches(keys, start, key)
    for _ in range(n):
        found &= found - _ONE
    slot: int = start + lowest_bit(found)
    return slot


@outlined
def pick_matching(keys: Array, first: int, end: int, key: int, picked: Array) -> int:
    """Write the matching slots to `picked`, in order, and return their number.

    It reads whole blocks, so the last few may lie beyond `end`.
    """
    length = 0
    for start in range(first, end, KEY_BLOCK):
        prefetch(keys, start + _SCAN_AHEAD)
        found: Any = matches(keys, start, key)
        count = count_bits(found)
        # Writing a few too many is cheaper than a loop whose end the processor cannot foresee.
        for i in range(_USUAL_MATCHES):
            picked[length + i] = start + lowest_bit(found)
            found &= found - _ONE
        for i in range(_USUAL_MATCHES, count):
            picked[length + i] = start + lowest_bit(found)
            found &= found - _ONE
        length += count
    return length
