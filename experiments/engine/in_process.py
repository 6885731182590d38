"""A study that is over in a moment runs in the driver, since workers take longer to start."""

import threading
from concurrent.futures import ThreadPoolExecutor, wait

from bvd_conf.schema.cluster import Cluster, Local

from ..errors import BvdError
from ..store.arrays import Index
from ..store.writing import Target
from . import estimates, tasks
from .orders import Piece
from .pacing import Pacer
from .plan import Plan, work_of
from .progress import Progress

MOST_SECONDS = 3.0
_SECONDS_PER_LOOK = 0.2  # on Windows, Ctrl-C does not end a wait


def seconds_for(plan: Plan) -> float:
    """With the stocking of the farms, which is most of a short run on many."""
    stocking = sum(estimates.seconds_to_stock(root.spec.setup) for root in plan.typical_roots())
    return plan.seconds + stocking


def suits(cluster: Cluster, seconds: float) -> bool:
    """Compiling is left to a worker, which Ctrl-C ends at once and whose memory is given back."""
    is_plain = isinstance(cluster, Local) and cluster.workers in (None, 1) and not cluster.dashboard
    if not is_plain or seconds > MOST_SECONDS:
        return False
    from bvd_core.machinery.compiler.jit import is_cached

    return is_cached()


def run(plan: Plan, target: Target, progress: Progress) -> dict[Index, str]:
    """Run and store all that is missing. Return the runs that failed, with the reasons.

    A thread does the work, since Numba and LLVM would swallow or garble a `KeyboardInterrupt`.
    """
    stop = threading.Event()
    with ThreadPoolExecutor(1) as pool:
        try:
            work = pool.submit(_run_blocks, plan, target, progress, stop)
            while not work.done():
                wait([work], _SECONDS_PER_LOOK)
        finally:
            stop.set()
    return work.result()


def _run_blocks(
    plan: Plan, target: Target, progress: Progress, stop: threading.Event
) -> dict[Index, str]:
    pacer = Pacer(stop.is_set, report=lambda _: None)
    failures: dict[Index, str] = {}
    seeds, width = plan.study.seeds, target.block_shape[-1]
    for first in range(0, len(seeds), width):
        outcomes: tasks.Outcomes = {}
        for at in range(len(seeds))[first : first + width]:
            for root in plan.forest(at) if plan.missing[..., at].any() else ():
                tasks.follow(Piece(root, seeds[at], at), None, target, pacer, outcomes)
                progress.simulated(None, work_of(root))
        for block in sorted(set(map(target.block_of, outcomes))):
            stored = int(plan.stored[target.region(block)].sum())
            try:
                failures |= tasks.store_runs(target, block, stored, outcomes)
            except Exception as error:
                raise BvdError(f"cannot write {target.store}: {tasks.reason_for(error)}") from None
        progress.stored(len(outcomes.keys() - failures.keys()))
    return failures
