"""The CPU time of driver and scheduler for a seed of 13 scenarios, with workers that only sleep.

It uses nothing but the command line, so it also measures an earlier release.
"""

import argparse
import contextlib
import os
import sys
import tempfile
from pathlib import Path

import psutil

from benchmarks.measure import BVD, hardware, print_table

# Loaded by each worker, in place of simulating and storing. Snapshots and results are tiny.
_STAND_IN = """
import time
from bvd_experiments.engine import tasks

class Sleeper:
    def __init__(self, spec, seed, start, *_):
        self.setup, self.day = spec.setup, start or 0.0
    def run_to(self, day):
        time.sleep((day - self.day) * {seconds} / 113_169)
        self.day = day
    def snapshot(self, final=False):
        return self.day
    def finish(self):
        return 0

tasks._begin, tasks.write_block = Sleeper, lambda *_: None
"""


def cpu_seconds(python: Path, seeds: int, workers: int, seconds: float) -> float:
    """Up to the last run's end: laying out the store counts, the closing table does not."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "stand_in.py").write_text(_STAND_IN.format(seconds=seconds))
        preload = {"DASK_DISTRIBUTED__WORKER__PRELOAD": f"['{folder}/stand_in.py']"}
        settings = "population=thuringia", f"replicates={seeds}", f"cluster.workers={workers}"
        with open(Path(folder, "log"), "w+") as log:
            command = [python, *BVD[1:], "run", *settings]
            driver = psutil.Popen(
                command, cwd=folder, env=os.environ | preload, stdout=log, stderr=log
            )
            used = 0.0
            while driver.poll() is None:
                if len(driver.children()) > 1:
                    used = sum(driver.cpu_times()[:2])
                with contextlib.suppress(psutil.TimeoutExpired):
                    driver.wait(0.2)
            log.seek(0)
            if "no complete run" not in (messages := log.read()):  # the stand-ins store nothing
                raise SystemExit(messages)
        return used


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--release", type=Path, help="the Python of an environment that has it")
    parser.add_argument("--workers", type=int, default=16)
    parser.add_argument("--seconds", type=float, default=1, help="that a seed takes a worker")
    arguments = parser.parse_args()
    few, many, rows = 4 * arguments.workers, 24 * arguments.workers, []
    for name, python in ("The release", arguments.release), ("This", Path(sys.executable)):
        if python:
            used = [
                cpu_seconds(python.absolute(), n, arguments.workers, arguments.seconds)
                for n in (few, many)
            ]
            rows.append([name, f"{1000 * (used[1] - used[0]) / (many - few):.1f}"])
    print(f"{arguments.workers} workers, {many} against {few} seeds; {hardware()}\n")
    print_table(["", "ms a further seed"], rows)


if __name__ == "__main__":
    main()
