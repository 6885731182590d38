"""Creating and extending a store. Only the driver does this, before any worker writes.

Readers take the arrays' shapes from the consolidated metadata, which is replaced last and at
once. So a store that is interrupted while it grows still opens with the arrays that it had.
"""

import json
import shutil
import warnings
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numcodecs
import numpy as np
import zarr
from numpy.typing import NDArray

from bvd_conf.schema.settings import Settings

from ..errors import InputError
from ..study.study import SAMPLE, SEED, TIME, Study
from .variables import COMPLETE, FARM, FARM_STATES, MISSING, STORE_FORMAT, TALLIES, VARIABLES

_COMPRESSOR = numcodecs.Blosc("zstd", clevel=1, shuffle=numcodecs.Blosc.SHUFFLE)
_LABELS_PER_CHUNK = 16_384
_FARM_VALUES_PER_CHUNK = 4_000_000


def stored_attrs(store: Path) -> dict[str, Any]:
    """The attributes of a study's store, or an error if `store` is not one."""
    if not store.exists():
        raise InputError(f"{store}: no such store")
    try:
        attrs: dict[str, Any] = json.loads((store / ".zmetadata").read_text())["metadata"][
            ".zattrs"
        ]
        newer = attrs["store_format"] > STORE_FORMAT
    except (OSError, ValueError, KeyError, TypeError):
        raise InputError(f"{store} is not a bvd store") from None
    if newer:
        raise InputError(f"{store} was written by the newer bvd {attrs['bvd_version']}; upgrade")
    return attrs


def stored_study(store: Path) -> Study:
    attrs = stored_attrs(store)
    return Study.from_attrs(attrs, _committed(store, SEED)[:].tolist())


def stored_blocks(store: Path) -> dict[str, int]:
    """The extent of a chunk along each dimension of the runs."""
    complete = _committed(store, COMPLETE)
    return dict(zip(complete.attrs["_ARRAY_DIMENSIONS"], complete.chunks, strict=True))


def completed(store: Path) -> NDArray[np.bool_]:
    return np.asarray(_committed(store, COMPLETE)[...])


def create(store: Path, study: Study, blocks: dict[str, int]) -> None:
    """Make an empty store, which appears whole or not at all, in place of any earlier one."""
    draft, replaced = (store.with_name(f".{store.name}.{suffix}") for suffix in ("new", "old"))
    shutil.rmtree(draft, ignore_errors=True)
    shutil.rmtree(replaced, ignore_errors=True)
    group = zarr.open_group(draft, mode="w", zarr_format=2)
    days = np.arange(0, study.settings.days + 1, study.settings.log_interval)
    _add_labels(group, TIME, days, long_name="Days since the start", units="day")
    _add_labels(group, "date", dates(study.settings, days), [TIME], long_name="Calendar date")
    for dim, labels in study.coords.items():
        _add_labels(group, dim, np.array(labels))
    if study.design:
        _add_labels(group, "factor", np.array(study.design.names))
        values = np.array(study.design.values)
        _add_labels(group, "design", values, [SAMPLE, "factor"], long_name="The factors' values")
    sizes = {dim: len(labels) for dim, labels in study.coords.items()}
    _add_variable(group, COMPLETE, sizes, blocks)
    for name in TALLIES:
        _add_variable(group, name, sizes | {TIME: len(days)}, blocks)
    if study.settings.record.farms:
        farms = study.jobs[0].population.labels
        _add_labels(group, FARM, np.array(farms))
        chunks = dict.fromkeys(blocks, 1) | {
            TIME: min(len(days), _FARM_VALUES_PER_CHUNK // len(farms))
        }
        for name in FARM_STATES:
            _add_variable(group, name, sizes | {TIME: len(days), FARM: len(farms)}, chunks)
    _commit(draft, study, version("bvd"))
    if store.exists():
        store.rename(replaced)
    draft.rename(store)
    shutil.rmtree(replaced, ignore_errors=True)


def extend(store: Path, study: Study) -> None:
    """Grow the store to hold `study`, whose labels begin with the stored ones."""
    for unfinished in store.rglob("*.partial"):
        unfinished.unlink(missing_ok=True)
    shape = tuple(len(labels) for labels in study.coords.values())
    for name in (COMPLETE, *TALLIES, *(FARM_STATES if study.settings.record.farms else ())):
        _resize(open_variable(store, name), shape)
    for dim, labels in study.coords.items():
        array = open_variable(store, dim)
        _resize(array, (len(labels),))
        array[:] = np.array(labels)
    versions = dict.fromkeys([*stored_attrs(store)["bvd_version"].split(", "), version("bvd")])
    _commit(store, study, ", ".join(versions))


def dates(settings: Settings, days: NDArray[Any]) -> NDArray[np.datetime64]:
    seconds = np.round((days - settings.calendar.day) * 86_400).astype("timedelta64[s]")
    result: NDArray[np.datetime64] = np.datetime64(settings.calendar.date, "s") + seconds
    return result


def open_variable(store: Path, name: str) -> Any:
    """For writing. It reads no metadata but the variable's own."""
    return zarr.open_array(store / name, mode="r+", zarr_format=2)


def _committed(store: Path, name: str) -> Any:
    return zarr.open_consolidated(store, mode="r", zarr_format=2)[name]


def _resize(array: Any, leading: tuple[int, ...]) -> None:
    if array.shape[: len(leading)] != leading:
        array.resize(leading + array.shape[len(leading) :])


def _add_labels(
    group: zarr.Group, name: str, values: NDArray[Any], dims: list[str] | None = None, **attrs: str
) -> None:
    array = group.create_array(
        name,
        shape=values.shape,
        chunks=(_LABELS_PER_CHUNK, *values.shape[1:]),
        dtype=str if values.dtype.kind == "U" else values.dtype,
        fill_value=None,
        attributes={"_ARRAY_DIMENSIONS": dims or [name], **attrs},
        config={"write_empty_chunks": True},
    )
    array[...] = values


def _add_variable(
    group: zarr.Group, name: str, sizes: dict[str, int], chunks: dict[str, int]
) -> None:
    description, units = VARIABLES[name]
    dated = {"coordinates": "date"} if TIME in sizes else {}
    group.create_array(
        name,
        shape=tuple(sizes.values()),
        chunks=tuple(chunks.get(dim, size) for dim, size in sizes.items()),
        dtype=bool if name == COMPLETE else np.int32,
        fill_value=None if name == COMPLETE else MISSING,  # xarray would mask a stated False
        compressors=_COMPRESSOR,
        attributes={
            "_ARRAY_DIMENSIONS": list(sizes),
            "long_name": description,
            "units": units,
            **dated,
        },
    )


def _commit(store: Path, study: Study, versions: str) -> None:
    group = zarr.open_group(store, mode="r+", zarr_format=2, use_consolidated=False)
    group.attrs.put(study.to_attrs() | {"store_format": STORE_FORMAT, "bvd_version": versions})
    with warnings.catch_warnings(action="ignore"):  # about stray files, such as .DS_Store
        zarr.consolidate_metadata(store, zarr_format=2)
