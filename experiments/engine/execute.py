"""Carrying out a request: lock, plan, cluster, checks, store, runs.

Dask is slow to import, so it is imported only where a study needs workers.
"""

import contextlib
import logging
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from rich.console import Console

from bvd_cluster.workers import ClusterError, Workers
from bvd_conf.schema.cluster import Slurm

from ..errors import BvdError, InputError, RunsFailedError
from ..store import layout
from ..store.arrays import Index
from ..store.lock import driving
from ..store.writing import Target
from ..study.request import Request
from ..words import counted, first_few
from . import in_process, tasks
from .dry_run import describe_plan, describe_runs, lack_of_memory
from .inspection import inspect_workers
from .plan import Plan, make_plan, store_path
from .progress import Progress

_MOST_NAMED = 20
_log = logging.getLogger(__name__)


def execute(request: Request, console: Console) -> Path | str:
    """Run what the store lacks, and return its path."""
    introduce(request, console)
    with Runner(console) as runner:
        return runner.run(request)


class Runner(contextlib.ExitStack):
    """Runs studies one after the other on one cluster, which starts when it is first needed."""

    def __init__(self, console: Console) -> None:
        super().__init__()
        self._console = console
        self._workers: Workers | None = None
        self._seconds = 0.0  # of all studies so far, since many short ones repay a cluster too

    def run(self, request: Request) -> Path | str:
        store = store_path(request)
        with _named_errors(store), driving(store) as token:
            plan = make_plan(request, store)
            _describe_found(plan, self._console)
            self._console.print(f"Study: {describe_runs(plan)}, in {store}")
            if not plan.missing.any():
                assert plan.found is not None
                layout.mend(plan.found, plan.study, plan.blocks)
            elif failures := self._run(request, plan, token):
                raise RunsFailedError(_describe_failures(plan, failures))
        return store

    def _run(self, request: Request, plan: Plan, token: str) -> dict[Index, str]:
        cluster = request.invocation.cluster
        if lack := lack_of_memory(plan, cluster):
            raise InputError(lack)
        target = Target(plan.store, token, tuple(plan.blocks.values()))
        self._seconds += in_process.seconds_for(plan)
        if self._workers or not in_process.suits(cluster, self._seconds):
            return self._run_on_workers(request, plan, target)
        _prepare_store(plan)
        with self._progress(plan) as progress:
            return in_process.run(plan, target, progress)

    def _run_on_workers(self, request: Request, plan: Plan, target: Target) -> dict[Index, str]:
        from bvd_cluster.start import connect

        from .driver import Driver

        cluster, say = request.invocation.cluster, self._console.print
        if self._workers is None:
            self._workers = self.enter_context(connect(cluster, _workers_for(request, plan), say))
        workers = self._workers
        is_compiled = inspect_workers(workers, target, plan.worker_bytes())
        _prepare_store(plan)
        if not is_compiled:
            say("Compiling the model to machine code. This takes under a minute, once.")
            workers.wait_for(workers.client.submit(tasks.compile_core, pure=False))
        workers.note_progress()
        with self._progress(plan) as progress:
            return Driver(workers, plan, target, progress).run()

    @contextlib.contextmanager
    def _progress(self, plan: Plan) -> Iterator[Progress]:
        progress = Progress(self._console, int(plan.missing.sum()), plan.seconds)
        with progress.shown():
            yield progress


def _prepare_store(plan: Plan) -> None:
    if plan.found is None:
        layout.create(plan.store, plan.study, plan.blocks)
    else:
        layout.extend(plan.found, plan.study, plan.blocks)


@contextlib.contextmanager
def _named_errors(store: Path | str) -> Iterator[None]:
    try:
        yield
    except ClusterError as error:
        raise BvdError(str(error)) from None
    except BvdError:
        raise
    except OSError as error:
        _log.debug("the study stopped", exc_info=True)
        if error.errno is None or isinstance(error, ConnectionError | TimeoutError):
            raise BvdError(f"the cluster does not answer ({tasks.reason_for(error)})") from None
        raise BvdError(f"cannot write {error.filename or store}: {error.strerror}") from None


def preview(request: Request, console: Console) -> str | None:
    """What a dry run or `cluster.print_script` prints. None if the request is to be run."""
    cluster = request.invocation.cluster
    if isinstance(cluster, Slurm) and cluster.print_script:
        from bvd_cluster.start import job_script

        try:
            return job_script(cluster)
        except ClusterError as error:
            raise BvdError(str(error)) from None
    if not request.invocation.dry_run:
        return None
    introduce(request, console)
    plan = make_plan(request, store_path(request))
    _describe_found(plan, console)
    if lack := lack_of_memory(plan, cluster):
        console.print(f"Warning: {lack}.")
    return "\n".join(describe_plan(plan, _workers_for(request, plan)))


def introduce(request: Request, console: Console) -> None:
    for description in dict.fromkeys(job.population.description for job in request.study.jobs):
        console.print(f"Farms: {description}.")
    if request.study.movements:
        console.print(f"Movements: {request.study.movements.description}.")
    for note in request.notes:
        console.print(note)


def _describe_found(plan: Plan, console: Console) -> None:
    if plan.found is None:
        return
    if plan.missing.any() and not plan.found.metadata.is_current:
        console.print("New runs move the store to a format that earlier versions cannot read.")
    if len(runs := np.argwhere(plan.found.damaged)):
        names = first_few((plan.name(tuple(run)) for run in runs), len(runs), "; ")
        console.print(f"Damaged, and so missing: {counted(len(runs), 'run')}: {names}.")


def _workers_for(request: Request, plan: Plan) -> int:
    from bvd_cluster.start import expected_workers

    return expected_workers(
        request.invocation.cluster, int(plan.missing.sum()), plan.worker_bytes()
    )


def _describe_failures(plan: Plan, failures: dict[Index, str]) -> str:
    by_reason = defaultdict(list)
    for run in sorted(failures)[:_MOST_NAMED]:
        by_reason[failures[run]].append(plan.name(run))
    lines = [f"{len(failures):,} of {plan.requested:,} runs failed; the others are in {plan.store}"]
    lines += [f"  {'; '.join(names)}: {reason}" for reason, names in by_reason.items()]
    if len(failures) > _MOST_NAMED:
        lines.append(f"  and {len(failures) - _MOST_NAMED:,} more, for which `complete` is false")
    return "\n".join(lines)
