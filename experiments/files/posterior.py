"""The draws of a fit: from its store, or from the file that comes with a region."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..storage import Location, folder_at
from ..study.draws import Draws
from ..study.observations import Observation

FIT_FORMAT = "fit_format"
JOINT_FORMAT = 2  # a fit of one region has the format 1


class Posterior(NamedTuple):
    draws: Draws
    observations: tuple[Observation, ...]
    settings: dict[str, Any] | None  # those that were fitted with; None for a region's own


def is_fit(location: Location) -> bool:
    folder = folder_at(location)
    return any(folder.names("posterior")) and any(
        any(folder.names(group)) for group in ("observed_data", "prior")
    )


def open_fit(location: Location) -> Any:
    """A fit as an `xarray.DataTree`, in memory."""
    import xarray as xr  # slow to import, and seldom needed here

    path = folder_at(location)
    if not path.exists():
        raise InputError(f"{path}: no such fit; make one with `bvd calibrate`")
    if not is_fit(path):
        raise InputError(f"{path} is not a fit; make one with `bvd calibrate`")
    local = path.on_disk()
    try:
        fit = xr.open_datatree(local, engine="zarr").load()
        is_newer = fit.attrs[FIT_FORMAT] > JOINT_FORMAT
        is_whole = fit.attrs["checksum"] == checksum(fit)
    except Exception as error:  # Zarr and its codecs have no error type in common
        raise InputError(f"{path} is damaged ({error}); copy it again, or fit again") from None
    if is_newer:
        raise InputError(f"{path} was written by the newer bvd {fit.attrs['bvd_version']}; upgrade")
    if not is_whole:
        raise InputError(f"{path} is damaged (its checksum differs); copy it again, or fit again")
    return fit


def regions_of(fit: Any) -> dict[str, Any]:
    """The ordinary fits within a joint one, by region. Any other fit is its own, under ""."""
    names = json.loads(fit.attrs["definition"]).get("regions")
    return {name: fit[name] for name in names} if names else {"": fit}


def checksum(fit: Any) -> int:
    import zlib

    total = zlib.crc32(
        repr(sorted((k, v) for k, v in fit.attrs.items() if k != "checksum")).encode()
    )
    for group in sorted(fit.children):
        if fit[group].children:
            total = zlib.crc32(repr((group, checksum(fit[group]))).encode(), total)
        for name, variable in sorted(fit[group].variables.items()):
            total = zlib.crc32(
                repr((name, variable.dims, variable.values.tolist())).encode(), total
            )
    return total


def read_posterior(path: Path, names: Sequence[str] = ()) -> Posterior:
    """From a joint fit, that of the first of these names of the region that it has."""
    if path.suffix == ".json" and path.is_file():
        try:
            stored = json.loads(path.read_text("utf-8"))
            return Posterior(
                Draws(stored["keys"], stored["rows"], stored["source"], stored.get("warnings")),
                (),
                None,
            )
        except (ValueError, KeyError, TypeError):
            raise InputError(f"posterior: {path} holds no draws") from None
    try:
        fits = regions_of(open_fit(path))
    except InputError as error:
        raise InputError(f"posterior: {error}") from None
    if (fit := next((fits[name] for name in (*names, "") if name in fits), None)) is None:
        raise InputError(
            f"posterior: {path} is a joint fit of {', '.join(fits)}; choose one with region=. "
            "Another region can start from it, with `bvd calibrate biology=…`"
        )
    definition = json.loads(fit.attrs["definition"])
    observations = tuple(Observation(**row) for row in definition["observations"])
    return Posterior(draws_of(fit, path.name), observations, definition["settings"])


def draws_of(fit: Any, name: str) -> Draws:
    """Consecutive rows come from different chains."""
    keys = list(json.loads(fit.attrs["definition"])["priors"])
    columns = [np.ravel(fit["posterior"][key].transpose("draw", "chain")).tolist() for key in keys]
    rows = [list(row) for row in zip(*columns, strict=True)]
    return Draws(
        keys,
        rows,
        f"{name}, fitted to {fit.attrs['fitted_years']}",
        json.loads(fit.attrs["warnings"]),
    )
