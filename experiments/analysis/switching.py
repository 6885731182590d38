"""What comes of the switches by which an authority changes strategy."""

from typing import Any

import numpy as np
import xarray as xr

from bvd_conf.schema.strategy_links import inherited

from ..store.settings import study_of
from ..study.study import SEED, TIME
from .intervals import mean_with_interval
from .labels import Label, Variables, label_of
from .periods import DAYS_PER_YEAR
from .runs import Reduction
from .statistics import time_to
from .strategies import CODE, Course, along_courses, names_of, positions

NAME = "name"
_MOST_TIMES = 300
_LABELS = {
    "back_to_tags": Label("Time at which a switch first brings back the ear tags", "day"),
    "years_under_tags": Label("Time under ear tags since a switch could first fire", "year"),
}


def first_watched(study: xr.Dataset) -> float | None:
    """The first day on which any scenario has a switch; None unless one can fire in the runs."""
    plan, (first, last) = study_of(study), study[TIME].values[[0, -1]]
    names = study[plan.scenario_dim].values.ravel().tolist()
    days = [
        day
        for job in plan.jobs
        for scenario in job.settings.scenarios.keys() & names
        for day, name in job.settings.phases(scenario)
        if day < last and inherited(job.settings.strategies, name, "switch")
    ]
    return float(max(min(days), first)) if days else None


def returns_to_tags(study: xr.Dataset, from_day: float) -> Reduction:
    days = study[TIME].values
    begins = np.arange(len(days) - 1).clip(min=np.searchsorted(days, from_day))
    spans = np.diff(days.clip(min=from_day))

    def of_run(_: Any, course: Course) -> dict[str, float]:
        tags = course.traits.tags[course.in_force]
        # A dated change is no switch, so a phase sets out from its own strategy.
        goes_on = np.diff(course.phase, prepend=-1) == 0
        back = tags & ~np.where(goes_on, np.roll(tags, 1), course.traits.tags[course.dated])
        return {
            "back_to_tags": days[back.argmax()] if back.any() else np.inf,
            "years_under_tags": spans @ tags[begins] / DAYS_PER_YEAR,
        }

    return along_courses(study, [], _LABELS, of_run)


def switch_statistics(runs: xr.Dataset, by_day: float) -> Variables:
    years = runs.years_under_tags
    means = label_of(years).named("years_under_tags", mean_with_interval(years))
    return time_to(runs.back_to_tags, by_day) | means


def shares_in_force(study: xr.Dataset, from_day: float) -> Reduction:
    """The share of the seeds under each strategy that occurs, by `name` and `time`."""
    days, names = study[TIME].values, names_of(study)
    first = np.searchsorted(days, from_day)
    times = np.unique(np.linspace(first, len(days) - 1, _MOST_TIMES).round().astype(int))

    def finish(found: xr.Dataset) -> xr.Dataset:
        at = found[CODE]
        met = np.unique(at.values[at.notnull().values]).astype(int)
        each = xr.DataArray(met, {NAME: [names[position] for position in met]})
        share = (at == each).sum(SEED) / at.count(SEED).where(lambda seeds: seeds > 0)
        return Label("Seeds under the strategy", "1").on(share).to_dataset(name="share")

    return positions(study, times)._replace(finish=finish)
