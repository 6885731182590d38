"""Shared history: runs of one seed are one simulation until their settings differ."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from bvd_core.world.spec import Change, RunSpec

from ..store.arrays import Index

Case = tuple[Index, RunSpec]
"""A run's position along every dimension but the seed, and what it simulates."""


@dataclass(frozen=True)
class Branch:
    """One simulation from `start` to the last day, from which others fork off on the way."""

    spec: RunSpec
    start: float
    cases: list[Index]  # all for which this simulation is the result
    forks: list["Branch"]  # by their start

    def all_cases(self) -> Iterator[Index]:
        yield from self.cases
        for fork in self.forks:
            yield from fork.all_cases()

    def branches(self) -> Iterator["Branch"]:
        yield self
        for fork in self.forks:
            yield from fork.branches()

    def days(self) -> float:
        """The days simulated here and in all forks."""
        return sum(self.spec.setup.days - branch.start for branch in self.branches())

    def rest(self, day: float) -> "Branch":
        """The stretch after the last fork."""
        return replace(self, start=day, forks=[])


def share_history(cases: Iterable[Case]) -> list[Branch]:
    roots = defaultdict(list)
    for index, spec in cases:
        roots[spec.setup, spec.changes[0]].append((index, spec))
    return [_grow(alike, 0.0, 1) for alike in roots.values()]


def _grow(cases: list[Case], start: float, shared: int) -> Branch:
    """The cases agree on their first `shared` changes. Follow those that change last."""
    forks = []
    while True:
        by_next: dict[Change | None, list[Case]] = defaultdict(list)
        for index, spec in cases:
            by_next[spec.changes[shared] if shared < len(spec.changes) else None].append(
                (index, spec)
            )
        *earlier, last = sorted(by_next, key=lambda change: change.day if change else math.inf)
        shared += 1
        forks += [_grow(by_next[change], change.day, shared) for change in earlier if change]
        cases = by_next[last]
        if last is None:
            return Branch(cases[0][1], start, [index for index, _ in cases], forks)
