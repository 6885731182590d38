"""Runs against observations, and priors against posteriors."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullFormatter

from ...analysis.surveillance import surveillance
from ...files.posterior import regions_of
from ...store.settings import study_of
from ...study.factors import distribution_of
from ...study.observations import Observation
from ...study.study import SEED, unique
from ..text.fit import (
    MIDDLE_90,
    has_flat_priors,
    in_region,
    last_fitted_year,
    observations_of,
    priors_of,
    quantities_of,
    title_of,
)
from ..text.rows import Row
from .style import BLUE, GREY, LOOKS, PLAIN_NUMBERS, add_legend, panels, wrapped

_MARKERS = {"=": "o", "<": "v", ">": "^"}
_YEARS_BEFORE = 2


def fit_figure(fit: xr.DataTree, quantities: Sequence[str] = (), ax: Any = None) -> Figure:
    """A panel for each region and each of these quantities, or else of all."""
    fits = regions_of(fit)
    pairs = [(region, q) for region, own in fits.items() for q in quantities or quantities_of(own)]
    figure, axes = panels(len(pairs), 2, 3.0, ax)
    for (region, quantity), axis in zip(pairs, axes, strict=True):
        fit = fits[region]
        runs, last = fit["posterior_predictive"][quantity], last_fitted_year(fit)
        _draw_runs(axis, runs.stack({SEED: ("chain", "draw")}), "runs: median, 90 % band", LOOKS[0])
        if runs.year.max() > last:
            axis.axvspan(
                last + 0.5, runs.year.max() + 0.5, color=GREY, alpha=0.12, lw=0, label="held out"
            )
        _draw_observations(axis, [one for one in observations_of(fit) if one.quantity == quantity])
        axis.set_title(in_region(region, title_of(quantity)))
    add_legend(axes)
    return figure


def surveillance_figure(study: xr.Dataset, rows: list[Row], ax: Any = None) -> Figure:
    observations = study_of(study).observations
    reported = surveillance(study, unique(one.quantity for one in observations))
    figure, axes = panels(len(reported.data_vars), 2, 3.2, ax)
    years = reported.year >= min(one.year for one in observations) - _YEARS_BEFORE
    for (quantity, runs), axis in zip(reported.isel(year=years).items(), axes, strict=True):
        for row, look in zip(rows, LOOKS, strict=False):
            name = wrapped(" ".join(map(str, row.labels.values())), 30, 1)
            _draw_runs(axis, row.pick(runs), name, look)
        _draw_observations(axis, [one for one in observations if one.quantity == quantity])
        axis.set_title(title_of(str(quantity)))
    add_legend(axes)
    return figure


def posterior_figure(fit: xr.DataTree, ax: Any = None) -> Figure:
    priors = priors_of(fit)
    figure, axes = panels(len(priors), 3, 1.8, ax)
    for (key, prior), axis in zip(priors.items(), axes, strict=True):
        is_logarithmic = prior.distribution == "loguniform"
        edges = (np.geomspace if is_logarithmic else np.linspace)(prior.min, prior.max, 21)
        draws = _shares(fit["posterior"][key], edges)
        flat = np.diff(distribution_of(prior).cdf(edges))
        before = flat if has_flat_priors(fit) else _shares(fit["prior"][key], edges)
        axis.stairs(draws, edges, fill=True, color=BLUE, alpha=0.6, label="posterior")
        axis.stairs(before, edges, color="black", ls="--", label="prior")
        axis.set(xscale="log" if is_logarithmic else "linear", yticks=[])
        axis.set_title(wrapped(key.replace(".", ". "), 40).replace(". ", "."))
        axis.xaxis.set_major_formatter(PLAIN_NUMBERS)
        axis.xaxis.set_minor_formatter(NullFormatter())
        if is_logarithmic and prior.max < 100 * prior.min:
            axis.set_xticks([float(f"{tick:.2g}") for tick in edges[::10]])
    add_legend(axes)
    return figure


def _shares(draws: Any, edges: Any) -> Any:
    return np.histogram(draws, edges)[0] / draws.size


def _draw_runs(axis: Any, runs: xr.DataArray, label: str, look: tuple[str, str]) -> None:
    values = runs.transpose(SEED, "year").values
    values = values[~np.isnan(values).any(axis=1)]
    if len(values):
        median, low, high = np.quantile(values, MIDDLE_90, axis=0)
        axis.fill_between(runs.year, low, high, color=look[0], alpha=0.18, linewidth=0)
        axis.plot(
            runs.year, median, color=look[0], linestyle=look[1], marker=".", ms=3, label=label
        )


def _draw_observations(axis: Any, seen: list[Observation]) -> None:
    for one in seen:
        label = {"=": "observed", "<": "an upper bound", ">": "a lower bound"}[one.relation]
        is_secondary = "secondary" in one.source
        axis.errorbar(
            one.year,
            one.value,
            one.error and min(one.error, one.value),
            color="black",
            linestyle="none",
            marker=_MARKERS[one.relation],
            markersize=5,
            markerfacecolor="white" if is_secondary else "black",
            label=f"{label}, from a secondary source" if is_secondary else label,
        )
    values = [one.value for one in seen if one.value > 0]
    if values and max(values) > 5 * min(values):
        axis.set_yscale("symlog", linthresh=10 ** np.floor(np.log10(min(values))), linscale=0.5)
        axis.yaxis.set_major_formatter(PLAIN_NUMBERS)
        axis.autoscale()
    axis.set_ylim(bottom=0)
    axis.xaxis.set_major_locator(MaxNLocator(7, integer=True, steps=[1, 2, 5, 10]))
    axis.ticklabel_format(axis="x", useOffset=False)
