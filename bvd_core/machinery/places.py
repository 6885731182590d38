"""Which farms lie within a radius of each other, by a grid of cells of that size."""

import itertools
from typing import Any

import numpy as np

from ..world.state import Array

_MOST_CELLS_AN_AXIS = 2**20  # so that three of them fit one integer


def neighbour_lists(points: Array, radius: float, side: float | None = None) -> tuple[Array, Array]:
    """All neighbours in one array, and where those of each point begin in it.

    With `side`, the points lie in a square of that size whose edges wrap around.
    """
    points = points - points.min(axis=0) if side is None else points
    extent = float(points.max()) + 1 if side is None else side
    cells = int(np.clip(extent // max(radius, 1e-9), 1, _MOST_CELLS_AN_AXIS))
    cell = np.minimum((points * (cells / extent)).astype(np.int64), cells - 1)
    weights = cells ** np.arange(points.shape[1])
    order = np.argsort(cell @ weights, kind="stable")
    keys, found = (cell @ weights)[order], []
    # Wrapping a grid that does not wrap only adds pairs that are too far apart.
    for step in itertools.product({-1 % cells, 0, 1 % cells}, repeat=points.shape[1]):
        wanted = ((cell + step) % cells) @ weights
        farm, at = _expand(np.searchsorted(keys, wanted), np.searchsorted(keys, wanted, "right"))
        other = order[at]
        gap = np.abs(points[farm] - points[other])
        gap = gap if side is None else np.minimum(gap, side - gap)
        near = ((gap * gap).sum(axis=1) <= radius * radius) & (farm != other)
        found.append(farm[near] * len(points) + other[near])
    farm, other = np.divmod(np.sort(np.concatenate(found)), len(points))
    return other.astype(np.uint32), np.searchsorted(farm, np.arange(len(points) + 1))


def _expand(first: Array, end: Array) -> tuple[Any, Any]:
    """Each i with each number from `first[i]` up to `end[i]`."""
    counts = end - first
    owner = np.repeat(np.arange(len(first)), counts)
    return owner, np.arange(len(owner)) + (first - np.cumsum(counts) + counts)[owner]
