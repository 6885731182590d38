"""What a request still has to run, given what its store already holds."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from bvd_core.world.spec import RunSpec, Setup

from ..errors import InputError
from ..store import layout
from ..store.writing import Index
from ..study.request import Request
from ..study.study import SEED, Study, name_run
from . import estimates
from .history import Branch, share_history

_MOST_SCENARIOS_PER_BLOCK = 16
_MOST_RUNS_PER_BLOCK = 64
_MOST_VALUES_PER_CHUNK = 300_000
_SECONDS_PER_BLOCK = 2.0


@dataclass
class Plan:
    store: Path
    study: Study  # the stored one, extended by the request
    is_new: bool
    blocks: dict[str, int]
    specs: dict[Index, RunSpec]  # of the requested cases
    requested: int
    missing: NDArray[np.bool_]  # requested, and not yet stored
    _forests: dict[bytes, list[Branch]] = field(default_factory=dict)

    def forests(self) -> Iterator[tuple[int, list[Branch]]]:
        """For each seed's position, the simulations that give its missing runs."""
        for position in range(len(self.study.seeds)):
            missing = self.missing[..., position]
            key = np.packbits(missing).tobytes()
            if key not in self._forests:
                self._forests[key] = share_history(c for c in self.specs.items() if missing[c[0]])
            yield position, self._forests[key]

    def seconds(self) -> float:
        return sum(work_of(root) for _, forest in self.forests() for root in forest)

    def largest_setup(self) -> Setup:
        return max((spec.setup for spec in self.specs.values()), key=lambda setup: setup.animals)

    def worker_bytes(self) -> int:
        forks = any(root.forks for _, forest in self.forests() for root in forest)
        return estimates.worker_bytes(self.largest_setup(), forks)

    def name(self, run: Index) -> str:
        dims = zip(self.study.coords.items(), run, strict=True)
        return name_run({dim: labels[position] for (dim, labels), position in dims})


def work_of(branch: Branch) -> float:
    """Estimated seconds for a branch and its forks."""
    return estimates.seconds(branch.spec.setup, branch.days(), sum(1 for _ in branch.branches()))


def store_path(request: Request) -> Path:
    """Without `out`, a name from the settings: the same command finds its store again."""
    if request.invocation.out is not None:
        if "://" in request.invocation.out:
            raise InputError("out must be a path on a file system, not a URL")
        return Path(request.invocation.out).expanduser().resolve()
    study = request.study
    design = study.design.definition() if study.design else None
    jobs = [(job.labels, job.settings.plain(), job.population.digest) for job in study.jobs]
    digest = hashlib.sha256(json.dumps([study.scenario_dim, jobs, design]).encode()).hexdigest()
    population = study.settings.population
    name = Path(population.file).stem if population.file else population.name
    return Path("results", f"{name}-{digest[:8]}.zarr").resolve()


def make_plan(request: Request, store: Path) -> Plan:
    asked, cases = request.study, list(request.study.cases())
    exists = store.exists() and (not store.is_dir() or any(store.iterdir()))
    try:
        if exists:
            layout.stored_attrs(store)
        is_new = not exists or request.invocation.overwrite
        study = asked if is_new else layout.stored_study(store).extended_by(asked)
    except InputError as error:
        replace = " or replace it with overwrite=true" if "other settings" in str(error) else ""
        raise InputError(f"out={store}: {error}\nChoose another out{replace}.") from None
    positions = {
        dim: {label: i for i, label in enumerate(labels)} for dim, labels in study.coords.items()
    }
    seeds = positions.pop(SEED)
    specs = {
        tuple(at[labels[dim]] for dim, at in positions.items()): spec for labels, spec in cases
    }
    missing = np.zeros([len(labels) for labels in study.coords.values()], bool)
    asked_seeds = np.isin(list(seeds), asked.seeds)
    for case in specs:
        missing[case] = asked_seeds
    requested = int(missing.sum())
    if not is_new:
        complete = layout.completed(store)
        missing[tuple(map(slice, complete.shape))] &= ~complete
    blocks = _choose_blocks(study, cases[0][1].setup) if is_new else layout.stored_blocks(store)
    return Plan(store, study, is_new, blocks, specs, requested, missing)


def _choose_blocks(study: Study, setup: Setup) -> dict[str, int]:
    """A chunk holds a seed's scenarios, and more if those are too quick to be worth a file."""
    quick_runs = _SECONDS_PER_BLOCK / estimates.seconds(setup, setup.days)
    room = min(quick_runs, _MOST_RUNS_PER_BLOCK, _MOST_VALUES_PER_CHUNK / len(setup.logged_days))
    blocks = {}
    for dim, labels in study.coords.items():
        limit = _MOST_SCENARIOS_PER_BLOCK if dim == study.scenario_dim else max(1, int(room))
        blocks[dim] = limit if dim == SEED else min(limit, len(labels))
        room /= blocks[dim]
    return blocks
