"""A search's plan in words."""

from rich.console import Console

from bvd_cluster.start import expected_workers
from bvd_conf.schema.cluster import Slurm

from ..engine import estimates
from ..engine.execute import introduce, preview
from ..engine.progress import duration
from ..words import counted
from .problem import Problem
from .searching import search_folder, stored_record


def preview_search(problem: Problem, console: Console) -> str | None:
    """What a dry run or `cluster.print_script` prints. None if the search is to be run."""
    request, method, job = problem.request, problem.method, problem.job
    cluster = request.invocation.cluster
    if isinstance(cluster, Slurm) and cluster.print_script:
        return preview(request, console)
    if not request.invocation.dry_run:
        return None
    introduce(request, console)
    done = sum(bool(one.scores) for one in stored_record(problem).rounds)
    first, last = map(job.settings.calendar.date_of, (problem.start_day, job.settings.days))
    lines = [
        f"Store: {search_folder(problem)}",
        f"Strategy {problem.levers.strategy} against {problem.reference}, "
        f"from {first} to {request.study.until or last}",
        *(f"  {key}: {one.min:g} to {one.max:g}" for key, one in problem.levers.ranges.items()),
    ]
    final = method.finalists + len(method.beside), method.final_seeds
    stages = [*zip(method.options, method.seeds, strict=True), final]
    names = [*(f"Round {number + 1}" for number in range(len(method.options))), "Finalists"]
    for number, (name, (options, seeds)) in enumerate(zip(names, stages, strict=True)):
        size = f"{counted(options, 'option')} and the reference on {counted(seeds, 'seed')}"
        lines.append(f"{name}: {size}{' (done)' if number < done else ''}")
    setup = job.specs()[problem.reference].setup
    histories = sum(seeds for _, seeds in stages[done:])
    runs = sum((options + 1) * seeds for options, seeds in stages[done:])
    days = histories * problem.start_day + runs * (setup.days - problem.start_day)
    seconds = estimates.seconds(setup, days, runs)
    workers = expected_workers(cluster, runs, estimates.worker_bytes(setup, True))
    lines += [
        f"Runs: at most {runs:,}; shared history saves {1 - days / runs / setup.days:.0%}",
        f"Expected time: about {duration(seconds / workers)} with {counted(workers, 'worker')} "
        f"({duration(seconds)} of CPU time; machines differ by a factor of two)",
    ]
    return "\n".join(lines)
