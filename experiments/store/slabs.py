"""Cutting a study into parts of whole runs, each small enough for memory."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import xarray as xr

from .variables import COMPLETE

VALUES_PER_READ = 650_000


def in_slabs(study: xr.Dataset) -> Iterator[xr.Dataset]:
    if (divided := divide(study)) is None:
        yield study
    else:
        for part in divided[1]:
            yield from in_slabs(part)


def divide(study: xr.Dataset) -> tuple[str, list[xr.Dataset]] | None:
    """A dimension of the runs and the parts along it; None if the study is small."""
    flags = study[COMPLETE]
    largest = max(study.data_vars.values(), key=lambda variable: variable.size)
    for dim in reversed(flags.dims) if largest.size > VALUES_PER_READ else ():
        chunks = largest.chunksizes.get(dim) or (1,) * flags.sizes[dim]
        if len(chunks) > 1:
            together = max(len(chunks) * VALUES_PER_READ // largest.size, 1)
            starts = [*np.cumsum([0, *chunks])[:-1:together], None]
            return str(dim), [study.isel({dim: slice(*span)}) for span in pairwise(starts)]
    return None
