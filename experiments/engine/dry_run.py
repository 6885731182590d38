"""A plan in words."""

import math

from bvd_conf.schema.cluster import Cluster, Slurm

from ..store.variables import TALLIES
from ..words import counted
from . import estimates
from .plan import Plan
from .progress import duration

_MOST_LABELS = 15


def describe_runs(plan: Plan) -> str:
    missing = int(plan.missing.sum())
    runs, stored = counted(plan.requested, "run"), plan.requested - missing
    return f"{runs}, of which {stored:,} are already stored" if stored else runs


def describe_plan(plan: Plan, workers: int) -> list[str]:
    lines = [
        f"Store: {plan.store}{' (new)' if plan.is_new else ''}",
        f"Runs: {describe_runs(plan)}",
    ]
    for dim, labels in plan.study.coords.items():
        shown = labels if len(labels) <= _MOST_LABELS else [*labels[:3], "…", labels[-1]]
        lines.append(f"  {dim} ({len(labels):,}): {', '.join(map(str, shown))}")
    runs, setup = int(plan.missing.sum()), plan.largest_setup()
    if runs == 0:
        return [*lines, "Nothing is left to run."]
    alone = runs * setup.days
    shared = sum(root.days() for root in plan.typical_roots())
    seconds, one_run = plan.seconds, estimates.seconds(setup, setup.days)
    blocks = math.prod(-(-len(plan.study.coords[dim]) // size) for dim, size in plan.blocks.items())
    return [
        *lines,
        f"Simulated days: {shared:,.0f} instead of {alone:,}; "
        f"shared history saves {1 - shared / alone:.0%}",
        f"Expected time: about {duration(max(seconds / workers, one_run))} with "
        f"{counted(workers, 'worker')} "
        f"({duration(seconds)} of CPU time; machines differ by a factor of two)",
        f"Expected memory: about {_size(plan.worker_bytes())} a worker",
        f"Expected disk: about {_size(runs * estimates.stored_bytes(setup))} more, "
        f"in a store of some {blocks * (len(TALLIES) + 1):,} chunk files",
    ]


def lack_of_memory(plan: Plan, cluster: Cluster) -> str | None:
    """SLURM would end such workers one after the other, and only their logs would say why."""
    if not isinstance(cluster, Slurm):
        return None
    from dask.utils import parse_bytes

    if parse_bytes(cluster.memory) >= plan.worker_bytes():
        return None
    return (
        f"a worker needs {_size(plan.worker_bytes())} to compile the model and run this study, "
        f"but cluster.memory is {cluster.memory}; raise it"
    )


def _size(count: float) -> str:
    return (
        f"{math.ceil(count / 1e8) / 10:,.1f} GB" if count >= 1e9 else f"{math.ceil(count / 1e6)} MB"
    )
