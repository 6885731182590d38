"""The engine's costs: start-up, a second worker, and the overhead of many tiny runs."""

import argparse
import subprocess
import tempfile
import time
from pathlib import Path

import psutil

from benchmarks.measure import BVD, Usage, hardware, measure, print_table, with_spread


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


def tiny_runs(count: int) -> tuple[float, float, float]:
    """Seconds in all, and the driver's own CPU seconds and peak MB."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "farms.csv").write_text("animals;farms\n20;2\n")
        settings = ["population.file=farms.csv", "days=100", "scenario=1", "cluster.workers=2"]
        start, cpu, peak = time.monotonic(), 0.0, 0
        driver = psutil.Popen(
            [*BVD, "run", *settings, f"replicates={count}"],
            cwd=folder,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        while driver.poll() is None:
            cpu, peak = sum(driver.cpu_times()[:2]), max(peak, driver.memory_info().rss)
            time.sleep(0.05)
        if driver.returncode:
            raise SystemExit("the study failed")
        return time.monotonic() - start, cpu, peak / 1e6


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
    tiny = {count: tiny_runs(count) for count in (1000, 10_000)}
    print_table(
        ["Tiny runs", "Seconds", "ms a run", "Driver's CPU, s", "Driver's peak, MB"],
        [
            [f"{n:,}", f"{s:.1f}", f"{1000 * s / n:.1f}", f"{cpu:.1f}", f"{mb:.0f}"]
            for n, (s, cpu, mb) in tiny.items()
        ],
    )
    times = {
        n: study("population=thuringia", f"replicates={seeds}", f"cluster.workers={n}")
        for n in (1, 2)
    }
    print_table(
        ["Workers", "Seconds", "CPU, s", "Speed-up"],
        [
            [n, f"{u.wall:.1f}", f"{u.cpu:.1f}", f"{times[1].wall / u.wall:.2f}"]
            for n, u in times.items()
        ],
    )


if __name__ == "__main__":
    main()
