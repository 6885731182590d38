"""Running studies from Python, with the arguments of the command line."""

import multiprocessing
import os
from pathlib import Path

import xarray as xr
from rich.console import Console

from .config.request import read_request
from .engine.execute import execute, preview
from .errors import BvdError, InputError
from .store.reading import open_study
from .study.request import Request

Folder = str | os.PathLike[str]


def run(
    *overrides: str, multirun: bool = False, config_dir: Folder | None = None, quiet: bool = False
) -> xr.Dataset:
    """Run, resume or extend a study as `bvd run` does, and return its lazy dataset.

    >>> study = run("scenario=[1,3]", "replicates=10", "out=study.zarr")

    Raises `InputError` before any work, and `RunsFailedError` after storing all other runs.
    """
    _check_not_in_a_worker()
    return _study(read_request(overrides, multirun=multirun, config_dir=_folder(config_dir)), quiet)


def sensitivity(
    *overrides: str, config_dir: Folder | None = None, quiet: bool = False
) -> xr.Dataset:
    """Run a design as `bvd sensitivity` does, and return its dataset for `sensitivity_indices`."""
    from .uncertainty.request import read_design_request  # SALib is slow to import

    _check_not_in_a_worker()
    return _study(read_design_request(overrides, config_dir=_folder(config_dir)), quiet)


def _check_not_in_a_worker() -> None:
    if getattr(multiprocessing.current_process(), "_inheriting", False):
        raise BvdError(
            'workers import the main script: call bvd under `if __name__ == "__main__":`'
        )


def _folder(config_dir: Folder | None) -> Path | None:
    return None if config_dir is None else Path(config_dir).expanduser().resolve()


def _study(request: Request, quiet: bool) -> xr.Dataset:
    console = Console(stderr=True, quiet=quiet, markup=False, highlight=False, soft_wrap=True)
    if (text := preview(request, console)) is not None:
        raise InputError(f"a dry run makes no dataset. Its plan:\n{text}")
    return open_study(execute(request, console))
