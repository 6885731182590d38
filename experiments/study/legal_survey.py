"""The yearly survey that keeps a region's free status: Regulation (EU) 2020/689, Annex IV."""

import math
from bisect import bisect_left
from typing import Any

import numpy as np

from .farm_types import herd_sizes
from .population import Population

DESIGN_PREVALENCE, CONFIDENCE = 0.002, 0.95
_HERD_SENSITIVITY = 0.95  # what the law asks of a herd's serology
_MARGIN = 3  # standard deviations: too few farms in about one year of 700
_ACROSS_NEW_YEAR = 0.03  # the share of the samples that may be booked to another year


def survey_confidence(sampled: Any, farms: int) -> Any:
    """That a random draw of so many has an infected farm, if 0.2 % are: the hypergeometric law."""
    infected = max(round(DESIGN_PREVALENCE * farms), 1)
    left = farms - np.arange(infected)
    return 1 - (1 - np.asarray(sampled)[..., None] / left).clip(min=0).prod(axis=-1)


def legal_size(farms: int) -> int:
    """The fewest of so many farms that a survey with a perfect herd test needs."""
    return bisect_left(range(farms), CONFIDENCE, key=lambda size: survey_confidence(size, farms))


def legal_share(population: Population, eligible: Any) -> float:
    """The share of the eligible farms to draw, for enough of them to give a sample."""
    whole = population.every * len(population.labels)
    needed = legal_size(whole) / _HERD_SENSITIVITY / population.every
    giving = _has_young_stock(herd_sizes(population.sizes)[eligible])
    spread = math.sqrt(needed * (1 - giving.mean() + _ACROSS_NEW_YEAR))
    return min(float((needed + _MARGIN * spread) / giving.sum()), 1.0)


def _has_young_stock(sizes: Any) -> Any:
    """The probability, by herd size: a curve just below the runs of both industries."""
    return 1 - 0.7 * 0.82**sizes
