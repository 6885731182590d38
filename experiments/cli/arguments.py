"""The commands and their flags. This imports nothing slow, so that help comes at once."""

import argparse
import datetime
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

from ..config.shell import quoted, unquoted, without_stray_quotes
from ..errors import InputError

_STORE = "a path, or s3://BUCKET/NAME"
_RUN_EXAMPLES = f"""examples:
  bvd run
  bvd run population=thuringia {quoted("scenario=[1,3,5]")} replicates=100 out=study.zarr
  bvd run population.file=farms.csv scenario=3 seed=7 replicates=1 market=original
  bvd run -m strategy=1,3,4,8 infection.beta_pi=0.3,0.5 cluster=slurm cluster.workers=64
  bvd run population=germany dry_run=true

`bvd list` shows what there is to choose from, and `bvd config` prints every key.
The same command again resumes or extends its study."""

_RANGE = quoted("factors.quarantine.days=[0,120]")
_SENSITIVITY_EXAMPLES = f"""examples:
  bvd sensitivity method=morris scenario=5 out=m.zarr
  bvd sensitivity method=sobol scenario=3 {quoted("factors=[infection.beta_pi,infection.beta_ti]")}
  bvd sensitivity method=oat scenario=3 {_RANGE} outcomes=net_value

It takes all keys of `bvd run`, and method, samples, factors, outcomes and design_seed."""

_PRIOR = quoted("priors.neighbours.beta=[0,0.01]")
_REGIONS = quoted("region=[switzerland,germany,ireland]")
_CALIBRATE_EXAMPLES = f"""examples:
  bvd calibrate region=germany fit_until=2015 out=fit.zarr
  bvd calibrate {_REGIONS} out=joint.zarr
  bvd calibrate --config-dir mine scenario=3 data=observed.csv {_PRIOR}

It takes all keys of `bvd run`, and data, priors, fit_until, biology, shared_priors and
calibration.*. Several regions are fitted jointly, with one virus and one set of tests. The same
command again resumes the fit. `bvd run posterior=fit.zarr` then runs with its draws."""

_LEVER = quoted("levers.young_calf_window=[120,730]")
_SEARCH_EXAMPLES = f"""examples:
  bvd search region=germany population=thuringia out=search.zarr
  bvd search region=germany strategy=serology {_LEVER}

It takes the keys of `bvd run`, and levers and search.*. The same command again resumes the search.
Its result is an ordinary study of the finalists."""

_LIST_EXAMPLES = """examples:
  bvd list
  bvd list scenarios region=germany
  bvd list --config-dir mine"""

_TRACE_EXAMPLES = """examples:
  bvd trace replay --farm 12 --day 2014-06-01
  bvd trace moves.csv --farm 584 --from-day 2005-08-02 --to-day 2005-10-31
  bvd trace moves.csv --farm 584 population.file=farms.csv movements.date_order=dmy
  bvd trace moves.csv --all --csv chains.csv"""


