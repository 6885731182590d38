"""Settings that vary by a distribution: the factors of a design, and the priors of a fit."""

import itertools
from collections.abc import Iterator, Mapping
from typing import Any, get_args, get_origin

import numpy as np
import scipy  # its stats are large, and load on first use

from bvd_conf.schema.base import Section
from bvd_conf.schema.sensitivity import Factor
from bvd_conf.schema.settings import Settings

from ..errors import InputError
from .keys import value_at, with_values
from .study import Job

_MOST_FOR_ALL_CORNERS = 8
_SHARED_BY_ALL_RUNS = ("days", "log_interval", "calendar", "record", "population", "movements")
_MUST_FIT_THE_FARMS = ("neighbours", "contacts", "farm_types", "trade")
_MEASURES_THAT_MUST_FIT = {"by_farm", "bulk_milk"}


class Varied:
    """Refuses, under the name `what`, keys and ranges that could make invalid settings."""

    def __init__(
        self, factors: Mapping[str, Factor], job: Job, what: str, *, one_at_a_time: bool = False
    ) -> None:
        self._job, self._what = job, what
        try:
            self.current = {key: _current_value(key, job.settings) for key in factors}
        except InputError as error:
            raise InputError(f"{what}: {error}") from None
        self._whole = {
            key
            for key, now in self.current.items()
            if isinstance(now, int) or (now is None and _is_whole(Settings, key.split(".")))
        }
        for corner in _corners(factors, one_at_a_time):
            self.settings(self.rounded(corner))

    def rounded(self, values: Mapping[str, float]) -> dict[str, float]:
        return {key: round(value) if key in self._whole else value for key, value in values.items()}

    def settings(self, values: Mapping[str, float]) -> Settings:
        base = self._job.settings
        try:
            settings = with_values(base, values)
            for name in base.scenarios:
                if [s for _, s in settings.phases(name)] != [s for _, s in base.phases(name)]:
                    raise InputError(f"the strategies of {name} would come in another order")
            steps = {step for key in values for step in key.split(".")}
            if steps & _MEASURES_THAT_MUST_FIT or any(
                getattr(settings, key) != getattr(base, key) for key in _MUST_FIT_THE_FARMS
            ):
                self._job.specs(settings)
        except InputError as error:
            point = ", ".join(f"{key}={value:g}" for key, value in values.items())
            raise InputError(
                f"{self._what}: the ranges allow {point}, which is not valid:\n{error}"
            ) from None
        return settings


def _current_value(key: str, base: Settings) -> float | None:
    if key.split(".")[0] in _SHARED_BY_ALL_RUNS:
        raise InputError(f"{key} cannot be a factor, since all runs share it")
    everything = base.model_dump()
    everything["strategies"] = {
        name: base.strategy(name).model_dump() | {"settings": base.in_force(name).model_dump()}
        for name in base.strategies
    }
    everything["prices"] = {name: base.prices.mean(name) for name in everything["prices"]}
    for name in base.farm_types:
        everything["farm_types"][name]["settings"] = base.husbandry(name).model_dump()
    value = value_at(everything, key)
    if isinstance(value, bool) or not isinstance(value, int | float | None):
        parts = f"; name one of its keys: {', '.join(value)}" if isinstance(value, dict) else ""
        raise InputError(f"{key} is not a number{parts}")
    return value


def _is_whole(kind: Any, steps: list[str]) -> bool:
    """By the schema, for a key whose value is null."""
    if get_origin(kind) in (list, dict):
        return _is_whole(get_args(kind)[-1], steps[1:])
    if isinstance(kind, type) and issubclass(kind, Section):
        field = kind.model_fields.get(steps[0]) if steps else None
        return field is not None and _is_whole(field.annotation, steps[1:])
    return kind is int or any(_is_whole(inner, steps) for inner in get_args(kind))


def values_at(factor: Factor, quantiles: Any) -> Any:
    return np.clip(distribution_of(factor).ppf(quantiles), factor.min, factor.max)


def quantiles_of(factor: Factor, values: Any) -> Any:
    return distribution_of(factor).cdf(values)


def distribution_of(factor: Factor) -> Any:
    low, high, width = factor.min, factor.max, factor.max - factor.min
    if factor.mode is not None:
        shape = scipy.stats.triang((factor.mode - low) / width, low, width)
    elif factor.mean is not None and factor.sd is not None:
        limits = (low - factor.mean) / factor.sd, (high - factor.mean) / factor.sd
        shape = scipy.stats.truncnorm(*limits, factor.mean, factor.sd)
    elif factor.distribution == "loguniform":
        shape = scipy.stats.loguniform(low, high)
    else:
        shape = scipy.stats.uniform(low, width)
    return shape


def _corners(factors: Mapping[str, Factor], one_at_a_time: bool) -> Iterator[dict[str, float]]:
    """The extremes of factors that can contradict each other: those within one section."""
    sections: dict[str, list[str]] = {}
    for key in factors:
        sections.setdefault(key if one_at_a_time else key.split(".")[0], []).append(key)
    for keys in sections.values():
        ends = [(factors[key].min, factors[key].max) for key in keys]
        if len(keys) <= _MOST_FOR_ALL_CORNERS:
            sides = list(itertools.product((0, 1), repeat=len(keys)))
        else:  # all at one end, and each by itself at the other
            sides = [
                tuple(side ^ (i == odd) for i in range(len(keys)))
                for side in (0, 1)
                for odd in range(-1, len(keys))
            ]
        for corner in sides:
            yield {key: end[side] for key, end, side in zip(keys, ends, corner, strict=True)}
