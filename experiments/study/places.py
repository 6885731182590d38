"""Where the farms of a register lie."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

_EARTH_RADIUS = 6371.0088  # km, the mean


@dataclass(frozen=True)
class Places:
    east: tuple[float, ...]  # x in metres, or longitude
    north: tuple[float, ...]  # y, or latitude
    in_degrees: bool

    @cached_property
    def in_space(self) -> bytes:
        """x, y and z in km. Between neighbours, the chord is as good as the arc."""
        east, north = np.array(self.east), np.array(self.north)
        if not self.in_degrees:
            return np.column_stack([east / 1000, north / 1000, 0 * east]).tobytes()
        east, north = np.radians(east), np.radians(north)
        axes = [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
        return bytes(np.round(_EARTH_RADIUS * np.column_stack(axes), 6))

    def on_a_map(self) -> NDArray[np.float64]:
        """East and north in km; from degrees, around the farms' middle."""
        points = np.column_stack([self.east, self.north])
        if not self.in_degrees:
            return np.asarray(points / 1000)
        middle = points.mean(axis=0)
        squeeze = np.array([np.cos(np.radians(middle[1])), 1])
        flat: NDArray[np.float64] = _EARTH_RADIUS * np.radians(points - middle) * squeeze
        return flat

    def pairs_within(self, radius: float) -> int:
        return _pairs_within(self.in_space, radius)

    def of(self, rows: NDArray[Any]) -> "Places":
        east, north = (tuple(np.array(axis)[rows].tolist()) for axis in (self.east, self.north))
        return Places(east, north, self.in_degrees)

    def to_json(self) -> dict[str, Any]:
        return {"east": self.east, "north": self.north, "in_degrees": self.in_degrees}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Places":
        return cls(tuple(stored["east"]), tuple(stored["north"]), stored["in_degrees"])


@cache
def _pairs_within(points: bytes, radius: float) -> int:
    from scipy.spatial import KDTree  # slow to import, and seldom needed

    tree = KDTree(np.frombuffer(points).reshape(-1, 3))
    return int(tree.count_neighbors(tree, radius)) - int(tree.n)
