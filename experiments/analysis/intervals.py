"""Estimates over seeds with their 95 % intervals. NaN values are runs that are missing.

With fewer than two seeds, an interval is NaN.
"""

import warnings
from typing import Any

import numpy as np
import xarray as xr
from scipy import special

from ..study.study import DRAW, SEED

TAIL = 0.025
Z = float(special.ndtri(1 - TAIL))


def mean_with_interval(values: xr.DataArray) -> dict[str, xr.DataArray]:
    """The mean, its Monte Carlo error, and Student's interval.

    Seeds that share a draw are not independent, so each draw then counts as one cluster.
    """
    seeds, mean = values.count(SEED), values.mean(SEED)
    deviations, clusters, dim = values - mean, seeds, SEED
    if DRAW in values.coords and values[DRAW].dims == (SEED,):
        deviations, dim = _sums_by_draw(deviations), DRAW
        clusters = (_sums_by_draw(values.notnull()) > 0).sum(DRAW)
    freedom = (clusters - 1).where(clusters > 1)
    error = ((deviations**2).sum(dim) * clusters / freedom) ** 0.5 / seeds
    margin = special.stdtrit(freedom, 1 - TAIL) * error
    return {"mean": mean, "error": error, "low": mean - margin, "high": mean + margin}


def _sums_by_draw(values: xr.DataArray) -> xr.DataArray:
    values = values.fillna(0).astype(float).compute().transpose(SEED, ...)
    draws, of_seed = np.unique(values[DRAW], return_inverse=True)
    sums = np.zeros((len(draws), *values.shape[1:]))
    np.add.at(sums, of_seed, values.values)
    return xr.DataArray(sums, values.isel({SEED: 0}, drop=True).coords, (DRAW, *values.dims[1:]))


def spread(values: xr.DataArray) -> dict[str, xr.DataArray]:
    """The median, and the band that holds the middle 95 % of the seeds."""
    with warnings.catch_warnings(action="ignore"):  # where no run is complete
        quantiles = values.quantile([0.5, TAIL, 1 - TAIL], SEED, skipna=bool(values.isnull().any()))
    median, low, high = (quantiles.isel(quantile=i, drop=True) for i in range(3))
    several = values.count(SEED) > 1
    return {"median": median, "band_low": low.where(several), "band_high": high.where(several)}


def wilson(successes: xr.DataArray, trials: xr.DataArray) -> dict[str, xr.DataArray]:
    n = trials.where(trials > 0)
    share = successes / n
    centre = (share + Z**2 / (2 * n)) / (1 + Z**2 / n)
    margin = (Z * (share * (1 - share) / n + Z**2 / (4 * n**2)) ** 0.5 / (1 + Z**2 / n)).where(
        n > 1
    )
    return {
        "probability": share,
        "low": (centre - margin).clip(0, 1),
        "high": (centre + margin).clip(0, 1),
    }


def censored_median(days: xr.DataArray) -> dict[str, xr.DataArray]:
    """The Kaplan–Meier median and its exact interval, where infinity is a censored time.

    All runs are censored on the same day, so both come down to order statistics.
    """
    median, low, high = xr.apply_ufunc(
        _order_statistics,
        days,
        input_core_dims=[[SEED]],
        output_core_dims=[[], [], []],
        vectorize=True,
    )
    return {"median": median, "median_low": low, "median_high": high}


def ratio_with_interval(top: xr.DataArray, bottom: xr.DataArray) -> dict[str, xr.DataArray]:
    """A ratio of paired means by the delta method; NaN unless the divisor is positive."""
    divisor = bottom.mean(SEED).where(lambda mean: mean > 0)
    ratio = top.mean(SEED) / divisor
    residual = mean_with_interval((top - ratio * bottom) / divisor)
    return {"mean": ratio, "low": ratio + residual["low"], "high": ratio + residual["high"]}


def _order_statistics(days: Any) -> tuple[float, float, float]:
    ordered = np.sort(days[~np.isnan(days)])
    n = len(ordered)
    if n == 0:
        return np.nan, np.nan, np.nan
    outside = int(np.sum(special.bdtr(np.arange(n), n, 0.5) <= TAIL))
    low, high = (ordered[outside - 1], ordered[n - outside]) if outside else (np.nan, np.nan)
    return ordered[(n - 1) // 2], low, high
