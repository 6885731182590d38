"""Which strategy each run is under at each logged time, and what that strategy does."""

from collections.abc import Callable, Iterator, Mapping
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from bvd_conf.schema.control import Strategy
from bvd_conf.schema.settings import Settings

from ..errors import InputError
from ..store.settings import study_of
from ..store.variables import COMPLETE
from ..study.keys import with_values
from ..study.population import Population
from ..study.study import SAMPLE, SEED, TIME, Study, unique
from ..study.timelines import switch_targets
from .labels import Label, labelled
from .runs import AStudy, Reduction, by_run, reduce_together

CODE, YEAR = "strategy_in_force", "year"
_LONGEST_YEAR = 366


class Traits(NamedTuple):
    """Of a strategy, with all that its farms follow; or arrays of them over time."""

    vaccinates: Any
    tags: Any  # wherever calves are born
    tags_every_calf: Any  # and no farm stays out
    samples: Any  # young stock or bulk milk, on any farm
    samples_yearly: Any
    tests: Any  # as a routine, on any farm

    def of(self, strategies: Any) -> "Traits":
        return Traits(*(trait[strategies] for trait in self))


class Course(NamedTuple):
    """Of one run. Strategies are positions in `names_of` the study."""

    population: Population
    phase: Any  # of the scenario, at each logged time
    dated: Any
    in_force: Any
    traits: Traits  # of each strategy
    now: Traits  # at each logged time


def strategies_in_force(study: AStudy) -> xr.DataArray:
    """The name of the strategy that each run is under, after any switches.

    Args:
        study: As `run` or `open_study` returns it. Of a large one, select runs or a period first.
    Returns:
        A name at each logged `time`; "" for a run that is not complete.
    Example:
        >>> stopped = (bvd.strategies_in_force(study) == "stop").mean("seed")
    """
    found = reduce_together(study, positions(study))[0][CODE].fillna(-1).astype(int)
    names = np.array([*names_of(study), ""], object)
    return Label("Name of the strategy in force", "1").on(found.copy(data=names[found.values]))


def names_of(study: xr.Dataset) -> list[str]:
    return unique(name for job in study_of(study).jobs for name in job.settings.strategies)


def positions(study: xr.Dataset, times: Any = slice(None)) -> Reduction:
    """In `names_of` the study, at these positions along time."""
    courses, days = _Courses(study), study[TIME].values[times]

    def reduce(runs: xr.Dataset) -> xr.Dataset:
        flags = runs[COMPLETE]
        found = np.full((*flags.shape, len(days)), np.nan, np.float32)
        for at, course in courses.of(runs):
            found[at] = course.in_force[times]
        return xr.Dataset({CODE: ((*flags.dims, TIME), found)}, {**flags.coords, TIME: days})

    return Reduction([CODE], reduce)


def along_courses(
    study: xr.Dataset,
    variables: list[str],
    labels: dict[str, Label],
    numbers_of: Callable[[dict[str, Any], Course], Mapping[str, Any]],
    years: int | None = None,
) -> Reduction:
    """From a function of a run's plain arrays, NaN if uncounted. What it leaves out is NaN.

    With `years`, it gives so many numbers for each label.
    """
    courses, more = _Courses(study), {} if years is None else {YEAR: years}

    def reduce(runs: xr.Dataset) -> xr.Dataset:
        dims, arrays = by_run(runs, variables)
        found = {name: np.full((*runs[COMPLETE].shape, *more.values()), np.nan) for name in labels}
        for at, course in courses.of(runs):
            run = {name: values[at] for name, values in zip(variables, arrays, strict=True)}
            for name, number in numbers_of(run, course).items():
                found[name][at] = number
        return xr.Dataset(
            {name: ((*dims, *more), found[name]) for name in labels}, runs[COMPLETE].coords
        )

    return Reduction([*variables, CODE], reduce, partial(labelled, labels=labels))


def followed(settings: Settings, name: str, *, with_calves: bool = False) -> list[Strategy]:
    """What farms follow under a strategy; or only those that can breed."""
    strategy = settings.strategy(name)
    if not strategy.by_farm:
        return [strategy]
    return [
        own
        for entry in strategy.by_farm
        if not (with_calves and entry.type)
        or any(settings.farm_types[kind].breeds for kind in entry.type or ())
        for own in followed(settings, entry.strategy, with_calves=with_calves)
    ]


