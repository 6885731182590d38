"""Carrying out a request: lock, plan, cluster, checks, store, runs."""

import logging
from collections import defaultdict
from pathlib import Path

from rich.console import Console

from bvd_cluster.start import connect, expected_workers, job_script
from bvd_cluster.workers import ClusterError, Workers
from bvd_conf.schema.cluster import Slurm

from ..errors import BvdError, RunsFailedError
from ..store import layout
from ..store.lock import driving
from ..store.writing import Index, Target
from ..study.request import Request
from . import tasks
from .driver import Driver
from .dry_run import describe_plan, describe_runs, memory_warning
from .plan import Plan, make_plan, store_path
from .progress import Progress

_MOST_NAMED = 20
_log = logging.getLogger(__name__)


def execute(request: Request, console: Console) -> Path:
    """Run what the store lacks, and return its path."""
    store = store_path(request)
    _describe_farms(request, console)
    try:
        with driving(store) as token:
            plan = make_plan(request, store)
            console.print(f"Study: {describe_runs(plan)}, in {store}")
            if plan.missing.any():
                _warn_of_memory(request, plan, console)
                failures = _run(request, plan, token, console)
                if failures:
                    raise RunsFailedError(_describe_failures(plan, failures))
    except ClusterError as error:
        raise BvdError(str(error)) from None
    except OSError as error:
        _log.debug("writing failed", exc_info=True)
        raise BvdError(
            f"cannot write {error.filename or store}: {error.strerror or error}"
        ) from None
    return store


def preview(request: Request, console: Console) -> str | None:
    """What a dry run or `cluster.print_script` prints. None if the request is to be run."""
    cluster = request.invocation.cluster
    if isinstance(cluster, Slurm) and cluster.print_script:
        try:
            return job_script(cluster)
        except ClusterError as error:
            raise BvdError(str(error)) from None
    if not request.invocation.dry_run:
        return None
    _describe_farms(request, console)
    plan = make_plan(request, store_path(request))
    _warn_of_memory(request, plan, console)
    return "\n".join(describe_plan(plan, _workers_for(request, plan)))


def _describe_farms(request: Request, console: Console) -> None:
    for description in dict.fromkeys(job.population.description for job in request.study.jobs):
        console.print(f"Farms: {description}.")


def _warn_of_memory(request: Request, plan: Plan, console: Console) -> None:
    if warning := memory_warning(plan, request.invocation.cluster):
        console.print(warning)


def _workers_for(request: Request, plan: Plan) -> int:
    return expected_workers(
        request.invocation.cluster, int(plan.missing.sum()), plan.worker_bytes()
    )


def _run(request: Request, plan: Plan, token: str, console: Console) -> dict[Index, str]:
    target = Target(plan.store, token, tuple(plan.blocks.values()))
    with connect(request.invocation.cluster, _workers_for(request, plan), console.print) as workers:
        is_compiled = _inspect(workers, target)
        if plan.is_new:
            layout.create(plan.store, plan.study, plan.blocks)
        else:
            layout.extend(plan.store, plan.study)
        if not is_compiled:
            console.print("Compiling the model to machine code. This takes under a minute, once.")
            workers.wait_for(workers.client.submit(tasks.compile_core, pure=False))
        progress = Progress(console, int(plan.missing.sum()), plan.seconds())
        with progress.shown():
            return Driver(workers, plan, target, progress).run()


def _inspect(workers: Workers, target: Target) -> bool:
    """Refuse unfit workers before any run. Return whether the core is compiled already."""
    answers: dict[str, object] = {}
    while not answers:  # a worker may die while it is being asked
        workers.wait_for_any()
        asked = workers.client.run(tasks.inspect_worker, target, tasks.release(), on_error="return")
        answers = {worker: answer for worker, answer in asked.items() if not _is_hang_up(answer)}
    for worker, answer in answers.items():
        if isinstance(answer, BaseException):
            advice = "; install this version of bvd there" * isinstance(answer, ImportError)
            raise BvdError(
                f"worker {worker} cannot run the study: {tasks.reason_for(answer)}{advice}"
            )
    return any(answers.values())


def _is_hang_up(answer: object) -> bool:
    return isinstance(answer, OSError)


def _describe_failures(plan: Plan, failures: dict[Index, str]) -> str:
    by_reason = defaultdict(list)
    for run in sorted(failures)[:_MOST_NAMED]:
        by_reason[failures[run]].append(plan.name(run))
    lines = [f"{len(failures):,} of {plan.requested:,} runs failed; the others are in {plan.store}"]
    lines += [f"  {'; '.join(names)}: {reason}" for reason, names in by_reason.items()]
    if len(failures) > _MOST_NAMED:
        lines.append(f"  and {len(failures) - _MOST_NAMED:,} more, for which `complete` is false")
    return "\n".join(lines)
