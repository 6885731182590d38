"""Drawing a design with SALib, and refusing one that could make invalid settings."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from SALib.sample import morris, sobol

from bvd_conf.schema.sensitivity import Sensitivity
from bvd_core.world.spec import Change, RunSpec

from ..errors import InputError
from ..study.design import DUMMY, Design
from ..study.factors import Varied, values_at
from ..study.study import Job

MORRIS_LEVELS = 4
MOST_SAMPLES = 200_000


def unit_problem(names: list[str]) -> dict[str, Any]:
    return {"num_vars": len(names), "names": names, "bounds": [[0.0, 1.0]] * len(names)}


def make_design(analysis: Sensitivity, job: Job) -> Design:
    factors = analysis.factors
    samples = analysis.samples or analysis.default_samples[analysis.method]
    quantiles = _quantiles(analysis, samples)
    varied = Varied(factors, job, "factors", one_at_a_time=analysis.method == "oat")
    current = varied.current
    values = quantiles.copy()
    for column, (key, factor) in enumerate(factors.items()):
        resting: Any = values_at(factor, 0.5) if current[key] is None else current[key]
        values[:, column] = np.nan_to_num(values_at(factor, quantiles[:, column]), nan=resting)
    values[:, -1] = np.nan_to_num(values[:, -1])
    rows = [varied.rounded(dict(zip(factors, row, strict=False))) for row in values.tolist()]
    specs = (job.specs(varied.settings(row)) for row in rows)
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
