"""CPU time and memory of scenario 3, and of all 13, in turn with the original program."""

import argparse
import statistics
import tempfile
from pathlib import Path

from benchmarks.measure import BVD, Usage, hardware, measure, print_table, with_spread
from benchmarks.one_run import timed_run

# Scenario 3 with the paper's values, in the original's input format.
_SCENARIO = """
[simulation]
t_end = {days}
dt_log = 5
[modelparam]
inifileName = {farms}
smallFarmSizeMax = 10
farmsize_min = 10
farmsize_max = 10000
numberOfSlaughterHouses = 1
numberOfWells = 1
[farmmanager]
threshold_buy = 0
threshold_sell = 0
numberOfCowsInWell = 10000
dumpingCapacityPerType = 10000
[trade]
slaughterHouseType = demand
percentage_time = YEARLY
tradeRegularity = WEEKLY
ignoreTypeOfDemand = true
[containment]
strategies = none,old,new
[none]
startTime = 0
[old]
startTime = 10000
usesEartag = true
quarantineAfterPositiveTest = false
[new]
startTime = 12006
usesEartag = true
retestingTimeBlood = 40
[output]
overwrite = true
[rng]
seed = 2333600960
"""


def run_original(binary: Path, farms: Path, days: int) -> Usage:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "scenario.ini").write_text(_SCENARIO.format(farms=farms, days=days))
        return measure([binary, "--ini", "scenario.ini"], cwd=folder)


def run_study(settings: list[str]) -> Usage:
    with tempfile.TemporaryDirectory() as folder:
        return measure([*BVD, "run", *settings, "replicates=1", "cluster.workers=1"], cwd=folder)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("farms", type=Path, help="such as thuringia.csv")
    parser.add_argument("--original", type=Path, help="its binary, built with -O2 and output off")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--days", type=int, default=20_000)
    arguments = parser.parse_args()
    farms = arguments.farms.resolve()
    settings = [f"population.file={farms}", "market=original", f"days={arguments.days}"]
    timed_run("days=5")  # fills the cache of compiled code
    runs, studies, originals = [], [], []
    for turn in range(arguments.rounds + bool(arguments.original)):
        runs += [timed_run("scenario=3", *settings) for _ in range(2)]
        studies.append(run_study(settings))
        if arguments.original and turn < arguments.rounds:
            originals.append(run_original(arguments.original.resolve(), farms, arguments.days))

    def row(name: str, cpu: list[float], usages: list[Usage], count: int = 1) -> list[str]:
        memory = [usage.megabytes for usage in usages]
        cells = [name, with_spread(cpu, ",.1f"), with_spread(memory, ",.0f")]
        if originals:
            faster = [count * theirs.cpu / ours for theirs in originals for ours in cpu]
            smaller = statistics.median(o.megabytes for o in originals) / statistics.median(memory)
            cells += [with_spread(faster, ",.0f"), f"{smaller:.0f}"]
        return cells

    processes = [run.usage for run in runs]
    rows = [
        row("Scenario 3, the whole process", [usage.cpu for usage in processes], processes),
        row("Scenario 3, the simulation alone", [run.seconds for run in runs], processes),
        row("13 scenarios through `bvd run`", [usage.cpu for usage in studies], studies, 13),
    ]
    header = ["", "CPU, s", "Peak memory, MB"]
    if originals:
        header += ["Times faster", "Times smaller"]
        rows.insert(
            0, [*row("The original, scenario 3", [o.cpu for o in originals], originals)[:3], "", ""]
        )
    print(f"{farms.name}, {arguments.days:,} days; {hardware()}\n")
    print_table(header, rows)
    print(f"State: {runs[0].bytes_per_animal:.0f} bytes an animal. Events: {runs[0].events:,}.")


if __name__ == "__main__":
    main()