def traits_of(settings: Settings, name: str) -> Traits:
    everywhere, breeding = followed(settings, name), followed(settings, name, with_calves=True)
    periods = [
        days for own in everywhere for days in (own.young_calf_window, own.bulk_milk) if days
    ]
    return Traits(
        vaccinates=any(own.vaccination for own in everywhere),
        tags=all(own.ear_tag for own in breeding),
        tags_every_calf=all(own.ear_tag and own.testing_coverage == 1 for own in breeding),
        samples=bool(periods),
        samples_yearly=bool(periods) and max(periods) <= _LONGEST_YEAR,
        tests=bool(periods) or any(own.ear_tag for own in everywhere),
    )


class _Courses:
    """Works out each scenario once, however many runs have it."""

    def __init__(self, study: xr.Dataset) -> None:
        self._plan, self._days, self._names = study_of(study), study[TIME].values, names_of(study)
        self._scenario = cache(self._work_out)

    def of(self, runs: xr.Dataset) -> Iterator[tuple[tuple[int, ...], Course]]:
        flags, (codes,) = runs[COMPLETE], by_run(runs, [CODE])[1]
        labels = {dim: self._labels(flags, dim) for dim in self._plan.coords}
        for at in map(tuple, np.argwhere(flags.values)):
            own = {dim: values.item(at) for dim, values in labels.items()}
            swept = tuple((key, own[key]) for key in self._plan.jobs[0].labels)
            course, targets = self._scenario(
                swept, own[self._plan.scenario_dim], _varied(self._plan, own)
            )
            if (switched := codes[at] > 0).any():  # older runs have no codes, and no switches
                in_force = course.dated.copy()
                in_force[switched] = targets[codes[at][switched].astype(int) - 1]
                course = course._replace(in_force=in_force, now=course.traits.of(in_force))
            yield at, course

    def _labels(self, flags: xr.DataArray, dim: str) -> Any:
        if dim in flags.coords:
            return flags[dim].broadcast_like(flags).transpose(*flags.dims).values
        if len(labels := self._plan.coords[dim]) > 1:
            raise InputError(f"the study has lost its coordinate {dim}; select without drop=True")
        return np.full(flags.shape, labels[0])

    def _work_out(
        self, swept: tuple[Any, ...], scenario: str, varied: tuple[tuple[str, float], ...]
    ) -> tuple[Course, Any]:
        job = self._plan.job_at(dict(swept))
        assert job is not None, "a complete run has a job"
        settings, unused = job.settings, set(self._names) - set(job.settings.strategies)
        if changes := {
            key: value
            for key, value in varied
            if not key.startswith("strategies.") or key.split(".")[1] in settings.strategies
        }:
            settings = with_values(settings, changes)
        starts, names = zip(*settings.phases(scenario), strict=True)
        phase = np.searchsorted(starts, self._days, side="right") - 1
        dated = np.array([self._names.index(name) for name in names])[phase]
        none = [False] * len(Traits._fields)
        table = np.array([none if n in unused else traits_of(settings, n) for n in self._names])
        targets = np.array([self._names.index(n) for n in switch_targets(settings, scenario)], int)
        traits = Traits(*table.T)
        return Course(job.population, phase, dated, dated, traits, traits.of(dated)), targets


def _varied(plan: Study, labels: dict[str, Any]) -> tuple[tuple[str, float], ...]:
    """Those of a run's drawn values that bear on its course, no finer than they matter."""
    values = plan.draws.values(labels[SEED]) if plan.draws else {}
    if plan.design:
        values |= zip(plan.design.factors, plan.design.values[labels[SAMPLE]], strict=False)
    found = []
    for key, value in values.items():
        if key.startswith("milestones."):
            found.append((key, value))
        elif key.endswith(".testing_coverage"):
            found.append((key, int(value == 1)))
        elif key.endswith((".young_calf_window", ".bulk_milk")):
            found.append((key, _LONGEST_YEAR + (value > _LONGEST_YEAR)))
    return tuple(found)
