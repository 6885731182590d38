"""The farms that a study keeps: from a file, or generated from size classes."""

from pathlib import Path

import numpy as np

from bvd_conf.schema.population import MOST_ANIMALS, MOST_FARMS, PopulationSettings

from ..errors import InputError
from ..study.population import Population
from ..words import counted
from .farm_list import FarmList, read_farm_list
from .size_classes import farm_sizes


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
    sizes = farm_sizes(settings.classes)
    description = f"{settings.name}, an approximation generated from size classes"
    return FarmList(sizes, [1] * len(sizes), None, description)
