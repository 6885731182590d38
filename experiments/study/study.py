"""A study: every run that a command asks for, or that a store holds."""

import itertools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from bvd_conf.schema.settings import Settings
from bvd_core.world.spec import RunSpec

from .design import Design
from .draws import Draws
from .movements import Movements
from .observations import Observation
from .population import Population
from .specs import run_specs

Label = str | int | float | bool
SEED, SAMPLE, TIME = "seed", "sample", "time"
DRAW = "draw"
NO_CONTROL = "1"


@dataclass(frozen=True)
class Job:
    """One point of a sweep. Its catalogues hold just the scenarios of the study."""

    labels: dict[str, Label]
    settings: Settings
    population: Population
    movements: Movements | None = None

    def specs(self, settings: Settings | None = None) -> dict[str, RunSpec]:
        return run_specs(settings or self.settings, self.population, self.movements)


@dataclass(frozen=True)
class Study:
    scenario_dim: str  # "scenario" or "strategy"
    seeds: list[int]
    jobs: list[Job]
    design: Design | None = None
    draws: Draws | None = None
    observations: tuple[Observation, ...] = ()
    region: str | None = None
    until: str | None = None  # the last date that was asked for
    search: str | None = None  # the record of the search that chose the scenarios, as JSON

    @property
    def settings(self) -> Settings:
        """The first job's settings. All jobs agree on the time axis."""
        return self.jobs[0].settings

    @property
    def movements(self) -> Movements | None:
        """All jobs that have any have the same."""
        return next((job.movements for job in self.jobs if job.movements), None)

    @cached_property
    def coords(self) -> dict[str, list[Any]]:
        """The labels along each dimension of the runs, with the seeds last."""
        scenarios = unique(name for job in self.jobs for name in job.settings.scenarios)
        swept = {key: unique(job.labels[key] for job in self.jobs) for key in self.jobs[0].labels}
        samples = {SAMPLE: list(range(len(self.design.values)))} if self.design else {}
        return {self.scenario_dim: scenarios, **swept, **samples, SEED: self.seeds}

    def cases(self, seed: int | None = None) -> Iterator[tuple[dict[str, Label], RunSpec]]:
        """Each combination of labels but the seed, with its specification for this or the first."""
        seeded = {SEED: self.seeds[0] if seed is None else seed}
        samples = [{SAMPLE: sample} for sample in self.coords.get(SAMPLE, [])] or [{}]
        for job, sample in itertools.product(self.jobs, samples):
            for scenario, spec in self.specs_at(job.labels | sample | seeded).items():
                yield {self.scenario_dim: scenario, **job.labels, **sample}, spec

    def job_at(self, labels: Mapping[str, Any]) -> Job | None:
        """None where extending a sweep has left a hole."""
        return self._jobs_by_labels.get(tuple(labels[key] for key in self.jobs[0].labels))

    def specs_at(self, labels: Mapping[str, Any]) -> dict[str, RunSpec]:
        job = self.job_at(labels)
        if job is None:
            return {}
        settings = self.draws.settings(labels[SEED], job.settings) if self.draws else job.settings
        if self.design:
            sample = labels[SAMPLE]
            return self.design.salted(sample, job.specs(self.design.settings(sample, settings)))
        return job.specs(settings)

    @cached_property
    def _jobs_by_labels(self) -> dict[tuple[Label, ...], Job]:
        return {tuple(job.labels[key] for key in self.jobs[0].labels): job for job in self.jobs}


def name_run(labels: Mapping[Any, Any]) -> str:
    return " ".join(f"{key}={label}" for key, label in labels.items())


def unique(items: Any) -> list[Any]:
    return list(dict.fromkeys(items))
