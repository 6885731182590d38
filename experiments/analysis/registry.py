"""Every outcome of a run, declared once.

An entry of OUTCOMES is all that summary, CSV file, report and sensitivity analysis need.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
import xarray as xr

from bvd_conf.schema.base import choices

from ..errors import InputError
from ..store.variables import COMPLETE, STATES
from ..study.study import TIME, name_run
from .labels import UNKNOWN_UNITS, Label
from .periods import sum_between

PERIOD = "period"
VIRUS = ["persistently_infected", "transiently_infected", "pi_pregnancies"]
RunFunction = Callable[[xr.Dataset], Any]
Further = str | Sequence[str] | Mapping[str, RunFunction]
"""Outcomes as a user asks for them: by name, or as functions of one run."""


class Scope(NamedTuple):
    """What an outcome knows besides the counts."""

    edges: Any  # the days that bound its period; for a curve, its periods
    farms: xr.DataArray
    lasting_days: float

    def total(self, values: xr.DataArray) -> xr.DataArray:
        return sum_between(values, self.edges, PERIOD)

    def percent(self, part: xr.DataArray, whole: xr.DataArray) -> xr.DataArray:
        return 100 * self.total(part) / self.total(whole).where(lambda total: total > 0)


class Outcome(NamedTuple):
    long_name: str
    units: str
    counts: Sequence[str]  # a run that lacks one has no value
    reduce: Callable[[xr.Dataset, Scope], xr.DataArray]  # many runs' counts, to a number each
    # Its period, and its columns. A number of the `final` days or of the `whole` run has a mean, a
    # band and a difference. The day of an `event`, or infinity, has a probability and a median.
    kind: Literal["final", "whole", "event"] = "whole"
    heading: str = ""  # short, for tables with a column for each outcome
    caption: str = ""
    # `dots` compare the scenarios. A `curve` over time is for what `Scope.total` sums.
    figure: Literal["dots", "curve"] | None = "dots"
    always: bool = True  # otherwise, only where it is named

    def label(self, final_days: float) -> Label:
        period = f" in the last {final_days:g} days" if self.kind == "final" else ""
        return Label(self.long_name + period, self.units)


def total_of(runs: xr.Dataset, names: Sequence[str]) -> xr.DataArray:
    return sum((runs[name] for name in names[1:]), runs[names[0]])


def _first_freedom(runs: xr.Dataset, _: Scope) -> xr.DataArray:
    def day(present: Any, days: Any) -> Any:
        freed = ~present & np.logical_or.accumulate(present, axis=-1)
        return np.where(freed.any(axis=-1), days[freed.argmax(axis=-1)], np.inf)

    return _freedom(runs, day)


def _lasting_freedom(runs: xr.Dataset, scope: Scope) -> xr.DataArray:
    def day(present: Any, days: Any) -> Any:
        free_from = np.append(days, np.inf)[len(days) - present[..., ::-1].argmax(axis=-1)]
        return np.where(free_from <= days[-1] - scope.lasting_days, free_from, np.inf)

    return _freedom(runs, day)


def _freedom(runs: xr.Dataset, day: Callable[[Any, Any], Any]) -> xr.DataArray:
    """A run that never has the virus is free from its first day."""
    present, days = total_of(runs, VIRUS) > 0, runs[TIME].values
    found: xr.DataArray = xr.apply_ufunc(day, present, days, input_core_dims=[[TIME], []])
    return found.where(present.any(TIME), days[0])


OUTCOMES = {
    "pi_percent": Outcome(
        "PI among all animals",
        "%",
        STATES,
        lambda runs, scope: scope.percent(runs.persistently_infected, total_of(runs, STATES)),
        kind="final",
        heading="PI animals",
        figure="curve",
    ),
    "pi_calves_percent": Outcome(
        "PI among newborn calves",
        "%",
        ["pi_births", "births"],
        lambda runs, scope: scope.percent(runs.pi_births, runs.births),
        kind="final",
        heading="PI calves",
        figure=None,
    ),
    "pi_farms_percent": Outcome(
        "Farms with a PI",
        "%",
        ["farms_with_pi"],
        lambda runs, scope: scope.percent(
            runs.farms_with_pi, xr.ones_like(runs.time) * scope.farms
        ),
        kind="final",
        heading="PI farms",
        figure=None,
    ),
    "first_freedom": Outcome(
        "Time to eradication: first freedom",
        "day",
        VIRUS,
        _first_freedom,
        kind="event",
        heading="first freedom",
        caption="Free means no PI, no TI and no PI foetus. Imports can bring the virus back.",
        figure=None,
    ),
    "lasting_freedom": Outcome(
        "Time to eradication: lasting freedom",
        "day",
        VIRUS,
        _lasting_freedom,
        kind="event",
        heading="lasting freedom",
        caption="Free from then to the end of the run, and for at least {lasting_days:g} days.",
        figure=None,
    ),
    "infections": Outcome(
        "Infections over the whole run",
        "infections",
        ["infections"],
        lambda runs, _: runs.infections.astype(float).sum(TIME),
        always=False,
    ),
}
OUTCOMES |= {
    "final_pi": OUTCOMES["pi_percent"]._replace(always=False),
    "mean_pi": OUTCOMES["pi_percent"]._replace(
        long_name="PI among all animals over the whole run",
        kind="whole",
        heading="",
        figure="dots",
        always=False,
    ),
    "time_to_eradication": OUTCOMES["first_freedom"]._replace(always=False),
}


def is_event(name: object) -> bool:
    return name in OUTCOMES and OUTCOMES[str(name)].kind == "event"


def usual() -> dict[str, Outcome]:
    return {name: outcome for name, outcome in OUTCOMES.items() if outcome.always}


def chosen(given: Further, besides: Sequence[str] = ()) -> dict[str, Outcome]:
    """The names `besides` are allowed too, and left to the caller."""
    if isinstance(given, Mapping):
        return {name: _users_own(name, function) for name, function in given.items()}
    names, allowed = [given] if isinstance(given, str) else given, [*OUTCOMES, *besides]
    for name in names:
        if name not in allowed:
            raise InputError(f"outcomes: unknown outcome {name!r}; {choices(name, allowed)}")
    return {name: OUTCOMES[name] for name in names if name in OUTCOMES}


def _users_own(name: str, function: RunFunction) -> Outcome:
    def value_of(run: xr.Dataset) -> float:
        # xarray's sum of missing values is 0, so the function must not get to see them.
        lacking = [str(count) for count in run if np.isnan(run.variables[count].values).any()]
        try:
            value = float(function(run.drop_vars(lacking)))
        except Exception as error:
            is_a_lookup = isinstance(error, KeyError | AttributeError)
            if is_a_lookup and any(
                repr(count) in str(error).split("Variables on")[0] for count in lacking
            ):
                return math.nan
            where = name_run({key: at.values for key, at in run.coords.items() if not at.dims})
            raise InputError(f"outcomes: {name} gives no number for {where}: {error!r}") from error
        if math.isinf(value):
            raise InputError(f"outcomes: {name} must be finite, or NaN where it has no value")
        return value

    def reduce(runs: xr.Dataset, _: Scope) -> xr.DataArray:
        flags, counts = runs[COMPLETE], runs.drop_vars(COMPLETE).astype(float)
        values = np.full(flags.shape, np.nan)
        for at in np.argwhere(flags.values):
            values[tuple(at)] = value_of(counts.isel(dict(zip(flags.dims, at, strict=True))))
        return flags.copy(data=values)

    return Outcome(name, UNKNOWN_UNITS, (), reduce)
