"""The report of a fit."""

import json
from typing import Any

import xarray as xr

from ...files.posterior import regions_of
from ..figures.observed import fit_figure, posterior_figure
from ..text.fit import (
    data_tables,
    fit_findings,
    fit_notes,
    in_region,
    observations_of,
    parameter_table,
)
from ..text.formats import Table
from .page import Page, Section

_SCALE = "Runs of the model itself. A logarithmic axis turns linear next to 0."


def fit_page(fit: xr.DataTree) -> Page:
    fits = regions_of(fit)
    sections = [
        Section(
            in_region(region, "Data against fit"),
            "-".join(filter(None, ["fit", region])),
            fit_figure(own),
            _SCALE,
            data_tables(own, ""),
        )
        for region, own in fits.items()
    ]
    parameters = posterior_figure(fit), "Shares of the draws.", [parameter_table(fit)]
    sections.append(Section("Prior against posterior", "posterior", *parameters))
    sources = [
        [in_region(region, str(one.year)), one.quantity, one.source]
        for region, own in fits.items()
        for one in observations_of(own)
        if one.source
    ]
    if sources:
        table = Table("", ["year", "quantity", "source"], sources, 3)
        sections.append(Section("Sources", tables=[table]))
    farms = " ".join(f"{own.attrs['farms']}." for own in fits.values())
    lead = f"Made with bvd {fit.attrs['bvd_version']}. Farms: {farms}"
    return Page("A fit to surveillance", lead, {"": fit_findings(fit)}, fit_notes(fit), sections)


def fitted_settings(fit: xr.DataTree) -> Any:
    settings = {
        region: json.loads(own.attrs["definition"])["settings"]
        for region, own in regions_of(fit).items()
    }
    return settings.get("", settings)
