"""The farms of a study: from a file, or generated from size classes."""

import hashlib
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bvd_conf.schema.population import MOST_ANIMALS, MOST_FARMS, PopulationSettings, SizeClass

from ..errors import InputError
from ..files.farm_list import FarmList, read_farm_list
from ..words import counted


@dataclass(frozen=True)
class Population:
    """The kept farms in ascending order of size."""

    sizes: tuple[tuple[int, int], ...]  # (animals, farms)
    ids: tuple[str, ...] | None  # from a register
    description: str = field(compare=False)

    @cached_property
    def labels(self) -> list[str] | list[int]:
        """The register's identifiers, or else the numbers from 1."""
        if self.ids:
            return list(self.ids)
        return list(range(1, sum(farms for _, farms in self.sizes) + 1))

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(repr((self.sizes, self.ids)).encode()).hexdigest()[:12]

    def index_of(self, label: str) -> int:
        if label not in self._indices:
            known = f"{self.labels[0]} … {self.labels[-1]}"
            raise InputError(f"there is no farm {label!r} among the kept farms ({known})")
        return self._indices[label]

    @cached_property
    def _indices(self) -> dict[str, int]:
        return {str(label): index for index, label in enumerate(self.labels)}

    def to_json(self) -> dict[str, Any]:
        animals, farms = zip(*self.sizes, strict=True)
        return {
            "animals": animals,
            "farms": farms,
            "ids": self.ids,
            "description": self.description,
        }

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Population":
        sizes = tuple(zip(stored["animals"], stored["farms"], strict=True))
        return cls(sizes, tuple(stored["ids"]) if stored["ids"] else None, stored["description"])


def load_population(settings: PopulationSettings) -> Population:
    if settings.file is None:
        return _keep(_generate(settings), settings)
    try:
        return _keep(read_farm_list(Path(settings.file).expanduser(), settings), settings)
    except InputError as error:
        raise InputError(f"population.file: {error}") from None


def _keep(listed: FarmList, settings: PopulationSettings) -> Population:
    animals, farms = np.array(listed.animals, np.int64), np.array(listed.farms, np.int64)
    small, large = animals <= settings.size_above, animals > settings.size_up_to
    kept = np.flatnonzero(~small & ~large & (farms > 0))
    kept = kept[np.argsort(animals[kept], kind="stable")]
    if settings.file is None:
        kept = kept[min(settings.every, len(kept)) // 2 :: settings.every]
    farm_count = sum(farms[kept].tolist())
    animal_count = int(animals[kept].astype(float) @ farms[kept])
    if farm_count == 0:
        raise InputError(
            f"{listed.description} has no farm with more than population.size_above="
            f"{settings.size_above} and up to population.size_up_to={settings.size_up_to} animals"
        )
    if farm_count > MOST_FARMS or animal_count > MOST_ANIMALS:
        raise InputError(
            f"{listed.description} has {farm_count:,} farms and {animal_count:,} animals; "
            f"the limits are {MOST_FARMS:,} and {MOST_ANIMALS:,}"
        )
    kept_farms = counted(farm_count, "farm")
    description = f"{listed.description}. Kept {kept_farms} with {animal_count:,} animals"
    if settings.file is not None:
        description += (
            f"; dropped {counted(farms[small].sum(), 'farm')} "
            f"of up to {settings.size_above:,} animals "
            f"and {farms[large].sum():,} of more than {settings.size_up_to:,}"
        )
    sizes, first_rows = np.unique(animals[kept], return_index=True)
    counts = np.add.reduceat(farms[kept], first_rows)
    ids = tuple(listed.ids[row] for row in kept) if listed.ids else None
    return Population(tuple(zip(sizes.tolist(), counts.tolist(), strict=True)), ids, description)


def _generate(settings: PopulationSettings) -> FarmList:
    sizes = [size for group in settings.classes if group.farms for size in _sizes(group).tolist()]
    description = f"{settings.name}, an approximation generated from size classes"
    return FarmList(sizes, [1] * len(sizes), None, description)


def _sizes(group: SizeClass) -> NDArray[np.int64]:
    """Quantiles of the power law within the class that gives it exactly its animals."""
    support = np.arange(group.min, group.max + 1)
    quantiles = (np.arange(group.farms) + 0.5) / group.farms

    def sizes_for(exponent: float) -> NDArray[np.int64]:
        log_weights = exponent * np.log(support)
        cumulative = np.cumsum(np.exp(log_weights - log_weights.max()))
        return support[np.searchsorted(cumulative / cumulative[-1], quantiles)]

    low, high = -200.0, 200.0
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (middle, high) if sizes_for(middle).sum() <= group.animals else (low, middle)
    sizes = sizes_for(low)
    while missing := group.animals - int(sizes.sum()):
        can_change = sizes < group.max if missing > 0 else sizes > group.min
        sizes[np.flatnonzero(can_change)[: abs(missing)]] += np.sign(missing)
    return sizes
