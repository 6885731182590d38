"""Time and memory of summary and report on a large store, and of a whole replay."""

import argparse
import math
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

from benchmarks.measure import BVD, hardware, measure, print_table
from bvd_experiments.storage import folder_at
from bvd_experiments.store import layout
from bvd_experiments.store.integrity import examine
from bvd_experiments.store.variables import COMPLETE, TALLIES

_REAL_SEEDS = 2


def repeat_seeds(store: Path, seeds: int) -> None:
    """Fill the store with copies of its real seeds' chunks, which are as costly to read as any."""
    found = examine(folder_at(store))
    blocks = found.metadata.blocks()
    layout.extend(found, replace(found.study, seeds=list(range(seeds))), blocks)
    real, chunks = _REAL_SEEDS // blocks["seed"], math.ceil(seeds / blocks["seed"])
    for name in (*TALLIES, COMPLETE):
        time_chunk = "" if name == COMPLETE else ".0"
        for chunk in range(real, chunks):
            source, copy = (store / name / f"c.0.{n}{time_chunk}" for n in (chunk % real, chunk))
            shutil.copyfile(source, copy)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("farms", type=Path, help="such as thuringia.csv")
    parser.add_argument("--seeds", type=int, default=1000)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        settings = [
            f"population.file={arguments.farms.resolve()}",
            "seed=0",
            f"replicates={_REAL_SEEDS}",
        ]
        measure([*BVD, "run", *settings, "out=study.zarr"], cwd=folder)
        repeat_seeds(Path(folder, "study.zarr"), arguments.seeds)
        commands = [
            "summary study.zarr",
            "report study.zarr",
            "replay study.zarr --scenario 3 --seed 0",
            "trace replay --farm 1000 --day 11000",
        ]
        usages = [measure([*BVD, *command.split()], cwd=folder) for command in commands]
    print(f"{arguments.farms.name}, 13 scenarios × {arguments.seeds:,} seeds; {hardware()}\n")
    rows = [
        [f"`bvd {c}`", f"{u.wall:.1f}", f"{u.cpu:.1f}", f"{u.megabytes:,.0f}"]
        for c, u in zip(commands, usages, strict=True)
    ]
    print_table(["Command", "Seconds", "CPU seconds", "Peak memory, MB"], rows)


if __name__ == "__main__":
    main()
