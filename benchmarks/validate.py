"""Compare the model with the original program's figures. Exits with 1 if any is missed."""

import argparse
import tempfile
from pathlib import Path

import bvd_experiments as bvd
from benchmarks import reference
from benchmarks.measure import print_table
from benchmarks.reference import Check


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "data", type=Path, help="a folder with thuringia.csv and thuringia_tenth.csv"
    )
    parser.add_argument("--seeds", type=int, default=10)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        common = "market=original", f"replicates={arguments.seeds}"
        whole = bvd.run(
            *common,
            f"population.file={arguments.data}/thuringia.csv",
            "scenario=3",
            f"out={folder}/a",
        )
        tenth = bvd.run(
            *common, f"population.file={arguments.data}/thuringia_tenth.csv", f"out={folder}/b"
        )
        figures, patterns = reference.figure_checks(whole), reference.pattern_checks(tenth)
        calves = bvd.prevalence(whole).pi_calves_percent.mean("seed").squeeze()
    names = dict.fromkeys(check.name for check in figures)
    print_table(
        ["Days", *(f"{first:,}–{last:,}" for first, last in reference.WINDOWS)],
        [[name, *(_cell(check) for check in figures if check.name == name)] for name in names],
    )
    print_table(
        ["Scenario", "Days", "PI, %", "Must be", "Holds"],
        [
            [
                c.name,
                f"{c.window[0]:,}–{c.window[1]:,}",
                f"{c.value:.4f}",
                f"{c.low:g} to {c.high:g}",
                "yes" if c.holds else "NO",
            ]
            for c in patterns
        ],
    )
    print_table(
        ["Year", "PI calves, %"],
        [[year, f"{calves.sel(year=year):.2f}"] for year in (2011, 2014, 2016)],
    )
    missed = sum(not check.holds for check in figures + patterns)
    print(f"{len(figures + patterns) - missed} of {len(figures + patterns)} checks hold.")
    raise SystemExit(bool(missed))


def _cell(check: Check) -> str:
    form = ",.0f" if check.value > 1000 else ".3g"
    original = 0 if check.name == "Imports" else (check.low + check.high) / 2
    cell = f"{check.value:{form}} ({original:{form.replace('3', '4')}})"
    return cell if check.holds else f"{cell} MISSED"


if __name__ == "__main__":
    main()
