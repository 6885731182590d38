"""Recorded movements: a run against the market's, all contact chains, and ten million moves."""

import argparse
import tempfile
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

from benchmarks.measure import BVD, hardware, measure, print_table, with_spread
from benchmarks.one_run import timed_run

_MOVES, _HOLDINGS = 10_000_000, 150_000


def write_large(folder: Path) -> None:
    random, names = np.random.default_rng(1), pa.array([f"DE{i:010}" for i in range(_HOLDINGS)])
    pyarrow.csv.write_csv(
        pa.table({"id": names, "animals": [40] * _HOLDINGS}), folder / "farms.csv"
    )
    dates = np.datetime64("2015-01-01") + random.integers(1826, size=_MOVES)
    columns: dict[str, object] = {"date": dates}
    columns |= {
        e: names.take(random.integers(_HOLDINGS, size=_MOVES)) for e in ("source", "destination")
    }
    columns |= {"age_class": random.integers(1, 4, _MOVES), "n": random.integers(1, 4, _MOVES)}
    pyarrow.csv.write_csv(pa.table(columns), folder / "moves.csv")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="with SimInf's farms and moves, and transfers.csv")
    data = parser.parse_args().data.resolve()
    market = f"population.file={data}/siminf_farms.csv", "scenario=3"
    recorded = *market, f"movements.file={data}/siminf_moves.csv"
    ratios = [timed_run(*recorded).seconds / timed_run(*market).seconds for _ in range(3)]
    window = "--from-day", "2005-08-02", "--to-day", "2005-10-31"
    usages = {
        "`trace --all` of transfers.csv": measure(
            [*BVD, "trace", data / "transfers.csv", "--all", *window]
        )
    }
    with tempfile.TemporaryDirectory() as folder:
        # In a process of its own: a child's peak memory counts that of its parent.
        measure(
            [BVD[0], "-c", f"from benchmarks.movements import *; write_large(Path({folder!r}))"]
        )
        large = "population.file=farms.csv", "movements.file=moves.csv", "dry_run=true"
        usages["Loading 10 million moves"] = measure([*BVD, "run", *large], cwd=folder)
    print(f"{hardware()}\n\nRecorded moves take {with_spread(ratios)} times the market's time.\n")
    rows = [[name, f"{u.wall:.1f}", f"{u.megabytes:,.0f}"] for name, u in usages.items()]
    print_table(["", "Seconds", "Peak memory, MB"], rows)


if __name__ == "__main__":
    main()
