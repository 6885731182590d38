"""A store as an xarray dataset."""

import os
from pathlib import Path

import xarray as xr

from ..errors import InputError
from ..study.study import SAMPLE, SEED, Study
from .layout import stored_attrs, stored_blocks

_VALUES_PER_READ = 600_000


def open_study(store: str | os.PathLike[str]) -> xr.Dataset:
    """Open a study lazily. It is `xarray.open_zarr`, but reads many small chunks at a time."""
    path = Path(store).expanduser()
    stored_attrs(path)
    chunks = stored_blocks(path)
    lazy = xr.open_zarr(path, chunks=None)
    values = lazy.sizes["time"]
    for extent in chunks.values():
        values *= extent
    for dim in SEED, SAMPLE:
        if dim in chunks:
            factor = max(1, min(_VALUES_PER_READ // values, -(-lazy.sizes[dim] // chunks[dim])))
            chunks[dim] *= factor
            values *= factor
    study: xr.Dataset = lazy.chunk(chunks)
    study.encoding["source"] = str(path)
    return study


def study_of(dataset: xr.Dataset) -> Study:
    """The settings that a dataset carries in its attributes."""
    if "configuration" not in dataset.attrs:
        raise InputError("the dataset has lost its attributes; open it with open_study")
    return Study.from_attrs(dataset.attrs, dataset[SEED].values.reshape(-1).tolist())
