"""The prior on the unit cube of the parameters' quantiles: flat, or shaped by an earlier fit."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import special, stats
from scipy.stats import qmc

_SURE = 1e-6


class Prior:
    """`known` holds an earlier fit's draws of the `columns`. Their normal scores are taken to be
    Gaussian, which keeps their correlations. The other parameters stay uniform."""

    def __init__(self, dimensions: int, columns: Sequence[int] = (), known: Any = None) -> None:
        self.dimensions, self._columns = dimensions, list(columns)
        if self._columns:
            scores = _scores(known)
            self._shape = stats.multivariate_normal(scores.mean(axis=0), np.cov(scores.T))

    def sample(self, count: int, random: np.random.Generator) -> Any:
        """As a Latin hypercube."""
        points = qmc.LatinHypercube(self.dimensions, rng=random).random(count)
        if self._columns:
            spread = _scores(points[:, self._columns]) @ np.linalg.cholesky(self._shape.cov).T
            points[:, self._columns] = special.ndtr(self._shape.mean + spread)
        return points

    def log_density(self, points: Any) -> Any:
        if not self._columns:
            return np.zeros(len(points))
        scores = _scores(points[:, self._columns])
        return self._shape.logpdf(scores) + (scores**2).sum(axis=1) / 2


def _scores(quantiles: Any) -> Any:
    return special.ndtri(np.clip(quantiles, _SURE, 1 - _SURE))
