"""Carrying out a fit. Each wave is a study of its own, so a fit resumes as studies do."""

import contextlib
import datetime
import json
import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from rich.console import Console

from bvd_conf.schema.calibration import CHAINS

from ..analysis.surveillance import with_resolution
from ..engine.execute import Runner, introduce, preview
from ..engine.plan import store_path
from ..errors import InputError
from ..files.posterior import is_fit, open_fit
from ..storage import Folder, folder_at
from ..storage.disk import UNFINISHED
from ..store.lock import driving
from ..store.metadata import read_metadata
from ..store.reading import open_study
from ..study.attributes import from_attrs
from ..study.draws import Draws
from ..study.joining import OtherSettingsError, changed, refuse_differences
from ..study.request import Request
from ..study.study import unique
from . import result
from .emulator import Emulator
from .joint import Joint, emulated_points
from .problem import Problem, essence
from .waves import Part, Wave, infer

DEFINITION = "definition.json"
_SEEDS_PER_WAVE = 1_000_000


def fit_path(joint: Joint) -> Path | str:
    if joint.first.request.invocation.out is None:
        return Path("results", f"fit-{joint.fingerprint()}.zarr").resolve()
    return store_path(joint.first.request)


def preview_fit(joint: Joint, console: Console) -> str | None:
    """What a dry run prints: for each region, the plan of one study with as many runs."""
    texts, work = [], work_folder(folder_at(fit_path(joint)))
    for region, problem in joint.problems.items():
        method = problem.method
        runs = sum(method.waves) + method.predictive_runs
        middle = joint.rows(region, np.full((1, len(joint.priors)), 0.5))
        store = folder_at(f"{work}/plan")
        text = preview(_request(problem, store, middle, runs, 0, problem.last_fitted_year), console)
        if text is None or not problem.request.invocation.dry_run:
            return text
        waves = f"waves of {method.waves} runs, then {method.predictive_runs} of the posterior"
        texts.append(f"Fit{_of(region)}: {waves}\n{text}")
    return "\n\n".join(texts)


def fit(joint: Joint, console: Console) -> Path | str:
    path = folder_at(fit_path(joint))
    for problem in joint.problems.values():
        introduce(problem.request, console)
    with driving(path), Runner(console) as runner:
        if _is_done(joint, path):
            console.print(f"{path} already holds this fit.")
            return path.address
        work = _prepare(joint, path)
        regions = [_Region(joint, name, work, runner, console) for name in joint.problems]
        method, seed = joint.first.method, joint.first.request.study.seeds[0]
        chains, emulators = infer([r.part() for r in regions], joint.prior, method.draws, seed)
        drawn = chains.transpose(1, 0, 2).reshape(-1, len(joint.priors))
        runs = {r.name: r.predict(drawn, e) for r, e in zip(regions, emulators, strict=True)}
        result.write(result.assemble(joint, chains, runs), path)
        with contextlib.suppress(OSError):  # the fit is whole without it
            work.clear()
    return path.address


@dataclass(frozen=True)
class _Region:
    """Makes one region's runs."""

    joint: Joint
    name: str
    work: Folder
    runner: Runner
    console: Console

    @property
    def problem(self) -> Problem:
        return self.joint.problems[self.name]

    def part(self) -> Part:
        columns = self.joint.columns(self.name, self.problem.active)
        return Part(self._wave, self.problem.evidence, columns, self.problem.method.waves)

    def predict(self, points: Any, emulator: Emulator) -> result.Predictive:
        self.console.print(f"Runs of the posterior's draws{_of(self.name)}")
        problem, method = self.problem, self.problem.method
        runs = CHAINS * math.ceil(method.predictive_runs / CHAINS)
        last_year = max(one.year for one in problem.observations)
        rows, found = self._run("predictive", points, runs, len(method.waves), last_year)
        return result.Predictive(rows, found, emulator.means(emulated_points(problem, rows[:runs])))

    def _wave(self, number: int, points: Any) -> Wave:
        problem = self.problem
        self.console.print(f"Wave {number + 1} of {len(problem.method.waves)}{_of(self.name)}")
        stage, last_year = f"wave-{number + 1}", problem.last_fitted_year
        rows, found = self._run(stage, points, len(points), number, last_year)
        return Wave(emulated_points(problem, rows), *result.fitted_values(problem, found))

    def _run(
        self, stage: str, points: Any, runs: int, number: int, last_year: int
    ) -> tuple[list[list[float]], xr.Dataset]:
        store = folder_at(f"{self.work}/{'-'.join(filter(None, [self.name, stage]))}.zarr")
        rows = self.joint.rows(self.name, points)
        request = _request(self.problem, store, rows, runs, number, last_year)
        quantities = unique(one.quantity for one in self.problem.observations)
        found = with_resolution(open_study(self.runner.run(request)), quantities)
        assert request.study.draws is not None
        return request.study.draws.rows, found.squeeze(request.study.scenario_dim, drop=True)


def _of(region: str) -> str:
    return f" for {region}" if region else ""


def work_folder(path: Folder) -> Folder:
    return path.beside(f"{path.name}.waves")


def _is_done(joint: Joint, path: Folder) -> bool:
    if not path.exists():
        return False
    if not is_fit(path):
        raise InputError(f"out={path} exists and is not a fit; choose another out")
    if joint.first.request.invocation.overwrite:
        return False
    _refuse_another(json.loads(open_fit(path).attrs["definition"]), joint, path)
    return True


def _prepare(joint: Joint, path: Folder) -> Folder:
    work = work_folder(path)
    if stored := work.read(DEFINITION):
        try:
            _refuse_another(json.loads(stored), joint, work)
        except ValueError:
            if not joint.first.request.invocation.overwrite:
                raise
            work.clear()
    elif work.is_file() or any(not name.endswith(UNFINISHED) for name in work.names()):
        raise InputError(f"{work} is in the way of the fit's waves; choose another out")
    work.write(DEFINITION, json.dumps(joint.definition()).encode())
    return work


def _refuse_another(stored: dict[str, Any], joint: Joint, path: Folder) -> None:
    try:
        refuse_differences(list(changed(essence(stored), essence(joint.definition()))), "a fit")
    except OtherSettingsError as error:
        raise InputError(
            f"{path}: {error}\nChoose another out or replace it with overwrite=true."
        ) from None


def _request(
    problem: Problem, store: Folder, rows: list[list[float]], runs: int, number: int, last_year: int
) -> Request:
    """Seed i gets row i. The runs end with the year, so no wave sees one that is held out."""
    request, settings = problem.request, problem.job.settings
    draws = Draws(list(problem.priors), rows, "the fit")
    if store.exists():  # another version of a library might draw others
        draws = from_attrs(read_metadata(store).attrs, []).draws or draws
    first = -(-(request.study.seeds[0] + number * _SEEDS_PER_WAVE) // len(rows)) * len(rows)
    end = settings.calendar.day_of(datetime.date(last_year + 1, 1, 1))
    days = min(math.ceil(end / settings.log_interval) * settings.log_interval, settings.days)
    changes = {
        "days": days,
        "introduce": [animal for animal in settings.introduce if animal.day <= days],
        "record": settings.record.model_copy(update={"farms": False}),
    }
    job = replace(problem.job, settings=settings.model_copy(update=changes))
    study = replace(request.study, seeds=list(range(first, first + runs)), jobs=[job], draws=draws)
    invocation = request.invocation.model_copy(update={"out": str(store), "overwrite": False})
    return replace(request, study=study, invocation=invocation)
