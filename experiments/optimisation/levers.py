"""The levers of a search, and the strategies that their values make."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from bvd_conf.schema.sensitivity import Factor
from bvd_conf.schema.strategy_links import needed_by

from ..errors import InputError
from ..study.factors import Varied, quantiles_of, values_at
from ..study.keys import with_values
from ..study.study import Job

Values = dict[str, float]
_STEPS = 20  # a value is rounded to a twentieth of itself or of its range, or finer


class Levers:
    """Refuses those that would not change the strategy, or would change the history."""

    def __init__(self, ranges: Mapping[str, Factor], strategy: str, job: Job) -> None:
        self.strategy, self._settings = strategy, job.settings
        self.ranges = {self._whole_key(key): factor for key, factor in ranges.items()}
        strategies = job.settings.strategies
        parts = needed_by(strategies, [strategy])
        past = needed_by(strategies, (name for _, name in job.settings.phases(strategy)[:-1]))
        owners = {key: key.split(".")[1] for key in self.ranges}
        for key, owner in owners.items():
            if owner not in parts:
                raise InputError(
                    f"levers: {key} is no key of the strategy {strategy}, or of one that it uses; "
                    "name the strategy to search with strategy="
                )
            if owner in past:
                raise InputError(
                    f"levers: {key} would also change the history before the options begin. "
                    f"Search a strategy of your own, such as +strategies.mine.like={owner}"
                )
        self._changed = [
            name
            for name in strategies
            if name in parts and needed_by(strategies, [name]) & set(owners.values())
        ]
        # All corners of all levers together would take long to check.
        self._varied = {
            owner: Varied(
                {k: v for k, v in self.ranges.items() if owners[k] == owner}, job, "levers"
            )
            for owner in dict.fromkeys(owners.values())
        }

    def _whole_key(self, key: str) -> str:
        if key.startswith("strategies."):
            return key
        if key.split(".")[0] not in type(self._settings.strategies[self.strategy]).model_fields:
            raise InputError(
                f"levers: {key} is no key of a strategy. A general value is a lever as one of a "
                "strategy's settings, as in levers.settings.screening.reactors"
            )
        return f"strategies.{self.strategy}.{key}"

    def as_given(self) -> Values | None:
        """The strategy's own values, if all lie within the ranges."""
        current = (pair for varied in self._varied.values() for pair in varied.current.items())
        given = {key: value for key, value in current if value is not None}
        fits = (one.min <= given.get(key, math.nan) <= one.max for key, one in self.ranges.items())
        return {key: given[key] for key in self.ranges} if all(fits) else None

    def values(self, points: Any) -> Iterator[Values]:
        """Round numbers, which a user can type."""
        columns = map(values_at, self.ranges.values(), np.transpose(points))
        for row in np.column_stack(list(columns)).tolist():
            values = dict(zip(self.ranges, map(_round, row, self.ranges.values()), strict=True))
            for varied in self._varied.values():
                values = varied.rounded(values)
            yield values

    def points(self, options: list[Values]) -> Any:
        return np.column_stack(
            [quantiles_of(one, [own[key] for own in options]) for key, one in self.ranges.items()]
        )

    def strategies(self, name: str, values: Values) -> dict[str, Any]:
        """The strategy under a new name, with its own copy of each that the levers change."""
        plain = with_values(self._settings, values).plain()["strategies"]
        names = {old: f"{name}_{old}" for old in self._changed} | {self.strategy: name}
        for own in map(plain.get, names):
            links = [(own, "like")] if own.get("like") else []
            links += [(entry, "strategy") for entry in own.get("by_farm") or ()]
            links += [(rule, "to") for rule in own.get("switch") or ()]
            for holder, key in links:
                holder[key] = names.get(holder[key], holder[key])
        plain[self.strategy]["description"] = "found by the search"
        return {new: plain[old] for old, new in names.items()}


def _round(value: float, factor: Factor) -> float:
    width = factor.max - factor.min
    digits = -math.floor(math.log10(min(abs(value) or width, width) / _STEPS))
    rounded = round(value, digits) if factor.min < value < factor.max else value
    return min(max(rounded, factor.min), factor.max)
