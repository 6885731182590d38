"""From a command's arguments to a checked study. Nothing runs and nothing is written here."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from bvd_conf.schema.base import choices
from bvd_conf.schema.sensitivity import Sensitivity
from bvd_conf.schema.settings import Invocation, Selection, Settings

from ..errors import InputError
from ..study.keys import checked, part, value_at
from ..study.population import Population, load_population
from ..study.study import Job, Label, Study
from .compose import Composed, compose
from .user_folder import GROUPS

NO_CONTROL = "1"
MOST_RUNS = 10_000_000
MOST_FARM_RECORDS = 100_000_000
_SENSITIVITY_KEYS = (*Sensitivity.model_fields, "default_factors")
_KEYS = (
    *Selection.model_fields,
    *Invocation.model_fields,
    *Settings.model_fields,
    *_SENSITIVITY_KEYS,
)
_FIXED_SETTINGS = ("days", "log_interval", "calendar", "record")


@dataclass(frozen=True)
class Request:
    study: Study
    invocation: Invocation


def read_request(
    arguments: Sequence[str],
    *,
    multirun: bool = False,
    config_dir: Path | None = None,
    sensitivity: bool = False,
) -> Request:
    composed = compose(arguments, multirun, config_dir)
    config = composed[0].config
    _check_keys(composed[0], arguments, sensitivity)
    selection, invocation = part(Selection, config), part(Invocation, config)
    analysis = None
    if sensitivity:
        analysis = _analysis(checked(Sensitivity, {key: config[key] for key in _SENSITIVITY_KEYS}))
    names = selection.strategy or selection.scenario
    if analysis and "net_value" in analysis.outcomes:
        names = [*names, NO_CONTROL]
    populations: dict[str, Population] = {}
    jobs = _with_plain_labels([_job(job, selection, names, populations) for job in composed])
    seeds = _seeds(selection, are_listed=isinstance(config["seed"], list))
    study = Study("strategy" if selection.strategy else "scenario", seeds, jobs)
    if analysis:
        from ..uncertainty.sampling import make_design  # SALib is slow to import

        study = replace(study, design=make_design(analysis, jobs[0].settings, jobs[0].population))
    _check_size(study)
    return Request(study, invocation)


def _check_keys(job: Composed, arguments: Sequence[str], sensitivity: bool) -> None:
    for key in job.config:
        if key not in _KEYS:
            raise InputError(f"unknown key {key!r}; {choices(key, _KEYS)}")
    for key in job.swept:
        section = key.split(".")[0]
        if section not in Settings.model_fields or section in _FIXED_SETTINGS:
            raise InputError(f"{key} cannot be swept: all runs in a store share it")
    for argument in () if sensitivity else arguments:
        if (key := argument.lstrip("+").split("=")[0].split(".")[0]) in _SENSITIVITY_KEYS:
            raise InputError(f"{key} belongs to `bvd sensitivity`, not to `bvd run`")


def _analysis(given: Sensitivity) -> Sensitivity:
    """A price can only show in the net value, so it brings that outcome along."""
    priced = any(key.startswith(("prices.", "economics.")) for key in given.factors)
    outcomes = [*given.outcomes, "net_value"] if priced else given.outcomes
    return given.model_copy(update={"outcomes": list(dict.fromkeys(outcomes))})


def _seeds(selection: Selection, are_listed: bool) -> list[int]:
    replicates = selection.replicates or (1 if are_listed else selection.default_replicates)
    if replicates * len(selection.seed) > MOST_RUNS:
        raise InputError(f"seed × replicates must be at most {MOST_RUNS:,}")
    return list(dict.fromkeys(first + i for first in selection.seed for i in range(replicates)))


def _job(
    composed: Composed, selection: Selection, names: list[str], populations: dict[str, Population]
) -> Job:
    settings = part(Settings, composed.config)
    values = settings.plain()
    labels = {
        key: value if key in GROUPS else value_at(values, key)
        for key, value in composed.swept.items()
    }
    dim, catalogue = ("strategy", "strategies") if selection.strategy else ("scenario", "scenarios")
    for name in names:
        if name not in values[catalogue]:
            raise InputError(f"{dim}: unknown {dim} {name!r}; {choices(name, values[catalogue])}")
    trial = selection.trial
    values["scenarios"] = {
        name: trial.lead_in | {trial.start: name}
        if selection.strategy
        else settings.scenarios[name]
        for name in names
    }
    settings = checked(Settings, values)
    used = {
        s
        for scenario in names
        for _, name in settings.phases(scenario)
        for s in settings.ancestry(name)
    }
    strategies = {name: strategy for name, strategy in settings.strategies.items() if name in used}
    source = settings.population.model_dump_json()
    if source not in populations:
        populations[source] = load_population(settings.population)
    for position, animal in enumerate(settings.introduce):
        try:
            populations[source].index_of(animal.farm)
        except InputError as error:
            raise InputError(f"introduce.{position}.farm: {error}") from None
    return Job(labels, settings.model_copy(update={"strategies": strategies}), populations[source])


def _with_plain_labels(jobs: list[Job]) -> list[Job]:
    """A dimension's labels are all numbers, all booleans or all text, and none is repeated."""

    def plain(key: str, label: Any) -> Label:
        kinds = {type(job.labels[key]) for job in jobs}
        if len(kinds) == 1 and isinstance(label, Label):
            return label
        return "null" if label is None else str(label)

    named = [replace(job, labels={k: plain(k, v) for k, v in job.labels.items()}) for job in jobs]
    return list({tuple(job.labels.values()): job for job in named}.values())


def _check_size(study: Study) -> None:
    runs = math.prod(len(labels) for labels in study.coords.values())
    if runs > MOST_RUNS:
        raise InputError(f"the study has {runs:,} runs; the limit is {MOST_RUNS:,}")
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
