"""Cutting branches into Dask tasks: long ones at their forks, short ones several to a task."""

import itertools
import uuid
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from distributed import Future

from bvd_cluster.workers import Workers

from ..store.writing import Index
from . import estimates, tasks
from .history import Branch
from .plan import Plan, work_of
from .tasks import Order, Piece

_SECONDS_PER_TASK = 0.5
_MOST_PIECES_PER_TASK = 64
_REPORTS_PER_SECOND = 4  # of all workers together, since the driver must read them all


class Submitted(NamedTuple):
    future: "Future[Any]"
    runs: list[Index]  # none for a shared stretch
    work: float


class Submitter:
    """Submits a task each time that one of its iterators is advanced."""

    def __init__(self, workers: Workers, topic: str) -> None:
        self._workers, self._topic = workers, topic
        self._serial = itertools.count()

    def shared(self, plan: Plan) -> Iterator[Submitted]:
        seeds = plan.study.seeds
        roots = (Piece(root, seeds[at], at) for at, forest in plan.forests() for root in forest)
        return self._pieces(roots, None)

    def alone(self, plan: Plan, runs: Iterable[Index]) -> Iterator[Submitted]:
        """Each run in a task of its own, from day 0."""
        for run in runs:
            case, at = run[:-1], run[-1]
            piece = Piece(Branch(plan.specs[case], 0.0, [case], []), plan.study.seeds[at], at)
            yield self._batch([piece], None)

    def _pieces(self, pieces: Iterable[Piece], start: "Future[Any] | None") -> Iterator[Submitted]:
        batch, batched = [], 0.0
        for piece in pieces:
            work = work_of(piece.branch)
            if work > _SECONDS_PER_TASK and piece.branch.forks:
                yield from self._cut_at_forks(piece, start)
                continue
            batch.append(piece)
            batched += work
            if batched >= _SECONDS_PER_TASK or len(batch) == _MOST_PIECES_PER_TASK:
                yield self._batch(batch, start)
                batch, batched = [], 0.0
        if batch:
            yield self._batch(batch, start)

    def _cut_at_forks(self, piece: Piece, start: "Future[Any] | None") -> Iterator[Submitted]:
        branch, reached = piece.branch, piece.branch.start
        for day, forks in itertools.groupby(branch.forks, key=lambda fork: fork.start):
            stretch = piece._replace(branch=branch.rest(reached))
            start = self._submit(tasks.run_to_fork, [stretch], start, day)
            yield Submitted(start, [], estimates.seconds(branch.spec.setup, day - reached, 0))
            yield from self._pieces((piece._replace(branch=fork) for fork in forks), start)
            reached = day
        yield self._batch([piece._replace(branch=branch.rest(reached))], start)

    def _batch(self, pieces: list[Piece], start: "Future[Any] | None") -> Submitted:
        future = self._submit(tasks.run_branches, pieces, start)
        runs = [run for piece in pieces for run in piece.runs()]
        return Submitted(future, runs, sum(work_of(piece.branch) for piece in pieces))

    def _submit(self, task: Any, pieces: list[Piece], *arguments: Any) -> "Future[Any]":
        seconds_per_report = max(self._workers.count(), 1) / _REPORTS_PER_SECOND
        order = Order(pieces, tasks.release(), self._topic, seconds_per_report)
        key = f"{task.__name__}-{uuid.uuid4().hex}"
        # Earlier tasks go first, so snapshots and results do not pile up.
        future: Future[Any] = self._workers.client.submit(
            task, order, *arguments, key=key, priority=-next(self._serial)
        )
        return future
