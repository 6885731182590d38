"""From a command's arguments to a checked study. Nothing runs and nothing is written here."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar, cast

from bvd_conf.schema.base import choices
from bvd_conf.schema.calendar import is_date
from bvd_conf.schema.calibration import Calibration
from bvd_conf.schema.search import Search
from bvd_conf.schema.sensitivity import Sensitivity
from bvd_conf.schema.settings import Invocation, Selection, Settings
from bvd_conf.schema.strategy_links import needed_by

from ..errors import InputError
from ..files.farms.selection import load_population
from ..study.farm_types import types_of_farms
from ..study.flows import packed_flows
from ..study.idle_rules import idle_rules
from ..study.keys import checked, part, value_at
from ..study.movements import Movements
from ..study.population import Population
from ..study.regimes import check_by_farm
from ..study.request import Request
from ..study.specs import places_for_neighbours
from ..study.study import Job, Label, Study
from .compose import Composed, compose
from .overrides import key_of
from .posterior_and_data import with_evidence
from .user_folder import GROUPS

Read = TypeVar("Read")
MOST_RUNS = 10_000_000
MOST_FARM_RECORDS = 100_000_000
OWN_KEYS = {
    "sensitivity": (*Sensitivity.model_fields, "default_factors"),
    "calibrate": tuple(Calibration.model_fields),
    "search": (*Search.model_fields, "default_levers"),
}
"""The keys that only one command takes."""
_KEYS = (
    "until",
    *Selection.model_fields,
    *Invocation.model_fields,
    *Settings.model_fields,
    *(key for keys in OWN_KEYS.values() for key in keys),
)
_FIXED_SETTINGS = ("days", "log_interval", "calendar", "record")


def read_request(
    arguments: Sequence[str], *, multirun: bool = False, config_dir: Path | None = None
) -> Request:
    refuse_keys_of_others(arguments, "run")
    return request_from(compose(arguments, multirun, config_dir))


def request_from(composed: list[Composed], more_scenarios: Sequence[str] = ()) -> Request:
    config = composed[0].config
    _check_keys(composed[0])
    selection, invocation = part(Selection, config), part(Invocation, config)
    names = [*(selection.strategy or selection.scenario), *more_scenarios]
    files = _Files()
    jobs = _with_plain_labels([_job(job, selection, names, files) for job in composed])
    seeds = _seeds(selection, are_listed=isinstance(config["seed"], list))
    study = Study(
        "strategy" if selection.strategy else "scenario", seeds, jobs, region=selection.region
    )
    if config["until"] is not None:
        calendar = study.settings.calendar
        study = replace(study, until=str(calendar.date_of(calendar.day_of(config["until"]))))
    check_size(study)
    study, notes = with_evidence(study, selection, composed[0])
    idle = dict.fromkeys(note for job in jobs for note in idle_rules(job.settings))
    return Request(study, invocation, (*notes, *idle, *_samples(jobs), *composed[0].notes))


def _samples(jobs: list[Job]) -> list[str]:
    """A file's description says already that it is sampled."""
    farms = (job.settings.population for job in jobs)
    sampled = {(one.name, one.every): None for one in farms if one.every > 1 and not one.file}
    return [
        f"The farms of {name} are a sample of 1 in {every:,}; population.every=1 runs them all."
        for name, every in sampled
    ]


class _Files:
    """Reads each file once, however many jobs name it."""

    def __init__(self) -> None:
        self._read: dict[str, Any] = {}

    def population(self, settings: Settings) -> Population:
        source = settings.population, bool(settings.farm_types)
        return self._once(repr(source), load_population, *source)

    def movements(self, settings: Settings) -> Movements | None:
        if settings.movements.file is None:
            return None
        from ..files.movements.placing import load_movements  # pandas is slow to import

        farms = self.population(settings)
        source = repr(settings.movements) + farms.digest
        return self._once(source, load_movements, settings.movements, farms)

    def _once(self, source: str, read: Callable[..., Read], *arguments: Any) -> Read:
        if source not in self._read:
            self._read[source] = read(*arguments)
        return cast(Read, self._read[source])


def refuse_keys_of_others(arguments: Sequence[str], command: str) -> None:
    for argument in arguments:
        key = key_of(argument).split(".")[0]
        for owner, keys in OWN_KEYS.items():
            if key in keys and owner != command:
                raise InputError(f"{key} belongs to `bvd {owner}`, not to `bvd {command}`")