def parse(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = _parser()
    words = without_stray_quotes(sys.argv[1:] if argv is None else argv)
    # Overrides may stand on either side of a flag, which argparse alone does not allow.
    arguments, rest = parser.parse_known_args(words)
    if rest and ("overrides" not in arguments or any(word.startswith("-") for word in rest)):
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    if rest:
        arguments.overrides += rest
    return arguments


def given(arguments: argparse.Namespace, *names: str) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="bvd", description="Simulate Bovine Viral Diarrhea and its control, over many seeds."
    )
    parser.add_argument("--version", action="version", version=f"bvd {version('bvd')}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str, examples: str | None = None) -> argparse.ArgumentParser:
        return commands.add_parser(
            name,
            help=purpose,
            description=f"{purpose[0].upper()}{purpose[1:]}.",
            epilog=examples,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )

    run = _with_settings(command("run", "run, resume or extend a study", _RUN_EXAMPLES))
    run.add_argument("-m", "--multirun", action="store_true", help="sweep over key=a,b,c")
    summary = _with_analysis(command("summary", "print a study's statistics, costs and benefits"))
    summary.add_argument(
        "--csv",
        type=Path,
        nargs="?",
        const=Path("summary.csv"),
        metavar="FILE",
        help="write a CSV file (summary.csv)",
    )
    extent = summary.add_mutually_exclusive_group()
    extent.add_argument("--brief", action="store_true", help="only the opening table")
    extent.add_argument("--all", action="store_true", help="every table, also for a decision")
    report = _with_analysis(command("report", "write a study's report as one HTML file"))
    report.add_argument(
        "-o",
        "--output",
        type=Path,
        default=Path("report.html"),
        metavar="FILE",
        help="default: report.html",
    )
    report.add_argument(
        "--figures", type=Path, metavar="FOLDER", help="also save SVG and PNG files"
    )
    _with_settings(
        command("sensitivity", "rank parameters by their influence", _SENSITIVITY_EXAMPLES)
    )
    _with_settings(command("calibrate", "fit the model to observations", _CALIBRATE_EXAMPLES))
    _with_settings(command("search", "find the best values of a strategy's keys", _SEARCH_EXAMPLES))
    merge = command("merge", "join studies with the same settings into one store")
    merge.add_argument("stores", nargs="+", metavar="store", help=_STORE)
    merge.add_argument("-o", "--output", required=True, metavar="STORE")
    merge.add_argument("--overwrite", action="store_true", help="replace an earlier study")
    _add_replay(command("replay", "repeat one run, and write its events as Parquet tables"))
    _add_trace(
        command("trace", "trace contacts in a replay or a file of movements", _TRACE_EXAMPLES)
    )
    ini = command("import-ini", "translate a scenario file of the original program")
    ini.add_argument("ini", type=Path)
    ini.add_argument(
        "-o", "--output", type=Path, metavar="FOLDER", help="default: named after the file"
    )
    _with_settings(command("config", "print every key with its value and unit, as YAML"))
    _with_settings(
        command("list", "show the regions, scenarios, strategies and populations", _LIST_EXAMPLES)
    )
    return parser


def _with_settings(parser: argparse.ArgumentParser) -> argparse.ArgumentParser:
    parser.add_argument("overrides", nargs="*", metavar="key=value", help="in Hydra's grammar")
    parser.add_argument(
        "--config-dir", "-cd", type=Path, metavar="FOLDER", help="your own YAML files"
    )
    return parser


def _with_analysis(parser: argparse.ArgumentParser) -> argparse.ArgumentParser:
    add = parser.add_argument
    add("store", help=_STORE)
    add("overrides", nargs="*", default=[], metavar="key=value", help="prices.* and economics.*")
    add(
        "--reference",
        metavar="NAME",
        help="the scenario to compare with (1, or economics.reference)",
    )
    add("--by", type=_date, metavar="DATE", help="for eradication (the end of the costed period)")
    add("--final-days", type=float, metavar="DAYS", help="over which prevalence is taken (365)")
    add("--lasting-days", type=float, metavar="DAYS", help="the shortest lasting freedom (365)")
    add("--precision", type=float, metavar="SHARE", help="wanted, as a share of a mean (0.1)")
    add(
        "--probability-precision",
        type=float,
        metavar="SHARE",
        help="wanted, on a probability (0.05)",
    )
    return parser


def _add_replay(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("store", help=_STORE)
    for dimension in "scenario", "strategy", "seed", "sample":
        add(f"--{dimension}", help="needed if the study has several")
    add("--at", action="append", default=[], metavar="key=value", help="the label of a swept key")
    _add_window(parser)
    add(
        "-o",
        "--output",
        type=Path,
        default=Path("replay"),
        metavar="FOLDER",
        help="default: replay",
    )
    add("--overwrite", action="store_true", help="replace an earlier replay")


def _add_trace(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("replay", type=Path, metavar="source", help="a replay's folder, or a file of movements")
    add("overrides", nargs="*", default=[], metavar="key=value", help="how to read the files")
    add("--farm", help="its identifier in the register, or its number from 1")
    add("--day", help="or a date: the ingoing chain ends then, and the outgoing one begins")
    _add_window(parser)
    add(
        "--same-day",
        action=argparse.BooleanOptionalAction,
        help="moves of one day can form a chain (yes in a file, no in a replay)",
    )
    add("--all", action="store_true", help="the sizes of all farms' chains")
    add("--csv", type=Path, metavar="FILE", help="write the table of --all")
    add("--contact-days", type=float, metavar="DAYS", help="before and after the day (90)")
    add(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help="the picture, .png or .svg (in the replay, or here)",
    )
    add("--graphml", type=Path, metavar="FILE", help="export the movement network")


def _add_window(parser: argparse.ArgumentParser) -> None:
    for flag in "--from-day", "--to-day":
        parser.add_argument(flag, metavar="DAY", help="or a date")


def _date(text: str) -> datetime.date:
    try:
        return datetime.date.fromisoformat(f"{text}-12-31" if len(text) == 4 else text)
    except ValueError:
        raise argparse.ArgumentTypeError("must be a year, or a date like 2030-12-31") from None


def pairs(words: list[str]) -> dict[str, str]:
    for word in words:
        if "=" not in word:
            raise InputError(f"{word!r} must have the form key=value")
    return {key: unquoted(value) for key, value in (word.split("=", 1) for word in words)}
