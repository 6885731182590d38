"""A mixture of t distributions that resembles the posterior, and steps that follow its shape."""

from typing import Any

import numpy as np
from scipy import special, stats

_PARTS = 3
_ROUNDS = 15
_FREEDOM = 8  # with a Gaussian's tails, a walker far out would seldom get back
_POOLING = 4  # points for each entry of a covariance, by which a part leans on the others' shape
_SHORTEST_STEP, _LONGEST_STEP = 0.12, 1.2  # from 1 on, a step forgets where it began
_JUMPS = 0.25  # the share of steps that choose their part anew


class Mixture:
    def __init__(self, points: Any, shares: Any) -> None:
        """`shares` is part × point."""
        sizes, dimensions = shares.sum(axis=1) + 1e-9, points.shape[1]
        self._weights = (sizes + 1) / (sizes + 1).sum()
        self._centres = shares @ points / sizes[:, None]
        apart = points - self._centres[:, None]
        scatter = (apart * shares[..., None]).mT @ apart
        pooled = scatter.sum(axis=0) / len(points) + 1e-12 * np.eye(dimensions)
        variances = np.diagonal(scatter + pooled, axis1=1, axis2=2) / (sizes[:, None] + 1)
        scales = np.sqrt(variances / np.diag(pooled))
        lean = _POOLING * dimensions**2
        scatter += lean * pooled * scales[:, None] * scales[..., None]
        self._roots = np.linalg.cholesky(scatter / (sizes + lean)[:, None, None])
        self._whitening = np.linalg.inv(self._roots)
        self._heights = np.log(self._weights) - np.linalg.slogdet(self._roots)[1]

    @classmethod
    def fitted(cls, points: Any) -> "Mixture":
        """By expectation-maximisation, from slices along the axis most likely to part modes."""
        two_peaked = stats.kurtosis(points) - stats.skew(points) ** 2
        ranks = points[:, np.argmin(two_peaked)].argsort().argsort()
        mixture = cls(points, np.eye(_PARTS)[:, ranks * _PARTS // len(points)])
        for _ in range(_ROUNDS):
            mixture = cls(points, special.softmax(mixture._by_part(points)[1], axis=0))
        return mixture

    def propose(self, points: Any, random: np.random.RandomState) -> tuple[Any, Any]:
        """A Crank–Nicolson step within a part, or to the like place in another, and the logarithm
        of its Hastings factor. It would always be accepted if the mixture were the posterior."""
        each = np.arange(len(points))
        whitened, before = self._by_part(points)
        part = np.argmax(before + random.gumbel(size=before.shape), axis=0)
        logs = random.uniform(np.log(_SHORTEST_STEP), np.log(_LONGEST_STEP), (len(points), 1))
        step = np.minimum(np.exp(logs), 1)
        own = whitened[part, each]
        chance = random.chisquare(_FREEDOM + points.shape[1], len(points))
        spread = np.sqrt((_FREEDOM + (own**2).sum(axis=1)) / chance)[:, None]
        moved = np.sqrt(1 - step**2) * own + step * spread * random.randn(*points.shape)
        other = random.choice(len(self._weights), len(points), p=self._weights)
        part = np.where(random.rand(len(points)) < _JUMPS, other, part)
        proposed = (self._centres[:, None] + moved @ self._roots.mT)[part, each]
        after = self._by_part(proposed)[1]
        return proposed, np.logaddexp.reduce(before) - np.logaddexp.reduce(after)

    def _by_part(self, points: Any) -> tuple[Any, Any]:
        """The points in each part's own units, and the logarithms of their weighted densities."""
        whitened = (points - self._centres[:, None]) @ self._whitening.mT
        remoteness = np.log1p((whitened**2).sum(axis=2) / _FREEDOM)
        return whitened, self._heights[:, None] - (_FREEDOM + points.shape[1]) / 2 * remoteness
