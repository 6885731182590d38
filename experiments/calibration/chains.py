"""Sampling a likelihood on the unit cube, where every prior is uniform."""

from collections.abc import Callable
from typing import Any

import emcee
import numpy as np
from scipy import optimize, special

_CANDIDATES = 20_000
_LEAST_WALKERS = 48
_STEPS = 800


def sample_chain(
    log_likelihood: Callable[[Any], Any], dimensions: int, draws: int, random: np.random.Generator
) -> Any:
    """Draws from the second half of one ensemble of walkers, in the order of their steps."""

    def log_posterior(points: Any) -> Any:
        inside = ((points >= 0) & (points <= 1)).all(axis=1)
        return np.where(inside, log_likelihood(np.clip(points, 0, 1)), -np.inf)

    walkers = max(_LEAST_WALKERS, 4 * dimensions)
    start = _scattered(log_likelihood, random.random((_CANDIDATES, dimensions)), walkers, random)
    # A step by the whole difference of two walkers leads from one mode to another.
    moves = [(emcee.moves.DEMove(), 0.85), (emcee.moves.DEMove(gamma0=1.0), 0.15)]
    sampler = emcee.EnsembleSampler(walkers, dimensions, log_posterior, moves=moves, vectorize=True)
    state = emcee.State(
        start, random_state=np.random.RandomState(random.integers(2**32)).get_state()
    )
    steps = max(_STEPS, 4 * draws // walkers)
    sampler.run_mcmc(state, steps, skip_initial_state_check=True)
    kept = sampler.get_chain(discard=steps // 2, flat=True)
    return kept[np.sort(random.choice(len(kept), draws, replace=False))]


def _scattered(log_likelihood: Callable[[Any], Any], points: Any, count: int, random: Any) -> Any:
    """Likely points, with the likelihood flattened until several times `count` of them matter."""
    logs = log_likelihood(points)

    def surplus(power: float) -> float:
        return float(1 / (special.softmax(power * logs) ** 2).sum() - 4 * count)

    power = 1.0 if surplus(1) >= 0 else optimize.brentq(surplus, 0, 1)
    return points[np.argsort(-(power * logs + random.gumbel(size=len(logs))))[:count]]
