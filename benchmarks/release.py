"""This checkout beside an earlier release, in turn: simulating, compiling and planning."""

import argparse
import os
import sys
import tempfile
from pathlib import Path

from benchmarks.in_turn import in_turn
from benchmarks.measure import BVD, hardware, measure, print_table, with_spread

FIELD = (
    *("herds.split_farms=1", "herds.beta_between=0.19", "herds.source_size_power=0.34"),
    *("neighbours.beta=0.0016", "practice.dam_test=true", "practice.herd_test=0.46"),
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("farms", type=Path, help="such as thuringia.csv")
    parser.add_argument("python", type=Path, help="of an environment that has the release")
    parser.add_argument("--rounds", type=int, default=5)
    arguments = parser.parse_args()
    both = arguments.python.absolute(), sys.executable
    settings = f"population.file={arguments.farms.resolve()}", "scenario=3", "market=original"
    with tempfile.TemporaryDirectory() as folder:
        os.environ["NUMBA_CACHE_DIR"] = folder
        compiling = [run.compiling for run in in_turn([(p, "days=5") for p in both], folder)]
        cases = (both[0], *settings), (both[1], *settings), (both[1], *settings, *FIELD)
        rounds = [in_turn(cases, folder) for _ in range(arguments.rounds)]

        def planning(python: object, values: int) -> float:
            sweep = "infection.beta_pi=range(1,11)", f"quarantine.days=range({values // 10})"
            return measure([python, *BVD[1:], "run", "-m", *sweep, "dry_run=true"], cwd=folder).wall

        plans = [planning(both[0], 50), planning(both[1], 50), planning(both[1], 1000)]
    if any(old.digest != new.digest for old, new, _ in rounds):
        raise SystemExit("the arrays differ from the release's")
    rows = [
        [
            name,
            with_spread([runs[case].seconds for runs in rounds]),
            with_spread([1e9 * runs[case].seconds / runs[case].events for runs in rounds], ".0f"),
            *(
                with_spread([runs[case].seconds / runs[base].seconds for runs in rounds])
                for base in (0, 1)
            ),
        ]
        for case, name in enumerate(("The release", "New rules off", "The field model"))
    ]
    print(f"{arguments.farms.name}; the same arrays; {hardware()}\n")
    print_table(["", "CPU, s", "ns an event", "Against the release", "Against rules off"], rows)
    print("Compiling: the release {:.1f} s, this {:.1f} s".format(*compiling))
    print(
        "Planning 50 combinations: the release {:.1f} s, this {:.1f} s; 1,000: {:.1f} s".format(
            *plans
        )
    )


if __name__ == "__main__":
    main()
