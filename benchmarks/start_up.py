"""A run of five days, which is all start-up, in turn with another install if one is given."""

import argparse
import itertools
import sys
import tempfile
from pathlib import Path

from benchmarks.measure import BVD, Usage, hardware, measure, print_table, with_spread

STUDY = "run", "scenario=3", "days=5", "replicates=1"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", type=Path, nargs="?", help="of an environment with another bvd")
    parser.add_argument("--rounds", type=int, default=5)
    arguments = parser.parse_args()
    pythons = {"the other install": arguments.python.absolute()} if arguments.python else {}
    pythons["this install"] = Path(sys.executable)
    serial = itertools.count()
    with tempfile.TemporaryDirectory() as folder:

        def timed(python: Path) -> Usage:
            return measure([python, *BVD[1:], *STUDY, f"out={next(serial)}.zarr"], folder)

        # The first round compiles, and is left out.
        _, *rounds = ([*map(timed, pythons.values())] for _ in range(arguments.rounds + 1))
    rows = []
    for case, name in enumerate(pythons):
        row = [name]
        for clock in "wall", "cpu":
            seconds = [[getattr(usage, clock) for usage in runs] for runs in rounds]
            row.append(with_spread([each[case] for each in seconds]))
            row.append(with_spread([each[case] / each[0] for each in seconds]))
        rows.append(row)
    print(f"bvd {' '.join(STUDY)}; {hardware()}\n")
    print_table(["", "Seconds", "Ratio", "CPU, s", "Ratio"], rows)


if __name__ == "__main__":
    main()
