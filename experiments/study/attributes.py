"""A study as JSON texts, from which, with the seeds and the movements, any run can be repeated."""

import json
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from bvd_conf.schema.settings import Settings

from .design import Design
from .draws import Draws
from .keys import checked
from .legacy import with_added_keys
from .movements import Movements
from .observations import Observation
from .population import Population
from .study import Job, Study


def to_attrs(study: Study) -> dict[str, str]:
    first = study.settings.plain()
    jobs = [
        {
            "labels": job.labels,
            "population": job.population.digest,
            "sections": {k: v for k, v in job.settings.plain().items() if v != first[k]},
            **({"movements": job.movements.to_json()} if job.movements else {}),
        }
        for job in study.jobs
    ]
    populations = {job.population.digest: job.population for job in study.jobs}
    parts = {
        "configuration": first,
        "jobs": jobs,
        "populations": {digest: farms.to_json() for digest, farms in populations.items()},
        "design": study.design and study.design.to_json(),
        "posterior": study.draws and study.draws.to_json(),
        "observations": [observation.plain() for observation in study.observations],
    }
    names = {"scenario_dimension": study.scenario_dim, "region": study.region, "until": study.until}
    names["search"] = study.search
    return {name: json.dumps(part) for name, part in parts.items() if part} | {
        name: text for name, text in names.items() if text
    }


def from_attrs(attrs: Mapping[Any, Any], seeds: list[int]) -> Study:
    return Study(
        attrs["scenario_dimension"],
        seeds,
        _jobs(attrs["configuration"], attrs["jobs"], attrs["populations"]),
        Design.from_json(json.loads(attrs["design"])) if "design" in attrs else None,
        Draws(**json.loads(attrs["posterior"])) if "posterior" in attrs else None,
        tuple(Observation(**row) for row in json.loads(attrs.get("observations", "[]"))),
        attrs.get("region"),
        until=attrs.get("until"),
        search=attrs.get("search"),
    )


@lru_cache(maxsize=2)
def _jobs(configuration: str, jobs: str, populations: str) -> list[Job]:
    first = json.loads(configuration)
    farms = {key: Population.from_json(value) for key, value in json.loads(populations).items()}
    return [
        Job(
            job["labels"],
            checked(Settings, with_added_keys(first | job["sections"])),
            farms[job["population"]],
            Movements(**job["movements"]) if "movements" in job else None,
        )
        for job in json.loads(jobs)
    ]
