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
        command = [*BVD, "run", "days=5", "scenario=1", "replicates=2", "cluster.workers=2"]
        with subprocess.Popen(
            command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
        ) as driver:
            for line in driver.stderr or ():
                if b"% simulated" in line:
                    seconds = time.monotonic() - start
        return seconds


class Watched(NamedTuple):
    seconds: float
    drivers_megabytes: float  # its process also holds Dask's scheduler
    drivers_load: float  # its share of a core, leaving out the first and last fifth of the time


def watched(*overrides: str) -> Watched:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "tiny.csv").write_text("animals;farms\n20;2\n")
        start, readings, peak = time.monotonic(), [], 0
        driver = psutil.Popen(
            [*BVD, "run", *overrides],
            cwd=folder,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        while driver.poll() is None:
            readings.append((time.monotonic(), sum(driver.cpu_times()[:2])))
            peak = max(peak, driver.memory_info().rss)
            time.sleep(0.1)
        if driver.returncode:
            raise SystemExit("the study failed")
        (early, cpu_early), (late, cpu_late) = (readings[len(readings) * n // 5] for n in (1, 4))
        load = (cpu_late - cpu_early) / (late - early)
        return Watched(time.monotonic() - start, peak / 1e6, load)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=6, help="of Thuringia's 13 scenarios")
    parser.add_argument("--rounds", type=int, default=3, help="of one worker, then two")
    arguments = parser.parse_args()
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
    tiny = {count: watched(*_TINY, f"replicates={count}") for count in (1000, 10_000)}
    print_table(
        ["Tiny runs", "ms a run", "Driver's peak, MB"],
        [
            [f"{n:,}", f"{1000 * w.seconds / n:.1f}", f"{w.drivers_megabytes:.0f}"]
            for n, w in tiny.items()
        ],
    )
    real = "population=thuringia", f"replicates={arguments.seeds}"
    pairs = [
        [watched(*real, f"cluster.workers={count}") for count in (1, 2)]
        for _ in range(arguments.rounds)
    ]
    print_table(
        ["Workers", "Seconds", "Driver's load, %", "Speed-up"],
        [
            [
                position + 1,
                with_spread([pair[position].seconds for pair in pairs], ".0f"),
                with_spread([100 * pair[position].drivers_load for pair in pairs]),
                with_spread([pair[0].seconds / pair[position].seconds for pair in pairs]),
            ]
            for position in (0, 1)
        ],
    )


if __name__ == "__main__":
    main()
