"""Which farm is of which type. That depends on the population and the shares, never on the seed."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from bvd_conf.schema.base import choices
from bvd_conf.schema.industry import FarmType

from ..errors import InputError
from .population import Population

_ROUNDING = 1e-6
_SharesFrom = tuple[tuple[int, tuple[float, ...]], ...]  # each type's share, from a herd size on


def types_of_farms(types: Mapping[str, FarmType], population: Population) -> Any:
    """Each farm's position in `types`; all 0 without any."""
    return np.frombuffer(_packed(types, population), np.uint8)


def _packed(types: Mapping[str, FarmType], population: Population) -> bytes:
    if not types:
        return bytes(len(population.labels))
    if population.types:
        return _from_register(tuple(types), population)
    tables = (kind.share for kind in types.values() if isinstance(kind.share, list))
    limits = sorted({0, *(row.from_herd_size for table in tables for row in table)})
    return _by_shares(tuple((size, _shares(types, size)) for size in limits), population.sizes)


def names_of_types(types: Mapping[str, FarmType], population: Population) -> list[str] | None:
    names = list(types)
    return [names[kind] for kind in types_of_farms(types, population)] if types else None


def herd_sizes(sizes: tuple[tuple[int, int], ...]) -> Any:
    return np.repeat(*np.array(sizes).T)


@lru_cache(maxsize=4)
def _from_register(names: tuple[str, ...], population: Population) -> bytes:
    positions = {name.casefold(): position for position, name in enumerate(names)}
    given = population.types or ()
    for farm, text in zip(population.labels, given, strict=True):
        if text.casefold() not in positions:
            problem = f"the type {text!r}, which farm_types lacks" if text else "no type"
            raise InputError(f"farm {farm} of the register has {problem}; {choices(text, names)}")
    return bytes(positions[text.casefold()] for text in given)


def _shares(types: Mapping[str, FarmType], size: int) -> tuple[float, ...]:
    shares = {name: kind.share_at(size) for name, kind in types.items()}
    unset = [name for name, share in shares.items() if share is None]
    total = sum(share or 0 for share in shares.values())
    if len(unset) > 1:
        raise InputError(
            f"farm_types: {' and '.join(unset)} have no share, and the farms have no type column. "
            "Only one type can go without a share; it takes the rest"
        )
    if total > 1 + _ROUNDING or (not unset and total < 1 - _ROUNDING):
        where = f" for herds from {size} animals" if size else ""
        raise InputError(
            f"farm_types: the shares must add up to 1{where}, not {total:g}. One type can have "
            "share: null, and then takes the rest"
        )
    return tuple(max(1 - total, 0) if share is None else share for share in shares.values())


@lru_cache(maxsize=4)
def _by_shares(classes: _SharesFrom, sizes: tuple[tuple[int, int], ...]) -> bytes:
    """Within a size class each type gets its number of farms, evenly spread over the sizes."""
    in_class = np.searchsorted([size for size, _ in classes], herd_sizes(sizes), "right") - 1
    assigned = np.zeros(len(in_class), np.uint8)
    for position, (_, shares) in enumerate(classes):
        farms = np.flatnonzero(in_class == position)
        counts = np.diff(np.round(np.cumsum([0, *shares]) / sum(shares) * len(farms))).astype(int)
        places = np.concatenate([(np.arange(count) + 0.5) / max(count, 1) for count in counts])
        assigned[farms] = np.repeat(range(len(shares)), counts)[np.argsort(places, kind="stable")]
    return assigned.tobytes()
