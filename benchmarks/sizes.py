"""How the time of a run depends on scenario, length and farms."""

import argparse
import statistics
import tempfile
from pathlib import Path

from benchmarks.measure import hardware, print_table
from benchmarks.one_run import Run, timed_run


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("farms", type=Path, help="such as thuringia.csv")
    parser.add_argument("--large", type=Path, help="such as germany.csv")
    arguments = parser.parse_args()
    base = {"scenario": "3", "market": "original", "population.file": str(arguments.farms)}

    def run(changes: dict[str, str]) -> Run:
        return timed_run(*(f"{key}={value}" for key, value in (base | changes).items()))

    with tempfile.TemporaryDirectory() as folder:
        giants = Path(folder, "giants.csv")
        giants.write_text("animals;farms\n10000;33\n")
        cases = {
            "Scenario 5, vaccination": {"scenario": "5"},
            "Scenario 6, young calf window": {"scenario": "6"},
            "Scenario 8, both": {"scenario": "8"},
            "33 farms of 10,000": {"population.file": str(giants)},
            "200,000 days": {"days": "200000"},
        }
        if arguments.large:
            cases[arguments.large.name] = {"population.file": str(arguments.large)}
        run({"days": "5"})  # fills the cache of compiled code
        # A machine's speed drifts, so each case is held against the baselines on either side.
        baselines, rows = [run({})], []
        for name, changes in cases.items():
            case = run(changes)
            baselines.append(run({}))
            rows.append(_row(name, case, baselines[-2:]))
    middle = sorted(baselines, key=lambda run: run.seconds)[len(baselines) // 2]
    print(f"{arguments.farms.name}, market=original; {hardware()}\n")
    header = ["Case", "CPU, s", "Per animal and day", "Per event", "Peak MB", "Bytes an animal"]
    print_table(header, [_row("Scenario 3", middle, [middle]), *rows])


def _row(name: str, case: Run, baselines: list[Run]) -> list[str]:
    slower = case.seconds / statistics.mean(run.seconds for run in baselines)
    return [
        name,
        f"{case.seconds:.1f}",
        f"{slower * baselines[0].animal_days / case.animal_days:.2f}",
        f"{slower * baselines[0].events / case.events:.2f}",
        f"{case.usage.megabytes:,.0f}",
        f"{case.bytes_per_animal:.0f}",
    ]


if __name__ == "__main__":
    main()
