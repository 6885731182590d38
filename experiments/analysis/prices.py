"""The prices and economic settings by which a study is valued."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from bvd_conf.schema.economics import PAID
from bvd_conf.schema.settings import Settings

from ..errors import InputError
from ..store.settings import study_of
from ..study.keys import with_values
from ..study.study import Job
from .swept import job_values

Revaluation = Mapping[str, float | str | Sequence[float] | None]
Valuation = dict[str, xr.DataArray]


class Price(NamedTuple):
    """Triangular; uniform if it has no mode; known if its ends are the same."""

    mean: float
    low: float
    high: float
    mode: float = math.nan

    def at(self, quantiles: Any) -> Any:
        width = self.high - self.low
        if math.isnan(self.mode) or not width:
            return self.low + width * quantiles
        below = (self.mode - self.low) / width
        rising = self.low + width * np.sqrt(quantiles * below)
        falling = self.high - width * np.sqrt((1 - quantiles) * (1 - below))
        return np.where(quantiles < below, rising, falling)


def revalued(stored: Settings, settings: Revaluation) -> Settings:
    for key in settings:
        if not key.startswith(("prices.", "economics.")):
            raise InputError(f"{key}: only prices.* and economics.* can change after the runs")
    try:
        return with_values(stored, {k: np.asarray(v).tolist() for k, v in settings.items()})
    except ValueError as error:
        raise InputError(f"settings: {error}") from None


def currency_of(study: xr.Dataset, settings: Revaluation) -> str:
    return revalued(study_of(study).settings, settings).economics.currency


def valuation(study: xr.Dataset, settings: Revaluation) -> Valuation:
    """By key, along the dimensions that vary them. A price has each part of `Price` as a key."""

    def numbers(job: Job) -> dict[str, float]:
        valued = revalued(job.settings, settings)
        found = {f"economics.{k}": v for k, v in valued.economics if not isinstance(v, str)}
        for name in PAID:
            corners = valued.prices.corners(name)
            price = Price(valued.prices.mean(name), corners[0], corners[-1], *corners[1:-1])
            found |= {f"prices.{name}.{part}": value for part, value in price._asdict().items()}
        return found

    value = job_values(study, numbers)
    factors = study["factor"].values.tolist() if "factor" in study.coords else []
    for factor in set(factors) - settings.keys():
        for key in (key for key in value if f"{key}.".startswith(f"{factor}.")):
            value[key] = study["design"].sel(factor=factor, drop=True).compute()
    return value
