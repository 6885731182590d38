"""What a request still has to run, given what its store already holds."""

import hashlib
import json
import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bvd_core.world.spec import RunSpec, Setup

from ..errors import InputError
from ..storage import Folder, Location, folder_at
from ..store.arrays import Index
from ..store.errors import DamagedStoreError
from ..store.integrity import Condition, examine
from ..store.metadata import is_a_study
from ..store.variables import TALLIES
from ..study.joining import OtherSettingsError, joined
from ..study.legacy import as_format_1_had_them
from ..study.request import Request
from ..study.study import SEED, Job, Study, name_run
from . import estimates
from .history import Branch, share_history

_MOST_SCENARIOS_PER_BLOCK = 16
_MOST_RUNS_PER_BLOCK = 64
_MOST_VALUES_PER_CHUNK = 300_000
_SECONDS_PER_BLOCK = 2.0
_MOST_FILES_PER_SEED = 36


@dataclass
class Plan:
    store: Folder
    study: Study  # the stored one, extended by the request
    found: Condition | None  # None: the store is new
    blocks: dict[str, int]
    specs: dict[Index, RunSpec]  # of the requested cases; with draws, those of one seed
    requested: int
    missing: NDArray[np.bool_]  # requested, and not yet stored
    stored: NDArray[np.bool_]
    _forests: dict[bytes, list[Branch]] = field(default_factory=dict)

    @property
    def is_new(self) -> bool:
        return self.found is None

    def forest(self, position: int) -> list[Branch]:
        """The simulations that give the missing runs of the seed at this position."""
        if not self.study.draws:
            return self._typical_forest(position)
        missing = self.missing[..., position]
        specs = _by_position(self.study, self.study.cases(self.study.seeds[position]))
        return share_history(case for case in specs.items() if missing[case[0]])

    def spec(self, run: Index) -> RunSpec:
        labels = self.labels(run)
        return self.study.specs_at(labels)[labels[self.study.scenario_dim]]

    def typical_roots(self) -> Iterator[Branch]:
        """Those of all seeds, for estimates: a draw changes no amount of work."""
        for position in range(len(self.study.seeds)):
            yield from self._typical_forest(position)

    @cached_property
    def seconds(self) -> float:
        return sum(map(work_of, self.typical_roots()))

    def largest_setup(self) -> Setup:
        return max((spec.setup for spec in self.specs.values()), key=lambda setup: setup.animals)

    def worker_bytes(self) -> int:
        forks = any(root.forks for root in self.typical_roots())
        moves = self.study.movements.table if self.study.movements else None
        table = 0 if moves is None else moves.nbytes
        return estimates.worker_bytes(self.largest_setup(), forks) + table

    def labels(self, run: Index) -> dict[str, Any]:
        dims = zip(self.study.coords.items(), run, strict=True)
        return {dim: labels[position] for (dim, labels), position in dims}

    def name(self, run: Index) -> str:
        return name_run(self.labels(run))

    def _typical_forest(self, position: int) -> list[Branch]:
        missing = self.missing[..., position]
        key = np.packbits(missing).tobytes()
        if key not in self._forests:
            self._forests[key] = share_history(c for c in self.specs.items() if missing[c[0]])
        return self._forests[key]


def work_of(branch: Branch) -> float:
    """Estimated seconds for a branch and its forks."""
    return estimates.seconds(branch.spec.setup, branch.days(), sum(1 for _ in branch.branches()))


def store_path(request: Request) -> Path | str:
    """Without `out`, a name from the settings: the same command finds its store again."""
    if request.invocation.out is not None:
        return folder_at(request.invocation.out).address
    study = request.study
    design = study.design.definition() if study.design else None
    parts: list[Any] = [study.scenario_dim, [_identity(job) for job in study.jobs], design]
    parts += (
        [{"keys": study.draws.keys, "rows": study.draws.rows, "source": None}]
        if study.draws
        else []
    )
    if study.draws and study.draws.runs_per_draw > 1:
        parts.append(study.draws.runs_per_draw)
    digest = hashlib.sha256(json.dumps(parts).encode()).hexdigest()
    population = study.settings.population
    name = Path(population.file).stem if population.file else population.name
    return Path("results", f"{name}-{digest[:8]}.zarr").resolve()


def _identity(job: Job) -> list[Any]:
    farms = job.population if job.settings.neighbours.beta else job.population.without_places
    moves = [job.movements.digest] if job.movements else []
    return [job.labels, as_format_1_had_them(job.settings.plain()), farms.digest, *moves]


def make_plan(request: Request, location: Location) -> Plan:
    store, asked, found = folder_at(location), request.study, None
    exists = store.exists()
    try:
        if exists and not (request.invocation.overwrite and is_a_study(store)):
            found = examine(store, thoroughly=True)
        study = joined(found.study, asked) if found else asked
    except InputError as error:
        is_ours = isinstance(error, OtherSettingsError | DamagedStoreError)
        advice = " or replace it with overwrite=true" if is_ours else ""
        raise InputError(f"out={store}: {error}\nChoose another out{advice}.") from None
    # A stored design stands for the one that was just drawn.
    specs = _by_position(study, replace(asked, design=study.design).cases())
    missing = np.zeros([len(labels) for labels in study.coords.values()], bool)
    stored, asked_seeds = missing.copy(), np.isin(study.seeds, asked.seeds)
    for case in specs:
        missing[case] = asked_seeds
    if found:
        stored[tuple(map(slice, found.whole.shape))] = found.whole
    blocks = (
        found.metadata.blocks() if found and found.metadata.is_current else choose_blocks(study)
    )
    return Plan(store, study, found, blocks, specs, int(missing.sum()), missing & ~stored, stored)


def _by_position(study: Study, cases: Iterator[tuple[Any, RunSpec]]) -> dict[Index, RunSpec]:
    positions = {
        dim: {label: i for i, label in enumerate(labels)}
        for dim, labels in study.coords.items()
        if dim != SEED
    }
    return {tuple(at[labels[dim]] for dim, at in positions.items()): spec for labels, spec in cases}


def choose_blocks(study: Study) -> dict[str, int]:
    """A chunk holds a seed's scenarios, and more if those are too quick to be worth a file.

    Each count has a file for it, so the more counts there are, the more seeds share one.
    """
    setup = next(study.cases())[1].setup
    quick_runs = _SECONDS_PER_BLOCK / estimates.seconds(setup, setup.days)
    room = min(quick_runs, _MOST_RUNS_PER_BLOCK, _MOST_VALUES_PER_CHUNK / len(setup.logged_days))
    blocks = {}
    for dim, labels in study.coords.items():
        limit = _MOST_SCENARIOS_PER_BLOCK if dim == study.scenario_dim else max(1, int(room))
        blocks[dim] = limit if dim == SEED else min(limit, len(labels))
        room /= blocks[dim]
    blocks[SEED] = max(blocks[SEED], math.ceil((len(TALLIES) + 1) / _MOST_FILES_PER_SEED))
    return blocks
