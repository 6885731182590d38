"""The engine's costs: start-up, a second worker, and the overhead of many tiny runs."""

import argparse
import subprocess
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import psutil

from benchmarks.measure import BVD, Usage, hardware, measure, print_table, with_spread

_TINY = "population.file=tiny.csv", "days=100", "scenario=1", "cluster.workers=2"


def study(*overrides: str) -> Usage:
    with tempfile.TemporaryDirectory() as folder:
        return measure([*BVD, "run", *overrides], cwd=folder)


def first_run_ends() -> float:
    """Seconds until a first, very short run reports its end."""
    with tempfile.TemporaryDirectory() as folder:
        start, seconds = time.monotonic(), float("nan")
        command = [*BVD, "run", "days=5", "scenario=1", "replicates=2"]
        with subprocess.Popen(
            command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
        ) as driver:
            for line in driver.stderr or ():
                if b"% simulated" in line:
                    seconds = time.monotonic() - start
        return seconds


class Watched(NamedTuple):
    seconds: float
    drivers_cpu: float  # its process also holds Dask's scheduler
    drivers_megabytes: float

    def cells(self) -> list[str]:
        return [f"{self.seconds:.1f}", f"{self.drivers_cpu:.1f}", f"{self.drivers_megabytes:.0f}"]


def watched(*overrides: str) -> Watched:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "tiny.csv").write_text("animals;farms\n20;2\n")
        start, cpu, peak = time.monotonic(), 0.0, 0
        driver = psutil.Popen(
            [*BVD, "run", *overrides],
            cwd=folder,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        while driver.poll() is None:
            cpu, peak = sum(driver.cpu_times()[:2]), max(peak, driver.memory_info().rss)
            time.sleep(0.1)
        if driver.returncode:
            raise SystemExit("the study failed")
        return Watched(time.monotonic() - start, cpu, peak / 1e6)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=6, help="of Thuringia's 13 scenarios")
    seeds = parser.parse_args().seeds
    study("days=5")  # fills the cache of compiled code
    print(f"{hardware()}\n")
    print_table(
        ["Start-up", "Seconds"],
        [
            ["`bvd --help`", with_spread([measure([*BVD, "--help"]).wall for _ in range(3)])],
            ["First run under way", with_spread([first_run_ends() for _ in range(3)])],
            ["A bare `bvd run`", f"{study().wall:.1f}"],
        ],
    )
    columns = ["Seconds", "Driver's CPU, s", "Driver's peak, MB"]
    tiny = {count: watched(*_TINY, f"replicates={count}") for count in (1000, 10_000)}
    print_table(
        ["Tiny runs", *columns, "ms a run"],
        [[f"{n:,}", *w.cells(), f"{1000 * w.seconds / n:.1f}"] for n, w in tiny.items()],
    )
    real = {
        workers: watched(
            "population=thuringia", f"replicates={seeds}", f"cluster.workers={workers}"
        )
        for workers in (1, 2)
    }
    print_table(
        ["Workers", *columns, "Speed-up"],
        [[n, *w.cells(), f"{real[1].seconds / w.seconds:.2f}"] for n, w in real.items()],
    )


if __name__ == "__main__":
    main()
