"""What the driver tells a worker."""

from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from typing import NamedTuple

import bvd_core

from ..errors import BvdError
from ..store.arrays import Index
from ..store.writing import Target
from .history import Branch


class Piece(NamedTuple):
    branch: Branch
    seed: int
    seed_position: int

    def runs(self) -> list[Index]:
        return [(*case, self.seed_position) for case in self.branch.all_cases()]


@dataclass(frozen=True)
class Order:
    """A task's instructions, in a form that Dask passes on without looking inside."""

    pieces: list[Piece]
    target: Target
    release: str
    topic: str
    seconds_per_report: float


@cache
def release() -> str:
    """The version, with a digest of the model's source so that a changed checkout shows."""
    return f"{version('bvd')} ({bvd_core.SOURCES[:8]})"


def check_release(drivers: str) -> None:
    if release() != drivers:
        raise BvdError(f"a worker has bvd {release()}, but the driver has {drivers}")
