"""One fit of one or several regions, which share the values of the virus and of the tests."""

import hashlib
import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from bvd_conf.schema.sensitivity import Factor

from ..config.overrides import key_of
from ..config.posterior_and_data import keys_among
from ..errors import InputError
from ..study.factors import quantiles_of, values_at
from .biology import prior_from
from .prior import Prior
from .problem import Problem, essence, read_problem

_OF_ONE_REGION = ("data", "population.file", "movements.file")


@dataclass(frozen=True)
class Joint:
    """A fit of a single problem has the name "" for it, and calls its parameters by their keys."""

    problems: dict[str, Problem]

    @property
    def first(self) -> Problem:
        """All have its `out`, cluster and seed."""
        return next(iter(self.problems.values()))

    @property
    def is_single(self) -> bool:
        return len(self.problems) == 1

    def name(self, region: str, key: str) -> str:
        is_shared = self.is_single or keys_among([key], self.first.shared)
        return key if is_shared else f"{region}.{key}"

    @cached_property
    def priors(self) -> dict[str, Factor]:
        return {
            self.name(region, key): prior
            for region, problem in self.problems.items()
            for key, prior in problem.priors.items()
        }

    def columns(self, region: str, keys: Sequence[str]) -> list[int]:
        return [list(self.priors).index(self.name(region, key)) for key in keys]

    @cached_property
    def prior(self) -> Prior:
        return prior_from(self.first.biology, self.priors)

    def rows(self, region: str, points: Any) -> list[list[float]]:
        """The region's settings at points of the unit cube."""
        problem = self.problems[region]
        own = points[:, self.columns(region, list(problem.priors))].T
        values = [
            values_at(prior, u).tolist()
            for prior, u in zip(problem.priors.values(), own, strict=True)
        ]
        rows = (dict(zip(problem.priors, row, strict=True)) for row in zip(*values, strict=True))
        return [list(problem.varied.rounded(row).values()) for row in rows]

    def definition(self) -> dict[str, Any]:
        if self.is_single:
            return self.first.definition()
        regions = {region: problem.definition() for region, problem in self.problems.items()}
        priors = {name: prior.model_dump(exclude_none=True) for name, prior in self.priors.items()}
        return {"regions": regions, "priors": priors}

    def fingerprint(self) -> str:
        text = json.dumps(essence(self.definition()), sort_keys=True)
        return hashlib.sha256(text.encode()).hexdigest()[:8]


def emulated_points(problem: Problem, rows: Sequence[Sequence[float]]) -> Any:
    """The quantiles of those of a region's settings on which its runs depend."""
    values = dict(zip(problem.priors, np.array(rows).T, strict=True))
    return np.column_stack([quantiles_of(problem.priors[k], values[k]) for k in problem.active])


def read_joint(arguments: Sequence[str], *, config_dir: Path | None = None) -> Joint:
    listed = [re.fullmatch(r"\+*region=(\[.*\]|.*,.*)", argument) for argument in arguments]
    if not any(listed):
        return Joint({"": read_problem(arguments, config_dir=config_dir)})
    if [key_of(argument) for argument in arguments].count("region") > 1:
        raise InputError("region is given twice")
    others = [argument for argument, match in zip(arguments, listed, strict=True) if not match]
    regions = _names(next(filter(None, listed))[1])
    if len(regions) == 1:
        return read_joint([f"region={regions[0]}", *others], config_dir=config_dir)
    for key in set(map(key_of, others)) & set(_OF_ONE_REGION):
        raise InputError(f"{key} cannot serve several regions; set it in each region's file")
    problems = {}
    for region in regions:
        try:
            problems[region] = read_problem([f"region={region}", *others], config_dir=config_dir)
        except InputError as error:
            raise InputError(f"region {region}: {error}") from None
    joint = Joint(problems)
    _check_agreement(joint)
    return joint


def _names(text: str) -> list[str]:
    names = [name.strip(" '\"") for name in text.strip("[]").split(",")]
    if not all(names) or len(set(names)) < len(names):
        raise InputError(f"region must list each region once, not {text}")
    if taken := {"posterior", "prior"} & set(names):
        raise InputError(f"a region of a joint fit cannot be called {min(taken)}")
    return names


def _check_agreement(joint: Joint) -> None:
    facts = {region: _common_facts(problem) for region, problem in joint.problems.items()}
    (first, ours), *others = facts.items()
    for region, theirs in others:
        for what in sorted(ours.keys() | theirs.keys()):
            if ours.get(what) != theirs.get(what):
                raise InputError(
                    f"{what} must be the same in all regions of a joint fit, but {first} has "
                    f"{ours.get(what, 'none')} and {region} has {theirs.get(what, 'none')}"
                )


def _common_facts(problem: Problem) -> dict[str, Any]:
    priors = {
        f"the prior of {key}, which is among shared_priors,": problem.priors[key].model_dump(
            exclude_none=True
        )
        for key in keys_among(list(problem.priors), problem.shared)
    }
    return priors | {
        "shared_priors": problem.shared,
        "biology": problem.biology and problem.biology.source,
        "the number of calibration.waves": len(problem.method.waves),
        "calibration.draws": problem.method.draws,
    }
