"""Whether the options of a decision keep the free status, or gain and then keep it."""

import math
from functools import cache, partial
from typing import Any

import numpy as np
import xarray as xr

from ..store.settings import study_of
from ..store.variables import STATES
from ..study.legal_survey import legal_size
from ..study.study import SEED, TIME
from .free_status import MOST_ANIMALS_NOT_FREE, MOST_FARMS_NOT_FREE, farms_sampled
from .labels import Label
from .periods import DAYS_PER_YEAR, calendar_years, last_day
from .runs import Reduction
from .statistics import scenario_dim
from .strategies import YEAR, Course, along_courses
from .swept import job_values

LIKELY, LEEWAY = 0.5, 0.1
MOST_YEARS_POOLED = 5
_ERROR_OF_A_MEDIAN = 1.25  # as a multiple of the mean's
_LABELS = {
    "farms": Label("Farms that are not free, or infected, as a multiple of the legal limit", "1"),
    "animals": Label("Animals that are not free, as a multiple of the legal limit", "1"),
    "breach": Label("Vaccination, or no routine testing", "1"),
    "survey": Label("Farms surveyed, as a multiple of the legal minimum, if it applies", "1"),
}
_legal_size = cache(legal_size)


def least_probability(keeps: Any, reference: float = 1.0) -> float:
    """Of keeping the status, for an option to be allowed: nearly that of a lawful reference, or of
    the surest of these options. It may be that none of them is likely to keep it."""
    surest = float(np.nanmax(keeps))
    return max(min(surest, reference) - LEEWAY, LIKELY if surest >= LIKELY else 0) - 1e-9


def years_from(study: xr.Dataset, day: float) -> Reduction:
    """What the law looks at in each run, by calendar year from the decision on."""
    days, new_years = study[TIME].values, _new_years(study, day)
    counts = [*STATES, "farms_not_free", "farms_with_pi", "animals_not_free", "farms_surveyed"]
    rows = np.searchsorted(days, new_years.clip(day, last_day(study)))
    rows[-1] = max(rows[-1], rows[-2] + 1)
    of_run = partial(_years, days, new_years, rows)
    return along_courses(study, counts, _LABELS, of_run, len(rows) - 1)


def judged(
    study: xr.Dataset, years: xr.Dataset, gained: xr.DataArray, held: xr.DataArray, day: float
) -> xr.Dataset:
    """From `years_from`, the day of official freedom, and `economics.free_status` as a number."""
    draws, seeds = study_of(study).draws, study[SEED].values.tolist()
    groups = np.array([draws.position(seed) if draws and draws.keys else 0 for seed in seeds])
    scale = job_values(
        study,
        lambda job: {
            "every": job.population.every,
            "needed": _legal_size(job.population.every * len(job.population.labels)),
        },
    )

    def of_each_option(function: Any, values: xr.DataArray, *numbers: Any) -> Any:
        dims = [[SEED, YEAR], *[[]] * len(numbers)]
        return xr.apply_ufunc(
            function,
            values,
            *numbers,
            input_core_dims=dims,
            output_core_dims=dims[:1],
            vectorize=True,
        )

    pooled = partial(of_each_option, partial(_for_the_population, groups))
    is_thin = of_each_option(_falls_short, years.survey, scale["every"], scale["needed"])
    breach = (years.breach > 0) | is_thin
    fails = breach | (pooled(years.farms, scale["every"]) > 1)
    fails |= pooled(years.animals, scale["every"]) > 1
    early = (gained <= day).where(gained.notnull()).mean([SEED, scenario_dim(study)])
    is_free = held.fillna(early >= LIKELY) > 0
    ends = xr.DataArray(_new_years(study, day)[1:], dims=YEAR)
    holds = is_free | ((~fails & (gained <= ends)).cumsum(YEAR) > 0)
    is_known = years.breach.notnull().any(YEAR) & (is_free | gained.notnull())
    keeps = holds.any(YEAR) & ~(holds & fails).any(YEAR)
    found = {"keeps_status": keeps.where(is_known), "is_lawful": ~breach.any(YEAR)}
    return xr.Dataset(found | {"is_free": is_free})


def _new_years(study: xr.Dataset, day: float) -> Any:
    """Around the years that are judged. A few days at the end make no year."""
    edges = calendar_years(study)[1]
    edges = edges[np.searchsorted(edges, day, side="right") - 1 :]
    return edges[: max(int(np.searchsorted(edges, last_day(study) - DAYS_PER_YEAR / 2)), 1) + 1]


def _years(
    days: Any, new_years: Any, rows: Any, run: dict[str, Any], course: Course
) -> dict[str, Any]:
    now, farms, span = course.now, len(course.population.labels), slice(rows[0], rows[-1])

    starts = (rows[:-1] - rows[0]).clip(max=rows[-1] - rows[0] - 1)

    def total(values: Any) -> Any:
        return np.add.reduceat(values[span], starts, dtype=float)

    animals = np.maximum(sum(total(run[state]) for state in STATES), 1)
    is_whole = (new_years[:-1] >= days[0]) & (new_years[1:] <= days[-1])
    bounds = np.searchsorted(days, new_years).clip(max=len(days) - 1)
    sampled = farms_sampled(bounds, run, now, course.population)
    if len(sampled) > 1 and not is_whole[-1]:  # a year's survey is not done before its end
        sampled[-1], is_whole[-1] = sampled[-2], is_whole[-2]
    needs_survey = is_whole & (total(~now.tags_every_calf) > 0)
    needed = _legal_size(course.population.every * farms)
    # The survey is to show that few farms are infected, so not seeing them keeps no status.
    with_cases = np.fmax(total(run["farms_not_free"]), total(run["farms_with_pi"]))
    return {
        "farms": with_cases / np.diff(rows).clip(min=1) / farms / MOST_FARMS_NOT_FREE,
        "animals": total(run["animals_not_free"]) / animals / MOST_ANIMALS_NOT_FREE,
        "breach": (total(now.vaccinates) > 0) | (total(now.tests) == 0),
        "survey": np.where(needs_survey, sampled / needed, np.nan),
    }


def _for_the_population(groups: Any, shares: Any, every: float) -> Any:
    """A population is like `every` samples together, in which one farm's case is a small share.

    So each run gets the mean of up to so many runs of its draw, or else of several years.
    """
    if not every > 1:
        return shares
    found, years = shares.copy(), shares.shape[1]
    counted = ~np.isnan(shares[:, 0])
    for group in np.unique(groups[counted]):
        runs = np.flatnonzero(counted & (groups == group))
        for block in np.array_split(runs, max(len(runs) // int(every), 1)):
            width = min(math.ceil(every / len(block)), MOST_YEARS_POOLED, years)
            means = np.convolve(shares[block].mean(axis=0), np.ones(width) / width, "valid")
            found[block] = np.pad(means, (width - 1, 0), mode="edge")
    return found


def _falls_short(sizes: Any, every: float, needed: float) -> Any:
    """A sample has few of a survey's farms, by a chance that the population does not have.

    So the median run is judged, within its error, and a single one only if it is far from that.
    """
    if not every > 1:
        return sizes < 1
    spread, runs = math.sqrt((every - 1) / needed), (~np.isnan(sizes)).sum(axis=0)
    usual = np.nanmedian(np.where(runs > 0, sizes, 1), axis=0)
    error = _ERROR_OF_A_MEDIAN * spread / np.sqrt(runs.clip(min=1))
    is_usual = sizes < 1 + 4 * spread
    return (is_usual & (usual + 2 * error < 1)) | (sizes < max(1 - 4 * spread, 1 / needed))
