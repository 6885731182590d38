"""Drawing a design with SALib, and refusing one that could make invalid settings."""

import itertools
import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from SALib.sample import morris, sobol
from scipy import stats

from bvd_conf.schema.sensitivity import Factor, Sensitivity
from bvd_conf.schema.settings import Settings
from bvd_core.world.spec import Change, RunSpec

from ..errors import InputError
from ..study.design import DUMMY, Design, with_values
from ..study.keys import value_at
from ..study.specs import run_specs
from ..study.study import Job

MORRIS_LEVELS = 4
MOST_SAMPLES = 200_000
_MOST_FOR_ALL_CORNERS = 8
_SHARED_BY_ALL_RUNS = ("days", "log_interval", "calendar", "record", "population")


def unit_problem(names: list[str]) -> dict[str, Any]:
    return {"num_vars": len(names), "names": names, "bounds": [[0.0, 1.0]] * len(names)}


def make_design(analysis: Sensitivity, job: Job) -> Design:
    factors, base, population = analysis.factors, job.settings, job.population
    current = {key: _current_value(key, base) for key in factors}
    whole = {key for key, value in current.items() if isinstance(value, int)}

    def as_settings(values: Mapping[str, float]) -> dict[str, float]:
        return {key: round(value) if key in whole else value for key, value in values.items()}

    samples = analysis.samples or analysis.default_samples[analysis.method]
    quantiles = _quantiles(analysis, samples)
    for corner in _corners(factors, one_at_a_time=analysis.method == "oat"):
        _settings_at(as_settings(corner), base)
    values = quantiles.copy()
    for column, (key, factor) in enumerate(factors.items()):
        resting: Any = _values(factor, 0.5) if current[key] is None else current[key]
        values[:, column] = np.nan_to_num(_values(factor, quantiles[:, column]), nan=resting)
    values[:, -1] = np.nan_to_num(values[:, -1])
    rows = [as_settings(dict(zip(factors, row, strict=False))) for row in values.tolist()]
    specs = (run_specs(_settings_at(row, base), population) for row in rows)
    return Design(
        method=analysis.method,
        samples=samples,
        design_seed=analysis.design_seed,
        factors={key: factor.model_dump(exclude_none=True) for key, factor in factors.items()},
        outcomes=list(analysis.outcomes),
        quantiles=quantiles.tolist(),
        values=[
            [*row.values(), dummy] for row, dummy in zip(rows, values[:, -1].tolist(), strict=True)
        ],
        chance_from=_first_difference(specs),
    )


def _current_value(key: str, base: Settings) -> float | None:
    if key.split(".")[0] in _SHARED_BY_ALL_RUNS:
        raise InputError(f"factors: {key} cannot be a factor, since all runs of a design share it")
    everything = base.model_dump()
    everything["strategies"] = {name: base.strategy(name).model_dump() for name in base.strategies}
    try:
        value = value_at(everything, key)
    except InputError as error:
        raise InputError(f"factors: {error}") from None
    if isinstance(value, bool) or not isinstance(value, int | float | None):
        parts = f"; name one of its keys: {', '.join(value)}" if isinstance(value, dict) else ""
        raise InputError(f"factors: {key} is not a number{parts}")
    return value


def _quantiles(analysis: Sensitivity, samples: int) -> Any:
    """Points of the unit cube. With one factor at a time, the resting ones are NaN."""
    names = [*analysis.factors, DUMMY]
    if samples * (len(names) + 2) > MOST_SAMPLES:
        raise InputError(
            f"samples must be at most {MOST_SAMPLES // (len(names) + 2):,} for these factors"
        )
    if analysis.method == "morris":
        return morris.sample(unit_problem(names), samples, MORRIS_LEVELS, seed=analysis.design_seed)
    if analysis.method == "sobol":
        if samples & (samples - 1):
            raise InputError(
                f"samples must be a power of 2 for method=sobol, such as 128, not {samples}"
            )
        return sobol.sample(
            unit_problem(names), samples, calc_second_order=False, seed=analysis.design_seed
        )
    points = np.full((len(names), samples, len(names)), np.nan)
    for column in range(len(names)):
        points[column, :, column] = np.linspace(0, 1, samples)
    return points.reshape(-1, len(names))


def _values(factor: Factor, quantiles: Any) -> Any:
    low, high, width = factor.min, factor.max, factor.max - factor.min
    if factor.mode is not None:
        shape = stats.triang((factor.mode - low) / width, low, width)
    elif factor.mean is not None and factor.sd is not None:
        limits = (low - factor.mean) / factor.sd, (high - factor.mean) / factor.sd
        shape = stats.truncnorm(*limits, factor.mean, factor.sd)
    elif factor.distribution == "loguniform":
        shape = stats.loguniform(low, high)
    else:
        shape = stats.uniform(low, width)
    return np.clip(shape.ppf(quantiles), low, high)


def _corners(factors: Mapping[str, Factor], one_at_a_time: bool) -> Iterator[dict[str, float]]:
    """The extremes of factors that can contradict each other: those within one section."""
    sections: dict[str, list[str]] = {}
    for key in factors:
        sections.setdefault(key if one_at_a_time else key.split(".")[0], []).append(key)
    for keys in sections.values():
        ends = [(factors[key].min, factors[key].max) for key in keys]
        if len(keys) <= _MOST_FOR_ALL_CORNERS:
            sides = list(itertools.product((0, 1), repeat=len(keys)))
        else:  # all at one end, and each by itself at the other
            sides = [
                tuple(side ^ (i == odd) for i in range(len(keys)))
                for side in (0, 1)
                for odd in range(-1, len(keys))
            ]
        for corner in sides:
            yield {key: end[side] for key, end, side in zip(keys, ends, corner, strict=True)}


def _settings_at(values: Mapping[str, float], base: Settings) -> Settings:
    try:
        settings = with_values(base, values)
        for scenario in base.scenarios:
            if [s for _, s in settings.phases(scenario)] != [s for _, s in base.phases(scenario)]:
                raise InputError(f"the strategies of {scenario} would come in another order")
    except InputError as error:
        point = ", ".join(f"{key}={value:g}" for key, value in values.items())
        raise InputError(
            f"factors: the ranges allow {point}, which is not valid:\n{error}"
        ) from None
    return settings


def _first_difference(samples: Iterator[dict[str, RunSpec]]) -> float | None:
    """The first day on which any two samples differ, if they ever do."""
    first, earliest = next(samples), math.inf
    for specs in samples:
        for scenario, spec in specs.items():
            if spec.setup != first[scenario].setup:
                earliest = 0.0
            differing: set[Change] = set(spec.changes) ^ set(first[scenario].changes)
            earliest = min([earliest, *(change.day for change in differing)])
    return None if earliest == math.inf else earliest