def _check_keys(job: Composed) -> None:
    for key in job.config:
        if key not in _KEYS:
            raise InputError(f"unknown key {key!r}; {choices(key, _KEYS)}")
    for key in job.swept:
        section = key.split(".")[0]
        if key != "industry" and (
            section not in Settings.model_fields or section in _FIXED_SETTINGS
        ):
            raise InputError(f"{key} cannot be swept: all runs in a store share it")


def _seeds(selection: Selection, are_listed: bool) -> list[int]:
    replicates = selection.replicates or (1 if are_listed else selection.default_replicates)
    if replicates * len(selection.seed) > MOST_RUNS:
        raise InputError(f"seed × replicates must be at most {MOST_RUNS:,}")
    return list(dict.fromkeys(first + i for first in selection.seed for i in range(replicates)))


def _job(composed: Composed, selection: Selection, names: list[str], files: _Files) -> Job:
    settings = part(Settings, composed.config)
    values = settings.plain()
    labels = {key: _label(key, typed, values) for key, typed in composed.swept.items()}
    dim, catalogue = ("strategy", "strategies") if selection.strategy else ("scenario", "scenarios")
    for name in names:
        if name not in values[catalogue]:
            raise InputError(f"{dim}: unknown {dim} {name!r}; {choices(name, values[catalogue])}")
    known = [*settings.scenarios, *settings.strategies]
    if (reference := settings.economics.reference) and reference not in known:
        raise InputError(f"economics.reference: unknown {reference!r}; {choices(reference, known)}")
    try:
        values["scenarios"] = {
            name: settings.trial(selection.trial, name)
            if selection.strategy
            else settings.scenarios[name]
            for name in names
        }
    except ValueError as error:
        raise InputError(str(error)) from None
    if selection.strategy:
        settings = checked(Settings, values)
    else:
        settings = settings.model_copy(update={"scenarios": values["scenarios"]})
    dated = (name for scenario in names for _, name in settings.phases(scenario))
    used = needed_by(settings.strategies, dated)
    strategies = {name: strategy for name, strategy in settings.strategies.items() if name in used}
    population = files.population(settings)
    for position, animal in enumerate(settings.introduce):
        try:
            population.index_of(animal.farm)
        except InputError as error:
            raise InputError(f"introduce.{position}.farm: {error}") from None
    places_for_neighbours(settings, population)
    types_of_farms(settings.farm_types, population)
    packed_flows(settings, population)
    settings = settings.model_copy(update={"strategies": strategies})
    check_by_farm(settings, used)
    return Job(labels, settings, population, files.movements(settings))


def _label(key: str, typed: Any, values: dict[str, Any]) -> Any:
    """The checked value, unless that is a date as a day, or one name as a list."""
    if key in GROUPS or is_date(typed) or value_at(values, key) == [typed]:
        return typed
    return value_at(values, key)


def _with_plain_labels(jobs: list[Job]) -> list[Job]:
    """A dimension's labels are all numbers, all booleans or all text, and none is repeated."""

    def plain(key: str, label: Any) -> Label:
        kinds = {type(job.labels[key]) for job in jobs}
        if len(kinds) == 1 and isinstance(label, Label):
            return label
        return "null" if label is None else str(label)

    named = [replace(job, labels={k: plain(k, v) for k, v in job.labels.items()}) for job in jobs]
    return list({tuple(job.labels.values()): job for job in named}.values())


def check_size(study: Study) -> None:
    runs = math.prod(len(labels) for labels in study.coords.values())
    if runs > MOST_RUNS:
        raise InputError(f"the study has {runs:,} runs; the limit is {MOST_RUNS:,}")
    if len({job.movements for job in study.jobs if job.movements}) > 1:
        raise InputError("a study holds one set of movements on one set of farms; run each apart")
    settings = study.settings
    if settings.record.farms:
        if len({tuple(job.population.labels) for job in study.jobs}) > 1:
            raise InputError("record.farms needs the same farms in all runs of a sweep")
        records = len(study.jobs[0].population.labels) * (settings.days // settings.log_interval)
        if records > MOST_FARM_RECORDS:
            raise InputError(
                f"record.farms: farms × logged times must be at most {MOST_FARM_RECORDS:,}, not "
                f"{records:,}; raise log_interval"
            )
