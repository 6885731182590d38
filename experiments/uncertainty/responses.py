"""The outcomes whose sensitivity is analysed, one number a run."""

from collections.abc import Callable, Mapping

import numpy as np
import xarray as xr

from ..analysis import economics
from ..analysis.outcomes import outcomes, prevalence
from ..analysis.runs import reduce_runs
from ..errors import InputError
from ..store.variables import COMPLETE, VARIABLES
from ..study.study import TIME

RunFunction = Callable[[xr.Dataset], float]

DESCRIPTIONS = {
    "final_pi": "PI among all animals in the last year, %",
    "mean_pi": "PI among all animals over the whole run, %",
    "time_to_eradication": "Day of first freedom, or the last day if there is none",
    "infections": "Infections over the whole run",
    "net_value": "Discounted net value against no control, €",
}


def built_in(study: xr.Dataset, names: list[str]) -> xr.Dataset:
    last_day, found = float(study[TIME][-1]), {}
    if {"final_pi", "time_to_eradication"} & set(names):
        runs = outcomes(study)
        found["final_pi"] = runs.pi_percent
        found["time_to_eradication"] = runs.first_freedom.clip(max=last_day)
    if "mean_pi" in names:
        found["mean_pi"] = prevalence(study, step=last_day).pi_percent.squeeze(TIME, drop=True)
    if "infections" in names:
        found["infections"] = reduce_runs(study, ["infections"], lambda r: r.sum(TIME)).infections
    if "net_value" in names:
        found["net_value"] = economics.net_values(economics.costs(study)).net_value
    if unknown := set(names) - set(found):
        raise InputError(f"unknown outcome {min(unknown)!r}. Allowed: {', '.join(DESCRIPTIONS)}")
    return xr.Dataset({name: found[name] for name in names})


def custom(study: xr.Dataset, functions: Mapping[str, RunFunction]) -> xr.Dataset:
    """Call each function on each run, a dataset with the dimension `time`."""

    def reduce(runs: xr.Dataset) -> xr.Dataset:
        flags = runs[COMPLETE]
        values = {name: np.empty(flags.shape) for name in functions}
        for position in np.ndindex(flags.shape):
            run = runs.isel(dict(zip(flags.dims, position, strict=True)))
            for name, function in functions.items():
                values[name][position] = function(run)
        return xr.Dataset({name: flags.copy(data=array) for name, array in values.items()})

    return reduce_runs(study, [v for v in VARIABLES if v in study and v != COMPLETE], reduce)
