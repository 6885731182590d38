"""Sensitivity indices from a finished design."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr
from SALib.analyze import morris, sobol

from ..analysis.intervals import mean_with_interval
from ..analysis.statistics import scenario_dim
from ..errors import InputError
from ..store.reading import DAMAGE, study_of
from ..store.variables import COMPLETE
from ..study.design import DUMMY, Design
from ..study.study import SAMPLE, SEED
from . import responses
from .responses import RunFunction
from .sampling import MORRIS_LEVELS, unit_problem

FACTOR, POINT = "factor", "point"
_RESAMPLES = 1000
_FEWEST_TO_RANK = {"morris": 10, "sobol": 64, "oat": 2}


def sensitivity_indices(
    study: xr.Dataset, outcomes: Sequence[str] | Mapping[str, RunFunction] | None = None
) -> xr.Dataset:
    """Indices by `outcome`, scenario and `factor`, from each sample's mean over the seeds.

    `outcomes` are names, or functions of one run; by default those that the study was run for.
    `index` is Morris's μ*, Sobol's total index, or the change over a factor's range, with its
    95 % interval from `index_low` to `index_high`. `above_noise` says that it stands clear of
    the dummy factor. `chance_share` is the share of a single run's variance that is chance.
    """
    design = study_of(study).design
    if design is None:
        raise InputError("the study has no design; make one with `bvd sensitivity`")
    dim = scenario_dim(study)
    study = study if dim in study.dims else study.expand_dims(dim)
    if SAMPLE in study.dims and not study.indexes[SAMPLE].is_monotonic_increasing:
        study = study.sortby(SAMPLE)
    missing = int((~study[COMPLETE]).sum())
    if missing or study.sizes.get(SAMPLE) != len(design.values):
        raise InputError(
            f"{missing or 'some'} of the design's runs are missing, and it can only be analysed "
            "whole. To finish it, repeat its `bvd sensitivity` command with all of its scenarios "
            f"and seeds. {study.attrs.get(DAMAGE, '')}".strip()
        )
    if isinstance(outcomes, Mapping):
        values = responses.custom(study, outcomes)
    else:
        values = responses.built_in(study, list(outcomes or design.outcomes))
    results = []
    for name, outcome in values.data_vars.items():
        if not np.isfinite(outcome).all():
            raise InputError(f"the outcome {name} is not a finite number in every run")
        runs = outcome.transpose(dim, SAMPLE, SEED).values
        results.append(xr.concat([_analyse(design, y) for y in runs], dim, data_vars="all"))
    labels = {"outcome": list(values.data_vars), dim: study[dim].values, FACTOR: design.names}
    indices = xr.concat(results, "outcome", data_vars="all").assign_coords(labels)
    return indices.assign_attrs(
        method=design.method, samples=design.samples, seeds=study.sizes[SEED]
    )


def _analyse(design: Design, y: Any) -> xr.Dataset:
    """`y` is the outcome by sample and seed."""
    means = y.mean(axis=1)
    constant = bool(np.ptp(means) <= 1e-12 * np.abs(means).max())
    with warnings.catch_warnings(action="ignore"):  # resamples without any variance
        result = {"morris": _morris, "sobol": _sobol, "oat": _one_at_a_time}[design.method](
            design, y
        )
    if constant and design.method != "oat":
        result = xr.zeros_like(result)
    if design.method == "oat":
        floor = np.ptp(result.response_mean.values[-1])
        clear = (result.index_low * result.index_high > 0) & (abs(result["index"]) > floor)
    else:
        clear = result.index_low > max(float(result.index_high[design.names.index(DUMMY)]), 0)
    return result.assign(
        above_noise=clear,
        constant=constant,
        outcome_mean=means.mean(),
        chance_share=_chance_share(y),
        can_rank=bool(clear.any()) and design.samples >= _FEWEST_TO_RANK[design.method],
    )


def _chance_share(y: Any) -> float:
    """By a one-way analysis of variance, with the seeds as repeats."""
    if y.shape[1] < 2:
        return np.nan
    within = y.var(axis=1, ddof=1).mean()
    between = max(y.mean(axis=1).var(ddof=1) - within / y.shape[1], 0)
    return float(within / (within + between)) if within > 0 else 0.0


def _with_interval(name: str, centre: Any, margin: Any) -> dict[str, tuple[str, Any]]:
    centre, margin = np.asarray(centre, float), np.asarray(margin, float)
    ends = {name: centre, f"{name}_low": centre - margin, f"{name}_high": centre + margin}
    return {key: (FACTOR, values) for key, values in ends.items()}


def _morris(design: Design, y: Any) -> xr.Dataset:
    found = morris.analyze(
        unit_problem(design.names),
        np.array(design.quantiles),
        y.mean(axis=1),
        num_resamples=_RESAMPLES,
        num_levels=MORRIS_LEVELS,
        seed=design.design_seed + 1,
    )
    signed = {name: (FACTOR, np.asarray(found[name], float)) for name in ("mu", "sigma")}
    result = xr.Dataset(_with_interval("index", found["mu_star"], found["mu_star_conf"]) | signed)
    return result.assign(index_low=result.index_low.clip(min=0))


def _sobol(design: Design, y: Any) -> xr.Dataset:
    means = y.mean(axis=1)
    found = sobol.analyze(
        unit_problem(design.names),
        means if np.ptp(means) else np.arange(len(means), dtype=float),  # SALib fails on a constant
        calc_second_order=False,
        num_resamples=_RESAMPLES,
        seed=design.design_seed + 1,
    )
    return xr.Dataset(
        _with_interval("index", found["ST"], found["ST_conf"])
        | _with_interval("first_order", found["S1"], found["S1_conf"])
    )


def _one_at_a_time(design: Design, y: Any) -> xr.Dataset:
    count = len(design.names)
    curves = xr.DataArray(y.reshape(count, design.samples, -1), dims=(FACTOR, POINT, SEED))
    change = mean_with_interval(curves.isel({POINT: -1}) - curves.isel({POINT: 0}))
    values = np.array(design.values).reshape(count, design.samples, count)
    return xr.Dataset(
        {"index": change["mean"], "index_low": change["low"], "index_high": change["high"]}
        | {f"response_{part}": value for part, value in mean_with_interval(curves).items()}
        | {"factor_value": ((FACTOR, POINT), np.einsum("fpf->fp", values))}
    )
