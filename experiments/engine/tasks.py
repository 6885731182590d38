"""What the workers do. The core is imported only within tasks, so the driver stays light."""

from typing import TYPE_CHECKING

import bvd_core
from bvd_core.world.spec import RunSpec

from ..errors import BvdError
from ..store.arrays import Index
from ..store.writing import Target, stored_moves, write_block
from .orders import Order, Piece, check_release
from .pacing import Pacer, workers_pacer

if TYPE_CHECKING:
    from bvd_core.simulation import Result, Simulation, Snapshot


Outcomes = dict[Index, "Result | str"]
"""Each run's result, or the reason for its failure."""


def compile_core() -> None:
    from bvd_core.simulation import compile_kernel

    compile_kernel()


def run_to_fork(order: Order, start: "Snapshot | None", day: float) -> "Snapshot":
    """Simulate the stretch that several branches share."""
    check_release(order.release)
    (piece,) = order.pieces
    simulation = _begin(piece.branch.spec, piece.seed, start, order.target)
    workers_pacer(order).run_to(simulation, day)
    return simulation.snapshot(final=True)


def run_branches(order: Order, start: "Snapshot | None") -> Outcomes:
    """Simulate whole branches with their forks. A failure costs only the runs behind it."""
    check_release(order.release)
    outcomes: Outcomes = {}
    pacer = workers_pacer(order)
    for piece in order.pieces:
        follow(piece, start, order.target, pacer, outcomes)
    return outcomes


def run_and_store(order: Order, stored: dict[Index, int]) -> dict[Index, str]:
    """Simulate and write all that these blocks lack, and return the failed runs."""
    outcomes = run_branches(order, None)
    failures: dict[Index, str] = {}
    for block, others in stored.items():
        failures |= store_runs(order.target, block, others, outcomes)
    return failures


def store_runs(target: Target, block: Index, stored: int, *parts: Outcomes) -> dict[Index, str]:
    """Write the block's finished runs, and return its failed ones."""
    ours = {
        run: end for part in parts for run, end in part.items() if target.block_of(run) == block
    }
    results = {run: end for run, end in ours.items() if not isinstance(end, str)}
    if results:
        write_block(target, results, stored)
    return {run: end for run, end in ours.items() if isinstance(end, str)}


def reason_for(error: BaseException) -> str:
    explains_itself = isinstance(error, BvdError | bvd_core.HerdTooLargeError)
    return str(error) if explains_itself else f"{type(error).__name__}: {error}".removesuffix(": ")


def follow(
    piece: Piece, start: "Snapshot | None", target: Target, pacer: Pacer, outcomes: Outcomes
) -> None:
    """Add the runs of a branch and of its forks to `outcomes`."""
    branch = piece.branch
    try:
        simulation = _begin(branch.spec, piece.seed, start, target)
        for fork in branch.forks:
            pacer.run_to(simulation, fork.start)
            follow(piece._replace(branch=fork), simulation.snapshot(), target, pacer, outcomes)
        pacer.run_to(simulation, branch.spec.setup.days)
        result = simulation.finish()
        outcomes.update({(*case, piece.seed_position): result for case in branch.cases})
    except Exception as error:
        if pacer.must_stop():
            raise
        for run in piece.runs():
            outcomes.setdefault(run, reason_for(error))


def _begin(spec: RunSpec, seed: int, start: "Snapshot | None", target: Target) -> "Simulation":
    from bvd_core.simulation import Simulation

    schedule = spec.setup.movements
    moves = schedule and stored_moves(target, schedule.digest)
    return Simulation(spec, seed if start is None else start, moves)
