"""Reducing each run to a few numbers, without ever holding a whole study in memory."""

import warnings
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import xarray as xr

from ..errors import InputError
from ..store.reading import DAMAGE, describe_damage, halved, study_of
from ..store.variables import COMPLETE, SINCE_FORMAT_2
from ..study.study import TIME, Job

_WHOLE = "whole"


def reduce_runs(
    study: xr.Dataset, variables: Sequence[str], reduce: Callable[[xr.Dataset], xr.Dataset]
) -> xr.Dataset:
    """Apply `reduce` to slabs of whole runs. Runs that lack a value come out as NaN."""
    study_of(study)
    # Flags first: a run that finishes while it is being read must not pass for whole.
    flags = study[COMPLETE].compute()
    reduced = _in_slabs(study[list(variables)].assign({COMPLETE: flags}), reduce)
    damaged, attrs = flags & ~reduced[_WHOLE], dict(study.attrs)
    if damaged.any():  # not seen on opening, as by plain xarray
        attrs[DAMAGE] = describe_damage(damaged)
        warnings.warn(attrs[DAMAGE], stacklevel=3)
    return reduced.drop_vars(_WHOLE).where(reduced[_WHOLE]).assign_attrs(attrs)


def _in_slabs(study: xr.Dataset, reduce: Callable[[xr.Dataset], xr.Dataset]) -> xr.Dataset:
    if halves := halved(study):
        parts = [_in_slabs(half, reduce) for half in halves[1]]
        return xr.concat(parts, halves[0], data_vars="all")
    try:
        runs = study.compute()
    except (RuntimeError, ValueError) as error:
        raise InputError(f"the study's files are damaged ({error}); use open_study") from None
    whole = runs[COMPLETE].variable
    for name, values in runs.data_vars.items():
        if name != COMPLETE and name not in SINCE_FORMAT_2:
            within = [dim for dim in values.dims if dim not in whole.dims]
            whole = whole & (values.variable.min(within, skipna=False) >= 0)
    return reduce(runs).assign({_WHOLE: whole})


def job_values(
    study: xr.Dataset, numbers_of: Callable[[Job], dict[str, float]]
) -> dict[str, xr.DataArray]:
    """Numbers that depend on the swept settings, along the dataset's swept dimensions."""
    plan = study_of(study)
    coords = {key: plan.coords[key] for key in plan.jobs[0].labels}
    shape = [len(labels) for labels in coords.values()]
    arrays: dict[str, Any] = defaultdict(lambda: np.full(shape, np.nan))
    for job in plan.jobs:
        position = tuple(labels.index(job.labels[key]) for key, labels in coords.items())
        for name, number in numbers_of(job).items():
            arrays[name][position] = number
    # By position, since xarray would take boolean labels for a mask.
    present = {
        key: study[key].copy(data=np.vectorize(labels.index)(study[key].values)).variable
        for key, labels in coords.items()
    }
    return {
        name: xr.DataArray(array, coords, list(coords)).isel(present)
        for name, array in arrays.items()
    }


def sum_between(counts: xr.DataArray, edges: Any, dim: str) -> xr.DataArray:
    """Sum counts between consecutive days of `edges`, sharing out the intervals that they cut."""
    days = counts[TIME].values
    position = np.interp(edges, days, np.arange(len(days)))
    before = np.minimum(position.astype(int), len(days) - 2)

    def sums(values: Any) -> Any:
        # reduceat gives an element, not 0, for an empty stretch.
        whole = np.add.reduceat(values, before + 1, axis=-1)[..., :-1] * (np.diff(before) > 0)
        return whole + np.diff((position - before) * values[..., before + 1], axis=-1)

    summed: xr.DataArray = xr.apply_ufunc(
        sums, counts, input_core_dims=[[TIME]], output_core_dims=[[dim]]
    )
    return summed


def calendar_years(study: xr.Dataset) -> tuple[Any, Any]:
    """The years that the study touches, and the days on which they begin and the last ends."""
    dates = study["date"].values
    first, last = np.array([dates[0], dates[-1] - np.timedelta64(1, "s")]).astype("datetime64[Y]")
    starts = np.arange(first, last + 2)
    return starts[:-1].astype(int) + 1970, day_of(study, starts)


def day_of(study: xr.Dataset, date: Any) -> Any:
    since = np.asarray(date, "datetime64[s]") - study["date"].values[0].astype("datetime64[s]")
    return study[TIME].values[0] + since / np.timedelta64(1, "D")


def date_of(study: xr.Dataset, day: Any) -> Any:
    seconds = np.round((np.asarray(day) - study[TIME].values[0]) * 86_400).astype("timedelta64[s]")
    return study["date"].values[0].astype("datetime64[s]") + seconds
