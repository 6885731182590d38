"""Iterated racing: each round keeps its best options, and tries new ones near them.

An option is a point with each lever's quantile, from 0 to 1. All options of a round run on the same
seeds, and no seed serves twice. So each seed's history is simulated once, and an option that was
lucky in one round gains nothing by it in the next.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import scipy  # its stats are large, and load on first use

_SURVIVING = 1 / 4  # of a later round's places
_FIRST_STEP, _NARROWING = 0.15, 0.7  # a new option's distance from its parents, as a quantile


class Score(NamedTuple):
    """An option's means over the seeds of a round, against the reference."""

    net_value: float
    extra_cost: float
    keeps_status: float
    is_allowed: bool  # by the law


def first_points(options: int, levers: int, random: np.random.Generator) -> Any:
    return scipy.stats.qmc.LatinHypercube(levers, seed=random).random(options)


def ranking(scores: Sequence[Score]) -> list[int]:
    """The allowed options by their net value, then the others by how often they keep the status."""

    def merit(at: int) -> tuple[float, float]:
        score = scores[at]
        return math.inf if score.is_allowed else score.keeps_status, score.net_value

    return sorted(range(len(scores)), key=merit, reverse=True)


def survivors(scores: Sequence[Score], places: int) -> list[int]:
    return ranking(scores)[: max(math.ceil(_SURVIVING * places), 2)]


def offspring(parents: Any, count: int, finished_rounds: int, random: np.random.Generator) -> Any:
    """Near the middle of two parents, of which the first in the list are chosen most often.

    A step beyond a range ends at its limit, where the best value often lies.
    """
    weights = np.arange(len(parents), 0, -1)
    pairs = parents[random.choice(len(parents), (2, count), p=weights / weights.sum())]
    step = _FIRST_STEP * _NARROWING ** (finished_rounds - 1)
    return random.normal(pairs.mean(axis=0), np.hypot(step, parents.std(axis=0) / 2)).clip(0, 1)


def finalists(scores: Sequence[Score], places: int) -> list[int]:
    """The best lie near the law's limit, and may fail on fresh seeds. So the safest goes too."""
    ranked = ranking(scores)
    safest = max(ranked, key=lambda at: scores[at].keeps_status)
    chosen = ranked[:places]
    return chosen if places == 1 or safest in chosen else [*chosen[:-1], safest]
