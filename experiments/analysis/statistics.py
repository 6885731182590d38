"""Statistics over seeds. Each takes per-run values, and keeps all other dimensions."""

from collections.abc import Mapping

import numpy as np
import xarray as xr

from ..errors import InputError
from ..store.reading import refuse_repeated_labels
from ..study.study import NO_CONTROL, SEED
from .intervals import Z, censored_median, mean_with_interval, spread, wilson
from .outcomes import FREEDOMS

PRECISION = 0.1
PROBABILITY_PRECISION = 0.05


class MissingReferenceError(InputError):
    """The study has no complete run of the scenario to compare with."""


def ensemble(runs: xr.Dataset) -> xr.Dataset:
    """For each variable X: X_mean, its Monte Carlo X_error and interval X_low to X_high,
    X_median, and the 95 % band over seeds, X_band_low to X_band_high."""
    return named({x: mean_with_interval(runs[x]) | spread(runs[x]) for x in _measures(runs)})


def eradication(runs: xr.Dataset, *, by_day: float | xr.DataArray | None = None) -> xr.Dataset:
    """From `outcomes`: the probability of each freedom by a day, and the time to it.

    Runs that never get there are censored: an infinite median or limit means "not within the
    runs", and the restricted mean counts such a run with its last day.
    """
    refuse_repeated_labels(runs)
    last_day = runs.attrs["last_day"]
    by_day = last_day if by_day is None else by_day
    return named(
        {
            name: wilson((runs[name] <= by_day).sum(SEED), runs[name].count(SEED))
            | censored_median(runs[name])
            | {"restricted_mean": runs[name].clip(max=last_day).mean(SEED)}
            for name in FREEDOMS
        }
    )


def differences(runs: xr.Dataset, *, reference: str = NO_CONTROL) -> xr.Dataset:
    """Each variable's mean difference from the reference scenario, paired by seed."""
    paired = runs[_measures(runs)] - reference_runs(runs, reference)
    return named({f"{x}_difference": mean_with_interval(paired[x]) for x in paired.data_vars})


def seeds_needed(
    runs: xr.Dataset,
    *,
    precision: float = PRECISION,
    probability_precision: float = PROBABILITY_PRECISION,
) -> xr.Dataset:
    """Seeds for a 95 % interval of ± `precision` times each mean, and of
    ± `probability_precision` on the probability of a freedom by the end."""
    if not (0 < precision < 1 and 0 < probability_precision < 1):
        raise InputError("a precision must be a share between 0 and 1, such as 0.1")
    refuse_repeated_labels(runs)
    needed = {}
    for name, values in runs.data_vars.items():
        seeds = values.count(SEED)
        if name in FREEDOMS:
            # Wilson's centre, since 0 successes in a few seeds do not show that there is no spread.
            share = ((values < np.inf).sum(SEED) + Z**2 / 2) / (seeds + Z**2)
            count = Z**2 * share * (1 - share) / probability_precision**2
        else:
            estimate = mean_with_interval(values)
            wanted = (precision * estimate["mean"]).where(estimate["mean"] != 0)
            count = (
                seeds * (Z * estimate["error"] / wanted) ** 2 + Z**2 / 2
            )  # the last: for Student's t
        needed[f"{name}_seeds_needed"] = np.ceil(count.where(seeds > 1))
    return xr.Dataset(needed)


def scenario_dim(data: xr.Dataset) -> str:
    return "strategy" if "strategy" in data.coords else "scenario"


def reference_runs(runs: xr.Dataset, reference: str) -> xr.Dataset:
    refuse_repeated_labels(runs)
    dim, label = scenario_dim(runs), str(reference)
    if dim in runs.dims and label in runs[dim].values.tolist():
        chosen = runs.sel({dim: label}, drop=True)
        if chosen.to_dataarray().notnull().any():
            return chosen
    raise MissingReferenceError(
        f"the study has no complete run of the reference, {dim} {label}. To add it, repeat the "
        f"study's `bvd run` command with {dim}={label} and out= set to this store"
    )


def named(estimates: Mapping[str, Mapping[str, xr.DataArray]]) -> xr.Dataset:
    return xr.Dataset(
        {
            f"{name}_{part}": value
            for name, parts in estimates.items()
            for part, value in parts.items()
        }
    )


def _measures(runs: xr.Dataset) -> list[str]:
    """Censored times have statistics of their own."""
    refuse_repeated_labels(runs)
    return [str(name) for name in runs.data_vars if name not in FREEDOMS]
