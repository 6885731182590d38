"""A study: every run that a command asks for, or that a store holds."""

import itertools
import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from bvd_conf.schema.settings import Settings
from bvd_core.world.spec import RunSpec

from ..errors import InputError
from .design import Design
from .keys import checked, flatten
from .population import Population
from .specs import run_specs

Label = str | int | float | bool
SEED, SAMPLE, TIME = "seed", "sample", "time"
NO_CONTROL = "1"
_CATALOGUES = ("strategies", "scenarios")


@dataclass(frozen=True)
class Job:
    """One point of a sweep. Its catalogues hold just the scenarios of the study."""

    labels: dict[str, Label]
    settings: Settings
    population: Population


@dataclass(frozen=True)
class Study:
    scenario_dim: str  # "scenario" or "strategy"
    seeds: list[int]
    jobs: list[Job]
    design: Design | None = None

    @property
    def settings(self) -> Settings:
        """The first job's settings. All jobs agree on the time axis."""
        return self.jobs[0].settings

    @cached_property
    def coords(self) -> dict[str, list[Any]]:
        """The labels along each dimension of the runs, with the seeds last."""
        scenarios = _unique(name for job in self.jobs for name in job.settings.scenarios)
        swept = {key: _unique(job.labels[key] for job in self.jobs) for key in self.jobs[0].labels}
        samples = {SAMPLE: list(range(len(self.design.values)))} if self.design else {}
        return {self.scenario_dim: scenarios, **swept, **samples, SEED: self.seeds}

    def cases(self) -> Iterator[tuple[dict[str, Label], RunSpec]]:
        """Each combination of labels but the seed, with its specification."""
        samples = [{SAMPLE: sample} for sample in self.coords.get(SAMPLE, [])] or [{}]
        for job, sample in itertools.product(self.jobs, samples):
            for scenario, spec in self.specs_at(job.labels | sample).items():
                yield {self.scenario_dim: scenario, **job.labels, **sample}, spec

    def job_at(self, labels: Mapping[str, Any]) -> Job | None:
        """None where extending a sweep has left a hole."""
        return self._jobs_by_labels.get(tuple(labels[key] for key in self.jobs[0].labels))

    def specs_at(self, labels: Mapping[str, Any]) -> dict[str, RunSpec]:
        job = self.job_at(labels)
        if job is None:
            return {}
        if self.design:
            return self.design.specs(labels[SAMPLE], job.settings, job.population)
        return run_specs(job.settings, job.population)

    @cached_property
    def _jobs_by_labels(self) -> dict[tuple[Label, ...], Job]:
        return {tuple(job.labels[key] for key in self.jobs[0].labels): job for job in self.jobs}

    def extended_by(self, asked: "Study") -> "Study":
        """This study with the other's seeds, scenarios and swept values, if all else agrees."""
        differences = list(self._differences(asked))
        if differences:
            shown = _unique(differences)
            more = [f"and {len(shown) - 8} more"] if len(shown) > 8 else []
            raise InputError(
                "\n  ".join(["it holds a study with other settings:", *shown[:8], *more])
            )
        jobs = [_with_catalogues(job, asked.job_at(job.labels)) for job in self.jobs]
        jobs += [job for job in asked.jobs if self.job_at(job.labels) is None]
        design = asked.design if self.design else None
        return replace(self, seeds=_unique(self.seeds + asked.seeds), jobs=jobs, design=design)

    def _differences(self, asked: "Study") -> Iterator[str]:
        if set(self.coords) != set(asked.coords):
            yield f"dimensions: stored {', '.join(self.coords)}; asked {', '.join(asked.coords)}"
            return
        if self.design and asked.design:
            yield from _changed(self.design.definition(), asked.design.definition())
        for key in self.jobs[0].labels:
            if type(self.coords[key][0]) is not type(asked.coords[key][0]):
                yield f"{key}: stored {self.coords[key]}, of another kind than {asked.coords[key]}"
        for job in asked.jobs:
            twin = self.job_at(job.labels)
            swept = () if twin else tuple(job.labels)
            yield from _job_differences(twin or self.jobs[0], job, swept)

    def to_attrs(self) -> dict[str, str]:
        """JSON texts, from which `from_attrs` and the coordinates can repeat any run."""
        first = self.settings.plain()
        jobs = [
            {
                "labels": job.labels,
                "population": job.population.digest,
                "sections": {k: v for k, v in job.settings.plain().items() if v != first[k]},
            }
            for job in self.jobs
        ]
        populations = {job.population.digest: job.population.to_json() for job in self.jobs}
        parts = {"configuration": first, "jobs": jobs, "populations": populations}
        design = {"design": self.design.to_json()} if self.design else {}
        return {name: json.dumps(part) for name, part in (parts | design).items()} | {
            "scenario_dimension": self.scenario_dim
        }

    @classmethod
    def from_attrs(cls, attrs: Mapping[Any, Any], seeds: list[int]) -> "Study":
        first = json.loads(attrs["configuration"])
        populations = {
            k: Population.from_json(v) for k, v in json.loads(attrs["populations"]).items()
        }
        jobs = [
            Job(
                job["labels"],
                checked(Settings, first | job["sections"]),
                populations[job["population"]],
            )
            for job in json.loads(attrs["jobs"])
        ]
        design = Design.from_json(json.loads(attrs["design"])) if "design" in attrs else None
        return cls(attrs["scenario_dimension"], seeds, jobs, design)


def name_run(labels: Mapping[Any, Any]) -> str:
    return " ".join(f"{key}={label}" for key, label in labels.items())


def _unique(items: Any) -> list[Any]:
    return list(dict.fromkeys(items))


def _job_differences(stored: Job, asked: Job, swept: tuple[str, ...]) -> Iterator[str]:
    old, new = stored.settings.plain(), asked.settings.plain()
    for catalogue in _CATALOGUES:
        both = old[catalogue].keys() & new[catalogue].keys()
        for values in old, new:
            values[catalogue] = {name: values[catalogue][name] for name in sorted(both)}
    # The farms count, not where they were read from.
    del old["population"], new["population"]
    farms_swept = any(key.split(".")[0] == "population" for key in swept)
    if stored.population != asked.population and not farms_swept:
        yield f"population, stored: {stored.population.description}"
        yield f"population, asked: {asked.population.description}"
    yield from _changed(old, new, swept)


def _changed(old: Any, new: Any, swept: tuple[str, ...] = ()) -> Iterator[str]:
    stored, asked = dict(flatten(old)), dict(flatten(new))
    for key in stored | asked:
        is_swept = any(key == name or key.startswith(f"{name}.") for name in swept)
        if stored.get(key) != asked.get(key) and not is_swept:
            yield f"{key}: stored {stored.get(key, 'nothing')}, asked {asked.get(key, 'nothing')}"


def _with_catalogues(stored: Job, asked: Job | None) -> Job:
    if asked is None:
        return stored
    merged = {
        name: getattr(stored.settings, name) | getattr(asked.settings, name) for name in _CATALOGUES
    }
    return replace(stored, settings=stored.settings.model_copy(update=merged))
