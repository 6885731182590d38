"""Writing runs. A block is the runs that share a chunk, and has one writer at a time."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from .layout import open_variable
from .lock import check_driver
from .variables import COMPLETE, FARM_STATES, MISSING, TALLIES

if TYPE_CHECKING:
    from bvd_core.simulation import Result

Index = tuple[int, ...]
"""A position along each dimension of the runs."""


@dataclass(frozen=True)
class Target:
    store: Path
    token: str
    block_shape: Index

    def block_of(self, run: Index) -> Index:
        return tuple(i // extent for i, extent in zip(run, self.block_shape, strict=True))

    def region(self, block: Index) -> tuple[slice, ...]:
        pairs = zip(block, self.block_shape, strict=True)
        return tuple(slice(i * extent, (i + 1) * extent) for i, extent in pairs)


def write_block(target: Target, results: Mapping[Index, "Result"]) -> None:
    """Add runs to their block. Each chunk is replaced at once, and `complete` goes last."""
    region = target.region(target.block_of(next(iter(results))))
    places = {run: tuple(np.mod(run, target.block_shape)) for run in results}
    flags = open_variable(target.store, COMPLETE)
    complete = flags[region]
    for column, name in enumerate(TALLIES):
        variable = open_variable(target.store, name)
        shape = (*complete.shape, variable.shape[-1])
        values = np.array(variable[region]) if complete.any() else np.full(shape, MISSING, np.int32)
        for run, result in results.items():
            values[places[run]] = result.tallies[:, column]
        check_driver(target.store, target.token)
        variable[region] = values
    for run, result in results.items():
        if result.farms is not None:
            for state, name in enumerate(FARM_STATES):
                open_variable(target.store, name)[run] = result.farms[..., state]
        complete[places[run]] = True
    check_driver(target.store, target.token)
    flags[region] = complete
